//! A route worked out: each leg's length, bearing and time, and whether it crosses land.

use std::collections::HashMap;

use abeam_nav::{LatLon, Speed};
use abeam_protocol::api::Waypoint;
use eframe::egui::Ui;
use web_time::Instant;

use crate::app::{Bridge, Course};
use crate::chart::{Map, marks};
use crate::ui::{self, Palette, Row, Tone, icons};
use crate::words::{self, Units};

/// How much of a frame may go on looking for land.
const CHECKING_MS: u128 = 8;
/// More rows than this would slow the page, and nobody reads them.
const MOST_LISTED: usize = 100;

#[derive(Debug, Default)]
pub struct Plan {
    waypoints: Vec<Waypoint>,
    pub course: Course,
    lengths_m: Vec<f64>,
    /// By a leg's ends, so that an edit has only its own legs checked again.
    crossings: HashMap<[u64; 4], bool>,
}

fn key(leg: &[LatLon]) -> [u64; 4] {
    let [from, to] = [leg.first(), leg.last()].map(|it| it.copied().unwrap_or_default());
    [from.lat(), from.lon(), to.lat(), to.lon()].map(f64::to_bits)
}

impl Plan {
    pub fn update(&mut self, ui: &Ui, waypoints: &[Waypoint], bridge: &mut Bridge) {
        if self.waypoints != waypoints {
            (self.waypoints, self.course) = (waypoints.into(), Course::of(waypoints));
            self.lengths_m =
                self.course.marks.windows(2).map(|ends| ends[0].0.distance_m(ends[1].0)).collect();
            self.crossings = self
                .course
                .legs
                .iter()
                .filter_map(|leg| self.crossings.remove_entry(&key(leg)))
                .collect();
        }
        let (Some(shores), started) = (&mut bridge.chart.shores, Instant::now()) else { return };
        for leg in &self.course.legs {
            if started.elapsed().as_millis() > CHECKING_MS {
                return ui.ctx().request_repaint();
            } else if !self.crossings.contains_key(&key(leg)) {
                self.crossings.extend(shores.blocks(leg).map(|crosses| (key(leg), crosses)));
            }
        }
    }

    fn crosses(&self, leg: &[LatLon]) -> bool {
        self.crossings.get(&key(leg)) == Some(&true)
    }

    pub fn plot(&self, ui: &Ui, map: &Map) {
        let palette = Palette::of(ui);
        for leg in &self.course.legs {
            let (casing, colour) = if self.crosses(leg) {
                (palette.danger, palette.card)
            } else {
                (palette.card, palette.route)
            };
            marks::line(ui, map, leg.iter().copied(), (6.5, casing));
            marks::line(
                ui,
                map,
                leg.iter().copied(),
                (if self.crosses(leg) { 1.5 } else { 3.5 }, colour),
            );
        }
    }

    pub fn summary(&self, ui: &mut Ui, bridge: &Bridge) {
        let (units, speed) = (bridge.preferences.units, bridge.preferences.passage_speed());
        ui::paragraph(
            ui,
            &format!(
                "{} at {}",
                figures(units, speed, self.lengths_m.iter().sum()),
                units.speed(speed)
            ),
        );
        let legs = (1..).zip(&self.course.legs).filter(|(_, leg)| self.crosses(leg));
        match legs.map(|(number, _)| number).collect::<Vec<usize>>()[..] {
            [] => {}
            [number] => ui::notice(
                ui,
                Tone::Trouble,
                &format!("The leg from {number} to {} crosses land.", number + 1),
            ),
            ref all => ui::notice(ui, Tone::Trouble, &format!("{} legs cross land.", all.len())),
        }
        let unchecked =
            self.course.legs.iter().filter(|leg| !self.crossings.contains_key(&key(leg))).count();
        if unchecked > 0 {
            let legs = words::count(unchecked, "leg");
            ui::notice(
                ui,
                Tone::Caution,
                &format!("{legs} not checked for land: the coast there has not loaded."),
            );
        }
    }

    /// Gives the end of the leg that was tapped.
    pub fn legs(&self, ui: &mut Ui, bridge: &mut Bridge) -> Option<usize> {
        let (units, speed, mut tapped) =
            (bridge.preferences.units, bridge.preferences.passage_speed(), None);
        for (index, leg) in self.course.legs.iter().enumerate().take(MOST_LISTED) {
            let [from, to] = [index, index + 1].map(|it| self.course.marks[it].0);
            let title = format!("{} → {}", index + 1, self.course.name(index + 1));
            let warning = self.crosses(leg).then(|| "crosses land".into());
            let detail = words::joined([
                Some(words::bearing(from.bearing_to(to))),
                Some(figures(units, speed, self.lengths_m[index])),
                warning,
            ]);
            let row = match self.crosses(leg) {
                true => Row::new(icons::HAZARD, &title).colour(Palette::of(ui).danger),
                false => Row::new(icons::ROUTE, &title),
            };
            if row.detail(detail).show(ui) {
                bridge.sight.fit(vec![from, to]);
                tapped = Some(index + 1);
            }
        }
        if self.course.legs.len() > MOST_LISTED {
            ui::hint(
                ui,
                &format!(
                    "The other {} legs are on the chart.",
                    self.course.legs.len() - MOST_LISTED
                ),
            );
        }
        if let Some(knots) =
            ui::slider(ui, "Speed to plan for", &units.speed(speed), speed.knots(), 1.0..=25.0, 0.5)
        {
            bridge.preferences.passage_kn = Some(knots);
        }
        ui::hint(
            ui,
            "The coast here is rough, and knows nothing of depths or rocks. Check the route on a real chart.",
        );
        tapped
    }
}

fn figures(units: Units, speed: Speed, length_m: f64) -> String {
    format!("{} · {}", units.distance(length_m), words::duration(length_m / speed.mps()))
}
