//! From the relay to a client: an array of messages in each WebSocket frame.

#![expect(clippy::too_many_arguments, reason = "a record's `new` takes each required field")]

use abeam_nav::Time;
use bytes::Bytes;
use serde_bytes::ByteBuf;

use super::codec::{self, DecodeError, messages, records};
use super::race::RaceUpdate;
use super::sample::{Gauges, Sample, Step};
use super::weather::LocalWeather;
use crate::api::{Colour, Look};
use crate::{BoatId, BuoyId, NoticeId, RouteId};

/// Names a group of boats or buoys for the life of one connection.
pub type GroupId = u64;

messages! {
    pub enum Downlink {
        Welcome(Welcome) = 0,
        Pong(Pong) = 1,
        /// A message was understood but refused. The connection stays open.
        Fault(Fault) = 2,
        Ack(Ack) = 3,
        Retry(Retry) = 4,
        Snapshot(Snapshot) = 6,
        Delta(Delta) = 7,
        /// Forget this group.
        Forget(Forget) = 8,
        Buoys(BuoyUpdate) = 10,
        Notice(NewNotice) = 11,
        Route(RouteUpdate) = 12,
        Steering(Steering) = 13,
        Outlook(LocalWeather) = 14,
        Race(RaceUpdate) = 15,
        ..
        /// Forget every group. The rest of the frame holds the current state.
        Reset = 5,
        /// This frame completes the answer to the latest watch.
        Watching = 9,
    }
}

impl Downlink {
    /// Encodes the message as a block, which any number of frames can share.
    pub fn encode(&self) -> Bytes {
        codec::encode(self).into()
    }
}

records! {
    pub struct Welcome {
        pub version: u32,
        pub time: Time,
        pub tick_ms: u64,
        /// A boat whose newest fix is older than this is shown as stale.
        pub stale_after_ms: u64,
        ..
        /// Whose token the hello held.
        pub username: Option<String>,
        /// Whose tracker key or share link the hello held.
        pub boat: Option<BoatCard>,
    }

    pub struct Pong {
        pub nonce: u64,
        pub time: Time,
        ..
    }

    pub struct Fault {
        pub detail: String,
        ..
    }

    /// The batch is dealt with: every fix that is not listed as rejected is stored for good.
    pub struct Ack {
        pub batch: u64,
        pub rejected: Vec<Rejection>,
        ..
    }

    /// A fix that will never be taken.
    pub struct Rejection {
        /// Its place in the batch, from zero.
        pub index: usize,
        pub reason: String,
        ..
    }

    /// The batch may not have been stored. Send it again later.
    pub struct Retry {
        pub batch: u64,
        pub detail: String,
        ..
    }

    /// All of a group.
    pub struct Snapshot {
        pub group: GroupId,
        pub entries: Vec<GroupEntry>,
        ..
    }

    /// What changed in a group. Apply `left`, then `entries`, then the moves.
    pub struct Delta {
        pub group: GroupId,
        /// One bit for each slot, lowest bit first, set if its boat moved.
        pub(super) moved: ByteBuf,
        /// Six numbers for each set bit.
        pub(super) residuals: Vec<u64>,
        ..
        pub(super) entries: Vec<GroupEntry>,
        pub(super) left: Vec<u32>,
        /// The slots whose gauges have changed with their move.
        pub(super) gauges: Vec<(u32, Gauges)>,
    }

    pub struct Forget {
        pub group: GroupId,
        ..
    }

    /// A boat in a slot of a group, with all that is needed to apply its next move.
    pub struct GroupEntry {
        pub(super) slot: u32,
        pub(super) card: BoatCard,
        pub(super) sample: Sample,
        pub(super) step: Step,
        ..
        pub(super) gauges: Gauges,
    }

    /// What is known of a boat apart from where it is.
    pub struct BoatCard {
        pub id: BoatId,
        #[new(into)]
        pub name: String,
        /// The owner's username.
        #[new(into)]
        pub owner: String,
        ..
        /// Its positions are made up, and must be shown as such.
        pub simulated: bool,
        pub route: Option<ActiveRoute>,
        /// Set for a vessel that is known by AIS, and must be shown as such. It has no owner.
        pub mmsi: Option<u32>,
        /// A [`Model`](crate::api::Model), or one from a later version.
        model: Option<String>,
        hull_colour: Option<[u8; 3]>,
        sail_colour: Option<[u8; 3]>,
        sail_number: Option<String>,
    }

    /// The route that a boat follows. Those who may see it fetch it from the API.
    #[derive(Copy)]
    pub struct ActiveRoute {
        pub id: RouteId,
        pub revision: u64,
        /// The index of the waypoint ahead. After the last, it is the number of waypoints.
        pub next: usize,
        ..
    }

    /// Buoys that are new or changed in a group, and those that have left it.
    pub struct BuoyUpdate {
        pub group: GroupId,
        pub buoys: Vec<BuoyCard>,
        ..
        pub gone: Vec<BuoyId>,
    }

    /// Enough of a buoy to draw it. The API has the rest.
    pub struct BuoyCard {
        pub id: BuoyId,
        /// It rises with every change, a confirmation or a photo included.
        pub revision: u64,
        /// A [`BuoyKind`](crate::api::BuoyKind), or a kind from a later version.
        #[new(into)]
        pub kind: String,
        pub lat: f64,
        pub lon: f64,
        #[new(into)]
        pub author: String,
        pub observed: Time,
        /// The start of its text.
        #[new(into)]
        pub text: String,
        ..
        /// Its clarity or its grade, in a word.
        pub reading: Option<String>,
    }

    /// Something has arrived in the user's inbox.
    pub struct NewNotice {
        pub id: NoticeId,
        pub text: String,
        ..
        pub buoy: Option<BuoyId>,
    }

    /// A route of the user's or of a friend's is new or changed.
    pub struct RouteUpdate {
        pub id: RouteId,
        ..
        /// `None` if it is deleted, or the user may no longer see it.
        pub revision: Option<u64>,
    }

    /// For its owner, with each fix of a boat that has a waypoint ahead.
    pub struct Steering {
        pub boat: BoatId,
        pub bearing_deg: f64,
        pub distance_m: f64,
        /// Positive to starboard of the track.
        pub cross_track_m: f64,
        pub remaining_m: f64,
        ..
        pub next_eta: Option<Time>,
        pub eta: Option<Time>,
    }
}

