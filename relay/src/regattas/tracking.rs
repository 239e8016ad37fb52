//! Keeping a race's engine fed: from the store when it is first wanted, and then as fixes arrive.
//!
//! This is the one way in for a fix. What the boat's owner has not agreed to show never reaches the
//! engine, and nothing does before the regatta's delay is up. So all that is derived is fit to publish.

use std::collections::{BTreeMap, BTreeSet};
use std::mem;
use std::sync::Arc;
use std::time::Duration;

use abeam_nav::race::{self, Analysis};
use abeam_nav::{Fix, Time};
use abeam_protocol::{BoatId, RaceId, limits};
use parking_lot::Mutex;

use super::broadcast::Bulletin;
use super::entries::Consent;
use super::race::{Arena, Race};
use super::{Regatta, Regattas};
use crate::app::App;
use crate::clock;
use crate::error::{Error, Result};

/// An engine that nobody has asked about for this long is dropped.
const IDLE: Duration = Duration::from_mins(10);
/// A fix that is older than this when it reaches the engine changes what spectators may have loaded.
const LATE_S: f64 = 30.0;
/// Past so many unread fixes, their boats are read from the store again instead.
const MOST_MAIL: usize = 100_000;

#[derive(Debug, Default)]
pub(super) struct Tracker {
    mail: Mutex<Mail>,
    engine: Arc<tokio::sync::Mutex<Option<Engine>>>,
    /// Each stream that watches the race holds a clone, and so does its broadcast.
    pub audience: Arc<()>,
    pub broadcast: Arc<tokio::sync::Mutex<()>>,
    /// What has come from the relay that drives the race, and is not yet on this one's stream.
    pub passed_on: Mutex<Option<Bulletin>>,
}

impl Tracker {
    pub fn is_watched(&self) -> bool {
        Arc::strong_count(&self.audience) > 1
    }

    pub fn has_engine(&self) -> bool {
        self.mail.lock().has_engine
    }
}

#[derive(Debug, Default)]
struct Mail {
    fixes: Vec<(BoatId, Fix)>,
    /// Boats whose stored track, or whose owner's zones or standing, have changed.
    stale: BTreeSet<BoatId>,
    asked: Option<Time>,
    has_engine: bool,
    ends: Option<Time>,
}

/// What a boat's fixes are to the race.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Entry(u32),
    Mark(usize),
}

/// A change to any of these needs every track read again.
#[derive(Debug, PartialEq)]
struct Terms {
    arena: Arena,
    signal: Option<Time>,
    delay_s: u32,
    announced: Time,
    marks: Vec<Option<BoatId>>,
}

#[derive(Debug)]
struct Engine {
    terms: Terms,
    race: race::Race,
    /// Those whose tracks have been read.
    parts: BTreeMap<Part, Consent>,
    /// Fixes that a delay still holds back, by when they are due on this regatta's clock.
    held: BTreeMap<(Time, Part), Fix>,
    newest: BTreeMap<u32, Fix>,
    history: u32,
}

/// A race, up to date.
#[derive(Debug)]
pub(super) struct View<'a> {
    pub regatta: &'a Regatta,
    pub race: &'a Race,
    pub analysis: Analysis<'a>,
    /// The latest time that may be shown.
    pub clock: Time,
    /// Each entry's newest fix, even if that is a spike.
    pub newest: &'a BTreeMap<u32, Fix>,
    /// It changes whenever the past does.
    pub history: u32,
}

impl View<'_> {
    pub fn ends(&self) -> Time {
        self.analysis.ends().unwrap_or(self.race.arena.until)
    }

    /// The nearest time that there is anything to show of.
    pub fn shown(&self, time: Time) -> Time {
        time.max(self.race.arena.from).min(self.ends()).min(self.clock)
    }
}

impl Regattas {
    /// Call this once the fixes are in the journal. An engine then gets each from there or from here.
    pub fn hear(&self, fixes: &[(BoatId, Fix)]) {
        for run in fixes.chunk_by(|one, other| one.0 == other.0) {
            for (race, tracker) in self.trackers_of(run[0].0) {
                let Mail { fixes, stale, has_engine: true, .. } = &mut *tracker.mail.lock() else {
                    continue;
                };
                fixes.extend(run.iter().filter(|it| race.arena.holds(&it.1)));
                if fixes.len() > MOST_MAIL {
                    stale.extend(mem::take(fixes).into_iter().map(|it| it.0));
                }
            }
        }
    }

