//! The world on a virtual clock. Tests assert on what each viewer's replica ends up holding.

mod behaviours;
mod convergence;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use abeam_nav::{Fix, LatLon, Time};
use abeam_protocol::api::Visibility;
use abeam_protocol::stream::{BoatCard, BuoyCard, Change, Frame, Replica, Watch};
use abeam_protocol::{BoatId, BuoyId, UserId};
use parking_lot::Mutex;

use super::buoy_cache::BuoyLoad;
use super::frame_queue::{FrameQueue, FrameSink};
use super::viewer::Interest;
use super::world::{BoatListing, Input, LiveWorld};
use crate::foundations::access::{Audiences, Relations, Requester};

const TICK_MS: i64 = 100;
const GONE_AFTER: Duration = Duration::from_secs(120);

struct TestWorld {
    world: LiveWorld,
    relations: Arc<Relations>,
    now: Time,
    boats: BTreeMap<u64, TestBoat>,
    clients: BTreeMap<u64, Client>,
    last_viewer: u64,
    /// What the store holds.
    buoys: BTreeMap<u64, BuoyCard>,
    /// Answers from the store that have been read, and are on their way to the world.
    loads: Vec<(BuoyLoad, Vec<BuoyCard>)>,
    store_is_slow: bool,
}

#[derive(Debug, Clone, Copy)]
struct TestBoat {
    owner: u64,
    visibility: Visibility,
    fix: Fix,
}

struct Client {
    viewer: u64,
    user: Option<u64>,
    watch: Watch,
    frames: Arc<Mutex<FrameQueue>>,
    stalled: bool,
    replica: Replica,
    /// Every change that the replica has reported.
    changes: Vec<Change>,
    received: Vec<Frame>,
}

impl FrameSink for Mutex<FrameQueue> {
    fn queue(&self) -> &Self {
        self
    }

    fn flush(&self) {}
}

impl TestWorld {
    fn new() -> Self {
        let relations = Arc::<Relations>::default();
        Self {
            world: LiveWorld::new(Arc::clone(&relations), GONE_AFTER),
            relations,
            now: "2026-06-01T12:00:00Z".parse().unwrap(),
            boats: BTreeMap::new(),
            clients: BTreeMap::new(),
            last_viewer: 0,
            buoys: BTreeMap::new(),
            loads: Vec::new(),
            store_is_slow: false,
        }
    }

    fn send(&mut self, input: Input) {
        self.world.handle(input, self.now);
    }

    fn launch(&mut self, boat: u64, owner: u64, visibility: Visibility, at: LatLon) {
        self.now = self.now.plus_ms(1);
        self.list(boat, TestBoat { owner, visibility, fix: Fix::new(self.now, at) });
    }

    fn list(&mut self, boat: u64, test_boat: TestBoat) {
        let owner = UserId(test_boat.owner);
        let card = BoatCard::new(BoatId(boat), "Tern", "ana");
        let audiences = Audiences::of(card.id, owner, test_boat.visibility, &self.relations);
        let listing = BoatListing { card, owner, audiences };
        self.boats.insert(boat, test_boat);
        self.send(Input::Boat(Arc::new(listing), test_boat.fix));
    }

    fn sail(&mut self, boat: u64, to: LatLon) {
        let TestBoat { owner, visibility, .. } = self.boats[&boat];
        self.launch(boat, owner, visibility, to);
    }

    fn show_to(&mut self, boat: u64, visibility: Visibility) {
        self.list(boat, TestBoat { visibility, ..self.boats[&boat] });
    }

    fn delete_boat(&mut self, boat: u64) {
        self.boats.remove(&boat);
        self.send(Input::BoatRemoved(BoatId(boat)));
    }

    fn ask(&mut self, from: u64, to: u64, asks: bool) {
        self.relations.set_asks(UserId(from), UserId(to), asks);
        self.send(Input::RelationsChanged(UserId(from)));
        self.send(Input::RelationsChanged(UserId(to)));
    }

