//! A route worked out: each leg's length, bearing and time, and whether it crosses land.

use std::collections::HashMap;

use abeam_nav::{LatLon, Speed};
use abeam_protocol::api::Waypoint;
use eframe::egui::Ui;
use web_time::Instant;

use crate::chart::{ChartCoast, MapViewport, RouteLine, marks};
use crate::format::{self, Units};
use crate::pages::command::{Command, Commands};
use crate::state::{AppState, Preferences, ViewCommand};
use crate::ui::{self, Palette, Row, Tone, icons};

/// How much of a frame may go on looking for land.
const CHECKING_MS: u128 = 8;
/// More rows than this would slow the page, and nobody reads them.
const MOST_LISTED: usize = 100;

/// A route's legs, with their lengths and whether they cross land.
#[derive(Debug, Default)]
pub(super) struct RoutePlan {
    waypoints: Vec<Waypoint>,
    pub line: RouteLine,
    lengths_m: Vec<f64>,
    /// Whether each leg crosses land. The key is a leg's ends, so that an edit has only its own
    /// legs checked again.
    crossings: HashMap<[u64; 4], bool>,
    coast: Option<ChartCoast>,
}

fn key(leg: &[LatLon]) -> [u64; 4] {
    let [from, to] = [leg.first(), leg.last()].map(|end| end.copied().unwrap_or_default());
    [from.lat(), from.lon(), to.lat(), to.lon()].map(f64::to_bits)
}

impl RoutePlan {
    pub(super) fn update(&mut self, ui: &Ui, waypoints: &[Waypoint], state: &AppState) {
        if self.waypoints != waypoints {
            self.waypoints = waypoints.into();
            self.line = RouteLine::of(waypoints);
            self.lengths_m =
                self.line.marks.windows(2).map(|ends| ends[0].0.distance_m(ends[1].0)).collect();
            self.crossings = self
                .line
                .legs
                .iter()
                .filter_map(|leg| self.crossings.remove_entry(&key(leg)))
                .collect();
        }
        self.coast = self.coast.take().or_else(|| state.scenery.chart_coast());
        let Some(coast) = &mut self.coast else { return };
        let started = Instant::now();
        for leg in &self.line.legs {
            if started.elapsed().as_millis() > CHECKING_MS {
                return ui.ctx().request_repaint();
            } else if !self.crossings.contains_key(&key(leg)) {
                self.crossings.extend(coast.blocks(leg).map(|crosses| (key(leg), crosses)));
            }
        }
    }

    fn crosses(&self, leg: &[LatLon]) -> bool {
        self.crossings.get(&key(leg)) == Some(&true)
    }

    pub(super) fn draw(&self, ui: &Ui, map: &MapViewport) {
        let palette = Palette::of(ui);
        for leg in &self.line.legs {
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

    pub(super) fn summary(&self, ui: &mut Ui, state: &AppState) {
        let units = state.preferences.units;
        let speed = state.preferences.passage_speed();
        ui::paragraph(
            ui,
            &format!(
                "{} at {}",
                figures(units, speed, self.lengths_m.iter().sum()),
                units.speed(speed)
            ),
        );
        let legs = (1..).zip(&self.line.legs).filter(|(_, leg)| self.crosses(leg));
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
            self.line.legs.iter().filter(|leg| !self.crossings.contains_key(&key(leg))).count();
        if unchecked > 0 {
            let legs = format::count(unchecked, "leg");
            ui::notice(
                ui,
                Tone::Caution,
                &format!("{legs} not checked for land: the coast there has not loaded."),
            );
        }
    }

    /// Lists the legs, and returns the waypoint at the end of the leg that was tapped.
    pub(super) fn legs(
        &self,
        ui: &mut Ui,
        state: &AppState,
        commands: &mut Commands,
    ) -> Option<usize> {
        let units = state.preferences.units;
        let speed = state.preferences.passage_speed();
        let mut tapped = None;
        for (index, leg) in self.line.legs.iter().enumerate().take(MOST_LISTED) {
            let [from, to] = [index, index + 1].map(|mark| self.line.marks[mark].0);
            let title = format!("{} → {}", index + 1, self.line.name(index + 1));
            let warning = self.crosses(leg).then(|| "crosses land".into());
            let detail = format::joined([
                Some(format::bearing(from.bearing_to(to))),
                Some(figures(units, speed, self.lengths_m[index])),
                warning,
            ]);
            let row = match self.crosses(leg) {
                true => Row::new(icons::HAZARD, &title).colour(Palette::of(ui).danger),
                false => Row::new(icons::ROUTE, &title),
            };
            if row.detail(detail).show(ui) {
                commands.add(ViewCommand::Fit(vec![from, to]));
                tapped = Some(index + 1);
            }
        }
        if self.line.legs.len() > MOST_LISTED {
            ui::hint(
                ui,
                &format!("The other {} legs are on the chart.", self.line.legs.len() - MOST_LISTED),
            );
        }
        if let Some(knots) =
            ui::slider(ui, "Speed to plan for", &units.speed(speed), speed.knots(), 1.0..=25.0, 0.5)
        {
            commands.add(Command::SetPreferences(Preferences {
                passage_kn: Some(knots),
                ..state.preferences
            }));
        }
        ui::hint(
            ui,
            "The coast here is rough, and knows nothing of depths or rocks. Check the route on a real chart.",
        );
        tapped
    }
}

fn figures(units: Units, speed: Speed, length_m: f64) -> String {
    format!("{} · {}", units.distance(length_m), format::duration(length_m / speed.mps()))
}
