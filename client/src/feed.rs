use std::time::Duration;

use abeam_nav::Fix;
use abeam_nav::instruments::Vessel;
use abeam_protocol::Secret;
use abeam_protocol::stream::{Ack, BoatCard, Target};

use crate::outbox::Outbox;
use crate::{Clock, Event, Identity, Refusal, RelayUrl, Stream, platform};

/// How long the backlog waits after the relay's store has failed.
const RETRY_S: f64 = 2.0;

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum FeedEvent {
    /// The relay knows the key as this boat's.
    Connected(BoatCard),
    /// Fixes are being kept until the relay can take them.
    Delayed { reason: String },
    /// These are stored for good, and those will never be, each for a reason.
    Answered { stored: Vec<Fix>, rejected: Vec<(Fix, String)> },
}

/// Sends one boat's fixes, and keeps each until the relay has answered for it.
#[derive(Debug)]
pub struct Feed {
    stream: Stream,
    outbox: Outbox,
    connected: bool,
    resume_at_s: Option<f64>,
}

impl Feed {
    pub fn open(relay: &RelayUrl, tracker_key: Secret) -> Self {
        let stream = Stream::open(relay, Identity::tracker(tracker_key));
        Self { stream, outbox: Outbox::default(), connected: false, resume_at_s: None }
    }

    /// Fixes are sent while [`Feed::next`] is awaited.
    pub fn push(&mut self, fix: Fix) {
        self.outbox.push(fix);
    }

    /// Shows the boat's owner a vessel that it has heard. That is not worth keeping through an outage.
    pub fn sight(&self, vessel: &Vessel) {
        let mut target = Target::new(vessel.mmsi);
        (target.name, target.report) = (vessel.name.clone(), vessel.fix.as_ref().map(Into::into));
        if self.connected {
            self.stream.sight(target);
        }
    }

    pub fn unanswered(&self) -> usize {
        self.outbox.len()
    }

    pub fn clock(&self) -> &Clock {
        self.stream.clock()
    }

    /// Safe to cancel.
    pub async fn next(&mut self) -> Result<FeedEvent, Refusal> {
        loop {
            while let Some(batch) = self.connected.then(|| self.outbox.next_batch()).flatten() {
                self.stream.send(batch);
            }
            let wait_s = self.resume_at_s.map(|at_s| (at_s - self.clock().local_s()).max(0.0));
            let wait = Duration::from_secs_f64(wait_s.unwrap_or_default());
            tokio::select! {
                event = self.stream.next() => {
                    if let Some(event) = self.handle(event?) {
                        return Ok(event);
                    }
                }
                () = platform::sleep(wait), if wait_s.is_some() => {
                    self.resume_at_s = None;
                    self.outbox.resume();
                }
            }
        }
    }

    fn handle(&mut self, event: Event) -> Option<FeedEvent> {
        match event {
            Event::Connected(welcome) => {
                self.connected = true;
                self.outbox.reconnect();
                welcome.boat.map(FeedEvent::Connected)
            }
            Event::Disconnected { reason, .. } => {
                self.connected = false;
                Some(FeedEvent::Delayed { reason })
            }
            Event::Retry(retry) => {
                self.outbox.take_back(retry.batch);
                self.resume_at_s.get_or_insert(self.stream.clock().local_s() + RETRY_S);
                Some(FeedEvent::Delayed { reason: retry.detail })
            }
            Event::Ack(ack) => Some(self.answered(ack)),
            _ => None,
        }
    }

    fn answered(&mut self, ack: Ack) -> FeedEvent {
        let mut fixes: Vec<_> = self.outbox.acknowledge(ack.batch).into_iter().map(Some).collect();
        let rejections = ack.rejected.into_iter();
        let rejected =
            rejections.filter_map(|it| Some((fixes.get_mut(it.index)?.take()?, it.reason)));
        FeedEvent::Answered {
            rejected: rejected.collect(),
            stored: fixes.into_iter().flatten().collect(),
        }
    }
}
