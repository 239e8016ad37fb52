//! A boat's share links.

use abeam_protocol::api::{self, Link, NewLink};
use abeam_protocol::{BoatId, limits};
use eframe::egui::Ui;

use super::{Height, Page};
use crate::app::{Bridge, Errand, Loaded};
use crate::ui::{self, Button, Field, Row, icons};
use crate::words;

const HOUR_S: u64 = 3600;
const LIFETIMES: [(u64, &str); 4] = [
    (6 * HOUR_S, "6 hours"),
    (24 * HOUR_S, "A day"),
    (7 * 24 * HOUR_S, "A week"),
    (30 * 24 * HOUR_S, "A month"),
];

pub struct Links {
    boat: BoatId,
    list: Loaded<api::Links>,
    new: NewLink,
    making: Errand<Link>,
}

impl Links {
    pub fn of(boat: BoatId) -> Self {
        let mut new = NewLink::new();
        new.expires_in_s = Some(24 * HOUR_S);
        Self { boat, new, list: Loaded::default(), making: Errand::default() }
    }
}

impl Page for Links {
    fn title(&self) -> String {
        "Share links".into()
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let list = self.list.show(ui, &bridge.remote, |api| async move { api.links().await });
        for link in list
            .iter()
            .flat_map(|it| &it.links)
            .filter(|it| it.boat == self.boat && it.expires > bridge.now)
        {
            let row =
                Row::new(icons::LINK, if link.name.is_empty() { "A link" } else { &link.name })
                    .inert(true);
            let row = row.detail(format!(
                "Ends in {}",
                words::duration(link.expires.seconds_since(bridge.now))
            ));
            if row.show_with(ui, [Button::bare(icons::DELETE, "Revoke")]).1 == [true] {
                let id = link.id;
                bridge.remote.act("The link no longer works", |api| async move {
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
        self.new.expires_in_s = ui::chips(ui, &LIFETIMES, |it| Some(it) == self.new.expires_in_s)
            .or(self.new.expires_in_s);
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        self.making.show_error(ui);
        if Button::primary("Make a link").icon(icons::LINK).enabled(self.making.is_idle()).show(ui)
        {
            let (boat, new) = (self.boat, self.new.clone());
            self.making
                .send(&bridge.remote, |api| async move { api.create_link(boat, &new).await });
        }
        if let Some(token) = self.making.take().and_then(|link| link.token) {
            self.new.name.clear();
            let url = format!("{}{}{}", bridge.public_url(), api::LINK_PATH, token.expose());
            bridge.push(Shared {
                url,
                advice: "Send it, or let them scan it. It is shown only this once.",
                embed: None,
            });
        }
    }
}

/// A link, to be copied or scanned.
pub struct Shared {
    pub url: String,
    pub advice: &'static str,
    /// The same for a frame in another site, if that differs.
    pub embed: Option<String>,
}

impl Page for Shared {
    fn title(&self) -> String {
        "Your link".into()
    }

    fn height(&self) -> Height {
        Height::Tall
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        ui::paragraph(ui, self.advice);
        ui::qr_code(ui, &self.url);
        ui::hint(ui, &self.url);
        if Button::primary("Copy the link").icon(icons::COPY).show(ui) {
            bridge.copy(ui, &self.url);
        }
        if Button::plain("Copy as HTML for a web site").icon(icons::EMBED).show(ui) {
            let source = self
                .embed
                .as_ref()
                .unwrap_or(&self.url)
                .replace('&', "&amp;")
                .replace('"', "&quot;");
            bridge.copy(ui, &format!(r#"<iframe src="{source}" title="Abeam" width="100%" height="480" style="border:0"></iframe>"#));
        }
        super::phone::check_reach(ui, &self.url);
    }
}
