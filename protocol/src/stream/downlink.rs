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
    /// A message from the relay to a client.
    pub enum Downlink {
        /// The answer to the hello, and the first message of every connection.
        Welcome(Welcome) = 0,
        /// The answer to a ping.
        Pong(Pong) = 1,
        /// A message was understood but refused. The connection stays open.
        Fault(Fault) = 2,
        /// The relay has dealt with a batch of fixes.
        Ack(Ack) = 3,
        /// The relay could not store a batch of fixes.
        Retry(Retry) = 4,
        /// The whole of a group of boats.
        Snapshot(Snapshot) = 6,
        /// The changes to a group of boats since its last snapshot or delta.
        Delta(Delta) = 7,
        /// The client is to forget a group.
        Forget(Forget) = 8,
        /// The changes to a group of buoys.
        Buoys(BuoyUpdate) = 10,
        /// A notice has arrived in the user's inbox.
        Notice(NewNotice) = 11,
        /// A route that the user may see has changed.
        Route(RouteUpdate) = 12,
        /// The way to the next waypoint, for one of the user's own boats.
        Steering(Steering) = 13,
        /// The weather and the sea at the centre of the watch.
        Outlook(LocalWeather) = 14,
        /// The standings of the race that is watched.
        Race(RaceUpdate) = 15,
        ..
        /// The client is to forget every group. The rest of the frame holds the current state.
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
    /// What the relay tells a client that has connected.
    pub struct Welcome {
        /// The version of the stream that the relay will speak.
        pub version: u32,
        /// The time by the relay's clock.
        pub time: Time,
        /// How many milliseconds pass between one frame and the next.
        pub tick_ms: u64,
        /// A boat whose newest fix is older than this is shown as stale.
        pub stale_after_ms: u64,
        ..
        /// The name of the user whose token the hello held, if it held one.
        pub username: Option<String>,
        /// The boat whose tracker key or share link the hello held, if it held one.
        pub boat: Option<BoatCard>,
    }

    /// The answer to a [`Ping`](super::Ping), from which a client learns the relay's time.
    pub struct Pong {
        /// The number that the ping had.
        pub nonce: u64,
        /// The time by the relay's clock.
        pub time: Time,
        ..
    }

    /// The relay's refusal of one message.
    pub struct Fault {
        /// Why the message was refused, in words for the user.
        pub detail: String,
        ..
    }

    /// The batch is dealt with: every fix that is not listed as rejected is stored for good.
    pub struct Ack {
        /// The id of the batch.
        pub batch: u64,
        /// The fixes of the batch that were not taken.
        pub rejected: Vec<Rejection>,
        ..
    }

    /// A fix that will never be taken.
    pub struct Rejection {
        /// The fix's place in the batch, from zero.
        pub index: usize,
        /// Why the fix was rejected, in words for the user.
        pub reason: String,
        ..
    }

    /// The batch may not have been stored. Send it again later.
    pub struct Retry {
        /// The id of the batch.
        pub batch: u64,
        /// What went wrong, in words for the user.
        pub detail: String,
        ..
    }

    /// The whole of a group of boats. It replaces whatever the client held of that group.
    pub struct Snapshot {
        /// The group that this is.
        pub group: GroupId,
        /// Every boat in the group.
        pub entries: Vec<GroupEntry>,
        ..
    }

    /// What changed in a group. Apply `left`, then `entries`, then the moves.
    pub struct Delta {
        /// The group that has changed.
        pub group: GroupId,
        /// One bit for each slot, lowest bit first, set if its boat moved.
        pub(super) moved: ByteBuf,
        /// Six numbers for each set bit.
        pub(super) residuals: Vec<u64>,
        ..
        /// The boats that have joined the group, or have a new card.
        pub(super) entries: Vec<GroupEntry>,
        /// The slots whose boats have left the group.
        pub(super) left: Vec<u32>,
        /// The slots whose gauges have changed with their move.
        pub(super) gauges: Vec<(u32, Gauges)>,
    }

    /// The end of a group, for this client. Its boats and buoys may still be in other groups.
    pub struct Forget {
        /// The group to forget.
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
        /// The boat's id.
        pub id: BoatId,
        /// The boat's name.
        #[new(into)]
        pub name: String,
        /// The owner's username.
        #[new(into)]
        pub owner: String,
        ..
        /// Whether the boat's positions are made up. It must then be shown as such.
        pub simulated: bool,
        /// The route that the boat follows, if it follows one.
        pub route: Option<ActiveRoute>,
        /// The MMSI of a vessel that is known by AIS. Such a vessel has no owner, and must be shown
        /// as AIS.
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
        /// The route's id.
        pub id: RouteId,
        /// The route's revision. When it changes, fetch the route again.
        pub revision: u64,
        /// The index of the waypoint ahead. After the last, it is the number of waypoints.
        pub next: usize,
        ..
    }

    /// Buoys that are new or changed in a group, and those that have left it.
    pub struct BuoyUpdate {
        /// The group that has changed.
        pub group: GroupId,
        /// The buoys that are new or changed.
        pub buoys: Vec<BuoyCard>,
        ..
        /// The buoys that have left the group.
        pub gone: Vec<BuoyId>,
    }

    /// Enough of a buoy to draw it. The API has the rest.
    pub struct BuoyCard {
        /// The buoy's id.
        pub id: BuoyId,
        /// A number that rises with every change to the buoy, a confirmation or a photo included.
        pub revision: u64,
        /// A [`BuoyKind`](crate::api::BuoyKind), or a kind from a later version.
        #[new(into)]
        pub kind: String,
        /// The latitude in degrees, positive to the north.
        pub lat: f64,
        /// The longitude in degrees, positive to the east.
        pub lon: f64,
        /// The username of whoever dropped the buoy.
        #[new(into)]
        pub author: String,
        /// When the author saw what the buoy reports.
        pub observed: Time,
        /// The start of the buoy's text.
        #[new(into)]
        pub text: String,
        ..
        /// The buoy's clarity or its grade in one word, if it has either.
        pub reading: Option<String>,
    }

    /// Something has arrived in the user's inbox.
    pub struct NewNotice {
        /// The notice's id.
        pub id: NoticeId,
        /// The message, in words for the user.
        pub text: String,
        ..
        /// The buoy that the notice is about, if it is about one.
        pub buoy: Option<BuoyId>,
    }

    /// A route of the user's or of a friend's is new or changed.
    pub struct RouteUpdate {
        /// The route's id.
        pub id: RouteId,
        ..
        /// The route's new revision. It is `None` if the route is deleted, or the user may no
        /// longer see it.
        pub revision: Option<u64>,
    }

    /// The way to a boat's next waypoint. The owner gets one with each fix of a boat that has a
    /// waypoint ahead.
    pub struct Steering {
        /// The boat that is steering.
        pub boat: BoatId,
        /// The bearing of the next waypoint, in degrees true.
        pub bearing_deg: f64,
        /// The distance to the next waypoint, in metres.
        pub distance_m: f64,
        /// How many metres the boat is off the leg, positive to starboard.
        pub cross_track_m: f64,
        /// The distance to the last waypoint by way of the others, in metres.
        pub remaining_m: f64,
        ..
        /// When the boat should reach the next waypoint. It is `None` while the boat is not
        /// closing.
        pub next_eta: Option<Time>,
        /// When the boat should reach the last waypoint. It is `None` while the boat is not
        /// closing.
        pub eta: Option<Time>,
    }
}

