//! The logic of a feed. It has no socket and reads no clock: events go in, and batches come out.

use abeam_nav::Fix;
use abeam_protocol::stream::{Ack, Batch};

use super::outbox::Outbox;
use super::{FeedEvent, FixStore};
use crate::Event;

/// How long the backlog waits after the relay's store has failed.
const RETRY_S: f64 = 2.0;

/// How a feed has fared since it was opened.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FeedStatus {
    /// Whether the relay is taking fixes: the feed's latest event was not a delay.
    pub is_online: bool,
    /// Whether the first attempt to reach the relay has ended, one way or the other.
    pub has_tried: bool,
    /// How many fixes the relay has stored.
    pub stored: usize,
    /// How many fixes the relay has rejected.
    pub rejected: usize,
    /// The reason for the first rejection, if there has been one.
    pub first_rejection: Option<String>,
}

#[derive(Debug)]
pub(super) struct FeedState<S: FixStore> {
    outbox: Outbox,
    /// This is `None` for a feed that was given no store, and after the store has failed.
    store: Option<S>,
    /// The error that ended the use of the store, until the caller takes it.
    store_failure: Option<S::Error>,
    is_connected: bool,
    /// When the backlog is next tried, while the relay's store is failing.
    retry_at_s: Option<f64>,
    status: FeedStatus,
}

impl<S: FixStore> FeedState<S> {
    pub(super) fn in_memory() -> Self {
        Self {
            outbox: Outbox::default(),
            store: None,
            store_failure: None,
            is_connected: false,
            retry_at_s: None,
            status: FeedStatus::default(),
        }
    }

    /// Starts with the fixes that an earlier feed left in the store.
    pub(super) fn resume(store: S) -> Result<Self, S::Error> {
        let mut state = Self::in_memory();
        store.load()?.into_iter().for_each(|fix| state.outbox.push(fix));
        state.store = Some(store);
        Ok(state)
    }

    pub(super) fn push(&mut self, fixes: &[Fix]) {
        // A phone repeats its last position until it has a new one.
        let is_new = |fix: &&Fix| !self.outbox.holds(fix.time);
        let new: Vec<_> = fixes.iter().filter(is_new).copied().collect();
        if !new.is_empty() {
            self.write(|store| store.save(&new));
        }
        new.into_iter().for_each(|fix| self.outbox.push(fix));
    }

    pub(super) fn push_unsaved(&mut self, fix: Fix) {
        self.outbox.push(fix);
    }

    /// Returns the next batch to send, if one may go at `now_s`.
    pub(super) fn poll_batch(&mut self, now_s: f64) -> Option<Batch> {
        if self.retry_at_s.take_if(|at_s| *at_s <= now_s).is_some() {
            self.outbox.resume();
        }
        self.is_connected.then(|| self.outbox.next_batch()).flatten()
    }

    /// When [`FeedState::poll_batch`] must be called again even if nothing has happened.
    pub(super) fn retry_at_s(&self) -> Option<f64> {
        self.retry_at_s
    }

    /// Takes in an event of the stream, and returns what it means for the feed, if anything.
    pub(super) fn handle(&mut self, event: Event, now_s: f64) -> Option<FeedEvent> {
        let event = match event {
            Event::Connected(welcome) => {
                self.is_connected = true;
                self.outbox.reconnect();
                FeedEvent::Connected(welcome.boat?)
            }
            Event::Disconnected { reason, .. } => {
                self.is_connected = false;
                FeedEvent::Delayed { reason }
            }
            Event::Retry(retry) => {
                self.outbox.take_back(retry.batch);
                self.retry_at_s.get_or_insert(now_s + RETRY_S);
                FeedEvent::Delayed { reason: retry.detail }
            }
            Event::Ack(ack) => self.handle_ack(ack),
            _ => return None,
        };
        self.status.has_tried = true;
        self.status.is_online = !matches!(event, FeedEvent::Delayed { .. });
        Some(event)
    }

    pub(super) fn unanswered(&self) -> usize {
        self.outbox.len()
    }

    pub(super) fn status(&self) -> &FeedStatus {
        &self.status
    }

    pub(super) fn is_connected(&self) -> bool {
        self.is_connected
    }

    pub(super) fn has_store(&self) -> bool {
        self.store.is_some()
    }

    pub(super) fn take_store_failure(&mut self) -> Option<S::Error> {
        self.store_failure.take()
    }

    fn handle_ack(&mut self, ack: Ack) -> FeedEvent {
        let answered = self.outbox.acknowledge(ack.batch);
        self.write(|store| store.discard(&answered));

        let mut fixes: Vec<_> = answered.into_iter().map(Some).collect();
        let mut rejected = Vec::new();
        for rejection in ack.rejected {
            let fix = fixes.get_mut(rejection.index).and_then(Option::take);
            rejected.extend(fix.map(|fix| (fix, rejection.reason)));
        }
        let stored: Vec<_> = fixes.into_iter().flatten().collect();
        self.status.stored += stored.len();
        self.status.rejected += rejected.len();
        if let Some((_, reason)) = rejected.first() {
            self.status.first_rejection.get_or_insert_with(|| reason.clone());
        }
        FeedEvent::Answered { stored, rejected }
    }

    /// A full disk must not stop the live boat, so the feed goes on without a store that fails.
    fn write(&mut self, change: impl FnOnce(&mut S) -> Result<(), S::Error>) {
        if let Some(Err(error)) = self.store.as_mut().map(change) {
            self.store = None;
            self.store_failure = Some(error);
        }
    }
}
