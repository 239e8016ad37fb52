//! Adding, listing, changing and deleting regattas and their races.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use abeam_nav::Time;
use abeam_protocol::api::{
    self, ModerationAction, NewRace, RaceSummary, RegattaPage, RegattaRules,
};
use abeam_protocol::{RaceId, RegattaId, UserId, limits};

use super::Regattas;
use super::race::{Race, RaceRecord};
use super::regatta::Regatta;
use crate::domains::audit::AuditRecord;
use crate::foundations::access::Requester;
use crate::foundations::checks;
use crate::foundations::error::{Error, Result};
use crate::foundations::paging::Paging;
use crate::foundations::records::{Batch, Guard};

/// A join code has no letter that could be misread, or misheard over the water.
const CODE_LETTERS: &[u8; 32] = b"23456789ABCDEFGHJKLMNPQRSTUVWXYZ";
const USUAL_TIME_LIMIT_S: u32 = 6 * 3600;

/// A code is forty random bits, which the limit on a user's writes puts out of reach of guessing.
fn new_join_code() -> Result<String> {
    let mut bytes = [0; 8];
    getrandom::fill(&mut bytes).map_err(Error::internal)?;
    Ok(bytes.iter().map(|byte| char::from(CODE_LETTERS[usize::from(byte % 32)])).collect())
}

fn checked(mut rules: RegattaRules) -> Result<RegattaRules> {
    rules.name = checks::line("name", &rules.name, 1..=*limits::NAME_CHARS.end())?;
    checks::within("delay_s", rules.delay_s, limits::RACE_DELAY_S)?;
    if rules.discards_from.len() > limits::RACES_PER_REGATTA {
        return Err(Error::invalid("discards_from", "has more discards than there can be races"));
    }
    for &races in &rules.discards_from {
        checks::within("discards_from", races, 2..=limits::RACES_PER_REGATTA)?;
    }
    Ok(rules)
}

impl Regattas {
    pub(crate) async fn create(
        &self,
        organiser: UserId,
        id: RegattaId,
        rules: RegattaRules,
    ) -> Result<()> {
        let rules = checked(rules)?;
        // The organiser's lock keeps their count of regattas, and their account, as they are.
        let _organiser = self.accounts.lock(organiser).await?;
        if self.get(id).is_some() {
            return Ok(());
        }
        let others = self.matching(|regatta| regatta.organiser == organiser);
        checks::room(others.len(), limits::REGATTAS_PER_USER, "regattas")?;
        let mut regatta = Regatta {
            id,
            revision: 0,
            organiser,
            rules,
            join_code: new_join_code()?,
            entries: Vec::new(),
            withdrawn: Vec::new(),
            last_number: 0,
            races: BTreeMap::new(),
        };
        self.records.put(&self.records.lock(id).await?, &mut regatta).await
    }

    pub(crate) fn read(
        &self,
        requester: Requester,
        id: RegattaId,
        now: Time,
    ) -> Result<api::Regatta> {
        Ok(self.body(requester.user(), &*self.visible(id)?, now))
    }

    pub(crate) fn list(&self, requester: Requester, paging: &Paging, now: Time) -> RegattaPage {
        let user = requester.user();
        let mut found = self.matching(|regatta| {
            (!regatta.rules.unlisted || user.is_some_and(|user| regatta.involves(user)))
                && paging.after.as_ref().is_none_or(|after| regatta.id.to_string() < *after)
        });
        found.retain(|regatta| self.accounts.in_good_standing(regatta.organiser).is_ok());
        found.sort_by_key(|regatta| Reverse(regatta.id));
        let next = found
            .get(paging.limit)
            .map(|_| paging.path_after(&found[paging.limit - 1].id.to_string()));
        let page = found.iter().take(paging.limit).map(|regatta| self.body(user, regatta, now));
        RegattaPage::new(page.collect(), next)
    }

    /// The regattas that a user organises or has entered.
    pub(crate) fn involving(&self, user: UserId, now: Time) -> Vec<api::Regatta> {
        let found = self.matching(|regatta| regatta.involves(user));
        found.iter().map(|regatta| self.body(Some(user), regatta, now)).collect()
    }

    fn body(&self, user: Option<UserId>, regatta: &Regatta, now: Time) -> api::Regatta {
        let summary = |race: &Arc<Race>| {
            let RaceRecord { id, name, start, .. } = &race.record;
            let state = race.state(regatta.shown_until(now), self.known_end(*id));
            RaceSummary::new(*id, name.clone(), *start, state)
        };
        let mut body = api::Regatta::new(
            regatta.id,
            self.accounts.name_of(regatta.organiser),
            regatta.rules.clone(),
            self.entry_bodies(regatta),
            regatta.races_in_order().into_iter().map(summary).collect(),
        );
        body.join_code = (user == Some(regatta.organiser)).then(|| regatta.join_code.clone());
        body
    }

