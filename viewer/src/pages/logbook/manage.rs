//! Naming, sharing, merging and deleting a trip.

use abeam_protocol::api::{Trip, TripChanges, TripLink};
use abeam_protocol::limits;
use eframe::egui::Ui;

use super::Logbook;
use crate::Viewpoint;
use crate::app::{Bridge, Errand, Loaded};
use crate::pages::Page;
use crate::pages::links::Shared;
use crate::trip::title;
use crate::ui::{self, Button, Field, Row, icons};

pub struct Manage {
    name: String,
    trips: Loaded<Vec<Trip>>,
    linking: Errand<TripLink>,
    with_track: bool,
    deleting: Errand<()>,
}

impl Manage {
    pub fn of(trip: &Trip) -> Self {
        let (trips, linking, with_track, deleting) = Default::default();
        Self { name: trip.name.clone(), trips, linking, with_track, deleting }
    }

    fn sharing(&mut self, ui: &mut Ui, trip: &Trip, bridge: &mut Bridge) {
        let (id, mut changes) = (trip.id, TripChanges::new());
        let is_entered =
            Field::new("The trip's name", &mut self.name, *limits::NAME_CHARS.end()).show(ui);
        if self.name.trim() != trip.name && (Button::primary("Rename it").show(ui) || is_entered) {
            changes.name = Some(self.name.clone());
        }
        if ui::switch(ui, "Friends can see it", &mut trip.shared_with_friends.clone()) {
            changes.shared_with_friends = Some(!trip.shared_with_friends);
        }
        if changes != TripChanges::new() {
            bridge.remote.act("", |api| async move { api.change_trip(id, &changes).await });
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
            self.linking.send(&bridge.remote, |api| async move { api.link_trip(id).await });
        }
        if revokes {
            bridge
                .remote
                .act("The link no longer works", |api| async move { api.unlink_trip(id).await });
        }
        if let Some(link) = self.linking.take() {
            let url = format!("{}/#trip={id}&key={}", bridge.public_url(), link.key.expose());
            let advice =
                "Whoever has it can replay this trip, with no account. It is shown only this once.";
            bridge.push(Shared { embed: Some(url.replacen("/#", "/embed#", 1)), url, advice });
        }
    }

    fn merging(&mut self, ui: &mut Ui, trip: &Trip, bridge: &Bridge) {
        let all = self.trips.get(&bridge.remote, super::all_trips);
        let others = all
            .iter()
            .copied()
            .flatten()
            .filter(|it| it.boat.id == trip.boat.id && it.id != trip.id);
        let (before, after) = (
            others.clone().find(|it| it.from < trip.from),
            others.rev().find(|it| it.from > trip.from),
        );
        for (other, name) in
            [(before, "Merge with the trip before"), (after, "Merge with the trip after")]
        {
            let Some(other) = other else { continue };
            Row::new(icons::BOAT, &title(other))
                .detail(super::summary(other, bridge))
                .inert(true)
                .show(ui);
            if Button::plain(name).twice().show(ui) {
                let (id, with) = (trip.id, other.id);
                bridge
                    .remote
                    .act("The trips are one", |api| async move { api.merge_trips(id, with).await });
            }
        }
    }
}

impl Page for Manage {
    fn title(&self) -> String {
        "This trip".into()
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        if self.deleting.take().is_some() {
            bridge.look(Viewpoint::default());
            return bridge.open(Logbook::default());
        }
        let Some(trip) = super::voyage(ui, bridge).map(|it| it.story.trip.clone()) else { return };
        self.sharing(ui, &trip, bridge);
        self.merging(ui, &trip, bridge);
        ui::switch(ui, "Delete its positions with it", &mut self.with_track);
        self.deleting.show_error(ui);
        if Button::drastic("Delete the trip").twice().enabled(self.deleting.is_idle()).show(ui) {
            let with_track = self.with_track;
            self.deleting.send(&bridge.remote, |api| async move {
                api.delete_trip(trip.id, with_track).await
            });
        }
    }
}
