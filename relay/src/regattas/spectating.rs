//! What anyone with a race's id may read of it.

use abeam_nav::race::{Breeze, Standing};
use abeam_nav::{Bearing, Fix, Speed, Time};
use abeam_protocol::api::{self, Passing, RaceWind, SailedLeg, SailedLegs, Source, Standings};
use abeam_protocol::stream::{Moment, Window};
use abeam_protocol::{RaceId, limits};

use super::events::events;
use super::tracking::View;
use crate::app::App;
use crate::checks;
use crate::error::Result;
use crate::routes::tenths;

impl App {
    pub async fn read_race(&self, id: RaceId) -> Result<api::Race> {
        let regatta = self.race(id)?.0;
        let (entries, organiser) =
            (self.entry_bodies(&regatta), self.users.name_of(regatta.organiser));
        let read = move |view: &View<'_>| {
            let (rules, record) = (&view.regatta.rules, &view.race.record);
            let mut body = api::Race::new(
                id,
                record.name.clone(),
                record.regatta,
                rules.name.clone(),
                organiser,
                view.race.state(view.clock, view.analysis.ends()),
                record.start,
                record.course.clone(),
                view.race.arena.from,
                view.ends(),
            );
            let name =
                |number| entries.iter().find(|it| it.number == number).map(|it| it.name.clone());
            body.events = events(view, |number| name(number).unwrap_or_default());
            (body.delay_s, body.shortened_to) = (rules.delay_s, record.shortened_to);
            (body.closed, body.corrections) = (record.ended, record.corrections.clone());
            (body.entries, body.log) = (entries, record.log.clone());
            body
        };
        self.view_race(id, read).await
    }

    pub async fn standings(&self, id: RaceId, time: Time) -> Result<Standings> {
        let read = move |view: &View<'_>| {
            let moment = view.analysis.moment(view.shown(time));
            let wind = |it: Breeze| {
                let source = if it.speed.is_some() { Source::Measured } else { Source::Estimated };
                RaceWind::new(
                    source,
                    tenths(it.from.degrees()),
                    it.speed.map(|it| tenths(it.knots())),
                )
            };
            let rows = (1..)
                .zip(&moment.standings)
                .map(|(rank, it)| standing(view, moment.time, rank, it));
            let marks = moment.marks.iter().map(|&it| it.into()).collect();
            Standings::new(moment.time, marks, moment.breeze.map(wind), rows.collect())
        };
        self.view_race(id, read).await
    }

    pub async fn legs(&self, id: RaceId, entry: u32, time: Time) -> Result<SailedLegs> {
        self.race(id)?.0.entry(entry)?;
        let read = move |view: &View<'_>| {
            let legs = view.analysis.legs(entry, view.shown(time));
            SailedLegs::new(
                legs.iter().map(|it| SailedLeg::of(it, &view.race.plan.names)).collect(),
            )
        };
        self.view_race(id, read).await
    }

    /// Encoded.
    pub async fn window(&self, id: RaceId, time: Time, step_s: u32) -> Result<Vec<u8>> {
        let from = Window::span(time, checks::within("step_s", step_s, limits::WINDOW_STEP_S)?).0;
        let read = move |view: &View<'_>| {
            let step = |index| view.shown(from.plus_seconds(f64::from(index) * f64::from(step_s)));
            let mut times: Vec<_> = (0..=limits::WINDOW_STEPS).map(step).collect();
            times.dedup();
            Window::new(times.iter().map(|&it| Moment::from(&view.analysis.moment(it))).collect())
                .encode()
        };
        self.view_race(id, read).await
    }
}

fn standing(view: &View<'_>, time: Time, rank: usize, it: &Standing) -> api::Standing {
    let mut body = api::Standing::new(it.boat, rank, it.status.into());
    let passings = view.analysis.record(it.boat).into_iter().flat_map(|record| record.by(time));
    body.passings = passings.map(|it| Passing::of(it, &view.race.plan.names)).collect();
    body.position = it.sailing.map(|sailing| {
        Fix::new(time.plus_seconds(-sailing.silent_s), sailing.pose.position)
            .with_sog(sailing.speed())
            .with_cog(Bearing::of(sailing.pose.velocity))
            .with_heading(sailing.pose.heading)
            .into()
    });
    let vmg_kn = it.vmg_mps.map(|mps| Speed::from_mps(mps.abs()).knots().copysign(mps));
    [body.elapsed_s, body.to_finish_m, body.gap_m, body.gap_s, body.vmg_kn] =
        [it.elapsed_s, it.to_go_m, it.gap_m, it.gap_s, vmg_kn].map(|it| it.map(tenths));
    body
}
