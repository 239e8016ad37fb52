//! Joins the async relay to the synchronous world.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use abeam_protocol::UserId;
use abeam_protocol::stream::Downlink;
use parking_lot::Mutex;
use tokio::sync::Semaphore;
use tokio::task::JoinSet;
use tokio::time::{Instant, MissedTickBehavior};

use super::moorings::Load;
use super::outlet::Outlet;
use super::viewer::{Interest, ViewerId};
use super::world::{Input, World};
use crate::access::Onlooker;
use crate::app::App;
use crate::clock;

/// Leaves the store free for fixes when a crowd starts to watch at once.
const LOADS_AT_ONCE: usize = 4;
const LOAD_RETRY: Duration = Duration::from_secs(3);
/// About 30 ms of writing. Handing less than that to another core costs more than it saves.
const OUTLETS_A_TASK: usize = 2048;

/// Gathers inputs for the next tick. Sending never waits, and wakes nothing.
#[derive(Debug, Default)]
pub struct Hub {
    inputs: Mutex<Vec<Input>>,
    last_viewer: AtomicU64,
}

impl Hub {
    pub fn send(&self, input: Input) {
        self.inputs.lock().push(input);
    }

    /// Sends a message to each of a user's connections.
    pub fn tell(&self, user: UserId, message: &Downlink) {
        self.send(Input::Tell(user, message.encode()));
    }

    pub fn join(&self, onlooker: Onlooker, outlet: Arc<dyn Outlet>) -> Seat<'_> {
        let id = self.last_viewer.fetch_add(1, Ordering::Relaxed);
        self.send(Input::Join(id, onlooker, outlet));
        Seat { hub: self, id }
    }
}

/// A viewer's place in the world, given up when it is dropped.
#[derive(Debug)]
pub struct Seat<'a> {
    hub: &'a Hub,
    id: ViewerId,
}

impl Seat<'_> {
    pub fn watch(&self, interest: Interest) {
        self.hub.send(Input::Watch(self.id, interest));
    }
}

impl Drop for Seat<'_> {
    fn drop(&mut self) {
        self.hub.send(Input::Leave(self.id));
    }
}

impl App {
    /// Ticks the world for ever.
    pub async fn run_world(self: Arc<Self>) {
        let mut world = World::new(Arc::clone(&self.relations), self.config.gone_after);
        let mut ticks = tokio::time::interval(self.config.tick);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Skip);
        let (mut inputs, loaders) = (Vec::new(), Arc::new(Semaphore::new(LOADS_AT_ONCE)));
        loop {
            ticks.tick().await;
            let began = Instant::now();
            self.start_broadcasts();
            let now = clock::now();
            std::mem::swap(&mut inputs, &mut *self.hub.inputs.lock());
            inputs.drain(..).for_each(|input| world.handle(input, now));
            world.skies.review(now, |cell| Some(self.forecasts.present(cell, now)?.outlook()));
            self.metrics.resyncs.inc_by(world.tick(now) as u64);
            self.metrics.live_boats.set(world.boat_count() as i64);
            for load in world.take_loads() {
                tokio::spawn(Arc::clone(&self).load_buoys(load, Arc::clone(&loaders)));
            }
            if let Some(cluster) = &self.cluster {
                world.take_needs().into_iter().for_each(|topics| cluster.need(&topics));
            }
            flush(world.take_filled()).await;
            self.metrics.tick_seconds.observe(began.elapsed().as_secs_f64());
        }
    }

    /// Tries until the store answers, or nobody wants the answer.
    async fn load_buoys(self: Arc<Self>, load: Load, loaders: Arc<Semaphore>) {
        while let Some(_place) = load.unwanted.run_until_cancelled(loaders.acquire()).await {
            match self.buoys_in(load.cell).await {
                Ok(cards) => return self.hub.send(Input::BuoysLoaded(load, cards)),
                Err(_) => tokio::time::sleep(LOAD_RETRY).await,
            }
        }
    }
}

/// The tick writes to the sockets itself, on every core. Waking each connection's task to do it would
/// cost as much again.
async fn flush(outlets: Vec<Arc<dyn Outlet>>) {
    let mut outlets = outlets.into_iter();
    let mut tasks = JoinSet::new();
    while outlets.len() > OUTLETS_A_TASK {
        let share: Vec<_> = outlets.by_ref().take(OUTLETS_A_TASK).collect();
        tasks.spawn(async move { share.iter().for_each(|it| it.flush()) });
    }
    outlets.for_each(|it| it.flush());
    tasks.join_all().await;
}
