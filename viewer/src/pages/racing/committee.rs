//! The race committee's orders.

use abeam_protocol::api::{Order, Race, RaceState};
use eframe::egui::Ui;

use super::course_editor::CourseEditor;
use super::move_mark::MoveMark;
use super::regatta::share_race;
use super::start::Start;
use super::{RegattaPage, Results};
use crate::app::{Bridge, Errand};
use crate::pages::Page;
use crate::race::words;
use crate::ui::{self, Button, Row, Tone, icons};

/// One order at a time, to the race that is being watched.
#[derive(Default)]
pub struct Orders(Errand<Race>);

impl Orders {
    fn give(&mut self, bridge: &Bridge, order: Order) {
        if let Some(id) = bridge.race.as_ref().map(|it| it.id).filter(|_| self.0.is_idle()) {
            self.0.send(&bridge.remote, |api| async move { api.order(id, &order).await });
        }
    }

    /// Says what came of it. Returns whether it has just been carried out.
    fn report(&mut self, ui: &mut Ui, bridge: &Bridge) -> bool {
        self.0.show_error(ui);
        let done = self.0.take().and_then(|mut race| race.log.pop());
        done.inspect(|it| {
            bridge.tell(Tone::Good, bridge.device.zone().within(&it.text, bridge.now))
        })
        .is_some()
    }

    /// A page's last button, which gives its order and then goes back.
    pub fn conclude(
        &mut self,
        ui: &mut Ui,
        bridge: &mut Bridge,
        button: Button<'_>,
        order: Option<Order>,
    ) {
        if self.report(ui, bridge) {
            bridge.back();
        }
        let is_tapped = button.enabled(order.is_some() && self.0.is_idle()).show(ui);
        order.filter(|_| is_tapped).into_iter().for_each(|order| self.give(bridge, order));
    }
}

#[derive(Default)]
pub struct Committee(Orders);

impl Committee {
    /// The orders that need no more than a tap.
    fn signals(ui: &mut Ui, race: &Race, has_started: bool) -> Option<Order> {
        let sequence =
            (Button::primary("Start in 6 minutes").icon(icons::TIMER), Order::Start { time: None });
        let abandon = (Button::drastic("Abandon the race"), Order::Abandon);
        let confirm =
            (Button::primary("Confirm the results").icon(icons::DONE).twice(), Order::Confirm);
        let reopen = (Button::plain("Open the finish again"), Order::Reopen);
        let offered = match race.state {
            RaceState::Scheduled | RaceState::Racing | RaceState::Finished
                if race.closed.is_some() =>
            {
                vec![confirm, reopen, abandon]
            }
            RaceState::Postponed => vec![sequence, abandon],
            RaceState::Scheduled if !has_started => {
                vec![sequence, (Button::plain("Postpone"), Order::Postpone), abandon]
            }
            RaceState::Scheduled | RaceState::Racing => vec![
                (
                    Button::plain("General recall").icon(icons::UNDO).twice(),
                    Order::GeneralRecall { time: None },
                ),
                (Button::plain("Close the finish").icon(icons::FINISH).twice(), Order::End),
                abandon,
            ],
            RaceState::Finished => {
                vec![confirm, abandon]
            }
            RaceState::Abandoned => {
                vec![sequence, (Button::plain("Take the abandonment back"), Order::Reopen)]
            }
            _ => vec![(Button::plain("Reopen the results"), Order::Reopen)],
        };
        offered.into_iter().filter(|it| it.0.show(ui)).map(|it| it.1).reduce(|first, _| first)
    }
}

impl Page for Committee {
    fn title(&self) -> String {
        "Manage".into()
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let Some(race) = bridge.programme().map(|it| &it.race) else {
            return ui::hint(ui, "Loading…");
        };
        let (id, regatta, state, start) = (race.id, race.regatta, race.state, race.start_time);
        // The committee's own clock has no delay.
        let since_s = bridge.now.seconds_since(start);
        let clock = matches!(state, RaceState::Scheduled | RaceState::Racing)
            .then(|| words::race_time(since_s));
        let detail = crate::words::joined([Some(words::state(state).into()), clock]);
        Row::new(icons::SIGNAL, &race.name).detail(detail).inert(true).show(ui);
        ui.ctx().request_repaint_after_secs(0.25);

        Self::signals(ui, race, since_s >= 0.0)
            .into_iter()
            .for_each(|order| self.0.give(bridge, order));
        self.0.report(ui, bridge);
        share_race(ui, bridge);
        if state != RaceState::Confirmed {
            let time = bridge.device.zone().brief(start, bridge.now);
            if Row::new(icons::TIMER, "Set the start").detail(time).show(ui) {
                bridge.push(Start::of_this_race(start, bridge));
            }
            if Row::new(icons::FINISH, "Shorten the course").show(ui) {
                bridge.push(Shorten::default());
            }
            if Row::new(icons::PLACE, "Move a mark").detail("From now on").show(ui) {
                bridge.push(MoveMark::default());
            }
            if Row::new(icons::EDIT, "Change the course").detail("For the whole race").show(ui) {
                CourseEditor::for_this_race(bridge)
                    .into_iter()
                    .for_each(|editor| bridge.push(editor));
            }
            if Row::new(icons::RANKS, "Corrections and penalties").show(ui) {
                bridge.push(Results::default());
            }
        }
        if Button::drastic("Delete this race").icon(icons::DELETE).show(ui) {
            bridge
                .remote
                .act("The race is deleted", |api| async move { api.delete_race(id).await });
            bridge.go_to(Default::default());
            bridge.open(RegattaPage::of(regatta));
        }
    }
}

#[derive(Default)]
struct Shorten {
    element: Option<usize>,
    orders: Orders,
}

impl Page for Shorten {
    fn title(&self) -> String {
        "Shorten the course".into()
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let Some(programme) = bridge.programme() else { return };
        ui::hint(
            ui,
            "Choose where the race finishes. At a mark, a boat finishes as it draws level.",
        );
        let chosen = self.element.unwrap_or(programme.course.elements().len() - 1);
        let names: Vec<_> =
            programme.plan.names.iter().map(String::as_str).enumerate().skip(1).collect();
        self.element = ui::chips(ui, &names, |it| it == chosen).or(self.element);
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        self.orders.conclude(
            ui,
            bridge,
            Button::primary("Finish there"),
            self.element.map(|element| Order::Shorten { element }),
        );
    }
}