    /// Call this when what may be shown of a boat's past has changed.
    pub fn outdate(&self, boat: BoatId) {
        self.trackers_of(boat).iter().for_each(|it| _ = it.1.mail.lock().stale.insert(boat));
    }

    pub fn forget_idle(&self) {
        let is_recent =
            |it: &Tracker| it.mail.lock().asked.is_some_and(|at| at + IDLE > clock::now());
        self.trackers.retain(|_, it| is_recent(it) || it.is_watched());
    }

    /// When the race ended, if an engine has found that.
    pub(super) fn known_end(&self, id: RaceId) -> Option<Time> {
        self.trackers.get(&id)?.mail.lock().ends
    }

    pub(super) fn tracker(&self, id: RaceId) -> Arc<Tracker> {
        let tracker = Arc::clone(&self.trackers.entry(id).or_default());
        tracker.mail.lock().asked = Some(clock::now());
        tracker
    }

    fn trackers_of(&self, boat: BoatId) -> Vec<(Arc<Race>, Arc<Tracker>)> {
        let regattas = self.with_boat(boat);
        let races = regattas.iter().flat_map(|it| &it.races);
        races
            .filter_map(|(id, race)| Some((Arc::clone(race), Arc::clone(&*self.trackers.get(id)?))))
            .collect()
    }
}

impl App {
    /// Reads a race, off the async threads.
    pub(super) async fn view_race<T: Send + 'static>(
        &self,
        id: RaceId,
        read: impl FnOnce(&View<'_>) -> T + Send + 'static,
    ) -> Result<T> {
        self.race(id)?;
        let tracker = self.regattas.tracker(id);
        let mut slot = Arc::clone(&tracker.engine).lock_owned().await;
        let (regatta, race) = self.race(id)?;
        let (fixes, stale) = {
            let mut mail = tracker.mail.lock();
            mail.has_engine = true;
            (mem::take(&mut mail.fixes), mem::take(&mut mail.stale))
        };
        // If this fails or is dropped there is no engine, and the next reader starts afresh.
        let mut engine = Engine::renewed(slot.take(), &regatta, &race, &stale);
        let clock = regatta.clock();
        self.load_parts(&mut engine, &regatta, clock).await?;
        for run in fixes.chunk_by(|one, other| one.0 == other.0) {
            let parts = engine.parts.iter().filter(|it| it.1.boat == run[0].0);
            for (part, consent) in parts.map(|(&part, it)| (part, it.clone())).collect::<Vec<_>>() {
                self.offer(&mut engine, (part, &consent), run.iter().map(|it| it.1), clock);
            }
        }
        let work = move || {
            let engine = slot.insert(engine);
            engine.release(clock);
            let (course, moves) = race.course();
            engine.history = engine.history.wrapping_add(engine.race.lay(course, moves).into());
            engine.race.close(Some(race.arena.until).filter(|&until| until <= clock));
            let Engine { race: analysed, newest, history, .. } = engine;
            let analysis = analysed.analysis();
            tracker.mail.lock().ends = analysis.ends();
            read(&View {
                regatta: &regatta,
                race: &race,
                analysis,
                clock,
                newest,
                history: *history,
            })
        };
        tokio::task::spawn_blocking(work).await.map_err(Error::internal)
    }

