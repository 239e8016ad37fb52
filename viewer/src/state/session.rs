//! The relay that the viewer uses, and who it is logged in as.

use std::time::Duration;

use abeam_client::{Api, ApiError};
use abeam_protocol::api::Site;
use abeam_protocol::{BoatId, Secret};
use eframe::egui::Context;

use super::account::Account;
use super::options::Options;
use crate::device::Device;
use crate::net::{Fetched, RelayClient};

const TOKEN: &str = "token";
/// The storage key of the username that the keys and drafts on this device belong to.
const OWNER: &str = "owner";

/// The relay, and who the viewer is logged in to it as.
#[derive(Debug)]
pub(crate) struct RelaySession {
    device: Device,
    pub relay: RelayClient,
    /// What the relay says of itself.
    pub site: Fetched<Site>,
    pub account: Account,
    /// A spectator came by a share link or in another site's page, and is offered no login.
    pub is_spectator: bool,
    /// While the account is being deleted, the end of its session is no surprise.
    pub is_deleting_account: bool,
}

impl RelaySession {
    pub(crate) fn new(
        device: &Device,
        context: &Context,
        options: &Options,
    ) -> Result<Self, ApiError> {
        let stored_token = || device.load(TOKEN).filter(|_| !options.is_spectator);
        let api = Api::new(options.relay.clone())?
            .with_token(options.token.clone().or_else(stored_token));
        Ok(Self {
            device: device.clone(),
            relay: RelayClient::new(api, context),
            site: Fetched::with_max_age(Duration::MAX),
            account: Account::new(device),
            is_spectator: options.is_spectator,
            is_deleting_account: false,
        })
    }

    pub(crate) fn is_logged_in(&self) -> bool {
        !self.is_spectator && self.relay.api.token().is_some()
    }

    /// Returns the relay's address as other people must write it.
    pub(crate) fn public_url(&self) -> String {
        let announced = self.site.value.as_ref().and_then(|site| site.public_url.clone());
        announced.unwrap_or_else(|| self.relay.api.relay().to_string())
    }

    pub(super) fn refresh(&mut self) {
        self.site.get(&self.relay, |api| async move { api.site().await });
        if self.is_logged_in() {
            self.account.refresh(&self.relay);
        }
    }

    pub(super) fn use_token(&mut self, token: Option<Secret>) {
        self.relay.api = self.relay.api.with_token(token);
        self.account = Account::new(&self.device);
    }

    /// Whether what is stored on this device belongs to this user.
    pub(super) fn device_belongs_to(&self, username: &str) -> bool {
        self.device.load::<String>(OWNER).is_some_and(|owner| owner == username)
    }

    pub(super) fn store_login(&self, username: &str, token: &Secret) {
        self.device.store(OWNER, &username);
        self.device.store(TOKEN, token);
    }

    /// Removes the stored token only if it is this session's, because another tab may have stored a
    /// newer one.
    pub(super) fn remove_own_token(&self) {
        if self.device.load::<Secret>(TOKEN).as_ref() == self.relay.api.token() {
            self.device.remove(TOKEN);
        }
    }

    /// Takes the login and the tracker keys off the device. Returns the boats that had a key there.
    pub(super) fn erase_login(&self) -> Vec<BoatId> {
        self.device.remove(OWNER);
        self.device.remove(TOKEN);
        Account::erase_keys(&self.device)
    }
}
