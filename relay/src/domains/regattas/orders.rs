//! The race committee's orders. Each is stored in one write with its line of the log.

use std::time::Duration;

use abeam_nav::Time;
use abeam_protocol::api::{Correction, Handicap, LogEntry, RaceOrder, ScoreCode};
use abeam_protocol::{RaceId, UserId, limits};

use super::Regattas;
use super::race::{Race, RaceRecord};
use super::regatta::Regatta;
use crate::foundations::checks;
use crate::foundations::error::{Error, Result};

/// A start that is set with no time is this far off: a minute's notice, and then the five of the starting sequence.
const SEQUENCE: Duration = Duration::from_mins(6);

impl Regattas {
    pub(crate) async fn give_order(
        &self,
        user: UserId,
        id: RaceId,
        order: RaceOrder,
        now: Time,
    ) -> Result<()> {
        let (guard, regatta) = self.lock_as_organiser(user, self.visible_race(id)?.0.id).await?;
        let (_, race) = self.visible_race(id)?;
        let mut record = race.record.clone();
        checks::room(record.log.len(), limits::ORDERS_PER_RACE, "orders in a race")?;
        if record.confirmed.is_some() && order != RaceOrder::Reopen {
            return Err(Error::conflict("the results are confirmed; reopen the race first"));
        }
        let is_signal =
            !matches!(order, RaceOrder::Correct(_) | RaceOrder::Confirm | RaceOrder::Reopen);
        let text = match order {
            RaceOrder::LayCourse(course) => {
                record.course = self.checked_course(user, course)?;
                record.moves.clear();
                record.shortened_to = None;
                "A new course is laid".into()
            }
            RaceOrder::Correct(correction) => self.correct(&regatta, &mut record, correction)?,
            RaceOrder::Confirm => self.confirm(&regatta, &mut record, now).await?,
            order => signal(&race, &mut record, order, now)?,
        };
        record.log.push(LogEntry::new(now, self.accounts.name_of(user), text, is_signal));
        self.save_race(&guard, record, now).await
    }

    fn correct(
        &self,
        regatta: &Regatta,
        record: &mut RaceRecord,
        mut correction: Correction,
    ) -> Result<String> {
        let entry =
            self.entry_bodies(regatta).into_iter().find(|entry| entry.number == correction.entry);
        let name =
            entry.ok_or_else(|| Error::invalid("entry", "the regatta has no such entry"))?.name;
        correction.reason = checks::line("reason", &correction.reason, limits::CORRECTION_CHARS)?;
        if correction.points.is_some() != (correction.code == Some(ScoreCode::Rdg)) {
            return Err(Error::invalid("points", "go with the code RDG, and only with that"));
        }
        if let Some(points) = correction.points {
            checks::within("points", points, 0.0..=(limits::ENTRIES_PER_REGATTA + 1) as f64)?;
        }
        let latest = record.start.plus_seconds((*limits::TIME_LIMIT_S.end()).into());
        if correction.finish_time.is_some_and(|time| time <= record.start || time > latest) {
            return Err(Error::invalid(
                "finish_time",
                "must be after the start, and within a year of it",
            ));
        }
        let parts = [
            correction.finish_time.map(|time| format!("finished at {time}")),
            correction.code.map(|code| format!("is scored {code}")),
            correction.points.map(|points| format!("gets {points} points")),
        ];
        let what: Vec<_> = parts.into_iter().flatten().collect();
        let text = match what.is_empty() {
            true => format!("{name} is scored by its track again: {}", correction.reason),
            false => format!("{name} {}: {}", what.join(" and "), correction.reason),
        };
        record.corrections.retain(|earlier| earlier.entry != correction.entry);
        record.corrections.extend((!what.is_empty()).then_some(correction));
        Ok(text)
    }

