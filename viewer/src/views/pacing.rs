//! How often to draw. Drawing is what costs the battery.

use std::time::Duration;

/// Untouched for these times, the viewer draws less often, and then rests.
const DROWSY: Duration = Duration::from_secs(60);
const RESTING: Duration = Duration::from_secs(300);

/// What decides how often the viewer draws.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct FramePacing {
    pub untouched: Duration,
    /// With no graphics hardware, a picture holds up everything else for a good part of a second.
    pub is_software: bool,
    /// Whether a race or a trip is playing, which people watch without touching anything.
    pub is_playing: bool,
}

impl FramePacing {
    pub(crate) fn is_resting(self) -> bool {
        self.untouched > RESTING && !self.is_playing
    }

    /// Returns the time between pictures of the sea.
    pub(crate) fn sea_gap(self, is_inset: bool) -> Duration {
        Duration::from_millis(match (is_inset, self.is_software) {
            _ if self.is_resting() => 5000,
            (true, true) => 4000,
            (false, true) => 400,
            (true, false) if self.untouched > DROWSY => 1000,
            (true, false) => 66,
            (false, false) if self.untouched > DROWSY && !self.is_playing => 50,
            (false, false) => 0,
        })
    }

    /// Returns the time between frames of a chart that nobody is moving.
    pub(crate) fn chart_gap(self) -> Duration {
        Duration::from_millis(match self.untouched {
            _ if self.is_resting() => 5000,
            _ if self.is_playing => {
                if self.is_software {
                    400
                } else {
                    50
                }
            }
            untouched if untouched > DROWSY || self.is_software => 1000,
            _ => 200,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_hour_untouched_draws_a_small_share_of_the_pictures() {
        let mut pacing = FramePacing::default();
        let mut pictures = 0;
        assert_eq!(pacing.sea_gap(false), Duration::ZERO);
        while pacing.untouched < Duration::from_hours(1) {
            pacing.untouched += pacing.sea_gap(false).max(Duration::from_secs(1) / 60);
            pictures += 1;
        }
        assert!(pictures < 3600 * 60 / 20, "{pictures}");
    }
}