impl BoatCard {
    /// How the boat is drawn. A model from a later version counts as not chosen.
    pub fn look(&self) -> Look {
        Look {
            model: self.model.as_ref().and_then(|model| model.parse().ok()),
            hull_colour: self.hull_colour.map(Colour),
            sail_colour: self.sail_colour.map(Colour),
            sail_number: self.sail_number.clone(),
        }
    }

    /// The same card with another look.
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
    /// The encoded messages, in order.
    blocks: Vec<Bytes>,
}

impl Frame {
    /// Adds one encoded message without copying it.
    pub fn push(&mut self, block: Bytes) {
        self.blocks.push(block);
    }

    /// Whether the frame has no messages.
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    /// The encoded messages, in order.
    pub fn blocks(&self) -> &[Bytes] {
        &self.blocks
    }

    /// The size of the messages in bytes, without the array's header.
    pub fn bytes(&self) -> usize {
        self.blocks.iter().map(Bytes::len).sum()
    }

    /// The whole frame as one MessagePack array, which is the payload of a WebSocket message.
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.bytes() + 5);
        // Writing to a Vec cannot fail.
        let _ = rmp::encode::write_array_len(&mut bytes, self.blocks.len() as u32);
        self.blocks.iter().for_each(|block| bytes.extend_from_slice(block));
        bytes
    }

    /// Reads the messages in the payload of one WebSocket message.
    pub fn decode(bytes: &[u8]) -> Result<Vec<Downlink>, DecodeError> {
        codec::decode(bytes)
    }
}

impl From<Downlink> for Frame {
    fn from(message: Downlink) -> Self {
        Self { blocks: vec![message.encode()] }
    }
}
