//! Putting a race on the stream, for as long as anyone watches it.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Weak};

use abeam_nav::{Fix, Time};
use abeam_protocol::stream::{Downlink, RaceMoment, RaceUpdate};
use abeam_protocol::{BoatId, RaceId};
use bytes::Bytes;
use tokio::sync::OwnedMutexGuard;

use super::Regattas;
use super::engine::AnalysedRace;
use super::entries::Entry;
use super::events::events;
use crate::foundations::error::Result;
use crate::foundations::live::Input;

/// With no word from the relay that drives a race for this long, a relay works it out for its own viewers.
const DRIVER_SILENCE_S: f64 = 3.0;
/// How often the relay that drives a race is asked to go on sending it.
const ASK_PERIOD_S: f64 = 1.0;

/// A race is broadcast while any of these is held.
#[derive(Debug)]
pub(crate) struct RaceSubscription {
    _counted: Arc<()>,
}

/// What one tick has to tell of a race.
#[derive(Debug)]
pub(super) struct RaceSnapshot {
    /// Every boat that is to be seen.
    pub boats: BTreeMap<BoatId, Fix>,
    /// The encoded standings, which come once a second.
    pub news: Option<Bytes>,
}

/// What a race's spectators on this relay have been told so far.
#[derive(Debug)]
pub(crate) struct Broadcast {
    race: RaceId,
    subscribers: Weak<()>,
    /// The time of the fix that each boat was last shown at.
    shown: BTreeMap<BoatId, Time>,
    /// The Unix second in which the standings were last sent.
    news_second: Option<i64>,
    heard_from_driver: Time,
    asked_driver: Time,
    _only_one: OwnedMutexGuard<()>,
}

impl Broadcast {
    pub(crate) fn is_watched(&self) -> bool {
        self.subscribers.strong_count() > 1
    }
}

impl Regattas {
    pub(crate) fn subscribe(&self, id: RaceId, now: Time) -> Result<RaceSubscription> {
        self.visible_race(id)?;
        Ok(RaceSubscription { _counted: Arc::clone(&self.track(id, now).subscribers) })
    }

    /// Returns a broadcast for each race that is watched and has none.
    pub(crate) fn begin_broadcasts(&self, now: Time) -> Vec<Broadcast> {
        let watched = self.tracked.iter().filter(|tracked| tracked.is_watched());
        let begun = watched.filter_map(|tracked| {
            Some(Broadcast {
                _only_one: Arc::clone(&tracked.broadcast).try_lock_owned().ok()?,
                race: *tracked.key(),
                subscribers: Arc::downgrade(&tracked.subscribers),
                shown: BTreeMap::new(),
                news_second: None,
                heard_from_driver: now,
                asked_driver: Time::MIN,
            })
        });
        begun.collect()
    }

    /// Tells the live world what is new in the race. After an error, the race is off the stream.
    pub(crate) async fn broadcast_tick(&self, broadcast: &mut Broadcast, now: Time) -> Result<()> {
        let id = broadcast.race;
        let update =
            self.next_update(broadcast, now).await.inspect_err(|_| self.take_off_air(broadcast));
        let Some(RaceSnapshot { boats, news }) = update? else { return Ok(()) };
        for (gone, _) in broadcast.shown.extract_if(.., |boat, _| !boats.contains_key(boat)) {
            self.world.send(Input::RacerGone(id, gone));
        }
        for (boat, fix) in boats {
            if broadcast.shown.insert(boat, fix.time) != Some(fix.time)
                && let Some(card) = self.fleet.card(boat)
            {
                self.world.send(Input::Racer(id, Box::new(card), fix));
            }
        }
        if let Some(news) = news {
            broadcast.news_second = Some(now.unix_ms() / 1000);
            self.world.send(Input::RaceNews(id, news));
        }
        Ok(())
    }

    pub(crate) fn take_off_air(&self, broadcast: &mut Broadcast) {
        broadcast.shown.clear();
        self.world.send(Input::RaceOff(broadcast.race));
    }

    /// Returns `None` while the relay that drives the race has sent nothing new.
    async fn next_update(
        &self,
        broadcast: &mut Broadcast,
        now: Time,
    ) -> Result<Option<RaceSnapshot>> {
        let id = broadcast.race;
        let is_driver = self.cluster.drives(id.0);
        let from_driver =
            self.tracked.get(&id).and_then(|tracked| tracked.from_driver.lock().take());
        if !is_driver {
            if now.seconds_since(broadcast.asked_driver).abs() > ASK_PERIOD_S {
                self.cluster.ask_for(id);
                broadcast.asked_driver = now;
            }
            if from_driver.is_some() {
                broadcast.heard_from_driver = now;
            }
            if now.seconds_since(broadcast.heard_from_driver).abs() < DRIVER_SILENCE_S {
                return Ok(from_driver);
            }
        }
        let with_news = broadcast.news_second != Some(now.unix_ms() / 1000);
        let update = self.view_race(id, now, move |view| update_of(view, with_news)).await?;
        let times = update.boats.iter().map(|(boat, fix)| (boat, &fix.time));
        if is_driver && (with_news || !times.eq(&broadcast.shown)) {
            self.publish_update(id, &update);
        }
        Ok(Some(update))
    }
}

fn update_of(view: &AnalysedRace<'_>, with_news: bool) -> RaceSnapshot {
    let AnalysedRace { regatta, race, analysis, clock, newest, history } = *view;
    let shown = |entry: &Entry| {
        let boat = entry.boat()?;
        let believed = analysis.sailing(entry.number, clock)?;
        let fix = newest.get(&entry.number).filter(|_| clock < view.ends())?;
        // A spike is not shown: the boat stays at the last fix that is believed.
        let believed_at = clock.plus_seconds(-believed.silent_s);
        let fix = if believed_at == fix.time {
            *fix
        } else {
            Fix::new(believed_at, believed.pose.position)
        };
        Some((boat, fix))
    };
    let news = with_news.then(|| {
        let mut revision = DefaultHasher::new();
        (race.state(clock, analysis.ends()), view.ends(), race.record.log.len())
            .hash(&mut revision);
        (regatta.last_number, regatta.entries.len(), regatta.rules.delay_s).hash(&mut revision);
        for event in events(view, |_| String::new()) {
            (event.time, event.entry).hash(&mut revision);
        }
        let moment = RaceMoment::from(&analysis.moment(view.shown(clock)));
        Downlink::Race(RaceUpdate::new(race.record.id, moment, revision.finish() as u32, history))
            .encode()
    });
    RaceSnapshot { boats: regatta.entries.iter().filter_map(shown).collect(), news }
}
