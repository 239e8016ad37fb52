use std::fmt;
use std::time::Duration;

use abeam_nav::Fix;
use abeam_nav::instruments::Vessel;
use abeam_protocol::Secret;
use abeam_protocol::stream::AisTarget;

use super::state::FeedState;
use super::{FeedEvent, FeedStatus, FixStore};
use crate::{Clock, Identity, Refusal, RelayUrl, Stream, platform};

/// Sends one boat's fixes, and saves each in a [`FixStore`] until the relay has answered for it.
/// A crash, a closed page or a day with no signal therefore loses nothing.
///
/// The feed reconnects by itself, and sends the newest fixes first. If the store fails, the feed
/// goes on from memory: see [`DurableFeed::take_store_failure`].
///
/// ```no_run
/// # use abeam_client::{DurableFeed, FeedEvent, Spool};
/// # async fn run(mut gps: tokio::sync::mpsc::Receiver<abeam_nav::Fix>) -> Result<(), Box<dyn std::error::Error>> {
/// let spool = Spool::open("outbox.db".as_ref())?;
/// let mut feed = DurableFeed::open(&"127.0.0.1:8470".parse()?, "TRACKER_KEY".into(), spool)?;
/// loop {
///     tokio::select! {
///         fix = gps.recv() => match fix {
///             Some(fix) => feed.push(&[fix]),
///             None => return Ok(feed.drain().await?),
///         },
///         event = feed.next() => if let FeedEvent::Delayed { reason } = event? {
///             println!("holding {} fixes: {reason}", feed.unanswered());
///         },
///     }
/// }
/// # }
/// ```
pub struct DurableFeed<S: FixStore> {
    stream: Stream,
    state: FeedState<S>,
}

impl<S: FixStore> DurableFeed<S> {
    /// Queues the fixes that an earlier feed left in `store`, and starts connecting in the
    /// background. It fails only if the store cannot be read.
    pub fn open(relay: &RelayUrl, tracker_key: Secret, store: S) -> Result<Self, S::Error> {
        Ok(Self::connect(relay, tracker_key, FeedState::resume(store)?))
    }

    /// Opens a feed that saves nothing, for a caller whose store could not be opened.
    pub fn in_memory(relay: &RelayUrl, tracker_key: Secret) -> Self {
        Self::connect(relay, tracker_key, FeedState::in_memory())
    }

    fn connect(relay: &RelayUrl, tracker_key: Secret, state: FeedState<S>) -> Self {
        Self { stream: Stream::open(relay, Identity::tracker(tracker_key)), state }
    }

    /// Saves fixes and queues them. They are sent only while [`DurableFeed::next`] is awaited.
    /// A fix with the same time as one that is still unanswered is ignored.
    pub fn push(&mut self, fixes: &[Fix]) {
        self.state.push(fixes);
    }

    /// Queues a fix without saving it, for one that is safe elsewhere, such as in a track file.
    pub fn push_unsaved(&mut self, fix: Fix) {
        self.state.push_unsaved(fix);
    }

    /// Shows the boat's owner an AIS vessel that the boat has heard. A sighting is soon out of
    /// date, so it is dropped if there is no connection.
    pub fn sight(&self, vessel: &Vessel) {
        if self.state.is_connected() {
            let mut target = AisTarget::new(vessel.mmsi);
            target.name.clone_from(&vessel.name);
            target.report = vessel.fix.as_ref().map(Into::into);
            self.stream.sight(target);
        }
    }

    /// Sends fixes until something happens. It is safe to cancel. After a [`Refusal`], such as for
    /// a tracker key that has been replaced, the unanswered fixes stay in the store.
    pub async fn next(&mut self) -> Result<FeedEvent, Refusal> {
        loop {
            let now_s = self.clock().local_s();
            while let Some(batch) = self.state.poll_batch(now_s) {
                self.stream.send(batch);
            }
            let wait_s = self.state.retry_at_s().map(|at_s| at_s - now_s);
            let wait = Duration::try_from_secs_f64(wait_s.unwrap_or_default()).unwrap_or_default();
            tokio::select! {
                event = self.stream.next() => {
                    let now_s = self.clock().local_s();
                    if let Some(event) = self.state.handle(event?, now_s) {
                        return Ok(event);
                    }
                }
                () = platform::sleep(wait), if wait_s.is_some() => {}
            }
        }
    }

    /// Sends fixes until the relay has answered for them all, however long it is away.
    pub async fn drain(&mut self) -> Result<(), Refusal> {
        while self.unanswered() > 0 {
            self.next().await?;
        }
        Ok(())
    }

    /// How many fixes the relay has not yet answered for, whether or not they have been sent.
    pub fn unanswered(&self) -> usize {
        self.state.unanswered()
    }

    /// Whether the relay is taking fixes, and what it has made of them so far.
    pub fn status(&self) -> &FeedStatus {
        self.state.status()
    }

    /// The relay's clock, which is the one to stamp fixes by.
    pub fn clock(&self) -> &Clock {
        self.stream.clock()
    }

    /// Whether fixes are being saved: the feed has a store, and that has not failed.
    pub fn is_durable(&self) -> bool {
        self.state.has_store()
    }

    /// Returns, once, the error that made the feed give up its store. That can happen in
    /// [`DurableFeed::push`] and in [`DurableFeed::next`].
    pub fn take_store_failure(&mut self) -> Option<S::Error> {
        self.state.take_store_failure()
    }
}

impl<S: FixStore> fmt::Debug for DurableFeed<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DurableFeed")
            .field("unanswered", &self.unanswered())
            .field("status", self.status())
            .finish_non_exhaustive()
    }
}