    fn block(&mut self, from: u64, to: u64, blocks: bool) {
        self.relations.set_blocks(UserId(from), UserId(to), blocks);
        self.boats.clone().into_iter().for_each(|(boat, test_boat)| self.list(boat, test_boat));
        [from, to].into_iter().for_each(|user| self.send(Input::RelationsChanged(UserId(user))));
    }

    /// Drops, moves or takes away a buoy.
    fn set_buoy(&mut self, buoy: u64, at: Option<LatLon>) {
        self.buoys.remove(&buoy);
        let present = at.map(|at| {
            BuoyCard::new(BuoyId(buoy), 1, "note", at.lat(), at.lon(), "ana", self.now, "")
        });
        self.buoys.extend(present.clone().map(|card| (buoy, card)));
        self.send(Input::Buoy(BuoyId(buoy), present));
    }

    fn befriend(&mut self, one: u64, other: u64) {
        self.ask(one, other, true);
        self.ask(other, one, true);
    }

    /// Connects a client, or connects it again with the replica that it had.
    fn connect(&mut self, client: u64, user: Option<u64>, watch: Watch) {
        let replica = self.disconnect(client).unwrap_or_default();
        self.last_viewer += 1;
        let viewer = self.last_viewer;
        let frames = Arc::<Mutex<FrameQueue>>::default();
        self.send(Input::Join(
            viewer,
            user.map(UserId).map(Requester::User).unwrap_or_default(),
            frames.clone(),
        ));
        self.send(Input::Watch(viewer, Interest::try_from(&watch).unwrap()));
        let joined = Client {
            viewer,
            user,
            watch,
            frames,
            stalled: false,
            replica,
            changes: Vec::new(),
            received: Vec::new(),
        };
        self.clients.insert(client, joined);
    }

    fn disconnect(&mut self, client: u64) -> Option<Replica> {
        let client = self.clients.remove(&client)?;
        self.send(Input::Leave(client.viewer));
        Some(client.replica)
    }

    fn watch(&mut self, client: u64, watch: Watch) {
        self.send(Input::Watch(self.clients[&client].viewer, Interest::try_from(&watch).unwrap()));
        self.client(client).watch = watch;
    }

    fn client(&mut self, client: u64) -> &mut Client {
        self.clients.get_mut(&client).unwrap()
    }

    fn tick(&mut self) {
        self.now = self.now.plus_ms(TICK_MS);
        if !self.store_is_slow {
            for (load, cards) in std::mem::take(&mut self.loads) {
                self.send(Input::BuoysLoaded(load, cards));
            }
        }
        self.world.tick(self.now);
        for load in self.world.take_loads() {
            let cards = self
                .buoys
                .values()
                .filter(|card| load.cell.holds(spot_of(card)))
                .cloned()
                .collect();
            self.loads.push((load, cards));
        }
        for client in self.clients.values_mut().filter(|client| !client.stalled) {
            while let Some(frame) = client.frames.lock().pop() {
                let messages = Frame::decode(&frame.encode()).unwrap();
                client.changes.extend(client.replica.apply(&messages).unwrap());
                client.received.push(frame);
            }
        }
    }

    fn wait(&mut self, seconds: i64) {
        (0..seconds * 1000 / TICK_MS).for_each(|_| self.tick());
    }

    fn seen_by(&self, client: u64) -> Vec<u64> {
        self.clients[&client].replica.boats().map(|boat| boat.card.id.0).collect()
    }

    /// Whether the client holds the boat's newest fix, to the stream's precision.
    fn is_current(&self, client: u64, boat: u64) -> bool {
        let truth = self.boats[&boat].fix;
        self.clients[&client].replica.boat(BoatId(boat)).is_some_and(|seen| {
            seen.fix.time == truth.time && seen.fix.position.distance_m(truth.position) < 0.1
        })
    }
}

fn place(text: &str) -> LatLon {
    text.parse().unwrap()
}

fn spot_of(card: &BuoyCard) -> LatLon {
    LatLon::new(card.lat, card.lon).unwrap()
}
