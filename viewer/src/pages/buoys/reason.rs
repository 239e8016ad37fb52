//! What needs a reason: a user's report, and all that a moderator does.

use abeam_client::{Api, ApiError, BuoySelection};
use abeam_protocol::{BuoyId, limits};
use eframe::egui::Ui;

use crate::net::PendingRequest;
use crate::pages::command::Commands;
use crate::pages::page::Page;
use crate::state::AppState;
use crate::ui::{self, Button, Field, Tone};

#[derive(Debug, Clone)]
pub(super) enum ActionWithReason {
    Report(BuoyId),
    Hide(BuoyId),
    Restore(BuoyId),
    Delete(BuoyId),
    Ban(String),
    Unban(String),
}

impl ActionWithReason {
    /// Returns what the action is called, what it does, and what to say once it is done.
    fn words(&self) -> (String, &'static str, &'static str) {
        match self {
            Self::Report(_) => (
                "Report the buoy".into(),
                "The moderators read this. Its author is not told who reported it.",
                "The moderators have your report",
            ),
            Self::Hide(_) => (
                "Hide the buoy".into(),
                "It vanishes for everyone at once. Its author reads your reason.",
                "The buoy is hidden",
            ),
            Self::Restore(_) => (
                "Keep the buoy".into(),
                "It is shown, and its reports are closed. Its author reads your reason.",
                "The buoy is afloat",
            ),
            Self::Delete(_) => (
                "Delete the buoy".into(),
                "It cannot be brought back. Its author reads your reason.",
                "The buoy is deleted",
            ),
            Self::Ban(name) => (
                format!("Ban {name}"),
                "They are cut off at once, and so are their trackers. They read your reason.",
                "They are banned",
            ),
            Self::Unban(name) => (
                format!("Lift the ban on {name}"),
                "They can log in again, and read your reason.",
                "The ban is lifted",
            ),
        }
    }

    async fn call(self, api: Api, reason: String) -> Result<(), ApiError> {
        match self {
            Self::Report(id) => api.report_buoy(id, &reason).await,
            Self::Hide(id) => api.hide(&BuoySelection::One(id), &reason).await.map(drop),
            Self::Restore(id) => api.restore(&BuoySelection::One(id), &reason).await.map(drop),
            Self::Delete(id) => api.remove(&BuoySelection::One(id), &reason).await.map(drop),
            Self::Ban(name) => api.ban(&name, &reason).await.map(drop),
            Self::Unban(name) => api.unban(&name, &reason).await.map(drop),
        }
    }
}

pub(super) struct ReasonPage {
    action: ActionWithReason,
    text: String,
    doing: PendingRequest<()>,
}

impl ReasonPage {
    pub(super) fn of(action: ActionWithReason) -> Self {
        Self { action, text: String::new(), doing: PendingRequest::default() }
    }
}

impl Page for ReasonPage {
    fn title(&self) -> String {
        self.action.words().0
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let (name, effect, news) = self.action.words();
        ui::paragraph(ui, effect);
        Field::new("The reason", &mut self.text, limits::TEXT_CHARS).long().show(ui);
        self.doing.show_error(ui);
        if Button::primary(&name)
            .enabled(self.doing.is_idle() && !self.text.trim().is_empty())
            .show(ui)
        {
            self.doing.send(state.relay(), |api| self.action.clone().call(api, self.text.clone()));
        }
        if self.doing.take().is_some() {
            commands.notify(Tone::Good, news);
            commands.back();
        }
    }
}
