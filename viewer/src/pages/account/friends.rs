//! The list of friends and of requests, and one friend.

use std::time::Duration;

use abeam_nav::{Fix, LatLon};
use abeam_protocol::api::{self, Blocks, Friend, Friendship};
use abeam_protocol::limits::USERNAME_CHARS;
use eframe::egui::Ui;

use crate::format;
use crate::net::{Fetched, PendingRequest};
use crate::pages::boats::boat_row;
use crate::pages::command::Commands;
use crate::pages::page::Page;
use crate::state::{AccountCommand, AppState, ViewCommand};
use crate::ui::{self, Button, Field, Palette, Row, Tone, icons};

pub(crate) struct FriendListPage {
    username: String,
    request: PendingRequest<Friend>,
    /// This list is fetched often, because two people may ask each other at the same table and the
    /// stream does not tell of it.
    list: Fetched<api::Friends>,
    blocks: Fetched<Blocks>,
}

impl Default for FriendListPage {
    fn default() -> Self {
        Self {
            username: String::new(),
            request: PendingRequest::default(),
            blocks: Fetched::default(),
            list: Fetched::with_max_age(Duration::from_secs(3)),
        }
    }
}

impl FriendListPage {
    fn form(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if let Some(Friend { username, status, .. }) = self.request.take() {
            self.username.clear();
            commands.notify(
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
            self.request.send(state.relay(), |api| async move { api.befriend(&username).await });
        }
    }
}

impl Page for FriendListPage {
    fn title(&self) -> String {
        "Friends".into()
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        self.form(ui, state, commands);
        let Some(list) =
            self.list.show(ui, state.relay(), |api| async move { api.friends().await })
        else {
            return;
        };
        if state.account().friends.value.as_ref() != Some(list) {
            commands.add(AccountCommand::UpdateFriends(list.clone()));
        }
        if list.friends.is_empty() {
            let advice = format!(
                "Ask one by their username, or give them yours: {}",
                state.account().username().unwrap_or_default()
            );
            ui::empty(ui, icons::FRIENDS, "No friends here yet", &advice);
        }
        let with = |status| {
            list.friends
                .iter()
                .filter(move |friend| friend.status == status)
                .map(|friend| friend.username.clone())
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
                [true, _] => {
                    state.relay().submit("", |api| async move { api.unfriend(&name).await })
                }
                [_, true] => {
                    self.request.send(state.relay(), |api| async move { api.befriend(&name).await })
                }
                _ => {}
            }
        }
        let mut friends: Vec<_> = with(Friendship::Friends).collect();
        friends
            .sort_by_cached_key(|name| !state.world.stream.cards().any(|card| card.owner == *name));
        friends.iter().for_each(|name| friend(ui, name, state, commands));
        for name in with(Friendship::Asked) {
            let row = Row::new(icons::ACCOUNT, &name).detail("Has not answered yet").inert(true);
            if row.show_with(ui, [Button::bare(icons::CLOSE, "Withdraw")]).1 == [true] {
                state.relay().submit("", |api| async move { api.unfriend(&name).await });
            }
        }
        let blocks = self.blocks.get(state.relay(), |api| async move { api.blocks().await });
        for name in blocks.into_iter().flat_map(|blocks| blocks.blocked.clone()) {
            let row = Row::new(icons::HIDE, &name).detail("Blocked").inert(true);
            if row.show_with(ui, [Button::bare(icons::CLOSE, "Unblock")]).1 == [true] {
                state.relay().submit("", |api| async move { api.unblock(&name).await });
            }
        }
    }
}

fn friend(ui: &mut Ui, name: &str, state: &AppState, commands: &mut Commands) {
    let theirs = state
        .world
        .stream
        .cards()
        .filter(|card| card.owner == name)
        .filter_map(|card| state.world.boat(card.id));
    let out = theirs.min_by_key(|boat| boat.silent_s.is_some());
    let detail = out.map_or("Not out".into(), |boat| {
        format::joined([Some(boat.name.clone()), state.whereabouts(boat.pose.position)])
    });
    let row =
        Row::new(if out.is_some() { icons::BOAT } else { icons::ACCOUNT }, name).detail(detail);
    let row = row.colour(out.map(|boat| Palette::of(ui).tinted(boat.paint())));
    match (
        row.show_with(ui, [Button::bare(icons::INFO, &format!("About {name}"))]),
        out.map(|boat| boat.id),
    ) {
        ((true, _), Some(boat)) => {
            commands.add(ViewCommand::Follow(boat));
            commands.close_pages();
        }
        ((true, _) | (_, [true]), _) => commands.push_page(FriendPage(name.into())),
        _ => {}
    }
}

struct FriendPage(String);

impl Page for FriendPage {
    fn title(&self) -> String {
        self.0.clone()
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let boats: Vec<_> =
            state.account().known_boats().filter(|boat| boat.owner == self.0).cloned().collect();
        if boats.is_empty() {
            ui::hint(ui, "They have no boat that you may see.");
        }
        for boat in boats {
            let last: Option<LatLon> = boat
                .position
                .as_ref()
                .and_then(|position| Fix::try_from(position).ok())
                .map(|fix| fix.position);
            if boat_row(ui, &boat, state).inert(last.is_none()).show(ui) {
                match last.filter(|_| state.world.boat(boat.id).is_none()) {
                    Some(place) => commands.add(ViewCommand::LookAt(place)),
                    None => commands.add(ViewCommand::Follow(boat.id)),
                }
                commands.close_pages();
            }
        }
        let name = self.0.clone();
        let [ends, blocks] =
            ui::buttons(ui, [Button::drastic("End friendship"), Button::drastic("Block")]);
        ui::hint(ui, "After a block, neither of you sees the other's boats, even public ones.");
        if ends || blocks {
            state.relay().submit("", |api| async move {
                if blocks { api.block(&name).await } else { api.unfriend(&name).await }
            });
            commands.back();
        }
    }
}
