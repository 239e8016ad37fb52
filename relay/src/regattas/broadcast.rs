//! Putting a race on the stream, for as long as anyone watches it.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::time::Duration;

use abeam_nav::{Fix, Time};
use abeam_protocol::stream::{Downlink, Moment, RaceNews};
use abeam_protocol::{BoatId, RaceId};
use bytes::Bytes;
use tokio::time::{Instant, MissedTickBehavior};

use super::events::events;
use super::tracking::View;
use crate::app::App;
use crate::error::Result;
use crate::live::Input;

/// How long a broadcast waits after the store has failed it.
const REST: Duration = Duration::from_secs(3);
/// With no word from the relay that drives a race for this long, a relay works it out for its own viewers.
const SILENCE: Duration = Duration::from_secs(3);

/// The race is broadcast while any of these is held.
#[derive(Debug)]
pub struct Ticket {
    _seat: Arc<()>,
}

/// What one tick has to tell.
#[derive(Debug)]
pub(super) struct Bulletin {
    /// Every boat that is to be seen.
    pub boats: BTreeMap<BoatId, Fix>,
    /// Encoded, once a second.
    pub news: Option<Bytes>,
}

impl App {
    pub fn spectate(&self, id: RaceId) -> Result<Ticket> {
        self.race(id)?;
        Ok(Ticket { _seat: Arc::clone(&self.regattas.tracker(id).audience) })
    }

    /// Each has a task of its own, so that one race's loading holds up no other.
    pub fn start_broadcasts(self: &Arc<Self>) {
        for tracker in self.regattas.trackers.iter().filter(|it| it.is_watched()) {
            if let Ok(on_air) = Arc::clone(&tracker.broadcast).try_lock_owned() {
                let (app, id, audience) =
                    (Arc::clone(self), *tracker.key(), Arc::downgrade(&tracker.audience));
                tokio::spawn(async move {
                    let is_watched = || audience.strong_count() > 1;
                    app.stopping.run_until_cancelled(app.broadcast(id, is_watched)).await;
                    app.hub.send(Input::RaceOff(id));
                    drop(on_air);
                });
            }
        }
    }

    async fn broadcast(&self, id: RaceId, is_watched: impl Fn() -> bool) {
        let mut ticks = tokio::time::interval(self.config.tick);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Skip);
        let (mut told, mut second) = (BTreeMap::<BoatId, Time>::new(), None);
        let (mut heard, mut asked) = (Instant::now(), None::<Instant>);
        while is_watched() {
            ticks.tick().await;
            let (is_driver, passed_on) = (
                self.drives(id.0),
                self.regattas.trackers.get(&id).and_then(|it| it.passed_on.lock().take()),
            );
            if !is_driver && asked.is_none_or(|it| it.elapsed() > SILENCE / 3) {
                self.cluster.iter().for_each(|it| it.ask_for(id));
                asked = Some(Instant::now());
            }
            let bulletin = match passed_on.filter(|_| !is_driver) {
                Some(bulletin) => {
                    heard = Instant::now();
                    Ok(bulletin)
                }
                None if !is_driver && heard.elapsed() < SILENCE => continue,
                None => self.view_race(id, move |it| bulletin(it, second)).await,
            };
            let is_news = |it: &&Bulletin| {
                it.news.is_some() || !it.boats.iter().map(|it| (it.0, &it.1.time)).eq(&told)
            };
            bulletin
                .iter()
                .filter(|it| is_driver && is_news(it))
                .for_each(|it| self.publish_bulletin(id, it));
            let Ok(Bulletin { boats, news }) = bulletin else {
                told.clear();
                self.hub.send(Input::RaceOff(id));
                tokio::time::sleep(REST).await;
                continue;
            };
            for (gone, _) in told.extract_if(.., |boat, _| !boats.contains_key(boat)) {
                self.hub.send(Input::RacerGone(id, gone));
            }
            for (boat, fix) in boats {
                if told.insert(boat, fix.time) != Some(fix.time)
                    && let Some(card) = self.boat_card(boat)
                {
                    self.hub.send(Input::Racer(id, Box::new(card), fix));
                }
            }
            if let Some(news) = news {
                second = Some(crate::clock::now().unix_ms() / 1000);
                self.hub.send(Input::RaceNews(id, news));
            }
        }
    }
}

/// `told` is the second in which there was last news.
fn bulletin(view: &View<'_>, told: Option<i64>) -> Bulletin {
    let View { regatta, race, analysis, clock, newest, history } = *view;
    let shown = |entry: &super::Entry| {
        let (boat, believed) = (entry.boat()?, analysis.sailing(entry.number, clock)?);
        let fix = newest.get(&entry.number).filter(|_| clock < view.ends())?;
        // A spike is not shown: the boat stays at the last fix that is believed.
        let believed_at = clock.plus_seconds(-believed.silent_s);
        Some((
            boat,
            if believed_at == fix.time {
                *fix
            } else {
                Fix::new(believed_at, believed.pose.position)
            },
        ))
    };
    let news = (told != Some(crate::clock::now().unix_ms() / 1000)).then(|| {
        let (mut revision, time) = (DefaultHasher::new(), view.shown(clock));
        (race.state(clock, analysis.ends()), view.ends(), race.record.log.len())
            .hash(&mut revision);
        (regatta.last_number, regatta.entries.len(), regatta.rules.delay_s).hash(&mut revision);
        events(view, |_| String::new())
            .iter()
            .for_each(|it| (it.time, it.entry).hash(&mut revision));
        let moment = Moment::from(&analysis.moment(time));
        Downlink::Race(RaceNews::new(race.record.id, moment, revision.finish() as u32, history))
            .encode()
    });
    Bulletin { boats: regatta.entries.iter().filter_map(shown).collect(), news }
}