    pub(crate) async fn change_rules(
        &self,
        user: UserId,
        id: RegattaId,
        change: impl FnOnce(&RegattaRules) -> Result<RegattaRules>,
        now: Time,
    ) -> Result<()> {
        let (guard, mut regatta) = self.lock_as_organiser(user, id).await?;
        let rules = checked(change(&regatta.rules)?)?;
        let is_on =
            |race: &Arc<Race>| race.area.from <= now && regatta.shown_until(now) < race.area.until;
        if rules.delay_s < regatta.rules.delay_s && regatta.races.values().any(is_on) {
            return Err(Error::conflict(
                "the delay cannot be cut until every race that has begun is closed, and has been shown",
            ));
        }
        if rules.handicap != regatta.rules.handicap {
            // One system's ratings mean nothing in another.
            regatta.entries.iter_mut().for_each(|entry| entry.rating = None);
            regatta.withdrawn.iter_mut().for_each(|former| former.rating = None);
        }
        self.records.put(&guard, &mut Regatta { rules, ..regatta }).await
    }

    pub(crate) async fn replace_join_code(&self, user: UserId, id: RegattaId) -> Result<()> {
        let (guard, regatta) = self.lock_as_organiser(user, id).await?;
        self.records.put(&guard, &mut Regatta { join_code: new_join_code()?, ..regatta }).await
    }

    /// A moderator may delete anyone's regatta, and that is logged.
    pub(crate) async fn delete(&self, user: UserId, id: RegattaId) -> Result<()> {
        let user = self.accounts.get(user)?;
        let (guard, regatta) = self.lock(id).await?;
        let mut batch = Batch::new();
        if regatta.organiser != user.id {
            if !user.is_staff() {
                return Err(Error::forbidden("only the regatta's organiser can do that"));
            }
            AuditRecord::by(Some(&user.username), ModerationAction::Delete, "")
                .on_user(&self.accounts.name_of(regatta.organiser))
                .with_detail(format!("regatta: {}", regatta.rules.name))
                .add_to(&mut batch);
        }
        // The regatta goes first, so that memory drops regatta with all its races in one step.
        batch.delete(&guard, &regatta);
        regatta.races.values().for_each(|race| batch.delete(&guard, &race.record));
        self.records.commit(batch).await
    }

    pub(crate) async fn delete_all_of(&self, organiser: UserId) -> Result<()> {
        for regatta in self.matching(|regatta| regatta.organiser == organiser) {
            self.delete(organiser, regatta.id).await?;
        }
        Ok(())
    }

    pub(crate) async fn create_race(
        &self,
        user: UserId,
        regatta: RegattaId,
        id: RaceId,
        new: NewRace,
        now: Time,
    ) -> Result<()> {
        let (guard, regatta) = self.lock_as_organiser(user, regatta).await?;
        if regatta.races.contains_key(&id) {
            return Ok(());
        }
        checks::room(regatta.races.len(), limits::RACES_PER_REGATTA, "races in a regatta")?;
        let name = checks::label(&new.name)?;
        let time_limit_s = new.time_limit_s.unwrap_or(USUAL_TIME_LIMIT_S);
        let course = self.checked_course(user, new.course)?;
        let record = RaceRecord {
            id,
            revision: 0,
            announced: (now, course.clone()),
            regatta: regatta.id,
            name: if name.is_empty() { format!("Race {}", regatta.races.len() + 1) } else { name },
            course,
            moves: Vec::new(),
            shortened_to: None,
            start: new.start_time,
            time_limit_s: checks::within("time_limit_s", time_limit_s, limits::TIME_LIMIT_S)?,
            is_postponed: false,
            is_abandoned: false,
            ended: None,
            corrections: Vec::new(),
            confirmed: None,
            log: Vec::new(),
        };
        self.save_race(&guard, record, now).await
    }

    pub(super) fn checked_course(
        &self,
        organiser: UserId,
        mut course: api::Course,
    ) -> Result<api::Course> {
        course.plan().map_err(|fault| Error::invalid(&fault.field, fault.cause))?;
        let own = self.fleet.owned_by(organiser);
        for (index, element) in course.course.iter_mut().enumerate() {
            let field = format!("course[{index}]");
            element.name = checks::line(
                &format!("{field}.name"),
                &element.name,
                1..=*limits::NAME_CHARS.end(),
            )?;
            if element.places().filter_map(|place| place.boat).any(|boat| !own.contains(&boat)) {
                return Err(Error::invalid(&field, "only a boat of your own can be a mark"));
            }
        }
        Ok(course)
    }

    pub(super) async fn save_race(
        &self,
        regatta: &Guard<RegattaId>,
        record: RaceRecord,
        now: Time,
    ) -> Result<()> {
        let mut race = Race::of(record).map_err(Error::internal)?;
        race.announce_if_moved(now);
        self.records.put(regatta, &mut race.record).await
    }

    pub(crate) async fn delete_race(&self, user: UserId, id: RaceId) -> Result<()> {
        let (guard, regatta) = self.lock_as_organiser(user, self.visible_race(id)?.0.id).await?;
        let race = regatta.races.get(&id).ok_or_else(|| Error::no_such("race"))?;
        self.records.delete(&guard, &race.record).await
    }
}
