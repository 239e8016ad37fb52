//! What the relay does by the clock.

use std::sync::Arc;
use std::time::Duration;

use tokio::task::JoinSet;

use crate::app::App;
use crate::error::Result;
use crate::{clock, fleet};

const SECOND: Duration = Duration::from_secs(1);
/// How long a chore rests after the store has failed it, so that an outage does not flood the log.
const REST: Duration = Duration::from_secs(10);
/// In a cluster, the relay that drives this id does what need be done only once.
const CHORES: u64 = 0;

pub fn start(app: &Arc<App>, tasks: &mut JoinSet<()>) {
    tasks.spawn(Arc::clone(app).run_world());
    tasks.spawn(every(app, fleet::SIMULATION_STEP, |app| async move {
        app.step_simulations().await;
        Ok(())
    }));
    tasks.spawn(every(app, SECOND, |app| async move {
        app.sessions.end_expired(clock::now());
        app.links.end_expired(clock::now());
        Ok(())
    }));
    tasks.spawn(every(app, SECOND, |app| async move {
        if app.drives(CHORES) { app.expire_buoys().await } else { Ok(()) }
    }));
    tasks.spawn(every(app, SECOND, |app| async move { app.save_passages().await }));
    tasks.spawn(every(app, 30 * SECOND, |app| async move {
        if app.drives(CHORES) { app.finish_announcements().await } else { Ok(()) }
    }));
    tasks.spawn(every(app, 3600 * SECOND, |app| async move { app.forget_old_tracks().await }));
    let folded = Arc::new(tokio::sync::Mutex::new(abeam_nav::Time::MIN));
    tasks.spawn(every(app, 5 * SECOND, move |app| {
        let folded = Arc::clone(&folded);
        async move { app.fold_fixes(&mut *folded.lock().await).await }
    }));
    // Expired records stop counting at once, so there is no hurry to delete them.
    tasks.spawn(every(app, 300 * SECOND, |app| async move {
        app.throttles.forget_idle();
        app.forget_silent_vessels();
        app.regattas.forget_idle();
        Ok(app.store.purge(clock::now()).await?)
    }));
}

fn every<F: Future<Output = Result<()>>, C: Fn(Arc<App>) -> F>(
    app: &Arc<App>,
    period: Duration,
    chore: C,
) -> impl Future<Output = ()> + use<F, C> {
    let app = Arc::clone(app);
    async move {
        loop {
            // The cause of a failure is already in the log.
            let failed = chore(Arc::clone(&app)).await.is_err();
            tokio::time::sleep(if failed { REST } else { period }).await;
        }
    }
}
