//! Joins the async relay to the synchronous world.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::Mutex;
use tokio::time::MissedTickBehavior;

use super::outlet::Outlet;
use super::viewer::{Interest, ViewerId};
use super::world::{Input, World};
use crate::access::Onlooker;
use crate::app::App;
use crate::clock;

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

    pub fn join(&self, onlooker: Onlooker, outlet: Outlet) -> Seat<'_> {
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
    pub async fn run_world(&self) {
        let mut world = World::new(Arc::clone(&self.relations), self.config.gone_after);
        let mut ticks = tokio::time::interval(self.config.tick);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Skip);
        let mut inputs = Vec::new();
        loop {
            ticks.tick().await;
            let now = clock::now();
            std::mem::swap(&mut inputs, &mut *self.hub.inputs.lock());
            inputs.drain(..).for_each(|input| world.handle(input, now));
            self.metrics.resyncs.inc_by(world.tick(now) as u64);
            self.metrics.live_boats.set(world.boat_count() as i64);
        }
    }
}
