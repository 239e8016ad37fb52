//! Whatever happens, each replica ends up with exactly what its user may see.

use std::collections::BTreeSet;

use abeam_nav::Bearing;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;

const USERS: u64 = 3;
const BOATS: u64 = 6;
const CLIENTS: u64 = 3;

/// Everything happens within `SPREAD_M` of these. Each such water spans many cells, and lies far
/// from the others, so a circle holds all of one water and nothing of any other.
const WATERS: [&str; 3] = ["41.37,2.21", "-16.5,180", "90,0"];
const SPREAD_M: f64 = 3900.0;
const RADII_M: [f64; 3] = [8000.0, 30_000.0, 120_000.0];

#[derive(Debug, Clone)]
enum Event {
    Sail(u64, LatLon),
    Show(u64, Visibility),
    Scrap(u64),
    Ask(u64, u64, bool),
    Block(u64, u64, bool),
    Moor(u64, Option<LatLon>),
    SlowStore(bool),
    Connect(u64, Option<u64>, Watch),
    Watch(u64, Watch),
    Disconnect(u64),
    Stall(u64, bool),
    /// Ticks in which every boat moves a little, which fills the queue of a stalled client.
    Race(u32),
    Wait(i64),
}

fn spot() -> impl Strategy<Value = LatLon> {
    (select(&WATERS[..]), 0.0..360.0, 0.0..SPREAD_M).prop_map(|(water, bearing, distance_m)| {
        place(water).travel(Bearing::from_degrees(bearing), distance_m)
    })
}

fn watch() -> impl Strategy<Value = Watch> {
    let follow = prop::option::weighted(0.3, (0..BOATS).prop_map(BoatId));
    (spot(), select(&RADII_M[..]), follow, any::<bool>()).prop_map(
        |(at, radius, follow, friends)| {
            let mut watch = Watch::around(at, radius);
            watch.follow = follow;
            watch.friends = friends;
            watch.buoys = true;
            watch
        },
    )
}

fn event() -> impl Strategy<Value = Event> {
    let asks = prop::bool::weighted(0.8);
    prop_oneof![
        8 => (0..BOATS, spot()).prop_map(|(boat, to)| Event::Sail(boat, to)),
        3 => (0..BOATS, select(Visibility::ALL)).prop_map(|(boat, to)| Event::Show(boat, to)),
        1 => (0..BOATS).prop_map(Event::Scrap),
        2 => (0..USERS, 1..USERS, prop::bool::weighted(0.3)).prop_map(|(a, b, on)| Event::Block(a, (a + b) % USERS, on)),
        5 => (0..BOATS, prop::option::weighted(0.7, spot())).prop_map(|(buoy, at)| Event::Moor(buoy, at)),
        2 => any::<bool>().prop_map(Event::SlowStore),
        5 => (0..USERS, 1..USERS, asks).prop_map(|(a, b, asks)| Event::Ask(a, (a + b) % USERS, asks)),
        3 => (0..CLIENTS, prop::option::weighted(0.8, 0..USERS), watch())
            .prop_map(|(client, user, watch)| Event::Connect(client, user, watch)),
        2 => (0..CLIENTS, watch()).prop_map(|(client, watch)| Event::Watch(client, watch)),
        1 => (0..CLIENTS).prop_map(Event::Disconnect),
        3 => (0..CLIENTS, any::<bool>()).prop_map(|(client, stall)| Event::Stall(client, stall)),
        6 => select(&[1, 1, 1, 2, 40][..]).prop_map(Event::Race),
        1 => select(&[6, 70][..]).prop_map(Event::Wait),
    ]
}

/// The rules, stated again with none of the relay's code.
#[derive(Default)]
struct Oracle {
    asks: BTreeSet<(u64, u64)>,
    blocks: BTreeSet<(u64, u64)>,
}

impl Oracle {
    fn is_close_to(&self, user: Option<u64>, owner: u64) -> bool {
        user.is_some_and(|user| {
            user == owner
                || self.asks.contains(&(user, owner)) && self.asks.contains(&(owner, user))
        })
    }

    fn allowed(&self, test: &TestWorld, user: Option<u64>) -> BTreeMap<u64, TestBoat> {
        let mut boats = test.boats.clone();
        let is_shunned = |owner| {
            user.is_some_and(|user| {
                self.blocks.contains(&(user, owner)) || self.blocks.contains(&(owner, user))
            })
        };
        boats.retain(|_, test_boat| !is_shunned(test_boat.owner));
        boats.retain(|_, test_boat| match test_boat.visibility {
            Visibility::Public => true,
            Visibility::Friends => self.is_close_to(user, test_boat.owner),
            _ => user == Some(test_boat.owner),
        });
        boats
    }

