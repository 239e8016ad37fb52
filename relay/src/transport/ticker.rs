//! Drives the live world by the clock, and does for it what needs the store or a socket.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::Semaphore;
use tokio::task::JoinSet;
use tokio::time::{Instant, Interval, MissedTickBehavior, sleep};

use crate::domains::regattas::Broadcast;
use crate::foundations::clock;
use crate::foundations::live::{BuoyLoad, FrameSink, Input, LiveWorld};
use crate::transport::state::RelayState;

/// This leaves the store free for fixes when a crowd starts to watch at once.
const LOADS_AT_ONCE: usize = 4;
/// How long a load of buoys or a broadcast waits after the store has failed it.
const RETRY: Duration = Duration::from_secs(3);
/// This is about 30 ms of writing. Handing less than that to another core costs more than it saves.
const SINKS_PER_TASK: usize = 2048;

/// Ticks the world for as long as the relay may use the store.
pub(crate) async fn run(app: Arc<RelayState>) {
    let mut world = LiveWorld::new(Arc::clone(&app.relations), app.config.gone_after);
    let mut ticks = ticks(&app);
    let mut inputs = Vec::new();
    let loaders = Arc::new(Semaphore::new(LOADS_AT_ONCE));
    loop {
        ticks.tick().await;
        if app.lease.check().await.is_err() {
            return;
        }
        let began = Instant::now();
        let now = clock::now();
        // Each race has a task of its own, so that one race's loading holds up no other.
        for broadcast in app.regattas.begin_broadcasts(now) {
            tokio::spawn(run_broadcast(Arc::clone(&app), broadcast));
        }
        app.world.swap_inputs(&mut inputs);
        inputs.drain(..).for_each(|input| world.handle(input, now));
        world.weather_cache.review(now, |cell| Some(app.forecasts.present(cell, now)?.outlook()));
        app.metrics.resyncs.inc_by(world.tick(now) as u64);
        app.metrics.live_boats.set(world.boat_count() as i64);
        for load in world.take_loads() {
            tokio::spawn(load_buoys(Arc::clone(&app), load, Arc::clone(&loaders)));
        }
        if app.cluster.has_peers()
            && let Some(topics) = world.take_needs()
        {
            app.cluster.set_needs(&topics);
        }
        flush(world.take_filled()).await;
        app.metrics.tick_seconds.observe(began.elapsed().as_secs_f64());
    }
}

fn ticks(app: &RelayState) -> Interval {
    let mut ticks = tokio::time::interval(app.config.tick);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Skip);
    ticks
}

async fn run_broadcast(app: Arc<RelayState>, mut broadcast: Broadcast) {
    let mut ticks = ticks(&app);
    let while_watched = async {
        while broadcast.is_watched() {
            ticks.tick().await;
            if app.regattas.broadcast_tick(&mut broadcast, clock::now()).await.is_err() {
                sleep(RETRY).await;
            }
        }
    };
    app.stopping.run_until_cancelled(while_watched).await;
    app.regattas.take_off_air(&mut broadcast);
}

/// Tries until the store answers, or nobody wants the answer.
async fn load_buoys(app: Arc<RelayState>, load: BuoyLoad, loaders: Arc<Semaphore>) {
    while let Some(_permit) = load.unwanted.run_until_cancelled(loaders.acquire()).await {
        match app.buoys.cards_in(load.cell).await {
            Ok(cards) => return app.world.send(Input::BuoysLoaded(load, cards)),
            Err(_) => sleep(RETRY).await,
        }
    }
}

/// The tick writes to the sockets itself, on every core. Waking each connection's task to do it would
/// cost as much again.
async fn flush(sinks: Vec<Arc<dyn FrameSink>>) {
    let mut sinks = sinks.into_iter();
    let mut tasks = JoinSet::new();
    while sinks.len() > SINKS_PER_TASK {
        let share: Vec<_> = sinks.by_ref().take(SINKS_PER_TASK).collect();
        tasks.spawn(async move { share.iter().for_each(|sink| sink.flush()) });
    }
    sinks.for_each(|sink| sink.flush());
    tasks.join_all().await;
}
