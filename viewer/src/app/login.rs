//! The form for logging in and for making an account.

use abeam_client::{Api, ApiError, platform};
use abeam_protocol::Secret;
use abeam_protocol::api::Credentials;
use eframe::egui::{self, Align2, Key, TextEdit, Ui};
use tokio::sync::oneshot;

use super::panels::{TROUBLE, panel};

#[derive(Default)]
pub struct Login {
    pub is_open: bool,
    username: String,
    password: String,
    /// Once the relay has asked for one.
    invitation: Option<String>,
    error: Option<String>,
    answer: Option<oneshot::Receiver<Result<Secret, ApiError>>>,
}

impl Login {
    pub fn ask(&mut self, because: Option<String>) {
        (self.is_open, self.error) = (true, because);
    }

    /// Returns the token once the relay has given one.
    pub fn show(&mut self, context: &egui::Context, api: &Api) -> Option<Secret> {
        if let Some(answer) = self.answer.as_mut().and_then(|answer| answer.try_recv().ok()) {
            self.answer = None;
            match answer {
                Ok(token) => {
                    *self = Self::default();
                    return Some(token);
                }
                Err(error) => {
                    if matches!(&error, ApiError::Refused(it) if it.field.as_deref() == Some("invitation"))
                    {
                        self.invitation.get_or_insert_default();
                    }
                    self.error = Some(error.to_string());
                }
            }
        }
        if self.is_open {
            panel(context, "login", Align2::CENTER_CENTER, |ui| self.form(ui, api));
        }
        None
    }

    fn form(&mut self, ui: &mut Ui, api: &Api) {
        ui.set_width(290.0);
        ui.heading("Log in to see your friends");
        ui.label(api.relay().to_string());
        let field =
            |text, hint| TextEdit::singleline(text).hint_text(hint).desired_width(f32::INFINITY);
        let username = ui.add(field(&mut self.username, "Username").margin(6));
        let password = ui.add(field(&mut self.password, "Password").margin(6).password(true));
        if let Some(invitation) = &mut self.invitation {
            ui.add(field(invitation, "Invitation code").margin(6));
        }
        let entered = ui.input(|input| input.key_pressed(Key::Enter));
        if entered && password.lost_focus() {
            self.submit(api, false);
        }
        if ui.memory(|memory| memory.focused().is_none()) {
            if self.username.is_empty() { username } else { password }.request_focus();
        }
        if let Some(error) = &self.error {
            ui.colored_label(TROUBLE, error);
        }
        ui.horizontal(|ui| {
            if self.answer.is_some() {
                ui.spinner();
            } else if ui.button("Log in").clicked() {
                self.submit(api, false);
            } else if ui.button("Create account").clicked() {
                self.submit(api, true);
            } else if ui.button("Not now").clicked() || ui.input(|it| it.key_pressed(Key::Escape)) {
                *self = Self::default();
            }
        });
    }

    fn submit(&mut self, api: &Api, is_new: bool) {
        let (api, (reply, answer)) = (api.with_token(None), oneshot::channel());
        let mut credentials = Credentials::new(self.username.trim(), self.password.as_str());
        credentials.invitation = self.invitation.clone().map(Secret::from);
        (self.answer, self.error) = (Some(answer), None);
        platform::spawn(async move {
            let log_in = async {
                if is_new {
                    api.register(&credentials).await?;
                }
                Ok(api.log_in(&credentials).await?.token)
            };
            // Nobody is listening if the form was closed meanwhile.
            let _ = reply.send(log_in.await);
        });
    }
}
