//! When a race starts: for a new one, or for the one that is being watched.

use abeam_nav::Time;
use abeam_protocol::api::{Course, NewRace, Order, Race, RaceState, RaceSummary, Regatta};
use abeam_protocol::{RegattaId, limits};
use eframe::egui::Ui;

use super::Committee;
use super::committee::Orders;
use crate::app::{Bridge, Errand, Loaded};
use crate::pages::{Height, Page};
use crate::ui::{self, Button, Field, Tone};
use crate::words;

const SOON: [(i64, &str); 4] = [(6, "In 6 min"), (15, "15 min"), (30, "30 min"), (60, "1 h")];
const HOUR_S: u32 = 3600;
const TIME_LIMITS: [(u32, &str); 5] = [
    (2 * HOUR_S, "2 h"),
    (6 * HOUR_S, "6 h"),
    (48 * HOUR_S, "2 days"),
    (14 * 24 * HOUR_S, "2 weeks"),
    (366 * 24 * HOUR_S, "A year"),
];

pub struct Start {
    typed: String,
    /// `None` for the race that is being watched.
    new: Option<(RegattaId, NewRace)>,
    regatta: Loaded<Regatta>,
    making: Errand<Race>,
    orders: Orders,
}

/// On a whole minute, and no sooner than that.
fn minutes_after(now: Time, minutes: i64) -> Time {
    Time::from_unix_ms(60_000 * ((now.unix_ms() + 59_999) / 60_000 + minutes))
}

impl Start {
    pub fn of_this_race(start: Time, bridge: &Bridge) -> Self {
        let typed = bridge.device.zone().brief(start, bridge.now);
        Self {
            typed,
            new: None,
            regatta: Loaded::default(),
            making: Errand::default(),
            orders: Orders::default(),
        }
    }

    pub fn of_new_race(regatta: RegattaId, course: Course, bridge: &Bridge) -> Self {
        let mut race = NewRace::new(minutes_after(bridge.now, 15), course);
        race.time_limit_s = Some(6 * HOUR_S);
        let start = Self::of_this_race(race.start_time, bridge);
        Self { new: Some((regatta, race)), ..start }
    }

    fn time(&self, bridge: &Bridge) -> Option<Time> {
        bridge.device.zone().read(&self.typed, bridge.now)
    }
}

impl Page for Start {
    fn title(&self) -> String {
        "The start".into()
    }

    fn holds_work(&self) -> bool {
        true
    }

    fn height(&self) -> Height {
        Height::Tall
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let time = self.time(bridge);
        if let Some(minutes) =
            ui::chips(ui, &SOON, |it| time == Some(minutes_after(bridge.now, it)))
        {
            self.typed = bridge.device.zone().brief(minutes_after(bridge.now, minutes), bridge.now);
        }
        Field::new("The time of the starting signal", &mut self.typed, 19).show(ui);
        match time.map(|it| it.seconds_since(bridge.now)) {
            Some(to_go_s @ 0.0..) => ui::hint(
                ui,
                &format!(
                    "That is in {}, by this device's clock. The warning signal is five minutes before.",
                    words::duration(to_go_s)
                ),
            ),
            Some(to_go_s) => ui::notice(
                ui,
                Tone::News,
                &format!(
                    "That was {}. Each sailor then uploads a track, or lets the race use the one that their boat sent, under Entries.",
                    words::ago(-to_go_s)
                ),
            ),
            None => ui::notice(
                ui,
                Tone::Caution,
                "Write a time such as 14:05, or with a date, 2026-06-01 14:05.",
            ),
        }
        if let Some((regatta, race)) = &mut self.new {
            let id = *regatta;
            let others = self
                .regatta
                .get(&bridge.remote, |api| async move { api.regatta(id).await })
                .into_iter()
                .flat_map(|it| &it.races);
            let is_open =
                |it: &&RaceSummary| matches!(it.state, RaceState::Scheduled | RaceState::Racing);
            let is_shortly_before = |it: &&RaceSummary| {
                time.is_some_and(|time| (0.0..7200.0).contains(&time.seconds_since(it.start_time)))
            };
            if let Some(other) = others.filter(is_open).rfind(is_shortly_before) {
                let advice = format!(
                    "{} ends at this start: boats that are still out then do not finish it. You can move this start later.",
                    other.name
                );
                ui::notice(ui, Tone::Caution, &advice);
            }
            ui::caption(ui, "Time limit");
            race.time_limit_s = ui::chips(ui, &TIME_LIMITS, |it| Some(it) == race.time_limit_s)
                .or(race.time_limit_s);
            Field::new(
                "A name for the race, if it needs one",
                &mut race.name,
                *limits::NAME_CHARS.end(),
            )
            .show(ui);
        }
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let time = self.time(bridge);
        let Some((regatta, race)) = &self.new else {
            return self.orders.conclude(
                ui,
                bridge,
                Button::primary("Set the start"),
                time.map(|_| Order::Start { time }),
            );
        };
        self.making.show_error(ui);
        if Button::primary("Add the race").enabled(time.is_some() && self.making.is_idle()).show(ui)
        {
            let (regatta, mut race) = (*regatta, race.clone());
            race.start_time = time.unwrap_or(race.start_time);
            self.making
                .send(&bridge.remote, |api| async move { api.create_race(regatta, &race).await });
        }
        if let Some(race) = self.making.take() {
            bridge.watch_race(race.id);
            bridge.sight.show_chart(true);
            bridge.open(Committee::default());
        }
    }
}
