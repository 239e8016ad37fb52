//! The way that fixes are written to the store, and taken out of it.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

use abeam_nav::{Fix, Time};
use abeam_protocol::{BoatId, limits};
use prometheus_client::metrics::counter::Counter;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc, oneshot};
use tokio::time::Instant;

use crate::foundations::error::{Error, Result};
use crate::foundations::metrics::Metrics;
use crate::foundations::records::{LockKey, Records};
use crate::foundations::store::Store;

/// The queue holds twenty seconds of 10,000 boats at 1 Hz, in about 20 MB. Past it, trackers keep their own fixes.
const MOST_QUEUED_FIXES: usize = 200_000;
/// This keeps one commit short, and its command far below MongoDB's 16 MB.
const FIXES_PER_COMMIT: usize = 10_000;
/// The time between commits while several boats are sending. A commit costs as much as fifty fixes do.
const PACE: Duration = Duration::from_millis(100);

/// The lock that folding and deleting both take, since a fold could bring back what is being deleted.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StoredFixes;

impl LockKey for StoredFixes {
    fn lock_id(self) -> u64 {
        u64::MAX
    }
}

/// Writes fixes in groups: whatever arrives while one write is under way shares the next.
#[derive(Debug)]
pub(crate) struct Journal {
    records: Records,
    queue: mpsc::UnboundedSender<Append>,
    room: Arc<Semaphore>,
}

#[derive(Debug)]
struct Append {
    fixes: Vec<(BoatId, Fix)>,
    done: oneshot::Sender<Result<()>>,
    _room: OwnedSemaphorePermit,
}

impl Journal {
    /// The writer runs until the journal is dropped and its queue is empty.
    pub(crate) fn start(records: Records, metrics: &Metrics) -> Self {
        let (queue, appends) = mpsc::unbounded_channel();
        tokio::spawn(write(Store::clone(&records), appends, metrics.store_failures.clone()));
        Self { records, queue, room: Arc::new(Semaphore::new(MOST_QUEUED_FIXES)) }
    }

    /// Queues the fixes now. Dropping the future does not stop them being stored.
    pub(crate) fn append(
        &self,
        fixes: Vec<(BoatId, Fix)>,
    ) -> impl Future<Output = Result<()>> + use<> {
        let (done, outcome) = oneshot::channel();
        if let Ok(_room) = Arc::clone(&self.room).try_acquire_many_owned(fixes.len().max(1) as u32)
        {
            let _ = self.queue.send(Append { fixes, done, _room });
        }
        async {
            match tokio::time::timeout(limits::REQUEST_TIME, outcome).await {
                Ok(Ok(outcome)) => outcome,
                _ => Err(Error::unavailable("the store is not keeping up")),
            }
        }
    }

    pub(crate) fn waiting(&self) -> usize {
        MOST_QUEUED_FIXES - self.room.available_permits()
    }

    /// Waits for everything queued before now.
    pub(crate) async fn flush(&self) -> Result<()> {
        self.append(Vec::new()).await
    }

    /// Deletes a span of a boat's fixes, including those that are still queued.
    pub(crate) async fn delete(&self, boat: BoatId, span: RangeInclusive<Time>) -> Result<()> {
        self.flush().await?;
        let _guard = self.records.lock(StoredFixes).await?;
        Ok(self.records.delete_fixes(boat, span).await?)
    }

    /// Puts the fixes that were stored before a time where they take least room.
    pub(crate) async fn fold(&self, before: Time) -> Result<()> {
        let _guard = self.records.lock(StoredFixes).await?;
        Ok(self.records.fold_fixes(before).await?)
    }
}

async fn write(store: Store, mut appends: mpsc::UnboundedReceiver<Append>, failures: Counter) {
    let mut began = Instant::now();
    let mut last_boat = None;
    while let Some(first) = appends.recv().await {
        // One tracker that sends its backlog a fix at a time is not kept waiting.
        if first.fixes.first().is_some_and(|(boat, _)| Some(*boat) != last_boat)
            && appends.len() < FIXES_PER_COMMIT
        {
            tokio::time::sleep_until(began + PACE).await;
        }
        began = Instant::now();
        let mut fixes = Vec::new();
        let mut waiting = Vec::new();
        let mut next = Some(first);
        while let Some(mut append) = next {
            fixes.append(&mut append.fixes);
            waiting.push(append);
            next = if fixes.len() < FIXES_PER_COMMIT { appends.try_recv().ok() } else { None };
        }
        last_boat = fixes.last().map(|(boat, _)| *boat);
        let outcome = store.append_fixes(fixes).await.map_err(Error::from);
        failures.inc_by(outcome.is_err().into());
        for append in waiting {
            let _ = append.done.send(outcome.clone());
        }
    }
}
