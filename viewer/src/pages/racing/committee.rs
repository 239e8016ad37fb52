//! The race committee's orders.

use abeam_protocol::api::{Race, RaceOrder, RaceState};
use eframe::egui::Ui;

use super::course_editor::CourseEditorPage;
use super::move_mark::MoveMarkPage;
use super::orders::OrderSender;
use super::regatta::{RegattaPage, share_race};
use super::results::ResultsPage;
use super::start::StartTimePage;
use crate::format;
use crate::pages::command::Commands;
use crate::pages::page::Page;
use crate::state::{AppState, ModeCommand};
use crate::ui::{self, Button, Row, icons};

#[derive(Default)]
pub(crate) struct CommitteePage(OrderSender);

impl CommitteePage {
    /// Shows the orders that need no more than a tap, and returns the one that was tapped.
    fn signals(ui: &mut Ui, race: &Race, has_started: bool) -> Option<RaceOrder> {
        let sequence = (
            Button::primary("Start in 6 minutes").icon(icons::TIMER),
            RaceOrder::Start { time: None },
        );
        let abandon = (Button::drastic("Abandon the race"), RaceOrder::Abandon);
        let confirm =
            (Button::primary("Confirm the results").icon(icons::DONE).twice(), RaceOrder::Confirm);
        let reopen = (Button::plain("Open the finish again"), RaceOrder::Reopen);
        let offered = match race.state {
            RaceState::Scheduled | RaceState::Racing | RaceState::Finished
                if race.closed.is_some() =>
            {
                vec![confirm, reopen, abandon]
            }
            RaceState::Postponed => vec![sequence, abandon],
            RaceState::Scheduled if !has_started => {
                vec![sequence, (Button::plain("Postpone"), RaceOrder::Postpone), abandon]
            }
            RaceState::Scheduled | RaceState::Racing => vec![
                (
                    Button::plain("General recall").icon(icons::UNDO).twice(),
                    RaceOrder::GeneralRecall { time: None },
                ),
                (Button::plain("Close the finish").icon(icons::FINISH).twice(), RaceOrder::End),
                abandon,
            ],
            RaceState::Finished => {
                vec![confirm, abandon]
            }
            RaceState::Abandoned => {
                vec![sequence, (Button::plain("Take the abandonment back"), RaceOrder::Reopen)]
            }
            _ => vec![(Button::plain("Reopen the results"), RaceOrder::Reopen)],
        };
        offered
            .into_iter()
            .filter(|(button, _)| button.show(ui))
            .map(|(_, order)| order)
            .reduce(|first, _| first)
    }
}

impl Page for CommitteePage {
    fn title(&self) -> String {
        "Manage".into()
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let Some(race) = state.mode.race_info().map(|info| &info.race) else {
            return ui::hint(ui, "Loading…");
        };
        let id = race.id;
        let regatta = race.regatta;
        let race_state = race.state;
        let start = race.start_time;
        // The committee's own clock has no delay.
        let since_s = state.now().seconds_since(start);
        let clock = matches!(race_state, RaceState::Scheduled | RaceState::Racing)
            .then(|| format::race_time(since_s));
        let detail = format::joined([Some(format::race_state(race_state).into()), clock]);
        Row::new(icons::SIGNAL, &race.name).detail(detail).inert(true).show(ui);
        ui.ctx().request_repaint_after_secs(0.25);

        Self::signals(ui, race, since_s >= 0.0)
            .into_iter()
            .for_each(|order| self.0.give(state, order));
        self.0.report(ui, state, commands);
        share_race(ui, state, commands);
        if race_state != RaceState::Confirmed {
            let time = state.time_zone.brief(start, state.now());
            if Row::new(icons::TIMER, "Set the start").detail(time).show(ui) {
                commands.push_page(StartTimePage::of_this_race(start, state));
            }
            if Row::new(icons::FINISH, "Shorten the course").show(ui) {
                commands.push_page(ShortenCoursePage::default());
            }
            if Row::new(icons::PLACE, "Move a mark").detail("From now on").show(ui) {
                commands.push_page(MoveMarkPage::default());
            }
            if Row::new(icons::EDIT, "Change the course").detail("For the whole race").show(ui) {
                CourseEditorPage::for_this_race(state)
                    .into_iter()
                    .for_each(|editor| commands.push_page(editor));
            }
            if Row::new(icons::RANKS, "Corrections and penalties").show(ui) {
                commands.push_page(ResultsPage::default());
            }
        }
        if Button::drastic("Delete this race").icon(icons::DELETE).show(ui) {
            state
                .relay()
                .submit("The race is deleted", |api| async move { api.delete_race(id).await });
            commands.add(ModeCommand::FollowLink(Default::default()));
            commands.open_page(RegattaPage::of(regatta));
        }
    }
}

#[derive(Default)]
struct ShortenCoursePage {
    element: Option<usize>,
    orders: OrderSender,
}

impl Page for ShortenCoursePage {
    fn title(&self) -> String {
        "Shorten the course".into()
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, _: &mut Commands) {
        let Some(info) = state.mode.race_info() else { return };
        ui::hint(
            ui,
            "Choose where the race finishes. At a mark, a boat finishes as it draws level.",
        );
        let chosen = self.element.unwrap_or(info.course.elements().len() - 1);
        let names: Vec<_> =
            info.plan.names.iter().map(String::as_str).enumerate().skip(1).collect();
        self.element = ui::chips(ui, &names, |element| element == chosen).or(self.element);
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        self.orders.conclude(
            ui,
            state,
            commands,
            Button::primary("Finish there"),
            self.element.map(|element| RaceOrder::Shorten { element }),
        );
    }
}
