//! Joins the async relay to the synchronous world.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use abeam_protocol::UserId;
use abeam_protocol::stream::Downlink;
use parking_lot::Mutex;

use super::frame_queue::FrameSink;
use super::viewer::{Interest, ViewerId};
use super::world::Input;
use crate::foundations::access::Requester;

/// Gathers the world's inputs for its next tick. Sending never waits, and wakes nothing.
#[derive(Debug, Default)]
pub(crate) struct WorldHandle {
    inputs: Mutex<Vec<Input>>,
    last_viewer: AtomicU64,
}

impl WorldHandle {
    pub(crate) fn send(&self, input: Input) {
        self.inputs.lock().push(input);
    }

    /// Sends a message to each of a user's connections to this relay.
    pub(crate) fn send_to_user(&self, user: UserId, message: &Downlink) {
        self.send(Input::ToUser(user, message.encode()));
    }

    pub(crate) fn join(&self, requester: Requester, sink: Arc<dyn FrameSink>) -> ViewerHandle<'_> {
        let id = self.last_viewer.fetch_add(1, Ordering::Relaxed);
        self.send(Input::Join(id, requester, sink));
        ViewerHandle { world: self, id }
    }

    /// Exchanges the inputs that have gathered for an empty list, whose memory is used again.
    pub(crate) fn swap_inputs(&self, empty: &mut Vec<Input>) {
        std::mem::swap(empty, &mut *self.inputs.lock());
    }
}

/// A viewer's place in the world. Dropping it makes the viewer leave.
#[derive(Debug)]
pub(crate) struct ViewerHandle<'a> {
    world: &'a WorldHandle,
    id: ViewerId,
}

impl ViewerHandle<'_> {
    pub(crate) fn watch(&self, interest: Interest) {
        self.world.send(Input::Watch(self.id, interest));
    }
}

impl Drop for ViewerHandle<'_> {
    fn drop(&mut self) {
        self.world.send(Input::Leave(self.id));
    }
}
