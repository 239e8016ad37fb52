//! Who is logged in, and what they have on the relay.

use std::collections::BTreeMap;
use std::time::Duration;

use abeam_protocol::api::{Boat, BoatKey, Boats, Friends, Friendship, NoticePage, Role, User};
use abeam_protocol::{BoatId, Secret};

use super::{Loaded, Remote};
use crate::device::Device;

#[derive(Debug)]
pub struct Account {
    me: Loaded<User>,
    /// Theirs, and then their friends'.
    pub boats: Loaded<Boats>,
    pub friends: Loaded<Friends>,
    unread: Loaded<NoticePage>,
    /// The relay shows a tracker key once, so those that were made here are kept here, each with its
    /// boat's name.
    keys: BTreeMap<BoatId, (String, Secret)>,
}

impl Account {
    pub fn new(device: &Device) -> Self {
        // The stream says when the inbox has changed.
        let (me, unread) =
            (Loaded::lasting(Duration::from_mins(5)), Loaded::lasting(Duration::MAX));
        let keys = device.recall("keys").unwrap_or_default();
        Self { me, unread, boats: Loaded::default(), friends: Loaded::default(), keys }
    }

    pub fn refresh(&mut self, remote: &Remote) {
        self.me.get(remote, |api| async move { api.me().await });
        self.boats.get(remote, |api| async move { api.boats().await });
        self.friends.get(remote, |api| async move { api.friends().await });
        self.unread.get(remote, |api| async move { api.unread().await });
    }

    pub fn username(&self) -> Option<&str> {
        self.me.value.as_ref().map(|me| me.username.as_str())
    }

    pub fn is(&self, username: &str) -> bool {
        self.username() == Some(username)
    }

    pub fn may_moderate(&self) -> bool {
        self.me.value.as_ref().is_some_and(|me| me.role >= Role::Moderator)
    }

    pub fn known_boats(&self) -> impl Iterator<Item = &Boat> {
        self.boats.value.iter().flat_map(|it| &it.boats)
    }

    pub fn own_boats(&self) -> impl Iterator<Item = &Boat> {
        self.known_boats().filter(|boat| self.is(&boat.owner))
    }

    pub fn own_boat(&self, id: BoatId) -> Option<&Boat> {
        self.own_boats().find(|boat| boat.id == id)
    }

    /// Takes what a change has just answered with, ahead of the next refresh.
    pub fn update_boat(&mut self, boat: Boat) {
        let mut all = self.boats.value.iter_mut().flat_map(|it| &mut it.boats);
        if let Some(old) = all.find(|it| it.id == boat.id) {
            *old = boat;
        }
    }

    pub fn unread(&self) -> usize {
        self.unread.value.as_ref().map_or(0, |page| page.notices.len())
    }

    pub fn requests(&self) -> usize {
        let friends = self.friends.value.iter().flat_map(|it| &it.friends);
        friends.filter(|friend| friend.status == Friendship::AsksYou).count()
    }

    pub fn key(&self, boat: BoatId) -> Option<&Secret> {
        self.keys.get(&boat).map(|(_, key)| key)
    }

    pub fn keys(&self) -> impl Iterator<Item = (BoatId, &str, &Secret)> {
        self.keys.iter().map(|(&boat, (name, key))| (boat, name.as_str(), key))
    }

    pub fn keep_key(&mut self, device: &Device, name: &str, key: BoatKey) {
        self.keys.insert(key.id, (name.into(), key.tracker_key));
        device.remember("keys", &self.keys);
    }

    pub fn forget_key(&mut self, device: &Device, boat: BoatId) {
        self.keys.remove(&boat);
        device.remember("keys", &self.keys);
    }
}