impl BoatCard {
    pub fn look(&self) -> Look {
        Look {
            model: self.model.as_ref().and_then(|model| model.parse().ok()),
            hull_colour: self.hull_colour.map(Colour),
            sail_colour: self.sail_colour.map(Colour),
            sail_number: self.sail_number.clone(),
        }
    }

    pub fn with_look(self, look: &Look) -> Self {
        Self {
            model: look.model.map(|model| model.to_string()),
            hull_colour: look.hull_colour.map(|colour| colour.0),
            sail_colour: look.sail_colour.map(|colour| colour.0),
            sail_number: look.sail_number.clone(),
            ..self
        }
    }
}

/// Encoded messages that are sent, and applied, as one.
#[derive(Debug, Clone, Default)]
pub struct Frame {
    blocks: Vec<Bytes>,
}

impl Frame {
    /// Adds one encoded message without copying it.
    pub fn push(&mut self, block: Bytes) {
        self.blocks.push(block);
    }

    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    pub fn blocks(&self) -> &[Bytes] {
        &self.blocks
    }

    /// The size of the messages.
    pub fn bytes(&self) -> usize {
        self.blocks.iter().map(Bytes::len).sum()
    }

    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.bytes() + 5);
        // Writing to a Vec cannot fail.
        let _ = rmp::encode::write_array_len(&mut bytes, self.blocks.len() as u32);
        self.blocks.iter().for_each(|block| bytes.extend_from_slice(block));
        bytes
    }

    pub fn decode(bytes: &[u8]) -> Result<Vec<Downlink>, DecodeError> {
        codec::decode(bytes)
    }
}

impl From<Downlink> for Frame {
    fn from(message: Downlink) -> Self {
        Self { blocks: vec![message.encode()] }
    }
}
