//! Settings, and the way to all that the dock has no room for.

use eframe::egui::Ui;

use super::account::AccountPage;
use super::links::Shared;
use super::moderation::Moderation;
use super::phone::ThisDevice;
use super::{Help, Login, Page, Weather};
use crate::app::Bridge;
use crate::ui::{self, Row, icons};
use crate::words::Units;

pub struct Menu;

impl Page for Menu {
    fn title(&self) -> String {
        "More".into()
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        if bridge.is_member() {
            if Row::new(icons::ACCOUNT, bridge.account.username().unwrap_or("Account"))
                .detail("Password, your data, log out")
                .show(ui)
            {
                bridge.push(AccountPage::default());
            }
        } else if !bridge.is_spectator && Row::new(icons::ACCOUNT, "Log in or join").show(ui) {
            bridge.push(Login::default());
        }
        if let Some(boat) = bridge.beacon.as_ref().map(|it| it.boat)
            && Row::new(icons::LOCATE, "Track with this device").detail("On").show(ui)
        {
            bridge.push(ThisDevice::of(boat));
        }
        if let Some(filming) = &bridge.filming
            && Row::new(icons::DIRECTOR, "Your film")
                .detail(format!("{}% made", filming.progress.percent()))
                .show(ui)
        {
            bridge.push(super::logbook::FilmPage::default());
        }
        if bridge.account.may_moderate()
            && Row::new(icons::MODERATE, "Moderation")
                .detail("The queue and the audit log")
                .show(ui)
        {
            bridge.push(Moderation::default());
        }
        if Row::new(icons::WEATHER, "Time and weather")
            .detail("And the quality of the picture")
            .show(ui)
        {
            bridge.sight.show_chart(false);
            bridge.push(Weather);
        }
        if Row::new(icons::SHARE, "Share this view").show(ui) {
            bridge.push(this_view(bridge));
        }
        if Row::new(icons::KEYBOARD, "Help and shortcuts").show(ui) {
            bridge.push(Help);
        }

        let preferences = &mut bridge.preferences;
        let units = [(Units::Nautical, "Knots and miles"), (Units::Metric, "km/h and km")];
        preferences.units =
            ui::chips(ui, &units, |it| it == preferences.units).unwrap_or(preferences.units);
        ui::switch(ui, "Night mode", &mut preferences.is_night);
        preferences.hides_inset ^=
            ui::switch(ui, "Show the other view as an inset", &mut !preferences.hides_inset);
        preferences.never_rests ^=
            ui::switch(ui, "Save the battery when untouched", &mut !preferences.never_rests);
    }
}

fn this_view(bridge: &Bridge) -> Shared {
    let (relay, view) = (bridge.public_url(), bridge.viewpoint(true));
    match bridge.remote.api.token().filter(|_| bridge.is_spectator) {
        Some(token) => {
            let url = format!("{relay}{}{}#{view}", abeam_protocol::api::LINK_PATH, token.expose());
            Shared {
                url,
                advice: "It works for as long as the link that you were sent.",
                embed: None,
            }
        }
        None => Shared {
            url: format!("{relay}/#{view}"),
            advice: if bridge.race.is_some() {
                "Whoever opens it sees this race as you do now, with no account."
            } else if bridge.trip.is_some() {
                "It opens only for those who may see this trip. Its owner can make a link for anyone, on the trip's page."
            } else {
                "Whoever opens it sees only the boats that they may. To show your own to anyone, make a share link under My boats."
            },
            embed: Some(format!("{relay}/embed#{view}")),
        },
    }
}
