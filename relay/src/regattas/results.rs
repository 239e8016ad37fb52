//! Results: what the tracks say, then the organiser's corrections, and then the points.

use abeam_nav::Time;
use abeam_nav::race::Status;
use abeam_nav::scoring::{Finish, Points, Score, Scoring, score_race, score_series};
use abeam_protocol::api::{
    self, Code, Handicap, Placing, RaceState, Results, Series, SeriesPlacing, SeriesRace,
    SeriesScore,
};
use abeam_protocol::{RaceId, RegattaId};
use serde::{Deserialize, Serialize};

use super::Regatta;
use super::race::Race;
use super::tracking::View;
use crate::app::App;
use crate::error::Result;

/// What became of an entry. Confirming a race stores these. Points are not stored, because a later
/// entry changes what a boat with no place scores.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Outcome {
    pub entry: u32,
    code: Option<Code>,
    elapsed_ms: Option<u64>,
    rating: Option<f64>,
    corrected_s: Option<u64>,
    redress_tenths: Option<u32>,
}

impl Outcome {
    pub fn is_unrated(&self) -> bool {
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
            (Some(Code::Dnc), _) => Finish::Absent,
            (Some(Code::Rdg), _) => {
                Finish::Redressed(time, Points(self.redress_tenths.unwrap_or(0)))
            }
            (Some(Code::Zfp | Code::Scp), Some(time)) => Finish::Penalised(time),
            (None, Some(time)) => Finish::Timed(time),
            _ => Finish::Unplaced,
        }
    }
}

/// If `is_final`, boats that are still out do not finish.
fn outcomes(view: &View<'_>, is_final: bool) -> Vec<Outcome> {
    let (record, standings) =
        (&view.race.record, view.analysis.moment(view.shown(Time::MAX)).standings);
    let outcome = |entry: &super::Entry| {
        let standing = standings.iter().find(|it| it.boat == entry.number);
        let code = match standing.map_or(Status::DidNotCome, |it| it.status) {
            Status::Early => Some(Code::Ocs),
            Status::Missed => Some(Code::Nsc),
            Status::DidNotFinish => Some(Code::Dnf),
            Status::DidNotStart => Some(Code::Dns),
            Status::DidNotCome => Some(Code::Dnc),
            Status::Racing if is_final => Some(Code::Dnf),
            Status::Waiting if is_final && view.newest.contains_key(&entry.number) => {
                Some(Code::Dns)
            }
            Status::Waiting if is_final => Some(Code::Dnc),
            _ => None,
        };
        let correction = record.corrections.iter().find(|it| it.entry == entry.number);
        let taken_s =
            correction.and_then(|it| it.finish_time).map(|it| it.seconds_since(record.start));
        let given = correction.and_then(|it| it.code);
        // A penalty or redress gives no place to a boat that has none.
        let (code, elapsed_s) = match (taken_s, code, given) {
            (Some(_), ..) => (given, taken_s),
            (None, Some(_), Some(Code::Rdg)) => (given, None),
            (None, Some(_), Some(Code::Zfp | Code::Scp)) => {
                (code, standing.and_then(|it| it.elapsed_s))
            }
            _ => (given.or(code), standing.and_then(|it| it.elapsed_s)),
        };
        let mut it = Outcome {
            entry: entry.number,
            code,
            elapsed_ms: elapsed_s.map(|seconds| (1000.0 * seconds).round() as u64),
            rating: entry.rating,
            corrected_s: None,
            redress_tenths: correction
                .and_then(|it| it.points)
                .map(|it| (10.0 * it).round() as u32),
        };
        let handicap = view.regatta.rules.handicap;
        let rating = entry.rating.and_then(|it| handicap.rating(it).ok());
        let corrected =
            |elapsed_s| rating.map_or(u64::from(elapsed_s), |it| it.corrected_s(elapsed_s));
        it.corrected_s = it.elapsed_s().filter(|_| handicap != Handicap::None).map(corrected);
        it
    };
    view.regatta.entries.iter().map(outcome).collect()
}

