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

use super::moorings::Load;
use super::world::World;
use super::*;
use crate::access::{Audiences, Onlooker};
use crate::relations::Relations;

const TICK_MS: i64 = 100;
const GONE_AFTER: Duration = Duration::from_secs(120);

struct Harbour {
    world: World,
    relations: Arc<Relations>,
    now: Time,
    boats: BTreeMap<u64, Hull>,
    clients: BTreeMap<u64, Client>,
    last_seat: u64,
    /// What the store holds.
    buoys: BTreeMap<u64, BuoyCard>,
    /// Answers from the store that have been read, and are on their way to the world.
    loads: Vec<(Load, Vec<BuoyCard>)>,
    store_is_slow: bool,
}

#[derive(Debug, Clone, Copy)]
struct Hull {
    owner: u64,
    visibility: Visibility,
    fix: Fix,
}

struct Client {
    seat: u64,
    user: Option<u64>,
    watch: Watch,
    frames: Arc<Mutex<Queue>>,
    stalled: bool,
    replica: Replica,
    /// Every change that the replica has reported.
    changes: Vec<Change>,
    received: Vec<Frame>,
}

impl Outlet for Mutex<Queue> {
    fn queue(&self) -> &Self {
        self
    }

    fn flush(&self) {}
}

impl Harbour {
    fn new() -> Self {
        let relations = Arc::<Relations>::default();
        Self {
            world: World::new(Arc::clone(&relations), GONE_AFTER),
            relations,
            now: "2026-06-01T12:00:00Z".parse().unwrap(),
            boats: BTreeMap::new(),
            clients: BTreeMap::new(),
            last_seat: 0,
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
        self.list(boat, Hull { owner, visibility, fix: Fix::new(self.now, at) });
    }

    fn list(&mut self, boat: u64, hull: Hull) {
        let (owner, card) = (UserId(hull.owner), BoatCard::new(BoatId(boat), "Tern", "ana"));
        let audiences = Audiences::of(card.id, owner, hull.visibility, &self.relations);
        let listing = Listing { card, owner, audiences };
        self.boats.insert(boat, hull);
        self.send(Input::Boat(Arc::new(listing), hull.fix));
    }

    fn sail(&mut self, boat: u64, to: LatLon) {
        let Hull { owner, visibility, .. } = self.boats[&boat];
        self.launch(boat, owner, visibility, to);
    }

    fn show_to(&mut self, boat: u64, visibility: Visibility) {
        self.list(boat, Hull { visibility, ..self.boats[&boat] });
    }

    fn scrap(&mut self, boat: u64) {
        self.boats.remove(&boat);
        self.send(Input::BoatRemoved(BoatId(boat)));
    }

    fn ask(&mut self, from: u64, to: u64, asks: bool) {
        self.relations.set_asks(UserId(from), UserId(to), asks);
        self.send(Input::Reconsider(UserId(from)));
        self.send(Input::Reconsider(UserId(to)));
    }

    fn block(&mut self, from: u64, to: u64, blocks: bool) {
        self.relations.set_blocks(UserId(from), UserId(to), blocks);
        self.boats.clone().into_iter().for_each(|(boat, hull)| self.list(boat, hull));
        [from, to].into_iter().for_each(|user| self.send(Input::Reconsider(UserId(user))));
    }

    /// Drops, moves or takes away a buoy.
    fn moor(&mut self, buoy: u64, at: Option<LatLon>) {
        let former = self.buoys.remove(&buoy).map(|card| spot_of(&card));
        let present = at.map(|at| {
            BuoyCard::new(BuoyId(buoy), 1, "note", at.lat(), at.lon(), "ana", self.now, "")
        });
        self.buoys.extend(present.clone().map(|card| (buoy, card)));
        self.send(Input::Buoy { id: BuoyId(buoy), former, present });
    }

    fn befriend(&mut self, one: u64, other: u64) {
        self.ask(one, other, true);
        self.ask(other, one, true);
    }

    /// Connects a client, or connects it again with the replica that it had.
    fn connect(&mut self, client: u64, user: Option<u64>, watch: Watch) {
        let replica = self.disconnect(client).unwrap_or_default();
        self.last_seat += 1;
        let (seat, frames) = (self.last_seat, Arc::<Mutex<Queue>>::default());
        self.send(Input::Join(
            seat,
            user.map(UserId).map(Onlooker::User).unwrap_or_default(),
            frames.clone(),
        ));
        self.send(Input::Watch(seat, Interest::try_from(&watch).unwrap()));
        let (stalled, changes, received) = Default::default();
        let joined = Client { seat, user, watch, frames, stalled, replica, changes, received };
        self.clients.insert(client, joined);
    }

    fn disconnect(&mut self, client: u64) -> Option<Replica> {
        let client = self.clients.remove(&client)?;
        self.send(Input::Leave(client.seat));
        Some(client.replica)
    }

    fn watch(&mut self, client: u64, watch: Watch) {
        self.send(Input::Watch(self.clients[&client].seat, Interest::try_from(&watch).unwrap()));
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
