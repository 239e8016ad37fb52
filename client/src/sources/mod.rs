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

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum SourceEvent {
    Connected,
    /// The source will connect again by itself.
    Lost {
        reason: String,
    },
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

    /// `None` when standard input ends. No other source does. Safe to cancel.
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
