//! Naming, sharing, merging and deleting a trip.

use abeam_protocol::api::{Trip, TripChanges, TripLink};
use abeam_protocol::limits;
use eframe::egui::Ui;

use super::list::LogbookPage;
use super::summary::{all_trips, trip_or_status, trip_summary};
use crate::net::{Fetched, PendingRequest};
use crate::pages::command::Commands;
use crate::pages::general::ShowLinkPage;
use crate::pages::page::Page;
use crate::state::{AppState, ModeCommand, Viewpoint};
use crate::trip::trip_title;
use crate::ui::{self, Button, Field, Row, icons};

pub(super) struct TripSettingsPage {
    name: String,
    trips: Fetched<Vec<Trip>>,
    linking: PendingRequest<TripLink>,
    with_track: bool,
    deleting: PendingRequest<()>,
}

impl TripSettingsPage {
    pub(super) fn of(trip: &Trip) -> Self {
        Self {
            name: trip.name.clone(),
            trips: Fetched::default(),
            linking: PendingRequest::default(),
            with_track: false,
            deleting: PendingRequest::default(),
        }
    }

    fn sharing(&mut self, ui: &mut Ui, trip: &Trip, state: &AppState, commands: &mut Commands) {
        let id = trip.id;
        let mut changes = TripChanges::new();
        let is_entered =
            Field::new("The trip's name", &mut self.name, *limits::NAME_CHARS.end()).show(ui);
        if self.name.trim() != trip.name && (Button::primary("Rename it").show(ui) || is_entered) {
            changes.name = Some(self.name.clone());
        }
        if ui::switch(ui, "Friends can see it", &mut trip.shared_with_friends.clone()) {
            changes.shared_with_friends = Some(!trip.shared_with_friends);
        }
        if changes != TripChanges::new() {
            state.relay().submit("", |api| async move { api.change_trip(id, &changes).await });
        }
        ui::hint(
            ui,
            "Whoever it is shared with sees its notes and photos too, but nothing of your privacy zones.",
        );

        self.linking.show_error(ui);
        let make = Button::plain(if trip.has_link { "A new link" } else { "Make a link" })
            .icon(icons::LINK);
        let [makes, revokes] = ui::buttons(
            ui,
            [
                make.enabled(self.linking.is_idle()),
                Button::plain("Revoke the link").enabled(trip.has_link),
            ],
        );
        if makes {
            self.linking.send(state.relay(), |api| async move { api.link_trip(id).await });
        }
        if revokes {
            state
                .relay()
                .submit("The link no longer works", |api| async move { api.unlink_trip(id).await });
        }
        if let Some(link) = self.linking.take() {
            let url =
                format!("{}/#trip={id}&key={}", state.session.public_url(), link.key.expose());
            let advice =
                "Whoever has it can replay this trip, with no account. It is shown only this once.";
            commands.push_page(ShowLinkPage {
                embed: Some(url.replacen("/#", "/embed#", 1)),
                url,
                advice,
            });
        }
    }

    fn merging(&mut self, ui: &mut Ui, trip: &Trip, state: &AppState) {
        let all = self.trips.get(state.relay(), all_trips);
        let others = all
            .iter()
            .copied()
            .flatten()
            .filter(|other| other.boat.id == trip.boat.id && other.id != trip.id);
        let before = others.clone().find(|other| other.from < trip.from);
        let after = others.rev().find(|other| other.from > trip.from);
        for (other, name) in
            [(before, "Merge with the trip before"), (after, "Merge with the trip after")]
        {
            let Some(other) = other else { continue };
            Row::new(icons::BOAT, &trip_title(other))
                .detail(trip_summary(other, state))
                .inert(true)
                .show(ui);
            if Button::plain(name).twice().show(ui) {
                let id = trip.id;
                let with = other.id;
                state.relay().submit("The trips are one", |api| async move {
                    api.merge_trips(id, with).await
                });
            }
        }
    }
}

impl Page for TripSettingsPage {
    fn title(&self) -> String {
        "This trip".into()
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if self.deleting.take().is_some() {
            commands.add(ModeCommand::Show(Viewpoint::default()));
            return commands.open_page(LogbookPage::default());
        }
        let Some(trip) = trip_or_status(ui, state).map(|trip| trip.details.trip.clone()) else {
            return;
        };
        self.sharing(ui, &trip, state, commands);
        self.merging(ui, &trip, state);
        ui::switch(ui, "Delete its positions with it", &mut self.with_track);
        self.deleting.show_error(ui);
        if Button::drastic("Delete the trip").twice().enabled(self.deleting.is_idle()).show(ui) {
            let with_track = self.with_track;
            self.deleting.send(state.relay(), |api| async move {
                api.delete_trip(trip.id, with_track).await
            });
        }
    }
}
