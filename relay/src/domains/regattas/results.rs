//! Results: what the tracks say, then the organiser's corrections, and then the points.

use abeam_nav::Time;
use abeam_nav::race::Status;
use abeam_nav::scoring::{Finish, Points, Score, UnplacedRule, score_race, score_series};
use abeam_protocol::api::{
    self, Handicap, Placing, RaceState, Results, ScoreCode, Series, SeriesPlacing, SeriesRace,
    SeriesScore,
};
use abeam_protocol::{RaceId, RegattaId};
use serde::{Deserialize, Serialize};

use super::Regattas;
use super::engine::AnalysedRace;
use super::entries::Entry;
use super::race::Race;
use super::regatta::Regatta;
use crate::foundations::error::Result;

/// What became of an entry. Confirming a race stores these. Points are not stored, because a later
/// entry changes what a boat with no place scores.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct EntryResult {
    pub entry: u32,
    code: Option<ScoreCode>,
    elapsed_ms: Option<u64>,
    rating: Option<f64>,
    corrected_s: Option<u64>,
    redress_tenths: Option<u32>,
}

impl EntryResult {
    pub(super) fn is_unrated(&self) -> bool {
        self.rating.is_none() && matches!(self.finish(), Finish::Timed(_) | Finish::Penalised(_))
    }

    fn elapsed_s(&self) -> Option<u32> {
        self.elapsed_ms.map(|ms| ((ms + 500) / 1000) as u32)
    }

    fn is_still_out(&self) -> bool {
        self.code.is_none() && self.elapsed_ms.is_none()
    }

    /// With no handicaps, boats that finish in the same second do not tie.
    fn finish(&self) -> Finish {
        let time = self.corrected_s.or(self.elapsed_ms);
        match (self.code, time) {
            (Some(ScoreCode::Dnc), _) => Finish::Absent,
            (Some(ScoreCode::Rdg), _) => {
                Finish::Redressed(time, Points(self.redress_tenths.unwrap_or(0)))
            }
            (Some(ScoreCode::Zfp | ScoreCode::Scp), Some(time)) => Finish::Penalised(time),
            (None, Some(time)) => Finish::Timed(time),
            _ => Finish::Unplaced,
        }
    }
}

/// If `is_final`, boats that are still out do not finish.
fn outcomes(view: &AnalysedRace<'_>, is_final: bool) -> Vec<EntryResult> {
    let record = &view.race.record;
    let standings = view.analysis.moment(view.shown(Time::MAX)).standings;
    let outcome = |entry: &Entry| {
        let standing = standings.iter().find(|standing| standing.boat == entry.number);
        let code = match standing.map_or(Status::DidNotCome, |standing| standing.status) {
            Status::Early => Some(ScoreCode::Ocs),
            Status::Missed => Some(ScoreCode::Nsc),
            Status::DidNotFinish => Some(ScoreCode::Dnf),
            Status::DidNotStart => Some(ScoreCode::Dns),
            Status::DidNotCome => Some(ScoreCode::Dnc),
            Status::Racing if is_final => Some(ScoreCode::Dnf),
            Status::Waiting if is_final && view.newest.contains_key(&entry.number) => {
                Some(ScoreCode::Dns)
            }
            Status::Waiting if is_final => Some(ScoreCode::Dnc),
            _ => None,
        };
        let correction =
            record.corrections.iter().find(|correction| correction.entry == entry.number);
        let taken_s = correction
            .and_then(|correction| correction.finish_time)
            .map(|time| time.seconds_since(record.start));
        let given = correction.and_then(|correction| correction.code);
        // A penalty or redress gives no place to a boat that has none.
        let (code, elapsed_s) = match (taken_s, code, given) {
            (Some(_), ..) => (given, taken_s),
            (None, Some(_), Some(ScoreCode::Rdg)) => (given, None),
            (None, Some(_), Some(ScoreCode::Zfp | ScoreCode::Scp)) => {
                (code, standing.and_then(|standing| standing.elapsed_s))
            }
            _ => (given.or(code), standing.and_then(|standing| standing.elapsed_s)),
        };
        let mut outcome = EntryResult {
            entry: entry.number,
            code,
            elapsed_ms: elapsed_s.map(|seconds| (1000.0 * seconds).round() as u64),
            rating: entry.rating,
            corrected_s: None,
            redress_tenths: correction
                .and_then(|correction| correction.points)
                .map(|points| (10.0 * points).round() as u32),
        };
        let handicap = view.regatta.rules.handicap;
        let rating = entry.rating.and_then(|rating| handicap.rating(rating).ok());
        let corrected =
            |elapsed_s| rating.map_or(u64::from(elapsed_s), |rating| rating.corrected_s(elapsed_s));
        outcome.corrected_s =
            outcome.elapsed_s().filter(|_| handicap != Handicap::None).map(corrected);
        outcome
    };
    view.regatta.entries.iter().map(outcome).collect()
}

