//! One boat of the race: its speed beside another's, and how it has sailed each leg.

use std::time::Duration;

use abeam_nav::{Speed, Time};
use abeam_protocol::api::{SailedLeg, SailedLegs};
use eframe::egui::Ui;

use super::entry_row;
use super::fleet::{Rivals, progress};
use crate::app::{Bridge, Loaded};
use crate::pages::Page;
use crate::race::words::stopwatch;
use crate::ui::{self, Button, Curve, Palette, Row, icons};
use crate::words::{self, Units};

/// While the race plays, the legs are loaded this often.
const REFRESH_S: f64 = 3.0;

pub struct RacerPage {
    entry: u32,
    name: String,
    legs: Loaded<SailedLegs>,
    /// The moment that they are of, and when they were asked for.
    asked: (Time, Time),
}

impl RacerPage {
    pub fn following(entry: u32, bridge: &mut Bridge) -> Self {
        let known = bridge.programme().and_then(|it| it.entry(entry)).cloned();
        known.iter().filter_map(|it| it.boat).for_each(|boat| bridge.sight.follow(boat));
        let name = known.map(|it| it.name).unwrap_or_default();
        Self {
            entry,
            name,
            legs: Loaded::lasting(Duration::MAX),
            asked: (bridge.shown_time(), bridge.now),
        }
    }

    fn speeds(&self, ui: &mut Ui, bridge: &mut Bridge) -> Option<()> {
        let (palette, units, race) =
            (Palette::of(ui), bridge.preferences.units, bridge.race.as_mut()?);
        let (rival, time) = (race.rival.filter(|&it| it != self.entry), race.timeline.time());
        let names =
            [Some(self.entry), rival].map(|it| Some((it?, race.programme()?.name(it?).to_owned())));
        let (from, moments) = race.recent();
        let curve = |((entry, name), colour)| {
            let point = |moment: &&abeam_protocol::stream::Moment| {
                let speed = Speed::from_mps(moment.racer(entry)?.pose()?.velocity.length());
                Some((
                    (moment.time.seconds_since(from) / time.seconds_since(from)) as f32,
                    units.speed_in(speed).0 as f32,
                ))
            };
            Curve { name, colour, points: moments.iter().filter_map(point).collect() }
        };
        let curves: Vec<_> =
            names.into_iter().flatten().zip([palette.accent, palette.route]).map(curve).collect();
        let title = format!("Speed in {}", units.speed_in(Speed::from_mps(0.0)).1);
        ui::caption(ui, &title);
        ui::plot(
            ui,
            &title,
            &curves,
            [&format!("{} before", words::duration(time.seconds_since(from))), "This moment"],
        );

        let stop = Button::bare(icons::CLOSE, "Stop comparing").enabled(rival.is_some());
        match ui::buttons(ui, [Button::plain("Compare with another boat").icon(icons::PLOT), stop])
        {
            [true, _] => bridge.push(Rivals(self.entry)),
            [_, true] => race.rival = None,
            _ => {}
        }
        Some(())
    }
}

fn leg(ui: &mut Ui, leg: &SailedLeg, units: Units) {
    let [mean, top, vmg] = [leg.mean_speed_kn, leg.top_speed_kn, leg.vmg_kn]
        .map(|it| units.speed(Speed::from_knots(it)));
    let turns = [(leg.tacks, "tack"), (leg.gybes, "gybe")]
        .map(|(count, kind)| Some(words::count(count.filter(|&it| it > 0)? as usize, kind)));
    let detail = words::joined(
        [Some(stopwatch(leg.duration_s)), Some(units.distance(leg.distance_m))]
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

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let Some((race, picture)) = bridge.race.as_ref().zip(bridge.picture()) else { return };
        let (id, entry, time) = (race.id, self.entry, picture.time);
        for racer in [Some(entry), race.rival.filter(|&it| it != entry)]
            .into_iter()
            .filter_map(|it| picture.moment.racer(it?))
        {
            let known = race.programme().and_then(|it| it.entry(racer.entry));
            let row = entry_row(ui, known.map_or("", |it| &it.name), known)
                .numbered(picture.rank(racer.entry));
            row.detail(progress(racer, bridge)).inert(true).show(ui);
        }
        self.speeds(ui, bridge);

        if time != self.asked.0 && bridge.now.seconds_since(self.asked.1) > REFRESH_S {
            self.asked = (time, bridge.now);
            self.legs.outdate();
        }
        ui::caption(ui, &format!("{}'s legs, each with its place at the end", self.name));
        match self.legs.show(
            ui,
            &bridge.remote,
            |api| async move { api.legs(id, entry, time).await },
        ) {
            Some(it) if it.legs.is_empty() => ui::hint(ui, "It has not started."),
            legs => legs
                .iter()
                .flat_map(|it| &it.legs)
                .for_each(|it| leg(ui, it, bridge.preferences.units)),
        }
    }
}
