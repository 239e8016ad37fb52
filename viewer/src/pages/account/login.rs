//! Logging in, and joining.

use abeam_client::ApiError;
use abeam_protocol::api::{Credentials, Registration, Settings};
use abeam_protocol::{Secret, limits};
use eframe::egui::Ui;

use crate::net::{Fetched, PendingRequest};
use crate::pages::command::{Commands, Navigation};
use crate::pages::page::{Page, PageHeight};
use crate::state::{AccountCommand, AppState};
use crate::ui::{self, Button, Field, Tone};

#[derive(Default)]
pub(crate) struct LoginPage {
    is_joining: bool,
    username: String,
    password: String,
    invitation: String,
    /// Why the user has been logged out.
    cause: Option<String>,
    /// The page that the user was on their way to.
    next: Option<Box<dyn Page>>,
    settings: Fetched<Settings>,
    request: PendingRequest<Secret>,
}

impl LoginPage {
    pub(crate) fn because(cause: String) -> Self {
        Self { cause: Some(cause), ..Self::default() }
    }

    pub(crate) fn before(page: Box<dyn Page>) -> Self {
        Self { next: Some(page), ..Self::default() }
    }

    fn submit(&mut self, state: &AppState) {
        let mut credentials = Credentials::new(self.username.trim(), &*self.password);
        let is_joining = self.is_joining;
        credentials.invitation =
            Some(self.invitation.trim()).filter(|code| !code.is_empty()).map(Secret::from);
        self.request.send(state.relay(), |api| async move {
            if is_joining {
                api.register(&credentials).await?;
            }
            Ok::<_, ApiError>(api.log_in(&credentials).await?.token)
        });
    }
}

impl Page for LoginPage {
    fn title(&self) -> String {
        "Welcome aboard".into()
    }

    fn height(&self) -> PageHeight {
        PageHeight::Tall
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if let Some(token) = self.request.take() {
            commands.add(AccountCommand::LogIn { username: self.username.trim().into(), token });
            commands.back();
            if let Some(page) = self.next.take() {
                commands.add(Navigation::Push(page));
            }
            return commands
                .notify(Tone::Good, format!("You are logged in as {}", self.username.trim()));
        }
        match &self.cause {
            Some(cause) => ui::notice(ui, Tone::Caution, cause),
            None => ui::paragraph(
                ui,
                "With an account you can sail beside your friends, plan routes and drop buoys.",
            ),
        }
        if let Some(is_joining) =
            ui::chips(ui, &[(false, "I have an account"), (true, "I am new")], |is_joining| {
                is_joining == self.is_joining
            })
        {
            self.is_joining = is_joining;
            self.request.error = None;
        }
        let settings = self.settings.get(state.relay(), |api| async move { api.settings().await });
        let registration =
            settings.map(|settings| settings.registration).filter(|_| self.is_joining);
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
        self.request.show_error(ui);
        let is_ready =
            self.request.is_idle() && !self.username.trim().is_empty() && !self.password.is_empty();
        let name = if self.is_joining { "Create account" } else { "Log in" };
        if Button::primary(name).enabled(is_ready).show(ui) || is_entered && is_ready {
            self.submit(state);
        }
        if !self.is_joining {
            ui::hint(
                ui,
                "If you have forgotten your password, the relay's admin can give you a new one.",
            );
        }
    }
}
