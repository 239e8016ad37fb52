use std::sync::Arc;

use tokio::sync::{Semaphore, SemaphorePermit};

use crate::foundations::error::{Error, Result};

/// Runs heavy work off the async threads, on half of the cores at most, behind a bounded queue.
#[derive(Debug)]
pub(crate) struct Workers {
    busy: &'static str,
    queue: Semaphore,
    cores: Arc<Semaphore>,
}

/// A place in the queue, which is taken before an upload is read.
#[derive(Debug)]
pub(crate) struct WorkPermit<'a> {
    workers: &'a Workers,
    _place: SemaphorePermit<'a>,
}

impl Workers {
    /// `busy` is what to say when `places` are already waiting.
    pub(crate) fn new(places: usize, busy: &'static str) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, |cores| cores.get().div_ceil(2));
        Self { busy, queue: Semaphore::new(places), cores: Arc::new(Semaphore::new(cores)) }
    }

    pub(crate) fn reserve(&self) -> Result<WorkPermit<'_>> {
        let _place = self.queue.try_acquire().map_err(|_| Error::unavailable(self.busy))?;
        Ok(WorkPermit { workers: self, _place })
    }
}

impl WorkPermit<'_> {
    pub(crate) async fn run<T: Send + 'static>(
        self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T> {
        let core =
            Arc::clone(&self.workers.cores).acquire_owned().await.map_err(Error::internal)?;
        let task = tokio::task::spawn_blocking(move || {
            let _core = core;
            work()
        });
        task.await.map_err(Error::internal)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_full_queue_refuses_at_once_until_a_place_is_free() {
        let workers = Workers::new(1, "too many");
        let first = workers.reserve().unwrap();
        assert!(workers.reserve().unwrap_err().to_string().starts_with("too many"));
        assert_eq!(first.run(|| 7).await.unwrap(), 7);
        assert!(workers.reserve().is_ok());
    }
}
