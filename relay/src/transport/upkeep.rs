//! The chores that the relay does by the clock. Each runs once at start, and then at its period.

use std::sync::Arc;
use std::time::Duration;

use abeam_nav::Time;
use tokio::task::JoinSet;
use tokio::time::sleep;

use crate::domains::fleet::SIMULATION_STEP;
use crate::foundations::clock;
use crate::foundations::error::Result;
use crate::foundations::journal::StoredFixes;
use crate::foundations::records::LockKey;
use crate::transport::state::RelayState;
use crate::use_cases::{delete_boat, delete_track, finish_jobs, ingest};

const SECOND: Duration = Duration::from_secs(1);
/// How long a chore rests after the store has failed it, so that an outage does not flood the log.
const REST: Duration = Duration::from_secs(10);
/// In a cluster, the relay that drives this id does the chores that need be done only once.
const SHARED_CHORES: u64 = 0;
/// Fixes stay unfolded for at least this long, which is where a relay with no NATS finds them.
const UNFOLDED_MS: i64 = 30_000;

pub(crate) fn start(app: &Arc<RelayState>, tasks: &mut JoinSet<()>) {
    tasks.spawn(every(app, SIMULATION_STEP, |app| async move {
        for queued in app.fleet.step_simulations(clock::now()).await {
            // Nobody waits to hear that these are stored.
            drop(ingest::pass_to_races(&app, queued));
        }
        Ok(())
    }));
    tasks.spawn(every(app, SECOND, |app| async move {
        app.accounts.end_expired_sessions(clock::now());
        app.links.end_expired(clock::now());
        Ok(())
    }));
    tasks.spawn(every(app, SECOND, |app| async move {
        app.fleet.save_passages().await?;
        app.fleet.delete_stray_fixes().await
    }));
    // Expired records stop counting at once, so there is no hurry to delete them.
    tasks.spawn(every(app, 300 * SECOND, |app| async move {
        let now = clock::now();
        app.throttles.forget_idle();
        app.traffic.forget_silent(now);
        app.regattas.drop_idle_engines(now);
        Ok(app.records.purge(now).await?)
    }));
    if let Some(kept_for) = app.config.keep_tracks {
        tasks.spawn(every(app, 3600 * SECOND, move |app| async move {
            delete_track::delete_old_tracks(&app, kept_for, clock::now()).await
        }));
    }
    tasks.spawn(fold_fixes(Arc::clone(app)));

    tasks.spawn(on_one_relay(app, SECOND, |app| async move { app.buoys.expire().await }));
    tasks.spawn(on_one_relay(app, 5 * SECOND, |app| async move {
        finish_jobs::finish_jobs(&app, clock::now()).await
    }));
    tasks.spawn(on_one_relay(app, 30 * SECOND, |app| async move {
        app.alerts.finish_announcements().await
    }));
    // A benchmark stores fixes for boats that it never adds.
    if app.config.scratch.is_none() {
        tasks.spawn(on_one_relay(app, 3600 * SECOND, |app| async move {
            delete_boat::delete_orphaned_fixes(&app).await
        }));
    }
}

fn every<F: Future<Output = Result<()>>, C: Fn(Arc<RelayState>) -> F>(
    app: &Arc<RelayState>,
    period: Duration,
    chore: C,
) -> impl Future<Output = ()> + use<F, C> {
    repeat(Arc::clone(app), period, |_| true, chore)
}

fn on_one_relay<F: Future<Output = Result<()>>, C: Fn(Arc<RelayState>) -> F>(
    app: &Arc<RelayState>,
    period: Duration,
    chore: C,
) -> impl Future<Output = ()> + use<F, C> {
    repeat(Arc::clone(app), period, |app| app.cluster.drives(SHARED_CHORES), chore)
}

async fn repeat<F: Future<Output = Result<()>>>(
    app: Arc<RelayState>,
    period: Duration,
    is_ours: fn(&RelayState) -> bool,
    chore: impl Fn(Arc<RelayState>) -> F,
) {
    while app.lease.check().await.is_ok() {
        if !is_ours(&app) {
            sleep(SECOND).await;
            continue;
        }
        // The cause of a failure is already in the log.
        let has_failed = chore(Arc::clone(&app)).await.is_err();
        sleep(if has_failed { REST } else { period }).await;
    }
}

/// Folds whole minutes, so that each bucket is written about once.
async fn fold_fixes(app: Arc<RelayState>) {
    let mut folded = Time::MIN;
    while app.lease.check().await.is_ok() {
        let before =
            Time::from_unix_ms((clock::now().unix_ms() - UNFOLDED_MS) / 60_000 * 60_000 + 1000);
        if before != folded && app.cluster.drives(StoredFixes.lock_id()) {
            match app.journal.fold(before).await {
                Ok(()) => folded = before,
                Err(_) => sleep(REST).await,
            }
        }
        sleep(5 * SECOND).await;
    }
}
