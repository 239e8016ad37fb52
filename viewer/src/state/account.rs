//! Who is logged in, and what they have on the relay.

use std::collections::BTreeMap;
use std::time::Duration;

use abeam_protocol::api::{Boat, BoatKey, Boats, Friends, Friendship, NoticePage, Role, User};
use abeam_protocol::{BoatId, Secret};

use crate::device::Device;
use crate::net::{Fetched, RelayClient};

/// The storage key of the tracker keys that were made on this device.
const KEYS: &str = "keys";

/// A change to who is logged in, or to what is known of their account.
#[derive(Debug)]
pub(crate) enum AccountCommand {
    LogIn {
        username: String,
        token: Secret,
    },
    /// Logs out, and takes the user's keys, drafts and unsent fixes off the device.
    LogOut,
    /// Says whether a request to delete the account is on its way.
    SetDeleting(bool),
    /// Stores a tracker key that has just been made.
    KeepKey {
        boat_name: String,
        key: BoatKey,
    },
    /// Takes a boat that a request has just answered with, ahead of the next refresh.
    UpdateBoat(Box<Boat>),
    /// Takes a list of friends that is newer than the account's own.
    UpdateFriends(Friends),
}

/// What the relay holds for the user, and the tracker keys on this device.
#[derive(Debug)]
pub(crate) struct Account {
    device: Device,
    me: Fetched<User>,
    /// The user's boats, and then their friends'.
    pub boats: Fetched<Boats>,
    pub friends: Fetched<Friends>,
    unread: Fetched<NoticePage>,
    /// The relay shows a tracker key only once, so the keys that were made on this device are kept
    /// on it, each with its boat's name.
    keys: BTreeMap<BoatId, (String, Secret)>,
}

impl Account {
    pub(crate) fn new(device: &Device) -> Self {
        // The stream says when the inbox has changed.
        let me = Fetched::with_max_age(Duration::from_mins(5));
        let unread = Fetched::with_max_age(Duration::MAX);
        let keys = device.load(KEYS).unwrap_or_default();
        Self {
            device: device.clone(),
            me,
            unread,
            boats: Fetched::default(),
            friends: Fetched::default(),
            keys,
        }
    }

    pub(crate) fn refresh(&mut self, relay: &RelayClient) {
        self.me.get(relay, |api| async move { api.me().await });
        self.boats.get(relay, |api| async move { api.boats().await });
        self.friends.get(relay, |api| async move { api.friends().await });
        self.unread.get(relay, |api| async move { api.unread().await });
    }

    pub(crate) fn username(&self) -> Option<&str> {
        self.me.value.as_ref().map(|me| me.username.as_str())
    }

    pub(crate) fn is(&self, username: &str) -> bool {
        self.username() == Some(username)
    }

    pub(crate) fn may_moderate(&self) -> bool {
        self.me.value.as_ref().is_some_and(|me| me.role >= Role::Moderator)
    }

    pub(crate) fn known_boats(&self) -> impl Iterator<Item = &Boat> {
        self.boats.value.iter().flat_map(|list| &list.boats)
    }

    pub(crate) fn own_boats(&self) -> impl Iterator<Item = &Boat> {
        self.known_boats().filter(|boat| self.is(&boat.owner))
    }

    pub(crate) fn own_boat(&self, id: BoatId) -> Option<&Boat> {
        self.own_boats().find(|boat| boat.id == id)
    }

    /// Takes what a change has just answered with, ahead of the next refresh.
    pub(crate) fn update_boat(&mut self, boat: Boat) {
        let mut all = self.boats.value.iter_mut().flat_map(|list| &mut list.boats);
        if let Some(old) = all.find(|known| known.id == boat.id) {
            *old = boat;
        }
    }

    pub(crate) fn unread(&self) -> usize {
        self.unread.value.as_ref().map_or(0, |page| page.notices.len())
    }

    pub(crate) fn requests(&self) -> usize {
        let friends = self.friends.value.iter().flat_map(|list| &list.friends);
        friends.filter(|friend| friend.status == Friendship::AsksYou).count()
    }

    pub(crate) fn key(&self, boat: BoatId) -> Option<&Secret> {
        self.keys.get(&boat).map(|(_, key)| key)
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = (BoatId, &str, &Secret)> {
        self.keys.iter().map(|(&boat, (name, key))| (boat, name.as_str(), key))
    }

    pub(crate) fn keep_key(&mut self, name: &str, key: BoatKey) {
        self.keys.insert(key.id, (name.into(), key.tracker_key));
        self.device.store(KEYS, &self.keys);
    }

    /// Takes every key off the device, with those that another tab has made. Returns their boats.
    pub(crate) fn erase_keys(device: &Device) -> Vec<BoatId> {
        let boats = Self::new(device).keys.into_keys().collect();
        device.remove(KEYS);
        boats
    }

    pub(crate) fn forget_key(&mut self, boat: BoatId) {
        self.keys.remove(&boat);
        self.device.store(KEYS, &self.keys);
    }
}
