//! The domains and use cases on a virtual clock, with a store in memory and no sockets. Nothing here sleeps
//! for the time that a test lets pass.

mod fleet;
mod logbook;
mod records;
mod regattas;

use std::sync::Arc;
use std::time::Duration;

use abeam_nav::{Bearing, Fix, LatLon, Time};
use abeam_protocol::api::{NewBoat, Role, Visibility};
use abeam_protocol::{BoatId, UserId};
use parking_lot::Mutex;

use crate::config::Config;
use crate::domains::Domains;
use crate::domains::accounts::User;
use crate::domains::fleet::TrackQuery;
use crate::foundations::access::Requester;
use crate::foundations::cluster::Cluster;
use crate::foundations::idempotency::IdempotentRequest;
use crate::foundations::ids::new_id;
use crate::foundations::records::Records;
use crate::foundations::store::{Store, StoreLocation};
use crate::foundations::store_lease::StoreLease;
use crate::use_cases::apply_change::Memory;
use crate::use_cases::ingest;

struct TestRelay {
    domains: Arc<Domains>,
    clock: Arc<Mutex<Time>>,
    _memory: Arc<Memory>,
}

impl std::ops::Deref for TestRelay {
    type Target = Domains;

    fn deref(&self) -> &Domains {
        &self.domains
    }
}

impl TestRelay {
    async fn start() -> Self {
        let store = Store::open(&StoreLocation::Memory, None).await.unwrap();
        Self::on(store, "2020-06-01T12:00:00Z".parse().unwrap()).await
    }

    /// A relay with the same store and nothing else of this one's, as after a crash.
    async fn restarted(self) -> Self {
        Self::on(Store::clone(&self.records), self.now()).await
    }

    async fn on(store: Store, now: Time) -> Self {
        let config = Config::new(([127, 0, 0, 1], 0).into(), StoreLocation::Memory);
        let cluster = Arc::new(Cluster::alone());
        let lease = Arc::new(StoreLease::take(&store, false).await.unwrap());
        let records = Records::open(store, Arc::clone(&cluster), lease).await.unwrap();
        let domains = Arc::new(Domains::new(records, cluster, config.domain_settings()));
        let clock = Arc::new(Mutex::new(now));
        let read = Arc::clone(&clock);
        let memory = Memory::load(Arc::clone(&domains), move || *read.lock()).await.unwrap();
        Self { domains, clock, _memory: memory }
    }

    fn now(&self) -> Time {
        *self.clock.lock()
    }

    fn pass(&self, time: Duration) {
        let later = self.now() + time;
        *self.clock.lock() = later;
    }

    /// Adds a user with no password, since hashing one is slow.
    async fn user(&self, name: &str) -> UserId {
        let user = User::new(UserId(new_id()), name.into(), String::new(), Role::User);
        self.records.insert(&self.records.lock(user.id).await.unwrap(), &user).await.unwrap();
        user.id
    }

    async fn boat(&self, owner: UserId, visibility: Visibility) -> BoatId {
        let mut new = NewBoat::new("Tern");
        new.visibility = Some(visibility);
        self.add_boat(owner, new).await
    }

    async fn add_boat(&self, owner: UserId, new: NewBoat) -> BoatId {
        let request = IdempotentRequest::unique().unwrap();
        self.fleet.create(owner, request, new, self.now()).await.unwrap().id
    }

    async fn send(&self, boat: BoatId, fixes: Vec<Fix>) {
        ingest::admit(self, boat, fixes, self.now()).unwrap().1.await.unwrap();
    }

    /// Lets time pass while the boat sails north at 3 m/s, and then sends its fixes.
    async fn sail(&self, boat: BoatId, from_m: f64, time: Duration) {
        let fixes = northwards(self.now(), from_m, time);
        self.pass(time);
        self.send(boat, fixes).await;
    }

    /// The time of the boat's position, if the requester is shown one.
    fn shown(&self, requester: Requester, boat: BoatId) -> Option<Time> {
        Some(self.fleet.read(requester, boat, self.now()).ok()?.position?.time)
    }

    async fn track(&self, requester: Requester, boat: BoatId) -> Vec<Fix> {
        let query = TrackQuery { boat, requester, span: Time::MIN..=Time::MAX, raw: false };
        self.fleet.track(&query, 10_000, self.now()).await.unwrap().0
    }
}

/// A place so many metres north and east of a point off Barcelona.
fn at(north_m: f64, east_m: f64) -> LatLon {
    let origin = LatLon::new(41.3, 2.3).unwrap();
    origin.travel(Bearing::NORTH, north_m).travel(Bearing::from_degrees(90.0), east_m)
}

/// A fix every five seconds after `start`, at 3 m/s.
fn northwards(start: Time, from_m: f64, time: Duration) -> Vec<Fix> {
    let seconds = (5..=time.as_secs()).step_by(5).map(|second| second as f64);
    seconds
        .map(|second| Fix::new(start.plus_seconds(second), at(from_m + 3.0 * second, 0.0)))
        .collect()
}

fn minutes(count: u64) -> Duration {
    Duration::from_mins(count)
}
