//! The race committee's orders. Each is stored in one write with its line of the log.

use std::time::Duration;

use abeam_nav::Time;
use abeam_protocol::api::{Code, Correction, Handicap, LogEntry, Order};
use abeam_protocol::{RaceId, UserId, limits};

use super::Regatta;
use super::race::{Race, RaceRecord};
use crate::app::App;
use crate::error::{Error, Result};
use crate::{checks, clock};

/// A minute's notice, and then the five of the starting sequence.
const SEQUENCE: Duration = Duration::from_mins(6);

impl App {
    pub async fn give_order(&self, user: UserId, id: RaceId, order: Order) -> Result<()> {
        let (_turn, regatta) = self.organise(user, self.race(id)?.0.id).await?;
        let (race, now) = (self.race(id)?.1, clock::now());
        let mut record = race.record.clone();
        checks::room(record.log.len(), limits::ORDERS_PER_RACE, "orders in a race")?;
        if record.confirmed.is_some() && order != Order::Reopen {
            return Err(Error::conflict("the results are confirmed; reopen the race first"));
        }
        let is_signal = !matches!(order, Order::Correct(_) | Order::Confirm | Order::Reopen);
        let text = match order {
            Order::LayCourse(course) => {
                record.course = self.checked_course(user, course)?;
                (record.moves, record.shortened_to) = Default::default();
                "A new course is laid".into()
            }
            Order::Correct(correction) => self.correct(&regatta, &mut record, correction)?,
            Order::Confirm => self.confirm(&regatta, &mut record, now).await?,
            order => signal(&race, &mut record, order, now)?,
        };
        record.log.push(LogEntry::new(now, self.users.name_of(user), text, is_signal));
        self.save_race(regatta, record).await
    }

    fn correct(
        &self,
        regatta: &Regatta,
        record: &mut RaceRecord,
        mut it: Correction,
    ) -> Result<String> {
        let entry = self.entry_bodies(regatta).into_iter().find(|entry| entry.number == it.entry);
        let name =
            entry.ok_or_else(|| Error::invalid("entry", "the regatta has no such entry"))?.name;
        it.reason = checks::line("reason", &it.reason, limits::CORRECTION_CHARS)?;
        if it.points.is_some() != (it.code == Some(Code::Rdg)) {
            return Err(Error::invalid("points", "go with the code RDG, and only with that"));
        }
        if let Some(points) = it.points {
            checks::within("points", points, 0.0..=(limits::ENTRIES_PER_REGATTA + 1) as f64)?;
        }
        let latest = record.start.plus_seconds((*limits::TIME_LIMIT_S.end()).into());
        if it.finish_time.is_some_and(|time| time <= record.start || time > latest) {
            return Err(Error::invalid(
                "finish_time",
                "must be after the start, and within a year of it",
            ));
        }
        let parts = [
            it.finish_time.map(|time| format!("finished at {time}")),
            it.code.map(|code| format!("is scored {code}")),
            it.points.map(|points| format!("gets {points} points")),
        ];
        let what: Vec<_> = parts.into_iter().flatten().collect();
        let text = match what.is_empty() {
            true => format!("{name} is scored by its track again: {}", it.reason),
            false => format!("{name} {}: {}", what.join(" and "), it.reason),
        };
        record.corrections.retain(|earlier| earlier.entry != it.entry);
        record.corrections.extend((!what.is_empty()).then_some(it));
        Ok(text)
    }

    async fn confirm(
        &self,
        regatta: &Regatta,
        record: &mut RaceRecord,
        now: Time,
    ) -> Result<String> {
        if record.is_abandoned || record.is_postponed || regatta.clock() < record.start {
            return Err(Error::conflict("only a race that has been sailed has results"));
        }
        if regatta.rules.delay_s > 0 && self.view_race(record.id, |it| it.clock < it.ends()).await?
        {
            return Err(Error::conflict(
                "the delay still hides the end of the race; close the finish, and wait for it",
            ));
        }
        let outcomes = self.final_outcomes(record.id).await?;
        let is_unrated = |entry| outcomes.iter().any(|it| it.entry == entry && it.is_unrated());
        if regatta.rules.handicap != Handicap::None
            && let Some(entry) = self.entry_bodies(regatta).iter().find(|it| is_unrated(it.number))
        {
            return Err(Error::conflict(format!("{} has finished, and has no rating", entry.name)));
        }
        (record.confirmed, record.ended) = (Some(outcomes), record.ended.or(Some(now)));
        Ok("The results are confirmed".into())
    }
}

/// Gives its line of the log.
fn signal(race: &Race, record: &mut RaceRecord, order: Order, now: Time) -> Result<String> {
    let has_started = race.signal().is_some_and(|signal| signal <= now);
    let mut restart = |time: Option<Time>| {
        let whole_second = Time::from_unix_ms(now.unix_ms() / 1000 * 1000);
        record.start = time.unwrap_or(whole_second + SEQUENCE);
        (record.is_postponed, record.is_abandoned, record.ended) = (false, false, None);
        // Rule 36: a race that is started again forgets all but these. One whose time is put right forgets nothing.
        let is_lasting =
            |it: &Correction| matches!(it.code, Some(Code::Zfp | Code::Bfd | Code::Dne));
        record.corrections.retain(|it| record.start <= now || is_lasting(it));
        record
            .corrections
            .iter_mut()
            .for_each(|it| _ = it.finish_time.take_if(|time| *time <= record.start));
        record.corrections.retain(|it| it.code.is_some() || it.finish_time.is_some());
        record.start
    };
    Ok(match order {
        Order::GeneralRecall { .. } | Order::End if !has_started => {
            return Err(Error::conflict("the race has not started"));
        }
        Order::Postpone if has_started => {
            return Err(Error::conflict("the race has started; recall the fleet, or abandon it"));
        }
        Order::Start { time } => format!("The start is set for {}", restart(time)),
        Order::GeneralRecall { time } => {
            format!("General recall. The new start is at {}", restart(time))
        }
        Order::Postpone => {
            record.is_postponed = true;
            "The race is postponed".into()
        }
        Order::MoveMark { mark, lat, lon, time } => {
            let mark = checks::within("mark", mark, 0..=race.plan.marks.len() - 1)?;
            checks::position("", lat, lon)?;
            record.moves.push((mark, time.unwrap_or(now), [lat, lon]));
            format!("{} is moved", race.plan.marks[mark].0)
        }
        Order::Shorten { element } => {
            let last = race.plan.names.len() - 1;
            record.shortened_to =
                Some(checks::within("element", element, 1..=last)?).filter(|&it| it < last);
            format!("The course finishes at {}", race.plan.names[element])
        }
        Order::Abandon => {
            (record.is_abandoned, record.ended) = (true, record.ended.or(Some(now)));
            "The race is abandoned".into()
        }
        Order::End => {
            record.ended = record.ended.or(Some(now));
            "The finish is closed".into()
        }
        // Only the last of these is taken back, so that correcting a result shows no more of the boats.
        Order::Reopen if record.confirmed.take().is_some() => {
            "The results are provisional again".into()
        }
        Order::Reopen if record.ended.take().is_some() => {
            record.is_abandoned = false;
            "The race is open again".into()
        }
        Order::Reopen => return Err(Error::conflict("the race is open")),
        _ => return Err(Error::invalid("order", "this relay does not know it")),
    })
}
