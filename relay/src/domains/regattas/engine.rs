//! A race's engine, which is fed from the store when it is first wanted, and then as fixes arrive.
//!
//! This is the one way in for a fix. What the boat's owner has not agreed to show never reaches the
//! engine, and nothing does before the regatta's delay is up. So all that is derived is fit to publish.

use std::collections::{BTreeMap, BTreeSet};

use abeam_nav::race::{self, Analysis};
use abeam_nav::{Fix, Time};
use abeam_protocol::{BoatId, limits};

use super::Regattas;
use super::entries::{Consent, Entry};
use super::race::Race;
use super::regatta::Regatta;
use crate::foundations::access::RaceArea;
use crate::foundations::error::Result;

/// A fix that is older than this when it reaches the engine changes what spectators may have loaded.
const LATE_S: f64 = 30.0;

/// What a boat's fixes are to the race.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum BoatRole {
    Entry(u32),
    Mark(usize),
}

/// A change to any of these needs every track read again.
#[derive(Debug, PartialEq)]
struct EngineSettings {
    area: RaceArea,
    signal: Option<Time>,
    delay_s: u32,
    announced: Time,
    marks: Vec<Option<BoatId>>,
}

#[derive(Debug)]
pub(super) struct RaceEngine {
    settings: EngineSettings,
    race: race::Race,
    /// The latest time that may be shown. It never goes back, though readers may come out of order.
    clock: Time,
    /// The boats whose tracks have been read.
    loaded: BTreeMap<BoatRole, Consent>,
    /// The fixes that a delay still holds back, by when they are due on the engine's clock.
    delayed: BTreeMap<(Time, BoatRole), Fix>,
    newest: BTreeMap<u32, Fix>,
    history: u32,
}

/// A race, up to date.
#[derive(Debug)]
pub(super) struct AnalysedRace<'a> {
    pub regatta: &'a Regatta,
    pub race: &'a Race,
    pub analysis: Analysis<'a>,
    /// The latest time that may be shown.
    pub clock: Time,
    /// Each entry's newest fix, even if that is a spike.
    pub newest: &'a BTreeMap<u32, Fix>,
    /// This number changes whenever the past does.
    pub history: u32,
}

impl AnalysedRace<'_> {
    pub(super) fn ends(&self) -> Time {
        self.analysis.ends().unwrap_or(self.race.area.until)
    }

    /// The nearest time that there is anything to show of.
    pub(super) fn shown(&self, time: Time) -> Time {
        time.max(self.race.area.from).min(self.ends()).min(self.clock)
    }
}

impl Regattas {
    /// Reads the tracks that the engine lacks, and then gives it the fixes that have come since.
    pub(super) async fn feed(
        &self,
        engine: &mut RaceEngine,
        regatta: &Regatta,
        new: &[(BoatId, Fix)],
    ) -> Result<()> {
        let wanted = engine.wanted_boats(regatta);
        engine.unload(|role, consent| wanted.get(&role) != Some(consent));
        if wanted.len() > engine.loaded.len() {
            self.journal.flush().await?;
        }
        for (role, consent) in wanted {
            if !engine.loaded.contains_key(&role) {
                self.load(engine, role, consent).await?;
            }
        }
        for run in new.chunk_by(|one, other| one.0 == other.0) {
            let roles = engine.loaded.iter().filter(|(_, consent)| consent.boat == run[0].0);
            for (role, consent) in
                roles.map(|(&role, consent)| (role, consent.clone())).collect::<Vec<_>>()
            {
                self.offer(engine, role, &consent, run.iter().map(|&(_, fix)| fix));
            }
        }
        Ok(())
    }

    async fn load(&self, engine: &mut RaceEngine, role: BoatRole, consent: Consent) -> Result<()> {
        if let BoatRole::Entry(number) = role {
            engine.race.enter(number);
        }
        let area = engine.settings.area;
        let mut next = Some(area.from);
        while let Some(from) = next {
            let page = self
                .records
                .track(consent.boat, from, area.until, limits::TRACK_PAGE_FIXES)
                .await?;
            next = page.get(limits::TRACK_PAGE_FIXES - 1).map(|last| last.time.plus_ms(1));
            self.offer(engine, role, &consent, page.into_iter());
        }
        engine.loaded.insert(role, consent);
        Ok(())
    }