    async fn confirm(
        &self,
        regatta: &Regatta,
        record: &mut RaceRecord,
        now: Time,
    ) -> Result<String> {
        if record.is_abandoned || record.is_postponed || regatta.shown_until(now) < record.start {
            return Err(Error::conflict("only a race that has been sailed has results"));
        }
        if regatta.rules.delay_s > 0
            && self.view_race(record.id, now, |view| view.clock < view.ends()).await?
        {
            return Err(Error::conflict(
                "the delay still hides the end of the race; close the finish, and wait for it",
            ));
        }
        let outcomes = self.final_outcomes(record.id, now).await?;
        let is_unrated =
            |entry| outcomes.iter().any(|outcome| outcome.entry == entry && outcome.is_unrated());
        if regatta.rules.handicap != Handicap::None
            && let Some(entry) =
                self.entry_bodies(regatta).iter().find(|entry| is_unrated(entry.number))
        {
            return Err(Error::conflict(format!("{} has finished, and has no rating", entry.name)));
        }
        (record.confirmed, record.ended) = (Some(outcomes), record.ended.or(Some(now)));
        Ok("The results are confirmed".into())
    }
}

/// Carries out an order that is a signal to the fleet, and returns its line of the log.
fn signal(race: &Race, record: &mut RaceRecord, order: RaceOrder, now: Time) -> Result<String> {
    let has_started = race.signal().is_some_and(|signal| signal <= now);
    let mut restart = |time: Option<Time>| {
        let whole_second = Time::from_unix_ms(now.unix_ms() / 1000 * 1000);
        record.start = time.unwrap_or(whole_second + SEQUENCE);
        record.is_postponed = false;
        record.is_abandoned = false;
        record.ended = None;
        // Rule 36: a race that is started again forgets all but these. One whose time is put right forgets nothing.
        let is_lasting = |correction: &Correction| {
            matches!(correction.code, Some(ScoreCode::Zfp | ScoreCode::Bfd | ScoreCode::Dne))
        };
        record.corrections.retain(|correction| record.start <= now || is_lasting(correction));
        record.corrections.iter_mut().for_each(|correction| {
            _ = correction.finish_time.take_if(|time| *time <= record.start)
        });
        record
            .corrections
            .retain(|correction| correction.code.is_some() || correction.finish_time.is_some());
        record.start
    };
    Ok(match order {
        RaceOrder::GeneralRecall { .. } | RaceOrder::End if !has_started => {
            return Err(Error::conflict("the race has not started"));
        }
        RaceOrder::Postpone if has_started => {
            return Err(Error::conflict("the race has started; recall the fleet, or abandon it"));
        }
        RaceOrder::Start { time } => format!("The start is set for {}", restart(time)),
        RaceOrder::GeneralRecall { time } => {
            format!("General recall. The new start is at {}", restart(time))
        }
        RaceOrder::Postpone => {
            record.is_postponed = true;
            "The race is postponed".into()
        }
        RaceOrder::MoveMark { mark, lat, lon, time } => {
            let mark = checks::within("mark", mark, 0..=race.plan.marks.len() - 1)?;
            checks::position("", lat, lon)?;
            record.moves.push((mark, time.unwrap_or(now), [lat, lon]));
            format!("{} is moved", race.plan.marks[mark].0)
        }
        RaceOrder::Shorten { element } => {
            let last = race.plan.names.len() - 1;
            record.shortened_to = Some(checks::within("element", element, 1..=last)?)
                .filter(|&element| element < last);
            format!("The course finishes at {}", race.plan.names[element])
        }
        RaceOrder::Abandon => {
            (record.is_abandoned, record.ended) = (true, record.ended.or(Some(now)));
            "The race is abandoned".into()
        }
        RaceOrder::End => {
            record.ended = record.ended.or(Some(now));
            "The finish is closed".into()
        }
        // Only the last of these is taken back, so that correcting a result shows no more of the boats.
        RaceOrder::Reopen if record.confirmed.take().is_some() => {
            "The results are provisional again".into()
        }
        RaceOrder::Reopen if record.ended.take().is_some() => {
            record.is_abandoned = false;
            "The race is open again".into()
        }
        RaceOrder::Reopen => return Err(Error::conflict("the race is open")),
        _ => return Err(Error::invalid("order", "this relay does not know it")),
    })
}
