//! The writing half of a connection, which the tick and the connection's own task share.

use std::cell::RefCell;
use std::io;
use std::net::Shutdown;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use abeam_protocol::stream::Frame;
use bytes::Bytes;
use parking_lot::Mutex;
use prometheus_client::metrics::counter::Counter;
use tokio::io::AsyncWrite;
use tokio::net::tcp::OwnedWriteHalf;
use tokio::sync::Notify;

use crate::foundations::live::{FrameQueue, FrameSink};

/// The most that one write copies. The kernel holds little more than this unsent.
const WRITE_BYTES: usize = 32 << 10;

thread_local! {
    /// One for each thread, and not for each connection.
    static SCRATCH: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

#[derive(Debug)]
pub(crate) struct SocketWriter {
    socket: OwnedWriteHalf,
    queue: Mutex<FrameQueue>,
    /// Something is left in the queue, for the connection's task to send when it can.
    is_stuck: Notify,
    sent_bytes: Counter,
}

impl SocketWriter {
    pub(crate) fn new(socket: OwnedWriteHalf, sent_bytes: Counter) -> Self {
        Self { socket, queue: Mutex::default(), is_stuck: Notify::new(), sent_bytes }
    }

    pub(crate) fn send(&self, frame: impl Into<Frame>) {
        self.queue.lock().push(frame.into());
        self.flush();
    }

    pub(crate) fn is_clear(&self) -> bool {
        self.queue.lock().is_empty()
    }

    /// Waits until something is stuck, and then until the socket has taken some of it. Safe to cancel.
    pub(crate) async fn unstick(&self) -> io::Result<()> {
        loop {
            if self.is_clear() {
                self.is_stuck.notified().await;
                continue;
            }
            self.socket.writable().await?;
            if self.write(&mut self.queue.lock())? > 0 {
                return Ok(());
            }
        }
    }

    /// Sends what is queued, and then the end of the stream.
    pub(crate) async fn finish(&self) -> io::Result<()> {
        self.queue.lock().close();
        while !self.is_clear() {
            self.socket.writable().await?;
            self.write(&mut self.queue.lock())?;
        }
        socket2::SockRef::from(self.socket.as_ref()).shutdown(Shutdown::Write)
    }

    fn write(&self, queue: &mut FrameQueue) -> io::Result<usize> {
        let mut written = 0;
        SCRATCH.with_borrow_mut(|scratch| {
            while !queue.is_empty() {
                queue.peek(scratch, WRITE_BYTES);
                // Asking tokio whether the socket is ready costs a cache miss, and it nearly always is.
                // When it is not, the second try is how tokio comes to know.
                let sent = socket2::SockRef::from(self.socket.as_ref()).send(scratch);
                match sent.or_else(|_| self.socket.try_write(scratch)) {
                    Ok(bytes) => (queue.consume(bytes), written += bytes),
                    Err(error) if error.kind() == io::ErrorKind::WouldBlock => break,
                    Err(error) => return Err(error),
                };
            }
            self.sent_bytes.inc_by(written as u64);
            Ok(written)
        })
    }
}

impl FrameSink for SocketWriter {
    fn queue(&self) -> &Mutex<FrameQueue> {
        &self.queue
    }

    fn flush(&self) {
        let mut queue = self.queue.lock();
        // The connection's task meets the same error, and ends.
        if self.write(&mut queue).is_err() || !queue.is_empty() {
            self.is_stuck.notify_one();
        }
    }
}

/// What tungstenite writes its pings, pongs and close frames to. Each write is taken whole, so none
/// is cut by a frame of the tick's.
#[derive(Debug)]
pub(super) struct ControlFrames(pub Arc<SocketWriter>);

impl AsyncWrite for ControlFrames {
    fn poll_write(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.0.queue.lock().push_raw(Bytes::copy_from_slice(bytes));
        self.0.flush();
        Poll::Ready(Ok(bytes.len()))
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
