//! The bounded queue between the tick and one viewer's socket.

use std::collections::VecDeque;
use std::fmt::Debug;

use abeam_protocol::stream::Frame;
use bytes::Bytes;
use parking_lot::Mutex;

/// Three seconds at the default tick. A viewer further behind is better off with the current state.
pub(super) const MOST_FRAMES: usize = 32;
/// A frame of any size is taken while less than this is waiting, so no snapshot is too large to send.
const MOST_BYTES: usize = 256 << 10;
/// About what a frame costs to keep, however little it says.
const LEAST_WEIGHT: usize = 256;

/// Where the tick puts a viewer's frames. Neither method waits.
pub(crate) trait FrameSink: Debug + Send + Sync {
    fn queue(&self) -> &Mutex<FrameQueue>;

    /// Sends as much of the queue as can go at once.
    fn flush(&self);
}

/// One WebSocket frame. Its blocks are shared with every other viewer that gets them.
#[derive(Debug)]
struct QueuedFrame {
    /// The WebSocket header and the array's, and how many of these bytes they take.
    head: ([u8; 15], u8),
    frame: Frame,
    bytes: usize,
}

impl QueuedFrame {
    fn of(frame: Frame) -> Self {
        let mut head = [0; 15];
        let count = frame.blocks().len();
        let mut used = 0;
        let mut put = |mark: u8, number: usize, width: usize| {
            head[used] = mark;
            head[used + 1..=used + width]
                .copy_from_slice(&(number as u64).to_be_bytes()[8 - width..]);
            used += 1 + width;
        };
        let array_bytes = if count < 16 { 1 } else { 5 };
        put(0x82, 0, 0);
        match array_bytes + frame.bytes() {
            length @ ..126 => put(length as u8, 0, 0),
            length @ ..0x1_0000 => put(126, length, 2),
            length => put(127, length, 8),
        }
        put(if count < 16 { 0x90 | count as u8 } else { 0xdd }, count, array_bytes - 1);
        Self { head: (head, used as u8), bytes: used + frame.bytes(), frame }
    }

    fn pieces(&self) -> impl Iterator<Item = &[u8]> {
        [&self.head.0[..self.head.1.into()]]
            .into_iter()
            .chain(self.frame.blocks().iter().map(|block| &block[..]))
    }

    fn weight(&self) -> usize {
        self.bytes.max(LEAST_WEIGHT)
    }
}

#[derive(Debug, Default)]
pub(crate) struct FrameQueue {
    frames: VecDeque<QueuedFrame>,
    /// How many bytes of the first frame have been sent.
    sent: usize,
    weight: usize,
    /// The weight of the heaviest frame since the queue was last empty.
    heaviest: usize,
    is_closed: bool,
}

impl FrameQueue {
    /// Queues a frame if there is room, and returns whether there was. Deltas wait behind a large snapshot for as long as they are less than
    /// another would be, or a slow link would never get anything but snapshots.
    pub(crate) fn offer(&mut self, frame: Frame) -> bool {
        let waiting = self.weight - self.frames.front().map_or(0, QueuedFrame::weight);
        let has_room =
            self.frames.len() < MOST_FRAMES && waiting < MOST_BYTES || waiting < self.heaviest;
        if has_room {
            self.push(frame);
        }
        has_room
    }

    /// Queues a reply, which is never dropped.
    pub(crate) fn push(&mut self, frame: Frame) {
        self.add(QueuedFrame::of(frame));
    }

    /// Queues bytes that are a whole WebSocket frame already.
    pub(crate) fn push_raw(&mut self, bytes: Bytes) {
        let mut frame = Frame::default();
        frame.push(bytes);
        self.add(QueuedFrame { head: ([0; 15], 0), bytes: frame.bytes(), frame });
    }

    fn add(&mut self, queued: QueuedFrame) {
        if !self.is_closed {
            self.weight += queued.weight();
            self.heaviest = self.heaviest.max(queued.weight());
            self.frames.push_back(queued);
        }
    }

    /// Makes the queue drop all that it is given from now on.
    pub(crate) fn close(&mut self) {
        self.is_closed = true;
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.frames.is_empty()
    }

    /// Whether the client asks for more replies than it reads.
    pub(crate) fn is_swamped(&self) -> bool {
        self.weight > 3 * self.heaviest.max(MOST_BYTES)
    }

    /// Fills `out` with the next bytes to send, up to `most`.
    pub(crate) fn peek(&self, out: &mut Vec<u8>, most: usize) {
        out.clear();
        let mut skip = self.sent;
        for piece in self.frames.iter().flat_map(QueuedFrame::pieces) {
            let rest = &piece[skip.min(piece.len())..];
            skip -= piece.len() - rest.len();
            out.extend_from_slice(&rest[..rest.len().min(most - out.len())]);
            if out.len() == most {
                return;
            }
        }
    }

    pub(crate) fn consume(&mut self, bytes: usize) {
        self.sent += bytes;
        while let Some(gone) = self.frames.pop_front_if(|queued| queued.bytes <= self.sent) {
            self.sent -= gone.bytes;
            self.weight -= gone.weight();
        }
        if self.frames.is_empty() {
            self.heaviest = 0;
            self.frames.shrink_to(4);
        }
    }

    #[cfg(test)]
    pub(crate) fn pop(&mut self) -> Option<Frame> {
        let (frame, bytes) =
            self.frames.front().map(|queued| (queued.frame.clone(), queued.bytes))?;
        self.consume(bytes);
        Some(frame)
    }
}

#[cfg(test)]
mod tests {
    use abeam_protocol::stream::{Downlink, Fault};
    use tokio_tungstenite::tungstenite::protocol::{Role, WebSocket};

    use super::*;

    fn frame(messages: usize, chars: usize) -> (Frame, Vec<Downlink>) {
        let mut frame = Frame::default();
        let all = vec![Downlink::Fault(Fault::new("x".repeat(chars))); messages];
        all.iter().for_each(|message| frame.push(message.encode()));
        (frame, all)
    }

    #[test]
    fn a_stock_client_reads_frames_of_every_size_however_the_writes_are_cut() {
        let sizes = (115..130).chain(65_522..65_536).map(|chars| (1, chars)).chain([
            (15, 1),
            (16, 1),
            (70_000, 0),
        ]);
        let (frames, mut queue): (Vec<_>, _) = (
            sizes.map(|(messages, chars)| frame(messages, chars)).collect(),
            FrameQueue::default(),
        );
        frames.iter().for_each(|(frame, _)| queue.push(frame.clone()));

        let mut wire = Vec::new();
        let mut piece = Vec::new();
        let mut dice = fastrand::Rng::with_seed(1);
        while !queue.is_empty() {
            queue.peek(&mut piece, 20_000);
            let written = dice.usize(1..=piece.len());
            wire.extend(&piece[..written]);
            queue.consume(written);
        }
        let mut client = WebSocket::from_raw_socket(std::io::Cursor::new(wire), Role::Client, None);
        for (_, messages) in frames {
            assert!(Frame::decode(&client.read().unwrap().into_data()).unwrap() == messages);
        }
    }

    #[test]
    fn more_deltas_may_wait_behind_a_large_snapshot() {
        let taken = |snapshot_bytes| {
            let mut queue = FrameQueue::default();
            assert!(queue.offer(frame(1, snapshot_bytes).0));
            (0..).take_while(|_| queue.offer(frame(1, 990).0)).count()
        };
        assert_eq!([taken(100), taken(1_000_000)], [MOST_FRAMES - 1, 1001]);
    }
}
