//! What anyone with a race's id may read of it.

use abeam_nav::race::{Breeze, Standing};
use abeam_nav::{Bearing, Fix, Speed, Time};
use abeam_protocol::api::{self, DataSource, Passing, RaceWind, SailedLeg, SailedLegs, Standings};
use abeam_protocol::stream::{RaceMoment, ReplayWindow};
use abeam_protocol::{RaceId, limits};

use super::Regattas;
use super::engine::AnalysedRace;
use super::events::events;
use crate::foundations::checks;
use crate::foundations::error::Result;
use crate::foundations::rounding::tenths;

impl Regattas {
    pub(crate) async fn read_race(&self, id: RaceId, now: Time) -> Result<api::Race> {
        let regatta = self.visible_race(id)?.0;
        let entries = self.entry_bodies(&regatta);
        let organiser = self.accounts.name_of(regatta.organiser);
        let read = move |view: &AnalysedRace<'_>| {
            let rules = &view.regatta.rules;
            let record = &view.race.record;
            let mut body = api::Race::new(
                id,
                record.name.clone(),
                record.regatta,
                rules.name.clone(),
                organiser,
                view.race.state(view.clock, view.analysis.ends()),
                record.start,
                record.course.clone(),
                view.race.area.from,
                view.ends(),
            );
            let name = |number| {
                entries.iter().find(|entry| entry.number == number).map(|entry| entry.name.clone())
            };
            body.events = events(view, |number| name(number).unwrap_or_default());
            body.delay_s = rules.delay_s;
            body.shortened_to = record.shortened_to;
            body.closed = record.ended;
            body.corrections = record.corrections.clone();
            body.entries = entries;
            body.log = record.log.clone();
            body
        };
        self.view_race(id, now, read).await
    }

    pub(crate) async fn standings(&self, id: RaceId, time: Time, now: Time) -> Result<Standings> {
        let read = move |view: &AnalysedRace<'_>| {
            let moment = view.analysis.moment(view.shown(time));
            let wind = |breeze: Breeze| {
                let source = if breeze.speed.is_some() {
                    DataSource::Measured
                } else {
                    DataSource::Estimated
                };
                RaceWind::new(
                    source,
                    tenths(breeze.from.degrees()),
                    breeze.speed.map(|speed| tenths(speed.knots())),
                )
            };
            let rows = (1..)
                .zip(&moment.standings)
                .map(|(rank, racer)| standing(view, moment.time, rank, racer));
            let marks = moment.marks.iter().map(|&mark| mark.into()).collect();
            Standings::new(moment.time, marks, moment.breeze.map(wind), rows.collect())
        };
        self.view_race(id, now, read).await
    }

    pub(crate) async fn legs(
        &self,
        id: RaceId,
        entry: u32,
        time: Time,
        now: Time,
    ) -> Result<SailedLegs> {
        self.visible_race(id)?.0.entry(entry)?;
        let read = move |view: &AnalysedRace<'_>| {
            let legs = view.analysis.legs(entry, view.shown(time));
            SailedLegs::new(
                legs.iter().map(|leg| SailedLeg::of(leg, &view.race.plan.names)).collect(),
            )
        };
        self.view_race(id, now, read).await
    }

    /// The replay window that holds this time, as MessagePack.
    pub(crate) async fn window(
        &self,
        id: RaceId,
        time: Time,
        step_s: u32,
        now: Time,
    ) -> Result<Vec<u8>> {
        let from =
            ReplayWindow::span(time, checks::within("step_s", step_s, limits::WINDOW_STEP_S)?).0;
        let read = move |view: &AnalysedRace<'_>| {
            let step = |index| view.shown(from.plus_seconds(f64::from(index) * f64::from(step_s)));
            let mut times: Vec<_> = (0..=limits::WINDOW_STEPS).map(step).collect();
            times.dedup();
            ReplayWindow::new(
                times.iter().map(|&time| RaceMoment::from(&view.analysis.moment(time))).collect(),
            )
            .encode()
        };
        self.view_race(id, now, read).await
    }
}

fn standing(view: &AnalysedRace<'_>, time: Time, rank: usize, racer: &Standing) -> api::Standing {
    let mut body = api::Standing::new(racer.boat, rank, racer.status.into());
    let passings = view.analysis.record(racer.boat).into_iter().flat_map(|record| record.by(time));
    body.passings = passings.map(|passing| Passing::of(passing, &view.race.plan.names)).collect();
    body.position = racer.sailing.map(|sailing| {
        Fix::new(time.plus_seconds(-sailing.silent_s), sailing.pose.position)
            .with_sog(sailing.speed())
            .with_cog(Bearing::of(sailing.pose.velocity))
            .with_heading(sailing.pose.heading)
            .into()
    });
    let vmg_kn = racer.vmg_mps.map(|mps| Speed::from_mps(mps.abs()).knots().copysign(mps));
    [body.elapsed_s, body.to_finish_m, body.gap_m, body.gap_s, body.vmg_kn] =
        [racer.elapsed_s, racer.to_go_m, racer.gap_m, racer.gap_s, vmg_kn]
            .map(|figure| figure.map(tenths));
    body
}
