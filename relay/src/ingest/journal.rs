use std::sync::Arc;
use std::time::Duration;

use abeam_nav::Fix;
use abeam_protocol::{BoatId, limits};
use prometheus_client::metrics::counter::Counter;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc, oneshot};
use tokio::time::Instant;

use crate::error::{Error, Result};
use crate::metrics::Metrics;
use crate::store::Store;

/// Twenty seconds of 10,000 boats at 1 Hz, in about 20 MB. Past it, trackers keep their own fixes.
const MOST_QUEUED_FIXES: usize = 200_000;
/// Keeps one commit short, and its command far below MongoDB's 16 MB.
const FIXES_PER_COMMIT: usize = 10_000;
/// Between commits while several boats are sending. A commit costs as much as fifty fixes do.
const PACE: Duration = Duration::from_millis(100);

/// Group commit: whatever arrives while one write is under way shares the next.
#[derive(Debug)]
pub struct Journal {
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
    pub fn start(store: Store, metrics: &Metrics) -> Self {
        let (queue, appends) = mpsc::unbounded_channel();
        tokio::spawn(write(store, appends, metrics.store_failures.clone()));
        Self { queue, room: Arc::new(Semaphore::new(MOST_QUEUED_FIXES)) }
    }

    /// Queues the fixes now. Dropping the future does not stop them being stored.
    pub fn append(&self, fixes: Vec<(BoatId, Fix)>) -> impl Future<Output = Result<()>> + use<> {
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

    pub fn waiting(&self) -> usize {
        MOST_QUEUED_FIXES - self.room.available_permits()
    }

    /// Waits for everything queued before now.
    pub async fn flush(&self) -> Result<()> {
        self.append(Vec::new()).await
    }
}

async fn write(store: Store, mut appends: mpsc::UnboundedReceiver<Append>, failures: Counter) {
    let (mut began, mut last_boat) = (Instant::now(), None);
    while let Some(first) = appends.recv().await {
        // One tracker that sends its backlog a fix at a time is not kept waiting.
        if first.fixes.first().is_some_and(|it| Some(it.0) != last_boat)
            && appends.len() < FIXES_PER_COMMIT
        {
            tokio::time::sleep_until(began + PACE).await;
        }
        began = Instant::now();
        let (mut fixes, mut waiting) = (Vec::new(), Vec::new());
        let mut next = Some(first);
        while let Some(mut append) = next {
            fixes.append(&mut append.fixes);
            waiting.push(append);
            next = if fixes.len() < FIXES_PER_COMMIT { appends.try_recv().ok() } else { None };
        }
        last_boat = fixes.last().map(|it| it.0);
        let outcome = store.append_fixes(fixes).await.map_err(Error::from);
        failures.inc_by(outcome.is_err().into());
        for append in waiting {
            let _ = append.done.send(outcome.clone());
        }
    }
}
