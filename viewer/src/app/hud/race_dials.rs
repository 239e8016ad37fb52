//! The figures of a race: its clock, and how the followed boat or the leader is doing.

use abeam_nav::Speed;
use abeam_protocol::api::RaceState;

use super::instruments::Dial;
use crate::app::Bridge;
use crate::race::words::{self, stopwatch};

pub fn dials(bridge: &Bridge) -> Option<Vec<Dial>> {
    let (programme, picture, units) =
        (bridge.programme()?, bridge.picture()?, bridge.preferences.units);
    let (title, figure) = match programme.signal().map(|it| picture.time.seconds_since(it)) {
        None => ("Start", "Postponed".into()),
        Some(_)
            if programme.race.state == RaceState::Abandoned
                && picture.time >= programme.race.shown_until =>
        {
            ("Race", "Abandoned".into())
        }
        Some(seconds @ ..0.0) => ("Start in", stopwatch(seconds.floor())),
        Some(seconds) => ("Race time", stopwatch(seconds)),
    };
    let clock = [title.into(), figure, bridge.device.zone().brief(picture.time, bridge.now)];

    let followed = bridge
        .followed()
        .and_then(|boat| Some((boat, picture.moment.racer(programme.entry_of(boat.id)?.number)?)));
    let Some((boat, racer)) = followed else {
        let leader = picture.moment.racers.iter().find(|it| it.elapsed_s.is_none());
        let to_go = leader.and_then(|it| {
            Some([
                "To finish".into(),
                units.distance(it.to_go_m?.into()),
                programme.name(it.entry).into(),
            ])
        });
        return Some([clock].into_iter().chain(to_go).collect());
    };
    let rank = picture.rank(racer.entry);
    let gap = match racer.gap_s.filter(|_| rank != Some(1) && racer.elapsed_s.is_none()) {
        Some(gap_s) => {
            format!("{} · {}", words::standing(racer, false, units), stopwatch(gap_s.into()))
        }
        None => words::standing(racer, rank == Some(1), units),
    };
    let place = rank.map_or("–".into(), |it| format!("{it}/{}", picture.moment.racers.len()));
    let vmg = racer.vmg_mps().map(|mps| {
        format!("VMG {:.1}", units.speed_in(Speed::from_mps(mps.abs())).0.copysign(mps))
    });
    let speed =
        boat.speed.filter(|_| boat.silent_s.is_none()).map_or("–".into(), |it| units.speed(it));
    Some(vec![
        clock,
        [boat.name.clone(), place, gap],
        ["Speed".into(), speed, vmg.unwrap_or("over ground".into())],
    ])
}
