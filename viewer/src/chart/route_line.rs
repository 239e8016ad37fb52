//! A route as a line on the Earth, and its waypoints on the chart.

use abeam_nav::LatLon;
use abeam_nav::route::great_circle;
use abeam_protocol::api::Waypoint;
use eframe::egui::{Pos2, Rect, Ui};

use super::map::MapViewport;
use super::marks;
use crate::ui::Palette;

/// A route's waypoints, and the great circles between them.
#[derive(Debug, Clone, Default)]
pub(crate) struct RouteLine {
    pub marks: Vec<(LatLon, String)>,
    /// Each leg is a great circle in short pieces.
    pub legs: Vec<Vec<LatLon>>,
}

impl RouteLine {
    pub(crate) fn of(waypoints: &[Waypoint]) -> Self {
        let mark = |waypoint: &Waypoint| {
            Some((LatLon::new(waypoint.lat, waypoint.lon).ok()?, waypoint.name.clone()))
        };
        let marks: Vec<_> = waypoints.iter().filter_map(mark).collect();
        Self {
            legs: marks.windows(2).map(|ends| great_circle(ends[0].0, ends[1].0)).collect(),
            marks,
        }
    }

    pub(crate) fn places(&self) -> Vec<LatLon> {
        self.marks.iter().map(|mark| mark.0).collect()
    }

    /// Returns a waypoint's name, or else its number.
    pub(crate) fn name(&self, index: usize) -> String {
        let name = self.marks.get(index).map(|mark| mark.1.clone()).filter(|name| !name.is_empty());
        name.unwrap_or_else(|| format!("Waypoint {}", index + 1))
    }

    /// Returns the line from the start of the leg that a boat is on. Before the first waypoint, it
    /// starts at the boat.
    pub(crate) fn ahead(&self, next: usize, boat: LatLon) -> Vec<LatLon> {
        let approach =
            self.marks.first().filter(|_| next == 0).map(|first| great_circle(boat, first.0));
        approach
            .into_iter()
            .flatten()
            .chain(self.legs.iter().skip(next.saturating_sub(1)).flatten().copied())
            .collect()
    }

    /// Draws the waypoints, leaving out those that would overlap the one before.
    pub(crate) fn draw_waypoints(
        &self,
        ui: &Ui,
        map: &MapViewport,
        next: Option<usize>,
        taken: &mut Vec<Rect>,
    ) {
        let palette = Palette::of(ui);
        let mut last = None::<Pos2>;
        for (index, (place, name)) in self.marks.iter().enumerate() {
            let at = map.locate(*place);
            let is_next = next == Some(index);
            if map.rect.contains(at)
                && (is_next || last.is_none_or(|previous| previous.distance(at) > 24.0))
            {
                marks::pin(
                    ui,
                    at,
                    if is_next { 12.0 } else { 9.0 },
                    palette.route,
                    &(index + 1).to_string(),
                );
                if !name.is_empty() {
                    marks::name(ui, at, name, taken);
                }
                last = Some(at);
            }
        }
    }
}
