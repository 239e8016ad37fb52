//! A link, for the user to copy or to have scanned.

use eframe::egui::Ui;

use crate::pages::command::Commands;
use crate::pages::page::{Page, PageHeight};
use crate::state::AppState;
use crate::ui::{self, Button, Tone, icons};

/// A link, to be copied or scanned.
pub(crate) struct ShowLinkPage {
    pub url: String,
    pub advice: &'static str,
    /// The link for a frame in another site, if that differs.
    pub embed: Option<String>,
}

impl Page for ShowLinkPage {
    fn title(&self) -> String {
        "Your link".into()
    }

    fn height(&self) -> PageHeight {
        PageHeight::Tall
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, _: &AppState, commands: &mut Commands) {
        ui::paragraph(ui, self.advice);
        ui::qr_code(ui, &self.url);
        ui::hint(ui, &self.url);
        if Button::primary("Copy the link").icon(icons::COPY).show(ui) {
            commands.copy_text(&self.url);
        }
        if Button::plain("Copy as HTML for a web site").icon(icons::EMBED).show(ui) {
            let source = self
                .embed
                .as_ref()
                .unwrap_or(&self.url)
                .replace('&', "&amp;")
                .replace('"', "&quot;");
            commands.copy_text( &format!(r#"<iframe src="{source}" title="Abeam" width="100%" height="480" style="border:0"></iframe>"#));
        }
        check_reach(ui, &self.url);
    }
}

/// Warns of an address that only this machine can reach.
pub(crate) fn check_reach(ui: &mut Ui, url: &str) {
    if ["://127.", "://localhost", "://[::1]", "://0.0.0.0"].iter().any(|host| url.contains(host)) {
        ui::notice(
            ui,
            Tone::Caution,
            "This relay's address works only on its own machine. Others can reach it once it is started with --listen and --public-url.",
        );
    }
}
