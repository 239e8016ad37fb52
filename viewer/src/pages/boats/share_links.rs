//! A boat's share links.

use abeam_protocol::api::{self, NewLink, ShareLink};
use abeam_protocol::{BoatId, limits};
use eframe::egui::Ui;

use crate::format;
use crate::net::{Fetched, PendingRequest};
use crate::pages::command::Commands;
use crate::pages::general::ShowLinkPage;
use crate::pages::page::Page;
use crate::state::AppState;
use crate::ui::{self, Button, Field, Row, icons};

const HOUR_S: u64 = 3600;
const LIFETIMES: [(u64, &str); 4] = [
    (6 * HOUR_S, "6 hours"),
    (24 * HOUR_S, "A day"),
    (7 * 24 * HOUR_S, "A week"),
    (30 * 24 * HOUR_S, "A month"),
];

pub(super) struct ShareLinksPage {
    boat: BoatId,
    list: Fetched<api::Links>,
    new: NewLink,
    making: PendingRequest<ShareLink>,
}

impl ShareLinksPage {
    pub(super) fn of(boat: BoatId) -> Self {
        let mut new = NewLink::new();
        new.expires_in_s = Some(24 * HOUR_S);
        Self { boat, new, list: Fetched::default(), making: PendingRequest::default() }
    }
}

impl Page for ShareLinksPage {
    fn title(&self) -> String {
        "Share links".into()
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, _: &mut Commands) {
        let list = self.list.show(ui, state.relay(), |api| async move { api.links().await });
        for link in list
            .iter()
            .flat_map(|list| &list.links)
            .filter(|link| link.boat == self.boat && link.expires > state.now())
        {
            let row =
                Row::new(icons::LINK, if link.name.is_empty() { "A link" } else { &link.name })
                    .inert(true);
            let row = row.detail(format!(
                "Ends in {}",
                format::duration(link.expires.seconds_since(state.now()))
            ));
            if row.show_with(ui, [Button::bare(icons::DELETE, "Revoke")]).1 == [true] {
                let id = link.id;
                state.relay().submit("The link no longer works", |api| async move {
                    api.revoke_link(id).await
                });
            }
        }
        ui::hint(
            ui,
            "Whoever has a link sees this boat live, with no account, except in your privacy zones.",
        );
        Field::new("Who is it for?", &mut self.new.name, *limits::NAME_CHARS.end()).show(ui);
        ui::caption(ui, "How long it lasts");
        self.new.expires_in_s =
            ui::chips(ui, &LIFETIMES, |lifetime_s| Some(lifetime_s) == self.new.expires_in_s)
                .or(self.new.expires_in_s);
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        self.making.show_error(ui);
        if Button::primary("Make a link").icon(icons::LINK).enabled(self.making.is_idle()).show(ui)
        {
            let boat = self.boat;
            let new = self.new.clone();
            self.making.send(state.relay(), |api| async move { api.create_link(boat, &new).await });
        }
        if let Some(token) = self.making.take().and_then(|link| link.token) {
            self.new.name.clear();
            let url = format!("{}{}{}", state.session.public_url(), api::LINK_PATH, token.expose());
            commands.push_page(ShowLinkPage {
                url,
                advice: "Send it, or let them scan it. It is shown only this once.",
                embed: None,
            });
        }
    }
}
