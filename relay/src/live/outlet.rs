//! The bounded queue between the tick and one viewer's socket.

use std::collections::VecDeque;
use std::fmt::Debug;

use abeam_protocol::stream::Frame;
use bytes::Bytes;
use parking_lot::Mutex;

/// Three seconds at the default tick. A viewer further behind is better off with the current state.
pub const MOST_FRAMES: usize = 32;
/// A frame of any size is taken while less than this is waiting, so no snapshot is too large to send.
const MOST_BYTES: usize = 256 << 10;
/// About what a frame costs to keep, however little it says.
const LEAST_WEIGHT: usize = 256;

/// Where the tick puts a viewer's frames. Neither method waits.
pub trait Outlet: Debug + Send + Sync {
    fn queue(&self) -> &Mutex<Queue>;

    /// Sends as much of the queue as can go at once.
    fn flush(&self);
}

/// One WebSocket frame. Its blocks are shared with every other viewer that gets them.
#[derive(Debug)]
struct Parcel {
    /// The WebSocket header and the array's, and how many of these bytes they take.
    head: ([u8; 15], u8),
    frame: Frame,
    bytes: usize,
}

impl Parcel {
    fn of(frame: Frame) -> Self {
        let (mut head, count) = ([0; 15], frame.blocks().len());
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
            .chain(self.frame.blocks().iter().map(|it| &it[..]))
    }

    fn weight(&self) -> usize {
        self.bytes.max(LEAST_WEIGHT)
    }
}

#[derive(Debug, Default)]
pub struct Queue {
    parcels: VecDeque<Parcel>,
    /// How much of the first has gone.
    sent: usize,
    weight: usize,
    /// Of those since it was last empty.
    heaviest: usize,
    is_closed: bool,
}

impl Queue {
    /// Whether there was room. Deltas wait behind a large snapshot for as long as they are less than
    /// another would be, or a slow link would never get anything but snapshots.
    pub fn offer(&mut self, frame: Frame) -> bool {
        let waiting = self.weight - self.parcels.front().map_or(0, Parcel::weight);
        let has_room =
            self.parcels.len() < MOST_FRAMES && waiting < MOST_BYTES || waiting < self.heaviest;
        if has_room {
            self.push(frame);
        }
        has_room
    }

    /// For a reply, which is never dropped.
    pub fn push(&mut self, frame: Frame) {
        self.add(Parcel::of(frame));
    }

    /// For what is a whole WebSocket frame already.
    pub fn push_raw(&mut self, bytes: Bytes) {
        let mut frame = Frame::default();
        frame.push(bytes);
        self.add(Parcel { head: ([0; 15], 0), bytes: frame.bytes(), frame });
    }

    fn add(&mut self, parcel: Parcel) {
        if !self.is_closed {
            self.weight += parcel.weight();
            self.heaviest = self.heaviest.max(parcel.weight());
            self.parcels.push_back(parcel);
        }
    }

    /// It takes nothing more.
    pub fn close(&mut self) {
        self.is_closed = true;
    }

    pub fn is_empty(&self) -> bool {
        self.parcels.is_empty()
    }

    /// The client asks for more replies than it reads.
    pub fn is_swamped(&self) -> bool {
        self.weight > 3 * self.heaviest.max(MOST_BYTES)
    }

    /// Fills `out` with the next bytes to send, up to `most`.
    pub fn peek(&self, out: &mut Vec<u8>, most: usize) {
        out.clear();
        let mut skip = self.sent;
        for piece in self.parcels.iter().flat_map(Parcel::pieces) {
            let rest = &piece[skip.min(piece.len())..];
            skip -= piece.len() - rest.len();
            out.extend_from_slice(&rest[..rest.len().min(most - out.len())]);
            if out.len() == most {
                return;
            }
        }
    }

    pub fn consume(&mut self, bytes: usize) {
        self.sent += bytes;
        while let Some(gone) = self.parcels.pop_front_if(|it| it.bytes <= self.sent) {
            self.sent -= gone.bytes;
            self.weight -= gone.weight();
        }
        if self.parcels.is_empty() {
            self.heaviest = 0;
            self.parcels.shrink_to(4);
        }
    }

    #[cfg(test)]
    pub fn pop(&mut self) -> Option<Frame> {
        let (frame, bytes) = self.parcels.front().map(|it| (it.frame.clone(), it.bytes))?;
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
        let (mut frame, all) =
            (Frame::default(), vec![Downlink::Fault(Fault::new("x".repeat(chars))); messages]);
        all.iter().for_each(|it| frame.push(it.encode()));
        (frame, all)
    }

    #[test]
    fn a_stock_client_reads_frames_of_every_size_however_the_writes_are_cut() {
        let sizes = (115..130).chain(65_522..65_536).map(|chars| (1, chars)).chain([
            (15, 1),
            (16, 1),
            (70_000, 0),
        ]);
        let (frames, mut queue): (Vec<_>, _) =
            (sizes.map(|it| frame(it.0, it.1)).collect(), Queue::default());
        frames.iter().for_each(|it| queue.push(it.0.clone()));

        let (mut wire, mut piece, mut dice) = (Vec::new(), Vec::new(), fastrand::Rng::with_seed(1));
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
            let mut queue = Queue::default();
            assert!(queue.offer(frame(1, snapshot_bytes).0));
            (0..).take_while(|_| queue.offer(frame(1, 990).0)).count()
        };
        assert_eq!([taken(100), taken(1_000_000)], [MOST_FRAMES - 1, 1001]);
    }
}
