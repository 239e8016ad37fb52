//! Adding, listing, changing and deleting regattas and their races.

use std::cmp::Reverse;
use std::sync::Arc;

use abeam_protocol::api::{self, Action, NewRace, RaceSummary, RegattaPage, RegattaRules, Role};
use abeam_protocol::{RaceId, RegattaId, UserId, limits};

use super::Regatta;
use super::race::{Race, RaceRecord};
use crate::access::Onlooker;
use crate::app::App;
use crate::checks;
use crate::error::{Error, Result};
use crate::moderation::Deed;
use crate::paging::Paging;
use crate::turns::Turn;

/// With none that could be misread, or misheard over the water.
const CODE_LETTERS: &[u8; 32] = b"23456789ABCDEFGHJKLMNPQRSTUVWXYZ";
const USUAL_TIME_LIMIT_S: u32 = 6 * 3600;

/// Forty random bits, which the limit on a user's writes puts out of reach of guessing.
fn mint_join_code() -> Result<String> {
    let mut bytes = [0; 8];
    getrandom::fill(&mut bytes).map_err(Error::internal)?;
    Ok(bytes.iter().map(|it| char::from(CODE_LETTERS[usize::from(it % 32)])).collect())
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

impl App {
    pub async fn create_regatta(
        &self,
        organiser: UserId,
        id: RegattaId,
        rules: RegattaRules,
    ) -> Result<()> {
        let (rules, _turn) = (checked(rules)?, self.turn_of(organiser).await?);
        if self.regattas.get(id).is_some() {
            return Ok(());
        }
        let others = self.regattas.matching(|it| it.organiser == organiser);
        checks::room(others.len(), limits::REGATTAS_PER_USER, "regattas")?;
        let (entries, withdrawn, last_number, races) = Default::default();
        let join_code = mint_join_code()?;
        self.save_regatta(Regatta {
            id,
            organiser,
            rules,
            join_code,
            entries,
            withdrawn,
            last_number,
            races,
        })
        .await
    }

    pub fn read_regatta(&self, onlooker: Onlooker, id: RegattaId) -> Result<api::Regatta> {
        Ok(self.regatta_body(onlooker.user(), &*self.regatta(id)?))
    }

    pub fn list_regattas(&self, onlooker: Onlooker, paging: &Paging) -> RegattaPage {
        let user = onlooker.user();
        let mut found = self.regattas.matching(|it| {
            (!it.rules.unlisted || user.is_some_and(|user| it.involves(user)))
                && paging.after.as_ref().is_none_or(|after| it.id.to_string() < *after)
        });
        found.retain(|it| self.users.in_good_standing(it.organiser).is_ok());
        found.sort_by_key(|it| Reverse(it.id));
        let next = found
            .get(paging.limit)
            .map(|_| paging.path_after(&found[paging.limit - 1].id.to_string()));
        let page = found.iter().take(paging.limit).map(|it| self.regatta_body(user, it));
        RegattaPage::new(page.collect(), next)
    }

    /// Those that a user organises or has entered.
    pub fn regattas_of(&self, user: UserId) -> Vec<api::Regatta> {
        let found = self.regattas.matching(|it| it.involves(user));
        found.iter().map(|it| self.regatta_body(Some(user), it)).collect()
    }

    fn regatta_body(&self, user: Option<UserId>, regatta: &Regatta) -> api::Regatta {
        let summary = |race: &Arc<Race>| {
            let RaceRecord { id, name, start, .. } = &race.record;
            let state = race.state(regatta.clock(), self.regattas.known_end(*id));
            RaceSummary::new(*id, name.clone(), *start, state)
        };
        let mut body = api::Regatta::new(
            regatta.id,
            self.users.name_of(regatta.organiser),
            regatta.rules.clone(),
            self.entry_bodies(regatta),
            regatta.races_in_order().into_iter().map(summary).collect(),
        );
        body.join_code = (user == Some(regatta.organiser)).then(|| regatta.join_code.clone());
        body
    }

    /// A copy to change, with the turn to do so.
    pub(super) async fn edit_regatta(&self, id: RegattaId) -> Result<(Turn, Regatta)> {
        // It is read first, so that no id can name a turn that is already held.
        let read = || self.regattas.get(id).ok_or_else(|| Error::no_such("regatta"));
        read()?;
        let turn = self.turn(id.0).await?;
        Ok((turn, Regatta::clone(&*read()?)))
    }

    pub(super) async fn organise(&self, user: UserId, id: RegattaId) -> Result<(Turn, Regatta)> {
        if self.regatta(id)?.organiser != user {
            return Err(Error::forbidden("only the regatta's organiser can do that"));
        }
        self.edit_regatta(id).await
    }

    pub async fn change_regatta(
        &self,
        user: UserId,
        id: RegattaId,
        change: impl FnOnce(&RegattaRules) -> Result<RegattaRules>,
    ) -> Result<()> {
        let (_turn, mut regatta) = self.organise(user, id).await?;
        let rules = checked(change(&regatta.rules)?)?;
        let is_on = |race: &Arc<Race>| {
            race.arena.from <= crate::clock::now() && regatta.clock() < race.arena.until
        };
        if rules.delay_s < regatta.rules.delay_s && regatta.races.values().any(is_on) {
            return Err(Error::conflict(
                "the delay cannot be cut until every race that has begun is closed, and has been shown",
            ));
        }
        if rules.handicap != regatta.rules.handicap {
            // One system's ratings mean nothing in another.
            regatta.entries.iter_mut().for_each(|entry| entry.rating = None);
            regatta.withdrawn.iter_mut().for_each(|it| it.rating = None);
        }
        self.save_regatta(Regatta { rules, ..regatta }).await
    }

    pub async fn replace_join_code(&self, user: UserId, id: RegattaId) -> Result<()> {
        let (_turn, regatta) = self.organise(user, id).await?;
        self.save_regatta(Regatta { join_code: mint_join_code()?, ..regatta }).await
    }

    /// A moderator may delete anyone's, and that is logged.
    pub async fn delete_regatta(&self, user: UserId, id: RegattaId) -> Result<()> {
        let (user, (_turn, regatta)) = (self.users.get(user)?, self.edit_regatta(id).await?);
        if regatta.organiser != user.id {
            if user.role < Role::Moderator {
                return Err(Error::forbidden("only the regatta's organiser can do that"));
            }
            let deed = Deed::by(Some(&user), Action::Delete, "");
            let organiser = self.users.name_of(regatta.organiser);
            self.audit(
                deed.on_user(&organiser).with_detail(format!("regatta: {}", regatta.rules.name)),
            )
            .await?;
        }
        for race in regatta.races.values() {
            self.store.delete(&race.record).await?;
        }
        self.store.delete(&regatta).await?;
        self.remember_regatta(id, None);
        Ok(())
    }

    pub async fn delete_regattas_of(&self, user: UserId) -> Result<()> {
        for regatta in self.regattas.matching(|it| it.organiser == user) {
            self.delete_regatta(user, regatta.id).await?;
        }
        Ok(())
    }

    pub async fn create_race(
        &self,
        user: UserId,
        regatta: RegattaId,
        id: RaceId,
        new: NewRace,
    ) -> Result<()> {
        let (_turn, regatta) = self.organise(user, regatta).await?;
        if regatta.races.contains_key(&id) {
            return Ok(());
        }
        checks::room(regatta.races.len(), limits::RACES_PER_REGATTA, "races in a regatta")?;
        let (name, time_limit_s) =
            (checks::label(&new.name)?, new.time_limit_s.unwrap_or(USUAL_TIME_LIMIT_S));
        let course = self.checked_course(user, new.course)?;
        let record = RaceRecord {
            id,
            announced: (crate::clock::now(), course.clone()),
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
        self.save_race(regatta, record).await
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
            if element.places().filter_map(|it| it.boat).any(|boat| !own.contains(&boat)) {
                return Err(Error::invalid(&field, "only a boat of your own can be a mark"));
            }
        }
        Ok(course)
    }

    /// The caller holds the regatta's turn.
    pub(super) async fn save_race(&self, mut regatta: Regatta, record: RaceRecord) -> Result<()> {
        let mut race = Race::of(record).map_err(Error::internal)?;
        race.announce_if_moved(crate::clock::now());
        self.store.put(&race.record).await?;
        regatta.races.insert(race.record.id, Arc::new(race));
        self.remember_regatta(regatta.id, Some(regatta));
        Ok(())
    }

    pub async fn delete_race(&self, user: UserId, id: RaceId) -> Result<()> {
        let (_turn, mut regatta) = self.organise(user, self.race(id)?.0.id).await?;
        let race = regatta.races.remove(&id).ok_or_else(|| Error::no_such("race"))?;
        self.store.delete(&race.record).await?;
        self.remember_regatta(regatta.id, Some(regatta));
        Ok(())
    }
}
