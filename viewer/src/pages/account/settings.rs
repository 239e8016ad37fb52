//! A user's own password and data.

use abeam_protocol::api::{PasswordChange, PasswordConfirmation};
use abeam_protocol::limits::PASSWORD_CHARS;
use eframe::egui::Ui;

use crate::net::PendingRequest;
use crate::pages::command::Commands;
use crate::pages::page::{Page, PageHeight};
use crate::state::{AccountCommand, AppState, RouteDraft};
use crate::ui::{self, Button, Field, Tone, icons};

#[derive(Default)]
pub(crate) struct AccountPage {
    password: String,
    new_password: String,
    change: PendingRequest<()>,
    export: PendingRequest<Vec<u8>>,
    deletion: PendingRequest<()>,
}

impl Page for AccountPage {
    fn title(&self) -> String {
        "Account".into()
    }

    fn height(&self) -> PageHeight {
        PageHeight::Tall
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let would_lose =
            state.tracking.is_holding() || state.drafts.route().is_some_and(RouteDraft::is_unsaved);
        if would_lose {
            ui::notice(
                ui,
                Tone::Caution,
                "Logging out throws away the positions that are not yet sent, and any route that is not saved.",
            );
        }
        if Button::plain("Log out").icon(icons::LOG_OUT).show(ui) {
            state.relay().submit("You are logged out", |api| async move { api.log_out().await });
            return commands.add(AccountCommand::LogOut);
        }
        if let Some(archive) = self.export.take() {
            commands.save_file("abeam", "zip", archive);
        }
        if Button::plain("Download all my data")
            .icon(icons::DOWNLOAD)
            .enabled(self.export.is_idle())
            .show(ui)
        {
            self.export.fetch(state.relay(), |api| async move { api.export().await });
        }
        self.export.show_error(ui);

        ui::caption(ui, "These need your password");
        Field::new("Present password", &mut self.password, *PASSWORD_CHARS.end())
            .password(false)
            .show(ui);
        Field::new("New password", &mut self.new_password, *PASSWORD_CHARS.end())
            .password(true)
            .show(ui);
        self.change.show_error(ui);
        let is_ready =
            !self.password.is_empty() && self.change.is_idle() && self.deletion.is_idle();
        if Button::primary("Change the password")
            .enabled(is_ready && !self.new_password.is_empty())
            .show(ui)
        {
            let change = PasswordChange::new(&*self.password, &*self.new_password);
            self.change
                .send(state.relay(), |api| async move { api.change_password(&change).await });
        }
        if self.change.take().is_some() {
            commands.notify(Tone::Good, "Your password is changed");
            commands.back();
        }
        self.deletion.show_error(ui);
        if Button::drastic("Delete my account").enabled(is_ready).show(ui) {
            let proof = PasswordConfirmation::new(&*self.password);
            self.deletion
                .send(state.relay(), |api| async move { api.delete_account(&proof).await });
        }
        ui::hint(ui, "That deletes your boats, tracks, routes and buoys too, for good.");
        if state.session.is_deleting_account == self.deletion.is_idle() {
            commands.add(AccountCommand::SetDeleting(!self.deletion.is_idle()));
        }
        if self.deletion.take().is_some() {
            commands.notify(Tone::Good, "Your account is deleted");
            commands.add(AccountCommand::LogOut);
        }
    }
}
