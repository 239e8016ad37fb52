use std::time::Duration;

use abeam_nav::{Fix, LatLon};
use abeam_protocol::api::{self, Blocks, Friend, Friendship};
use abeam_protocol::limits::USERNAME_CHARS;
use eframe::egui::Ui;

use super::Page;
use crate::app::{Bridge, Errand, Loaded};
use crate::ui::{self, Button, Field, Palette, Row, Tone, icons};
use crate::words;

pub struct Friends {
    username: String,
    request: Errand<Friend>,
    /// Two people often ask each other at the same table, and nothing on the stream tells of it.
    list: Loaded<api::Friends>,
    blocks: Loaded<Blocks>,
}

impl Default for Friends {
    fn default() -> Self {
        let (username, request, blocks) = Default::default();
        Self { username, request, blocks, list: Loaded::lasting(Duration::from_secs(3)) }
    }
}

impl Friends {
    fn form(&mut self, ui: &mut Ui, bridge: &Bridge) {
        if let Some(Friend { username, status, .. }) = self.request.take() {
            self.username.clear();
            bridge.tell(
                Tone::Good,
                match status {
                    Friendship::Friends => format!("You and {username} are friends"),
                    _ => format!("You have asked {username}"),
                },
            );
        }
        let is_entered =
            Field::new("A friend's username", &mut self.username, *USERNAME_CHARS.end()).show(ui);
        let username = self.username.trim().to_owned();
        self.request.show_error(ui);
        if !username.is_empty()
            && (Button::primary("Ask to be friends").enabled(self.request.is_idle()).show(ui)
                || is_entered)
        {
            self.request.send(&bridge.remote, |api| async move { api.befriend(&username).await });
        }
    }
}

impl Page for Friends {
    fn title(&self) -> String {
        "Friends".into()
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        self.form(ui, bridge);
        let Some(list) =
            self.list.show(ui, &bridge.remote, |api| async move { api.friends().await })
        else {
            return;
        };
        if bridge.account.friends.value.replace(list.clone()).as_ref() != Some(list) {
            bridge.remote.outdate();
        }
        if list.friends.is_empty() {
            let advice = format!(
                "Ask one by their username, or give them yours: {}",
                bridge.account.username().unwrap_or_default()
            );
            ui::empty(ui, icons::FRIENDS, "No friends here yet", &advice);
        }
        let with = |status| {
            list.friends.iter().filter(move |it| it.status == status).map(|it| it.username.clone())
        };
        for name in with(Friendship::AsksYou) {
            let answers = [
                Button::bare(icons::CLOSE, "Decline"),
                Button::bare(icons::DONE, "Accept").lit(true),
            ];
            match Row::new(icons::ACCOUNT, &name)
                .detail("Asks to be friends")
                .inert(true)
                .show_with(ui, answers)
                .1
            {
                [true, _] => bridge.remote.act("", |api| async move { api.unfriend(&name).await }),
                [_, true] => self
                    .request
                    .send(&bridge.remote, |api| async move { api.befriend(&name).await }),
                _ => {}
            }
        }
        let mut friends: Vec<_> = with(Friendship::Friends).collect();
        friends
            .sort_by_cached_key(|name| !bridge.connection.cards().any(|card| card.owner == *name));
        friends.iter().for_each(|name| friend(ui, name, bridge));
        for name in with(Friendship::Asked) {
            let row = Row::new(icons::ACCOUNT, &name).detail("Has not answered yet").inert(true);
            if row.show_with(ui, [Button::bare(icons::CLOSE, "Withdraw")]).1 == [true] {
                bridge.remote.act("", |api| async move { api.unfriend(&name).await });
            }
        }
        let blocks = self.blocks.get(&bridge.remote, |api| async move { api.blocks().await });
        for name in blocks.into_iter().flat_map(|it| it.blocked.clone()) {
            let row = Row::new(icons::HIDE, &name).detail("Blocked").inert(true);
            if row.show_with(ui, [Button::bare(icons::CLOSE, "Unblock")]).1 == [true] {
                bridge.remote.act("", |api| async move { api.unblock(&name).await });
            }
        }
    }
}

fn friend(ui: &mut Ui, name: &str, bridge: &mut Bridge) {
    let theirs = bridge
        .connection
        .cards()
        .filter(|card| card.owner == name)
        .filter_map(|card| bridge.boat(card.id));
    let out = theirs.min_by_key(|boat| boat.silent_s.is_some());
    let detail = out.map_or("Not out".into(), |boat| {
        words::joined([Some(boat.name.clone()), bridge.whereabouts(boat.pose.position)])
    });
    let row =
        Row::new(if out.is_some() { icons::BOAT } else { icons::ACCOUNT }, name).detail(detail);
    let row = row.colour(out.map(|boat| Palette::of(ui).tinted(boat.paint())));
    match (
        row.show_with(ui, [Button::bare(icons::INFO, &format!("About {name}"))]),
        out.map(|boat| boat.id),
    ) {
        ((true, _), Some(boat)) => {
            bridge.sight.follow(boat);
            bridge.close();
        }
        ((true, _) | (_, [true]), _) => bridge.push(FriendPage(name.into())),
        _ => {}
    }
}

struct FriendPage(String);

impl Page for FriendPage {
    fn title(&self) -> String {
        self.0.clone()
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let boats: Vec<_> =
            bridge.account.known_boats().filter(|boat| boat.owner == self.0).cloned().collect();
        if boats.is_empty() {
            ui::hint(ui, "They have no boat that you may see.");
        }
        for boat in boats {
            let last: Option<LatLon> = boat
                .position
                .as_ref()
                .and_then(|it| Fix::try_from(it).ok())
                .map(|fix| fix.position);
            if super::boats::row(ui, &boat, bridge).inert(last.is_none()).show(ui) {
                match last.filter(|_| bridge.boat(boat.id).is_none()) {
                    Some(place) => bridge.sight.look_at(place),
                    None => bridge.sight.follow(boat.id),
                }
                bridge.close();
            }
        }
        let (name, [ends, blocks]) = (
            self.0.clone(),
            ui::buttons(ui, [Button::drastic("End friendship"), Button::drastic("Block")]),
        );
        ui::hint(ui, "After a block, neither of you sees the other's boats, even public ones.");
        if ends || blocks {
            bridge.remote.act("", |api| async move {
                if blocks { api.block(&name).await } else { api.unfriend(&name).await }
            });
            bridge.back();
        }
    }
}
