//! A race's figures and states as the user reads them.

use abeam_protocol::api::{Handicap, RaceEventKind, RaceState, RaceStatus, ScoreCode};
use abeam_protocol::stream::Racer;

use super::Units;
use crate::ui::icons;

/// Writes a duration as a stopwatch has it, such as "4:07", "1:02:07" or "3 d 04:10".
pub(crate) fn stopwatch(seconds: f64) -> String {
    let whole = seconds.abs() as u64;
    match (whole / 86_400, whole / 3600 % 24, whole / 60 % 60, whole % 60) {
        (0, 0, minutes, seconds) => format!("{minutes}:{seconds:02}"),
        (0, hours, minutes, seconds) => format!("{hours}:{minutes:02}:{seconds:02}"),
        (days, hours, minutes, _) => format!("{days} d {hours:02}:{minutes:02}"),
    }
}

/// Writes the time from the starting signal. A countdown reaches 0:00 only at the signal itself.
pub(crate) fn race_time(seconds: f64) -> String {
    if seconds < 0.0 { format!("−{}", stopwatch(seconds.floor())) } else { stopwatch(seconds) }
}

pub(crate) fn race_state(state: RaceState) -> &'static str {
    match state {
        RaceState::Postponed => "Postponed",
        RaceState::Racing => "Racing now",
        RaceState::Finished => "Provisional results",
        RaceState::Confirmed => "Final results",
        RaceState::Abandoned => "Abandoned",
        _ => "To be sailed",
    }
}

/// Returns what a leaderboard says of a boat: its gap, its time, or what is the matter.
pub(crate) fn standing(racer: &Racer, is_first: bool, units: Units) -> String {
    match (racer.status(), racer.elapsed_s, racer.gap_m) {
        (Some(RaceStatus::Finished), Some(elapsed_s), _) if is_first => stopwatch(elapsed_s.into()),
        (Some(RaceStatus::Finished), ..) => {
            format!("+{}", stopwatch(racer.gap_s.unwrap_or(0).into()))
        }
        (Some(RaceStatus::Racing), ..) if is_first => "Leader".into(),
        (Some(RaceStatus::Racing), _, Some(gap_m @ ..926)) => format!("+{gap_m} m"),
        (Some(RaceStatus::Racing), _, Some(gap_m)) => format!("+{}", units.distance(gap_m.into())),
        (Some(RaceStatus::Racing | RaceStatus::Waiting) | None, ..) => String::new(),
        (Some(status), ..) => status.to_string().to_uppercase(),
    }
}

/// Says in words what a boat is doing, if it is not simply racing.
pub(crate) fn racer_status(racer: &Racer) -> Option<String> {
    Some(match racer.status()? {
        RaceStatus::Waiting if racer.pose().is_none() => "No position yet".into(),
        RaceStatus::Waiting => "Not started".into(),
        RaceStatus::Finished => format!("Finished in {}", stopwatch(racer.elapsed_s?.into())),
        RaceStatus::Ocs => scoring_code(ScoreCode::Ocs).into(),
        RaceStatus::Nsc => "Missed a mark".into(),
        RaceStatus::Dnf => scoring_code(ScoreCode::Dnf).into(),
        RaceStatus::Dns => scoring_code(ScoreCode::Dns).into(),
        RaceStatus::Dnc => scoring_code(ScoreCode::Dnc).into(),
        _ => return None,
    })
}

pub(crate) fn scoring_code(code: ScoreCode) -> &'static str {
    match code {
        ScoreCode::Dnc => "Did not come",
        ScoreCode::Dns => "Did not start",
        ScoreCode::Ocs => "Over the line at the start",
        ScoreCode::Nsc => "Did not sail the course",
        ScoreCode::Dnf => "Did not finish",
        ScoreCode::Ret => "Retired",
        ScoreCode::Dsq => "Disqualified",
        ScoreCode::Dne => "Disqualified, with no discard",
        ScoreCode::Ufd => "Disqualified under flag U",
        ScoreCode::Bfd => "Disqualified under the black flag",
        ScoreCode::Zfp => "20% penalty under flag Z",
        ScoreCode::Scp => "20% scoring penalty",
        ScoreCode::Rdg => "Redress",
        _ => "",
    }
}

/// Each handicap system, with its name and the prompt for its ratings.
pub(crate) const HANDICAPS: [(Handicap, &str, &str); 4] = [
    (Handicap::None, "None", ""),
    (Handicap::Portsmouth, "Portsmouth", "Portsmouth Number, such as 1100"),
    (Handicap::Irc, "IRC", "IRC time corrector, such as 1.025"),
    (Handicap::Phrf, "PHRF", "PHRF rating, such as 72"),
];

pub(crate) fn event_icon(kind: RaceEventKind) -> char {
    match kind {
        RaceEventKind::Start => icons::TIMER,
        RaceEventKind::Early | RaceEventKind::Missed => icons::HAZARD,
        RaceEventKind::Rounding => icons::TO_PORT,
        RaceEventKind::Finish => icons::FINISH,
        _ => icons::SIGNAL,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clock_counts_down_to_the_signal_and_then_up() {
        let shown = [-300.0, -59.2, -0.1, 0.0, 0.9, 3727.0, 273_000.0].map(race_time);
        assert_eq!(shown, ["−5:00", "−1:00", "−0:01", "0:00", "0:00", "1:02:07", "3 d 03:50"]);
    }
}
