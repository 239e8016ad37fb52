//! Messages for one user, wherever they are connected.

use std::sync::Arc;

use abeam_protocol::UserId;
use abeam_protocol::stream::Downlink;

use crate::foundations::cluster::{BoatAddress, Cluster, Message, Subject};
use crate::foundations::live::WorldHandle;

#[derive(Debug, Clone, derive_new::new)]
pub(crate) struct Messenger {
    world: Arc<WorldHandle>,
    cluster: Arc<Cluster>,
}

impl Messenger {
    /// Sends a message to each of a user's connections, on every relay.
    pub(crate) fn send(&self, user: UserId, message: &Downlink) {
        self.world.send_to_user(user, message);
        let subject = Subject::Boat(BoatAddress::of_owner(user));
        self.cluster.publish(subject, || Message::ToUser(user, message.encode().to_vec().into()));
    }
}
