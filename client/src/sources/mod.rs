//! Live sources of positions: a boat's instruments, gpsd and Signal K.

mod address;
mod transport;

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use abeam_nav::instruments::{InstrumentDecoder, Observation};
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use tokio::time::Instant;

pub use self::address::{Address, AddressError};
use self::transport::TransportEvent;

/// The sentences of one fix come within this of each other, even at 4800 baud.
const FIX_WINDOW: Duration = Duration::from_millis(250);

/// What has happened at a [`Source`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum SourceEvent {
    /// The source is open, for the first time or again.
    Connected,
    /// The connection has failed or ended. The source will connect again by itself.
    Lost {
        /// The cause, in words for the user.
        reason: String,
    },
    /// The instruments have given a fix, or an AIS vessel.
    Heard(Observation),
}

/// A source that is being listened to. Dropping it stops that.
#[derive(Debug)]
pub struct Source {
    events: mpsc::Receiver<TransportEvent>,
    decoder: InstrumentDecoder,
    heard: VecDeque<Observation>,
    /// When the fix that the listener holds is taken to be whole.
    flush_at: Option<Instant>,
    _task: JoinSet<()>,
}

impl Source {
    /// Starts listening in the background, which needs a tokio runtime.
    pub fn open(address: Address) -> Self {
        let ((sender, events), mut task) = (mpsc::channel(64), JoinSet::new());
        let decoder = InstrumentDecoder::new(address.dialect());
        task.spawn(transport::run(address, sender));
        Self { events, decoder, heard: VecDeque::new(), flush_at: None, _task: task }
    }

    /// The lines that were of no use, as a count for each reason.
    pub fn skipped(&self) -> &BTreeMap<&'static str, usize> {
        &self.decoder.skipped
    }

    /// Waits for the next event, and is safe to cancel. It returns `None` when standard input ends,
    /// which no other source does.
    pub async fn next(&mut self) -> Option<SourceEvent> {
        loop {
            if let Some(heard) = self.heard.pop_front() {
                return Some(SourceEvent::Heard(heard));
            }
            let event = match self.flush_at {
                Some(deadline) if deadline <= Instant::now() && self.events.is_empty() => None,
                Some(deadline) => {
                    tokio::time::timeout_at(deadline, self.events.recv()).await.ok().flatten()
                }
                None => Some(self.events.recv().await?),
            };
            let heard = match event {
                Some(TransportEvent::Connected) => return Some(SourceEvent::Connected),
                Some(TransportEvent::Lost(reason)) => return Some(SourceEvent::Lost { reason }),
                Some(TransportEvent::Line(line)) => self.decoder.hear(&line),
                None => self.decoder.flush(),
            };
            let is_same_fix = !heard.iter().any(|heard| matches!(heard, Observation::Fix(..)));
            let deadline =
                self.flush_at.filter(|_| is_same_fix).unwrap_or(Instant::now() + FIX_WINDOW);
            self.flush_at = self.decoder.holds_a_fix().then_some(deadline);
            self.heard.extend(heard);
        }
    }
}
