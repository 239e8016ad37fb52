//! A user's own password and data.

use abeam_protocol::api::{PasswordChange, Proof};
use abeam_protocol::limits::PASSWORD_CHARS;
use eframe::egui::Ui;

use super::{Draft, Height, Page};
use crate::app::{Beacon, Bridge, Errand};
use crate::ui::{self, Button, Field, Tone, icons};

#[derive(Default)]
pub struct AccountPage {
    password: String,
    new_password: String,
    change: Errand<()>,
    export: Errand<Vec<u8>>,
    deletion: Errand<()>,
}

impl Page for AccountPage {
    fn title(&self) -> String {
        "Account".into()
    }

    fn height(&self) -> Height {
        Height::Tall
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let would_lose = bridge.beacon.as_ref().is_some_and(Beacon::is_holding)
            || bridge.draft.as_ref().is_some_and(Draft::is_unsaved);
        if would_lose {
            ui::notice(
                ui,
                Tone::Caution,
                "Logging out throws away the positions that are not yet sent, and any route that is not saved.",
            );
        }
        if Button::plain("Log out").icon(icons::LOG_OUT).show(ui) {
            bridge.remote.act("You are logged out", |api| async move { api.log_out().await });
            return bridge.log_out();
        }
        if let Some(archive) = self.export.take() {
            bridge.save("abeam", "zip", &archive);
        }
        if Button::plain("Download all my data")
            .icon(icons::DOWNLOAD)
            .enabled(self.export.is_idle())
            .show(ui)
        {
            self.export.ask(&bridge.remote, |api| async move { api.export().await });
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
                .send(&bridge.remote, |api| async move { api.change_password(&change).await });
        }
        if self.change.take().is_some() {
            bridge.tell(Tone::Good, "Your password is changed");
            bridge.back();
        }
        self.deletion.show_error(ui);
        if Button::drastic("Delete my account").enabled(is_ready).show(ui) {
            let proof = Proof::new(&*self.password);
            self.deletion
                .send(&bridge.remote, |api| async move { api.delete_account(&proof).await });
        }
        ui::hint(ui, "That deletes your boats, tracks, routes and buoys too, for good.");
        bridge.is_leaving = !self.deletion.is_idle();
        if self.deletion.take().is_some() {
            bridge.tell(Tone::Good, "Your account is deleted");
            bridge.log_out();
        }
    }
}