    /// `None` if the client follows a boat that it cannot see: its circle is wherever it lost it.
    fn expected(&self, test: &TestWorld, client: &Client) -> Option<Vec<u64>> {
        let mut boats = self.allowed(test, client.user);
        boats.retain(|_, test_boat| test_boat.fix.time + GONE_AFTER > test.now);
        let centre = match client.watch.follow {
            Some(followed) => boats.get(&followed.0)?.fix.position,
            None => client.watch.centre().unwrap()?,
        };
        boats.retain(|_, test_boat| {
            centre.distance_m(test_boat.fix.position) <= client.watch.radius_m
                || client.watch.friends && self.is_close_to(client.user, test_boat.owner)
        });
        Some(boats.into_keys().collect())
    }

    fn tick(&self, test: &mut TestWorld) {
        // A client that was stalled first reads frames from when it was still allowed more.
        let prompt = test
            .clients
            .iter()
            .filter(|(_, client)| client.frames.lock().is_empty() && !client.stalled);
        let prompt: Vec<_> = prompt.map(|(&id, _)| id).collect();
        test.tick();
        for id in prompt {
            let allowed = self.allowed(test, test.clients[&id].user);
            let leaked = test.seen_by(id).into_iter().find(|boat| !allowed.contains_key(boat));
            assert_eq!(leaked, None, "client {id}");
        }
    }

    fn play(&mut self, test: &mut TestWorld, event: Event) {
        match event {
            Event::Sail(boat, to) if test.boats.contains_key(&boat) => test.sail(boat, to),
            Event::Sail(boat, to) => test.launch(boat, boat % USERS, Visibility::Friends, to),
            Event::Show(boat, to) if test.boats.contains_key(&boat) => test.show_to(boat, to),
            Event::Scrap(boat) => test.delete_boat(boat),
            Event::Ask(from, to, asks) => {
                _ = if asks { self.asks.insert((from, to)) } else { self.asks.remove(&(from, to)) };
                test.ask(from, to, asks);
            }
            Event::Block(from, to, on) => {
                _ = if on {
                    self.blocks.insert((from, to))
                } else {
                    self.blocks.remove(&(from, to))
                };
                test.block(from, to, on);
            }
            Event::Moor(buoy, at) => test.set_buoy(buoy, at),
            Event::SlowStore(is_slow) => test.store_is_slow = is_slow,
            Event::Connect(client, user, watch) => test.connect(client, user, watch),
            Event::Watch(id, watch) if test.clients.contains_key(&id) => test.watch(id, watch),
            Event::Disconnect(client) => drop(test.disconnect(client)),
            Event::Stall(id, to) if test.clients.contains_key(&id) => test.client(id).stalled = to,
            Event::Race(ticks) => (0..ticks).for_each(|tick| {
                for (boat, test_boat) in test.boats.clone() {
                    let bearing = Bearing::from_degrees(f64::from(tick) * 100.0);
                    test.sail(boat, test_boat.fix.position.travel(bearing, 0.5));
                }
                self.tick(test);
            }),
            Event::Wait(seconds) => test.wait(seconds),
            _ => {}
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn every_replica_converges_on_what_its_user_may_see(
        events in prop::collection::vec(event(), 20..120),
    ) {
        let mut test = TestWorld::new();
        let mut oracle = Oracle::default();
        events.into_iter().for_each(|event| oracle.play(&mut test, event));

        test.clients.values_mut().for_each(|client| client.stalled = false);
        test.store_is_slow = false;
        test.wait(3);
        // Silent boats are looked for once a second, so let any that is just due be found.
        let is_due = |test_boat: &TestBoat, now: Time| (0.0..1.2).contains(&now.seconds_since(test_boat.fix.time + GONE_AFTER));
        while test.boats.values().any(|test_boat| is_due(test_boat, test.now)) {
            test.tick();
        }
        for (&id, client) in &test.clients {
            let seen = test.seen_by(id);
            prop_assert!(seen.iter().all(|&boat| test.is_current(id, boat)));
            let allowed = oracle.allowed(&test, client.user);
            prop_assert!(seen.iter().all(|boat| allowed.contains_key(boat)));
            if let Some(centre) = client.watch.centre().unwrap().filter(|_| client.watch.follow.is_none()) {
                let near = |card: &&BuoyCard| centre.distance_m(spot_of(card)) <= client.watch.radius_m;
                prop_assert!(client.replica.buoys().eq(test.buoys.values().filter(near)), "client {}", id);
            }
            if let Some(expected) = oracle.expected(&test, client) {
                prop_assert_eq!(seen, expected, "client {}", id);
            }
        }

        (0..CLIENTS).for_each(|client| drop(test.disconnect(client)));
        (0..BOATS).for_each(|boat| test.delete_boat(boat));
        test.tick();
        prop_assert!(test.world.is_empty(), "something leaked: {:?}", test.world);
    }
}
