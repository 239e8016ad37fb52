//! Settings, and the way to all that the dock has no room for.

use eframe::egui::Ui;

use super::help::HelpPage;
use super::show_link::ShowLinkPage;
use super::weather::WeatherPage;
use crate::format::Units;
use crate::pages::account::{AccountPage, LoginPage};
use crate::pages::boats::DeviceTrackingPage;
use crate::pages::buoys::ModerationPage;
use crate::pages::command::{Command, Commands};
use crate::pages::logbook::FilmPage;
use crate::pages::page::Page;
use crate::state::{AppState, ViewCommand};
use crate::ui::{self, Row, icons};

#[derive(Default)]
pub(crate) struct MenuPage;

impl Page for MenuPage {
    fn title(&self) -> String {
        "More".into()
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if state.session.is_logged_in() {
            if Row::new(icons::ACCOUNT, state.account().username().unwrap_or("Account"))
                .detail("Password, your data, log out")
                .show(ui)
            {
                commands.push_page(AccountPage::default());
            }
        } else if !state.session.is_spectator && Row::new(icons::ACCOUNT, "Log in or join").show(ui)
        {
            commands.push_page(LoginPage::default());
        }
        if let Some(boat) = state.tracking.boat()
            && Row::new(icons::LOCATE, "Track with this device").detail("On").show(ui)
        {
            commands.push_page(DeviceTrackingPage::of(boat));
        }
        if let Some(film) = &state.film
            && Row::new(icons::DIRECTOR, "Your film")
                .detail(format!("{}% made", film.progress.percent()))
                .show(ui)
        {
            commands.push_page(FilmPage::default());
        }
        if state.account().may_moderate()
            && Row::new(icons::MODERATE, "Moderation")
                .detail("The queue and the audit log")
                .show(ui)
        {
            commands.push_page(ModerationPage::default());
        }
        if Row::new(icons::WEATHER, "Time and weather")
            .detail("And the quality of the picture")
            .show(ui)
        {
            commands.add(ViewCommand::ShowChart(false));
            commands.push_page(WeatherPage);
        }
        if Row::new(icons::SHARE, "Share this view").show(ui) {
            commands.push_page(this_view(state));
        }
        if Row::new(icons::KEYBOARD, "Help and shortcuts").show(ui) {
            commands.push_page(HelpPage);
        }

        let mut preferences = state.preferences;
        let units = [(Units::Nautical, "Knots and miles"), (Units::Metric, "km/h and km")];
        preferences.units = ui::chips(ui, &units, |choice| choice == preferences.units)
            .unwrap_or(preferences.units);
        ui::switch(ui, "Night mode", &mut preferences.is_night);
        preferences.hides_inset ^=
            ui::switch(ui, "Show the other view as an inset", &mut !preferences.hides_inset);
        preferences.never_rests ^=
            ui::switch(ui, "Save the battery when untouched", &mut !preferences.never_rests);
        if preferences != state.preferences {
            commands.add(Command::SetPreferences(preferences));
        }
    }
}

fn this_view(state: &AppState) -> ShowLinkPage {
    let relay = state.session.public_url();
    let view = state.viewpoint(true);
    match state.relay().api.token().filter(|_| state.session.is_spectator) {
        Some(token) => {
            let url = format!("{relay}{}{}#{view}", abeam_protocol::api::LINK_PATH, token.expose());
            ShowLinkPage {
                url,
                advice: "It works for as long as the link that you were sent.",
                embed: None,
            }
        }
        None => ShowLinkPage {
            url: format!("{relay}/#{view}"),
            advice: if state.mode.race().is_some() {
                "Whoever opens it sees this race as you do now, with no account."
            } else if state.mode.trip().is_some() {
                "It opens only for those who may see this trip. Its owner can make a link for anyone, on the trip's page."
            } else {
                "Whoever opens it sees only the boats that they may. To show your own to anyone, make a share link under My boats."
            },
            embed: Some(format!("{relay}/embed#{view}")),
        },
    }
}
