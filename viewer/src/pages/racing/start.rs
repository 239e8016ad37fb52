//! When a race starts: for a new one, or for the one that is being watched.

use abeam_nav::Time;
use abeam_protocol::api::{Course, NewRace, Race, RaceOrder, RaceState, RaceSummary, Regatta};
use abeam_protocol::{RegattaId, limits};
use eframe::egui::Ui;

use super::committee::CommitteePage;
use super::orders::OrderSender;
use crate::format;
use crate::net::{Fetched, PendingRequest};
use crate::pages::command::Commands;
use crate::pages::page::{Page, PageHeight};
use crate::state::{AppState, ViewCommand};
use crate::ui::{self, Button, Field, Tone};

const SOON: [(i64, &str); 4] = [(6, "In 6 min"), (15, "15 min"), (30, "30 min"), (60, "1 h")];
const HOUR_S: u32 = 3600;
const TIME_LIMITS: [(u32, &str); 5] = [
    (2 * HOUR_S, "2 h"),
    (6 * HOUR_S, "6 h"),
    (48 * HOUR_S, "2 days"),
    (14 * 24 * HOUR_S, "2 weeks"),
    (366 * 24 * HOUR_S, "A year"),
];

pub(super) struct StartTimePage {
    typed: String,
    /// A new race and its regatta, or `None` for the race that is being watched.
    new: Option<(RegattaId, NewRace)>,
    regatta: Fetched<Regatta>,
    making: PendingRequest<Race>,
    orders: OrderSender,
}

/// Returns the first whole minute that is at least so many minutes from now.
fn minutes_after(now: Time, minutes: i64) -> Time {
    Time::from_unix_ms(60_000 * ((now.unix_ms() + 59_999) / 60_000 + minutes))
}

impl StartTimePage {
    pub(super) fn of_this_race(start: Time, state: &AppState) -> Self {
        let typed = state.time_zone.brief(start, state.now());
        Self {
            typed,
            new: None,
            regatta: Fetched::default(),
            making: PendingRequest::default(),
            orders: OrderSender::default(),
        }
    }

    pub(super) fn of_new_race(regatta: RegattaId, course: Course, state: &AppState) -> Self {
        let mut race = NewRace::new(minutes_after(state.now(), 15), course);
        race.time_limit_s = Some(6 * HOUR_S);
        let start = Self::of_this_race(race.start_time, state);
        Self { new: Some((regatta, race)), ..start }
    }

    fn time(&self, state: &AppState) -> Option<Time> {
        state.time_zone.read(&self.typed, state.now())
    }
}

impl Page for StartTimePage {
    fn title(&self) -> String {
        "The start".into()
    }

    fn holds_work(&self) -> bool {
        true
    }

    fn height(&self) -> PageHeight {
        PageHeight::Tall
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, _: &mut Commands) {
        let time = self.time(state);
        if let Some(minutes) =
            ui::chips(ui, &SOON, |minutes| time == Some(minutes_after(state.now(), minutes)))
        {
            self.typed = state.time_zone.brief(minutes_after(state.now(), minutes), state.now());
        }
        Field::new("The time of the starting signal", &mut self.typed, 19).show(ui);
        match time.map(|start| start.seconds_since(state.now())) {
            Some(to_go_s @ 0.0..) => ui::hint(
                ui,
                &format!(
                    "That is in {}, by this device's clock. The warning signal is five minutes before.",
                    format::duration(to_go_s)
                ),
            ),
            Some(to_go_s) => ui::notice(
                ui,
                Tone::News,
                &format!(
                    "That was {}. Each sailor then uploads a track, or lets the race use the one that their boat sent, under Entries.",
                    format::ago(-to_go_s)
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
                .get(state.relay(), |api| async move { api.regatta(id).await })
                .into_iter()
                .flat_map(|regatta| &regatta.races);
            let is_open = |other: &&RaceSummary| {
                matches!(other.state, RaceState::Scheduled | RaceState::Racing)
            };
            let is_shortly_before = |other: &&RaceSummary| {
                time.is_some_and(|time| {
                    (0.0..7200.0).contains(&time.seconds_since(other.start_time))
                })
            };
            if let Some(other) = others.filter(is_open).rfind(is_shortly_before) {
                let advice = format!(
                    "{} ends at this start: boats that are still out then do not finish it. You can move this start later.",
                    other.name
                );
                ui::notice(ui, Tone::Caution, &advice);
            }
            ui::caption(ui, "Time limit");
            race.time_limit_s =
                ui::chips(ui, &TIME_LIMITS, |limit_s| Some(limit_s) == race.time_limit_s)
                    .or(race.time_limit_s);
            Field::new(
                "A name for the race, if it needs one",
                &mut race.name,
                *limits::NAME_CHARS.end(),
            )
            .show(ui);
        }
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let time = self.time(state);
        let Some((regatta, race)) = &self.new else {
            return self.orders.conclude(
                ui,
                state,
                commands,
                Button::primary("Set the start"),
                time.map(|_| RaceOrder::Start { time }),
            );
        };
        self.making.show_error(ui);
        if Button::primary("Add the race").enabled(time.is_some() && self.making.is_idle()).show(ui)
        {
            let regatta = *regatta;
            let mut race = race.clone();
            race.start_time = time.unwrap_or(race.start_time);
            self.making
                .send(state.relay(), |api| async move { api.create_race(regatta, &race).await });
        }
        if let Some(race) = self.making.take() {
            commands.watch_race(race.id);
            commands.add(ViewCommand::ShowChart(true));
            commands.open_page(CommitteePage::default());
        }
    }
}