/// In the order of the entries.
fn placings(regatta: &Regatta, entries: &[api::Entry], outcomes: &[Outcome]) -> Vec<Placing> {
    let absent = Outcome { code: Some(Code::Dnc), ..Outcome::default() };
    let of =
        |entry: &api::Entry| outcomes.iter().find(|it| it.entry == entry.number).unwrap_or(&absent);
    let finishes: Vec<_> = entries.iter().map(|entry| of(entry).finish()).collect();
    let scoring = if regatta.rules.scores_by_turnout { Scoring::Turnout } else { Scoring::Entries };
    let placing = |(entry, scored): (&api::Entry, abeam_nav::scoring::Placing)| {
        let outcome = of(entry);
        let points = (!outcome.is_still_out()).then(|| scored.points.into());
        let mut it = Placing::new(entry.number, entry.name.clone(), points);
        (it.place, it.code, it.rating) = (scored.place, outcome.code, outcome.rating);
        (it.elapsed_s, it.corrected_s) = (outcome.elapsed_s(), outcome.corrected_s);
        it.sail_number.clone_from(&entry.look.sail_number);
        it
    };
    entries.iter().zip(score_race(&finishes, scoring)).map(placing).collect()
}

impl App {
    pub(super) async fn final_outcomes(&self, id: RaceId) -> Result<Vec<Outcome>> {
        self.view_race(id, |view| outcomes(view, true)).await
    }

    async fn standing_outcomes(&self, race: &Race) -> Result<(RaceState, Vec<Outcome>)> {
        let read = |view: &View<'_>| {
            (view.race.state(view.clock, view.analysis.ends()), outcomes(view, false))
        };
        match &race.record.confirmed {
            Some(confirmed) => Ok((RaceState::Confirmed, confirmed.clone())),
            None => self.view_race(race.record.id, read).await,
        }
    }

    /// With a title for a file of them. An abandoned race has none.
    pub async fn results(&self, id: RaceId) -> Result<(String, Results)> {
        let (regatta, race) = self.race(id)?;
        let (state, outcomes) = self.standing_outcomes(&race).await?;
        let mut all = placings(&regatta, &self.entry_bodies(&regatta), &outcomes);
        all.retain(|_| state != RaceState::Abandoned);
        all.sort_by_key(|it| (it.place.is_none(), it.place, it.code));
        let title = format!("{} {}", regatta.rules.name, race.record.name);
        Ok((title, Results::new(state != RaceState::Confirmed, all)))
    }

    /// With a title for a file of it.
    pub async fn series(&self, id: RegattaId) -> Result<(String, Series)> {
        let regatta = self.regatta(id)?;
        let (entries, mut series) =
            (self.entry_bodies(&regatta), Series::new(false, Vec::new(), Vec::new()));
        let mut columns = Vec::new();
        let has_begun = |race: &Race| race.signal().is_some_and(|it| it <= regatta.clock());
        for race in regatta
            .races_in_order()
            .into_iter()
            .filter(|it| has_begun(it) && !it.record.is_abandoned)
        {
            let (state, outcomes) = self.standing_outcomes(race).await?;
            if matches!(state, RaceState::Finished | RaceState::Confirmed) {
                series.provisional |= state == RaceState::Finished;
                series.races.push(SeriesRace::new(race.record.id, race.record.name.clone()));
                columns.push(placings(&regatta, &entries, &outcomes));
            }
        }
        let score = |it: &Placing| Score {
            points: Points((10.0 * it.points.unwrap_or_default()).round() as u32),
            may_be_dropped: it.code != Some(Code::Dne),
        };
        let row = |boat: usize| columns.iter().map(move |column| &column[boat]);
        let scores: Vec<_> =
            (0..entries.len()).map(|boat| row(boat).map(score).collect()).collect();
        let discards =
            regatta.rules.discards_from.iter().filter(|&&from| from <= columns.len()).count();
        for total in score_series(&scores, discards).into_iter().filter(|_| !columns.is_empty()) {
            let scored = |(race, it): (usize, &Placing)| {
                SeriesScore::new(
                    it.points.unwrap_or_default(),
                    it.code,
                    total.dropped.contains(&race),
                )
            };
            let (api::Entry { number, name, look, .. }, scores) =
                (entries[total.boat].clone(), row(total.boat).enumerate().map(scored).collect());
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
