//! Files too large to build in memory, written on a thread while they are sent.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, Bytes};
use tokio::runtime::Handle;
use tokio::sync::{Semaphore, mpsc};

use crate::foundations::error::{Error, Result};

/// Each download holds a thread for as long as it lasts.
const MOST_AT_ONCE: usize = 8;
const CHUNK_BYTES: usize = 64 << 10;
/// A reader that takes no chunk for this long gives up its thread.
const STALL: Duration = Duration::from_secs(60);

/// The chunks of a file, and then `None` once it is whole.
#[derive(Debug)]
pub struct Download(mpsc::Receiver<Option<Bytes>>);

struct Pipe(mpsc::Sender<Option<Bytes>>);

impl Pipe {
    fn send(&self, chunk: Option<Bytes>) -> io::Result<()> {
        Handle::current().block_on(self.0.send_timeout(chunk, STALL)).map_err(io::Error::other)
    }
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.send(Some(Bytes::copy_from_slice(bytes))).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Limits how many downloads are being written at once.
#[derive(Debug)]
pub(crate) struct Downloads(Arc<Semaphore>);

impl Downloads {
    pub(crate) fn new() -> Self {
        Self(Arc::new(Semaphore::new(MOST_AT_ONCE)))
    }

    pub(crate) fn start(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()> + Send + 'static,
    ) -> Result<Download> {
        let place = Arc::clone(&self.0).try_acquire_owned();
        let place = place.map_err(|_| Error::unavailable("too many exports are under way"))?;
        let (sender, chunks) = mpsc::channel(4);
        tokio::task::spawn_blocking(move || {
            let _place = place;
            let mut out = BufWriter::with_capacity(CHUNK_BYTES, Pipe(sender));
            let written =
                write(&mut out).and_then(|()| out.flush()).and_then(|()| out.get_ref().send(None));
            if let Err(error) = written {
                tracing::warn!(%error, "an export was cut short");
            }
        });
        Ok(Download(chunks))
    }
}

/// A download that does not reach its end breaks the connection, so it cannot pass for a whole file.
impl From<Download> for Body {
    fn from(Download(mut chunks): Download) -> Self {
        Self::from_stream(futures_util::stream::poll_fn(move |context| {
            chunks
                .poll_recv(context)
                .map(|chunk| chunk.ok_or(io::Error::other("cut short")).transpose())
        }))
    }
}