/// Scores a race. The placings are in the order of the entries.
fn placings(regatta: &Regatta, entries: &[api::Entry], outcomes: &[EntryResult]) -> Vec<Placing> {
    let absent = EntryResult { code: Some(ScoreCode::Dnc), ..EntryResult::default() };
    let of = |entry: &api::Entry| {
        outcomes.iter().find(|outcome| outcome.entry == entry.number).unwrap_or(&absent)
    };
    let finishes: Vec<_> = entries.iter().map(|entry| of(entry).finish()).collect();
    let scoring =
        if regatta.rules.scores_by_turnout { UnplacedRule::Turnout } else { UnplacedRule::Entries };
    let placing = |(entry, scored): (&api::Entry, abeam_nav::scoring::Placing)| {
        let outcome = of(entry);
        let points = (!outcome.is_still_out()).then(|| scored.points.into());
        let mut placing = Placing::new(entry.number, entry.name.clone(), points);
        placing.place = scored.place;
        placing.code = outcome.code;
        placing.rating = outcome.rating;
        placing.elapsed_s = outcome.elapsed_s();
        placing.corrected_s = outcome.corrected_s;
        placing.sail_number.clone_from(&entry.look.sail_number);
        placing
    };
    entries.iter().zip(score_race(&finishes, scoring)).map(placing).collect()
}

impl Regattas {
    pub(super) async fn final_outcomes(&self, id: RaceId, now: Time) -> Result<Vec<EntryResult>> {
        self.view_race(id, now, |view| outcomes(view, true)).await
    }

    async fn current_outcomes(
        &self,
        race: &Race,
        now: Time,
    ) -> Result<(RaceState, Vec<EntryResult>)> {
        let read = |view: &AnalysedRace<'_>| {
            (view.race.state(view.clock, view.analysis.ends()), outcomes(view, false))
        };
        match &race.record.confirmed {
            Some(confirmed) => Ok((RaceState::Confirmed, confirmed.clone())),
            None => self.view_race(race.record.id, now, read).await,
        }
    }

    /// Returns a title for a file, and a race's results. An abandoned race has no results.
    pub(crate) async fn results(&self, id: RaceId, now: Time) -> Result<(String, Results)> {
        let (regatta, race) = self.visible_race(id)?;
        let (state, outcomes) = self.current_outcomes(&race, now).await?;
        let mut all = placings(&regatta, &self.entry_bodies(&regatta), &outcomes);
        all.retain(|_| state != RaceState::Abandoned);
        all.sort_by_key(|placing| (placing.place.is_none(), placing.place, placing.code));
        let title = format!("{} {}", regatta.rules.name, race.record.name);
        Ok((title, Results::new(state != RaceState::Confirmed, all)))
    }

    /// Returns a title for a file, and the scores of a regatta's series.
    pub(crate) async fn series(&self, id: RegattaId, now: Time) -> Result<(String, Series)> {
        let regatta = self.visible(id)?;
        let entries = self.entry_bodies(&regatta);
        let mut series = Series::new(false, Vec::new(), Vec::new());
        let mut columns = Vec::new();
        let has_begun =
            |race: &Race| race.signal().is_some_and(|signal| signal <= regatta.shown_until(now));
        for race in regatta
            .races_in_order()
            .into_iter()
            .filter(|race| has_begun(race) && !race.record.is_abandoned)
        {
            let (state, outcomes) = self.current_outcomes(race, now).await?;
            if matches!(state, RaceState::Finished | RaceState::Confirmed) {
                series.provisional |= state == RaceState::Finished;
                series.races.push(SeriesRace::new(race.record.id, race.record.name.clone()));
                columns.push(placings(&regatta, &entries, &outcomes));
            }
        }
        let score = |placing: &Placing| Score {
            points: Points((10.0 * placing.points.unwrap_or_default()).round() as u32),
            may_be_dropped: placing.code != Some(ScoreCode::Dne),
        };
        let row = |boat: usize| columns.iter().map(move |column| &column[boat]);
        let scores: Vec<_> =
            (0..entries.len()).map(|boat| row(boat).map(score).collect()).collect();
        let discards =
            regatta.rules.discards_from.iter().filter(|&&from| from <= columns.len()).count();
        for total in score_series(&scores, discards).into_iter().filter(|_| !columns.is_empty()) {
            let scored = |(race, placing): (usize, &Placing)| {
                SeriesScore::new(
                    placing.points.unwrap_or_default(),
                    placing.code,
                    total.dropped.contains(&race),
                )
            };
            let api::Entry { number, name, look, .. } = entries[total.boat].clone();
            let scores = row(total.boat).enumerate().map(scored).collect();
            let placing = SeriesPlacing::new(
                number,
                name,
                look.sail_number,
                total.place,
                total.net.into(),
                scores,
            );
            series.standings.push(placing);
        }
        Ok((regatta.rules.name.clone(), series))
    }
}
