//! The bounded queue between the tick and one viewer's socket.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use abeam_protocol::stream::Frame;
use tokio::sync::mpsc;

/// Three seconds at the default tick. A viewer further behind is better off with the current state.
pub const MOST_FRAMES: usize = 32;
/// A frame of any size is taken while less than this is waiting, so no snapshot is too large to send.
const MOST_BYTES: usize = 256 << 10;

pub fn outlet() -> (Outlet, Frames) {
    let (sender, receiver) = mpsc::channel(MOST_FRAMES);
    let bytes = Arc::default();
    (Outlet { sender, bytes: Arc::clone(&bytes) }, Frames { receiver, bytes })
}

/// The tick's end. It never waits.
#[derive(Debug)]
pub struct Outlet {
    sender: mpsc::Sender<Frame>,
    bytes: Arc<AtomicUsize>,
}

impl Outlet {
    /// Whether there was room for the frame.
    pub fn offer(&self, frame: Frame) -> bool {
        let has_room = self.bytes.load(Ordering::Relaxed) < MOST_BYTES;
        let Some(place) = self.sender.try_reserve().ok().filter(|_| has_room) else { return false };
        self.bytes.fetch_add(frame.bytes(), Ordering::Relaxed);
        place.send(frame);
        true
    }

    pub fn is_drained(&self) -> bool {
        self.sender.capacity() == MOST_FRAMES
    }
}

/// The socket's end.
#[derive(Debug)]
pub struct Frames {
    receiver: mpsc::Receiver<Frame>,
    bytes: Arc<AtomicUsize>,
}

impl Frames {
    pub async fn next(&mut self) -> Option<Frame> {
        let frame = self.receiver.recv().await?;
        self.bytes.fetch_sub(frame.bytes(), Ordering::Relaxed);
        Some(frame)
    }

    #[cfg(test)]
    pub fn is_empty(&self) -> bool {
        self.receiver.is_empty()
    }
}
