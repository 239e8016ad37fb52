//! The figures of a race: its clock, and how the followed boat or the leader is doing.

use abeam_nav::Speed;
use abeam_protocol::api::RaceState;

use crate::format;
use crate::state::AppState;

/// One instrument: what it measures, the figure, and a small line under that.
pub(super) type Dial = [String; 3];

pub(super) fn dials(state: &AppState) -> Option<Vec<Dial>> {
    let info = state.mode.race_info()?;
    let frame = state.mode.race_frame()?;
    let units = state.preferences.units;
    let (title, figure) = match info.signal().map(|signal| frame.time.seconds_since(signal)) {
        None => ("Start", "Postponed".into()),
        Some(_)
            if info.race.state == RaceState::Abandoned && frame.time >= info.race.shown_until =>
        {
            ("Race", "Abandoned".into())
        }
        Some(seconds @ ..0.0) => ("Start in", format::stopwatch(seconds.floor())),
        Some(seconds) => ("Race time", format::stopwatch(seconds)),
    };
    let clock = [title.into(), figure, state.time_zone.brief(frame.time, state.now())];

    let followed = state
        .followed_boat()
        .and_then(|boat| Some((boat, frame.moment.racer(info.entry_of(boat.id)?.number)?)));
    let Some((boat, racer)) = followed else {
        let leader = frame.moment.racers.iter().find(|racer| racer.elapsed_s.is_none());
        let to_go = leader.and_then(|racer| {
            Some([
                "To finish".into(),
                units.distance(racer.to_go_m?.into()),
                info.name(racer.entry).into(),
            ])
        });
        return Some([clock].into_iter().chain(to_go).collect());
    };
    let rank = frame.rank(racer.entry);
    let gap = match racer.gap_s.filter(|_| rank != Some(1) && racer.elapsed_s.is_none()) {
        Some(gap_s) => {
            format!(
                "{} · {}",
                format::standing(racer, false, units),
                format::stopwatch(gap_s.into())
            )
        }
        None => format::standing(racer, rank == Some(1), units),
    };
    let place = rank.map_or("–".into(), |rank| format!("{rank}/{}", frame.moment.racers.len()));
    let vmg = racer.vmg_mps().map(|mps| {
        format!("VMG {:.1}", units.speed_in(Speed::from_mps(mps.abs())).0.copysign(mps))
    });
    let speed = boat
        .speed
        .filter(|_| boat.silent_s.is_none())
        .map_or("–".into(), |speed| units.speed(speed));
    Some(vec![
        clock,
        [boat.name.clone(), place, gap],
        ["Speed".into(), speed, vmg.unwrap_or("over ground".into())],
    ])
}