    fn offer(
        &self,
        engine: &mut RaceEngine,
        role: BoatRole,
        consent: &Consent,
        fixes: impl Iterator<Item = Fix>,
    ) {
        let Ok(owner) = self.accounts.in_good_standing(consent.owner) else { return };
        let EngineSettings { area, delay_s, announced, .. } = engine.settings;
        let announced = if matches!(role, BoatRole::Mark(_)) { Time::MIN } else { announced };
        let may_show = |fix: &Fix| {
            area.holds(fix)
                && consent.covers(fix.time, announced)
                && !owner.is_in_zone(fix.position)
        };
        for fix in fixes.filter(may_show) {
            // Another of the boat's regattas may have a longer delay than this one.
            let longer_s = self.delays.seconds(consent.boat, &fix).saturating_sub(delay_s);
            let due = fix.time.plus_seconds(longer_s.into());
            if due <= engine.clock {
                engine.add(role, fix);
            } else {
                engine.delayed.entry((due, role)).or_insert(fix);
            }
        }
    }
}

impl RaceEngine {
    /// Keeps as much of the former engine as still holds.
    pub(super) fn renewed(
        former: Option<Self>,
        regatta: &Regatta,
        race: &Race,
        stale: &BTreeSet<BoatId>,
        now: Time,
    ) -> Self {
        let marks: Vec<_> = race.plan.marks.iter().map(|(_, boat)| *boat).collect();
        let is_mark_stale = marks.iter().flatten().any(|boat| stale.contains(boat));
        let settings = EngineSettings {
            area: race.area,
            signal: race.signal(),
            delay_s: regatta.rules.delay_s,
            announced: race.record.announced.0,
            marks,
        };
        let clock = regatta.shown_until(now);
        if let Some(mut engine) =
            former.filter(|former| former.settings == settings && !is_mark_stale)
        {
            engine.unload(|_, consent| stale.contains(&consent.boat));
            engine.clock = engine.clock.max(clock);
            return engine;
        }
        let spacing_ms = 1000 * i64::from(race.record.time_limit_s) / limits::RACE_FIXES_PER_BOAT;
        Self {
            race: race::Race::new(race.course().0, settings.signal).with_spacing_ms(spacing_ms),
            settings,
            clock,
            loaded: BTreeMap::new(),
            delayed: BTreeMap::new(),
            newest: BTreeMap::new(),
            history: fastrand::u32(..),
        }
    }

    pub(super) fn view<'a>(&'a mut self, regatta: &'a Regatta, race: &'a Race) -> AnalysedRace<'a> {
        let clock = self.clock;
        while let Some(due) = self.delayed.first_entry().filter(|entry| entry.key().0 <= clock) {
            let ((_, role), fix) = due.remove_entry();
            self.add(role, fix);
        }
        let (course, moves) = race.course();
        let has_new_course = self.race.lay(course, moves);
        self.history = self.history.wrapping_add(has_new_course.into());
        self.race.close(Some(race.area.until).filter(|&until| until <= clock));
        let Self { race: analysed, newest, history, .. } = self;
        AnalysedRace {
            regatta,
            race,
            analysis: analysed.analysis(),
            clock,
            newest,
            history: *history,
        }
    }

    fn wanted_boats(&self, regatta: &Regatta) -> BTreeMap<BoatRole, Consent> {
        let entry = |entry: &Entry| Some((BoatRole::Entry(entry.number), entry.consent.clone()?));
        let mark = |(index, boat): (usize, &Option<BoatId>)| {
            Some((BoatRole::Mark(index), Consent::unlimited((*boat)?, regatta.organiser)))
        };
        let marks = self.settings.marks.iter().enumerate().filter_map(mark);
        regatta.entries.iter().filter_map(entry).chain(marks).collect()
    }

    fn unload(&mut self, is_outdated: impl Fn(BoatRole, &Consent) -> bool) {
        for (role, _) in self.loaded.extract_if(.., |&role, consent| is_outdated(role, consent)) {
            self.delayed.retain(|&(_, other), _| other != role);
            if let BoatRole::Entry(number) = role {
                self.race.withdraw(number);
                self.newest.remove(&number);
            }
            self.history = self.history.wrapping_add(1);
        }
    }

    fn add(&mut self, role: BoatRole, fix: Fix) {
        let mut changes_the_past = self.clock.seconds_since(fix.time) > LATE_S;
        match role {
            BoatRole::Mark(mark) => self.race.add_fix_of_mark(mark, &fix),
            BoatRole::Entry(number) => {
                self.race.add_fix(number, &fix);
                let newest = self.newest.entry(number).or_insert(fix);
                // The boat was shown lying still through the gap, and is now known to have sailed.
                changes_the_past |= fix.time.seconds_since(newest.time) > LATE_S;
                if fix.time > newest.time {
                    *newest = fix;
                }
            }
        }
        self.history = self.history.wrapping_add(changes_the_past.into());
    }
}
