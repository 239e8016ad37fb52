//! One boat of the race: its speed beside another's, and how it has sailed each leg.

use std::time::Duration;

use abeam_nav::{Speed, Time};
use abeam_protocol::api::{SailedLeg, SailedLegs};
use eframe::egui::Ui;

use super::fleet::{RivalPickerPage, progress};
use super::widgets::entry_row;
use crate::format::{self, Units};
use crate::net::Fetched;
use crate::pages::command::Commands;
use crate::pages::page::Page;
use crate::race::RaceCommand;
use crate::state::AppState;
use crate::ui::{self, Button, Palette, PlotCurve, Row, icons};

/// While the race plays, the legs are loaded this often.
const REFRESH_S: f64 = 3.0;

pub(super) struct RacerPage {
    entry: u32,
    name: String,
    legs: Fetched<SailedLegs>,
    /// The moment that the legs are of, and when they were asked for.
    asked: (Time, Time),
}

impl RacerPage {
    pub(super) fn of(entry: u32, state: &AppState) -> Self {
        let name = state
            .mode
            .race_info()
            .and_then(|info| info.entry(entry))
            .map(|entry| entry.name.clone())
            .unwrap_or_default();
        Self {
            entry,
            name,
            legs: Fetched::with_max_age(Duration::MAX),
            asked: (state.shown_time(), state.now()),
        }
    }

    fn speeds(&self, ui: &mut Ui, state: &AppState, commands: &mut Commands) -> Option<()> {
        let palette = Palette::of(ui);
        let units = state.preferences.units;
        let race = state.mode.race()?;
        let rival = race.rival.filter(|&rival| rival != self.entry);
        let time = race.timeline.time();
        let names = [Some(self.entry), rival]
            .map(|number| Some((number?, race.info()?.name(number?).to_owned())));
        let (from, moments) = race.recent();
        let curve = |((entry, name), colour)| {
            let point = |moment: &&abeam_protocol::stream::RaceMoment| {
                let speed = Speed::from_mps(moment.racer(entry)?.pose()?.velocity.length());
                Some((
                    (moment.time.seconds_since(from) / time.seconds_since(from)) as f32,
                    units.speed_in(speed).0 as f32,
                ))
            };
            PlotCurve { name, colour, points: moments.iter().filter_map(point).collect() }
        };
        let curves: Vec<_> =
            names.into_iter().flatten().zip([palette.accent, palette.route]).map(curve).collect();
        let title = format!("Speed in {}", units.speed_in(Speed::from_mps(0.0)).1);
        ui::caption(ui, &title);
        ui::plot(
            ui,
            &title,
            &curves,
            [&format!("{} before", format::duration(time.seconds_since(from))), "This moment"],
        );

        let stop = Button::bare(icons::CLOSE, "Stop comparing").enabled(rival.is_some());
        match ui::buttons(ui, [Button::plain("Compare with another boat").icon(icons::PLOT), stop])
        {
            [true, _] => commands.push_page(RivalPickerPage(self.entry)),
            [_, true] => commands.add(RaceCommand::CompareWith(None)),
            _ => {}
        }
        Some(())
    }
}

fn leg(ui: &mut Ui, leg: &SailedLeg, units: Units) {
    let [mean, top, vmg] = [leg.mean_speed_kn, leg.top_speed_kn, leg.vmg_kn]
        .map(|knots| units.speed(Speed::from_knots(knots)));
    let turns = [(leg.tacks, "tack"), (leg.gybes, "gybe")]
        .map(|(count, kind)| Some(format::count(count.filter(|&turns| turns > 0)? as usize, kind)));
    let detail = format::joined(
        [Some(format::stopwatch(leg.duration_s)), Some(units.distance(leg.distance_m))]
            .into_iter()
            .chain(turns),
    );
    Row::new(icons::BOAT, &format!("To {}", leg.to))
        .numbered(leg.rank)
        .detail(detail)
        .inert(true)
        .show(ui);
    ui::hint(ui, &format!("Mean {mean}, top {top}, made good {vmg}"));
}

impl Page for RacerPage {
    fn title(&self) -> String {
        self.name.clone()
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn needs_race_history(&self) -> bool {
        true
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let Some((race, frame)) = state.mode.race().zip(state.mode.race_frame()) else { return };
        let id = race.id;
        let entry = self.entry;
        let time = frame.time;
        for racer in [Some(entry), race.rival.filter(|&rival| rival != entry)]
            .into_iter()
            .filter_map(|number| frame.moment.racer(number?))
        {
            let known = race.info().and_then(|info| info.entry(racer.entry));
            let row = entry_row(ui, known.map_or("", |known| &known.name), known)
                .numbered(frame.rank(racer.entry));
            row.detail(progress(racer, state)).inert(true).show(ui);
        }
        self.speeds(ui, state, commands);

        if time != self.asked.0 && state.now().seconds_since(self.asked.1) > REFRESH_S {
            self.asked = (time, state.now());
            self.legs.invalidate();
        }
        ui::caption(ui, &format!("{}'s legs, each with its place at the end", self.name));
        match self.legs.show(
            ui,
            state.relay(),
            |api| async move { api.legs(id, entry, time).await },
        ) {
            Some(sailed) if sailed.legs.is_empty() => ui::hint(ui, "It has not started."),
            legs => legs
                .iter()
                .flat_map(|sailed| &sailed.legs)
                .for_each(|sailed_leg| leg(ui, sailed_leg, state.preferences.units)),
        }
    }
}
