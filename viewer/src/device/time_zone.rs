//! Times as the clock on this device's wall has them.

use abeam_nav::Time;

/// A time zone, as a function that gives the seconds to add to UTC at a time.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TimeZone(pub fn(Time) -> f64);

impl TimeZone {
    /// Writes a time in full, such as "2026-06-01 14:05:30".
    pub(crate) fn full(self, time: Time) -> String {
        let shifted = time.plus_seconds(self.0(time)).to_string();
        shifted.chars().take(19).map(|letter| if letter == 'T' { ' ' } else { letter }).collect()
    }

    /// Writes a time with seconds if it is today, and with the date if it is not.
    pub(crate) fn brief(self, time: Time, now: Time) -> String {
        let [time, now] = [time, now].map(|moment| self.full(moment));
        let part = if time.get(..10) == now.get(..10) { 11..19 } else { 0..16 };
        time.get(part).unwrap_or_default().into()
    }

    /// Rewrites each UTC time in a line of the relay's as a local time.
    pub(crate) fn within(self, text: &str, now: Time) -> String {
        let word = |word: &str| {
            let (time, tail) = word.strip_suffix(':').map_or((word, ""), |time| (time, ":"));
            time.parse().map_or(word.into(), |time| self.brief(time, now) + tail)
        };
        text.split(' ').map(word).collect::<Vec<_>>().join(" ")
    }

    /// Reads "14:05", "14:05:30" or "2026-06-01 14:05". With no date, it is on the day of `near`.
    pub(crate) fn read(self, text: &str, near: Time) -> Option<Time> {
        let today = self.full(near);
        let (date, clock) =
            text.trim().rsplit_once([' ', 'T']).unwrap_or((today.get(..10)?, text.trim()));
        let (hours, rest) = clock.split_once([':', '.'])?;
        let wall: Time =
            format!("{}T{hours:0>2}:{}Z", date.trim(), rest.replace('.', ":")).parse().ok()?;
        Some(wall.plus_seconds(-self.0(wall.plus_seconds(-self.0(wall)))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_read_and_written_on_the_wall_clock_across_a_change_of_offset() {
        let madrid =
            TimeZone(
                |time| if time < "2026-03-29T01:00:00Z".parse().unwrap() { 3600.0 } else { 7200.0 },
            );
        let near = "2026-03-27T23:30:00Z".parse().unwrap();
        for (typed, utc) in [
            ("9:05", "2026-03-28T08:05:00Z"),
            (" 14.05.30 ", "2026-03-28T13:05:30Z"),
            ("2026-03-29 01:30", "2026-03-29T00:30:00Z"),
            ("2026-03-29 11:00", "2026-03-29T09:00:00Z"),
        ] {
            let time = madrid.read(typed, near).unwrap();
            assert_eq!(
                (time.to_string(), madrid.read(&madrid.brief(time, near), near)),
                (utc.into(), Some(time))
            );
        }
        assert_eq!(
            madrid.within("Tern finished at 2026-03-28T10:00:07Z: seen", near),
            "Tern finished at 11:00:07: seen"
        );
        assert_eq!(
            ["", "noon", "25:00", "2026-02-30 10:00"].map(|typed| madrid.read(typed, near)),
            [None; 4]
        );
    }
}