    async fn load_parts(&self, engine: &mut Engine, regatta: &Regatta, clock: Time) -> Result<()> {
        let entries = regatta
            .entries
            .iter()
            .filter_map(|it| Some((Part::Entry(it.number), it.consent.clone()?)));
        let mark = |(index, boat): (usize, &Option<BoatId>)| {
            Some((Part::Mark(index), Consent::boundless((*boat)?, regatta.organiser)))
        };
        let wanted: BTreeMap<_, _> =
            entries.chain(engine.terms.marks.iter().enumerate().filter_map(mark)).collect();
        let outdated = engine.parts.iter().filter(|&(part, it)| wanted.get(part) != Some(it));
        outdated
            .map(|it| *it.0)
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|part| engine.drop_part(part));
        if wanted.len() > engine.parts.len() {
            self.journal.flush().await?;
        }
        for (part, consent) in wanted {
            if engine.parts.contains_key(&part) {
                continue;
            }
            if let Part::Entry(number) = part {
                engine.race.enter(number);
            }
            let (mut next, until) = (Some(engine.terms.arena.from), engine.terms.arena.until);
            while let Some(from) = next {
                let page =
                    self.store.track(consent.boat, from, until, limits::TRACK_PAGE_FIXES).await?;
                next = page.get(limits::TRACK_PAGE_FIXES - 1).map(|last| last.time.plus_ms(1));
                self.offer(engine, (part, &consent), page.into_iter(), clock);
            }
            engine.parts.insert(part, consent);
        }
        Ok(())
    }

    fn offer(
        &self,
        engine: &mut Engine,
        (part, consent): (Part, &Consent),
        fixes: impl Iterator<Item = Fix>,
        clock: Time,
    ) {
        let (Ok(owner), arena) = (self.users.in_good_standing(consent.owner), engine.terms.arena)
        else {
            return;
        };
        let announced =
            if matches!(part, Part::Mark(_)) { Time::MIN } else { engine.terms.announced };
        let may_show = |it: &Fix| {
            arena.holds(it) && consent.covers(it.time, announced) && !owner.shelters(it.position)
        };
        let delay_of = self.regattas.delay_of(consent.boat);
        for fix in fixes.filter(may_show) {
            let due =
                fix.time.plus_seconds(delay_of(&fix).saturating_sub(engine.terms.delay_s).into());
            if due <= clock {
                engine.feed(part, fix, clock);
            } else {
                engine.held.entry((due, part)).or_insert(fix);
            }
        }
    }
}

impl Engine {
    /// Keeps as much of the one there was as still holds.
    fn renewed(
        former: Option<Self>,
        regatta: &Regatta,
        race: &Race,
        stale: &BTreeSet<BoatId>,
    ) -> Self {
        let marks: Vec<_> = race.plan.marks.iter().map(|it| it.1).collect();
        let is_mark_stale = marks.iter().flatten().any(|boat| stale.contains(boat));
        let terms = Terms {
            arena: race.arena,
            signal: race.signal(),
            delay_s: regatta.rules.delay_s,
            announced: race.record.announced.0,
            marks,
        };
        if let Some(mut engine) = former.filter(|it| it.terms == terms && !is_mark_stale) {
            let parts = engine.parts.iter().filter(|it| stale.contains(&it.1.boat));
            parts
                .map(|it| *it.0)
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|part| engine.drop_part(part));
            return engine;
        }
        let spacing_ms = 1000 * i64::from(race.record.time_limit_s) / limits::RACE_FIXES_PER_BOAT;
        let race = race::Race::new(race.course().0, terms.signal).with_spacing_ms(spacing_ms);
        let (parts, held, newest) = Default::default();
        Self { terms, race, parts, held, newest, history: fastrand::u32(..) }
    }

    fn drop_part(&mut self, part: Part) {
        self.parts.remove(&part);
        self.held.retain(|it, _| it.1 != part);
        if let Part::Entry(number) = part {
            self.race.withdraw(number);
            self.newest.remove(&number);
        }
        self.history = self.history.wrapping_add(1);
    }

    fn release(&mut self, clock: Time) {
        while let Some(due) = self.held.first_entry().filter(|it| it.key().0 <= clock) {
            let ((_, part), fix) = due.remove_entry();
            self.feed(part, fix, clock);
        }
    }

    fn feed(&mut self, part: Part, fix: Fix, clock: Time) {
        self.history = self.history.wrapping_add((clock.seconds_since(fix.time) > LATE_S).into());
        match part {
            Part::Mark(mark) => self.race.add_fix_of_mark(mark, &fix),
            Part::Entry(number) => {
                self.race.add_fix(number, &fix);
                let newest = self.newest.entry(number).or_insert(fix);
                // The whole gap is now sailed through, where the boat had been lying still.
                self.history = self
                    .history
                    .wrapping_add((fix.time.seconds_since(newest.time) > LATE_S).into());
                if fix.time > newest.time {
                    *newest = fix;
                }
            }
        }
    }
}
