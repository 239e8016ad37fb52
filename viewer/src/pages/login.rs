//! Logging in, and joining.

use abeam_client::ApiError;
use abeam_protocol::api::{Credentials, Registration, Settings};
use abeam_protocol::{Secret, limits};
use eframe::egui::Ui;

use super::{Height, Page};
use crate::app::{Bridge, Errand, Loaded, Turn};
use crate::ui::{self, Button, Field, Tone};

#[derive(Default)]
pub struct Login {
    is_joining: bool,
    username: String,
    password: String,
    invitation: String,
    /// Why the user has been logged out.
    cause: Option<String>,
    /// What they were on their way to.
    next: Option<Box<dyn Page>>,
    settings: Loaded<Settings>,
    errand: Errand<Secret>,
}

impl Login {
    pub fn because(cause: String) -> Self {
        Self { cause: Some(cause), ..Self::default() }
    }

    pub fn before(page: Box<dyn Page>) -> Self {
        Self { next: Some(page), ..Self::default() }
    }

    fn submit(&mut self, bridge: &Bridge) {
        let (mut credentials, is_joining) =
            (Credentials::new(self.username.trim(), &*self.password), self.is_joining);
        credentials.invitation =
            Some(self.invitation.trim()).filter(|it| !it.is_empty()).map(Secret::from);
        self.errand.send(&bridge.remote, |api| async move {
            if is_joining {
                api.register(&credentials).await?;
            }
            Ok::<_, ApiError>(api.log_in(&credentials).await?.token)
        });
    }
}

impl Page for Login {
    fn title(&self) -> String {
        "Welcome aboard".into()
    }

    fn height(&self) -> Height {
        Height::Tall
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        if let Some(token) = self.errand.take() {
            bridge.log_in(self.username.trim(), token);
            bridge.back();
            bridge.turns.extend(self.next.take().map(Turn::Push));
            return bridge
                .tell(Tone::Good, format!("You are logged in as {}", self.username.trim()));
        }
        match &self.cause {
            Some(cause) => ui::notice(ui, Tone::Caution, cause),
            None => ui::paragraph(
                ui,
                "With an account you can sail beside your friends, plan routes and drop buoys.",
            ),
        }
        if let Some(is_joining) =
            ui::chips(ui, &[(false, "I have an account"), (true, "I am new")], |it| {
                it == self.is_joining
            })
        {
            (self.is_joining, self.errand.error) = (is_joining, None);
        }
        let settings = self.settings.get(&bridge.remote, |api| async move { api.settings().await });
        let registration = settings.map(|it| it.registration).filter(|_| self.is_joining);
        if registration == Some(Registration::Closed) {
            return ui::notice(
                ui,
                Tone::News,
                "This relay is taking no new members. Ask whoever runs it.",
            );
        }

        Field::new("Username", &mut self.username, *limits::USERNAME_CHARS.end())
            .username()
            .show(ui);
        let mut is_entered =
            Field::new("Password", &mut self.password, *limits::PASSWORD_CHARS.end())
                .password(self.is_joining)
                .show(ui);
        if self.is_joining {
            ui::hint(
                ui,
                &format!(
                    "Choose a password of {} characters or more.",
                    limits::PASSWORD_CHARS.start()
                ),
            );
        }
        if registration == Some(Registration::Invitation) {
            is_entered |= Field::new("Invitation code", &mut self.invitation, 200).show(ui);
        }
        self.errand.show_error(ui);
        let is_ready =
            self.errand.is_idle() && !self.username.trim().is_empty() && !self.password.is_empty();
        let name = if self.is_joining { "Create account" } else { "Log in" };
        if Button::primary(name).enabled(is_ready).show(ui) || is_entered && is_ready {
            self.submit(bridge);
        }
        if !self.is_joining {
            ui::hint(
                ui,
                "If you have forgotten your password, the relay's admin can give you a new one.",
            );
        }
    }
}
