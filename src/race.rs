//! A race from files, with no relay.

use std::io::Write;
use std::path::{Path, PathBuf};

use abeam_nav::files::FixesError;
use abeam_nav::race::{Analysis, Race, Standing};
use abeam_nav::{Fix, Time};
use abeam_protocol::api::{NewRace, Passing, RaceStatus, SailedLeg};
use abeam_protocol::limits;
use anyhow::{Context, Result, ensure};
use comfy_table::{Table, presets};
use serde::Serialize;

use crate::files::{HintArgs, print_skipped, with_flags};
use crate::process::printable;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Args {
    /// Find each boat's passings, rank and legs from its track
    Analyse {
        /// The start time and the course, as JSON
        course: PathBuf,

        /// A file for each boat, which is named after it. One file may also hold a whole fleet
        #[arg(required = true)]
        tracks: Vec<PathBuf>,

        /// Print JSON, with each boat's legs
        #[arg(long)]
        json: bool,

        #[command(flatten)]
        hints: HintArgs,
    },
}

#[derive(Serialize)]
struct Boat {
    name: String,
    rank: usize,
    status: RaceStatus,
    elapsed_s: Option<f64>,
    to_finish_m: Option<f64>,
    early: bool,
    missed: Vec<String>,
    passings: Vec<Passing>,
    legs: Vec<SailedLeg>,
}

pub(crate) fn run(Args::Analyse { course, tracks, json, hints }: Args) -> Result<()> {
    let unreadable = || format!("cannot read {}", course.display());
    let new = read_course(&course).with_context(unreadable)?;
    let plan = new.course.plan().with_context(unreadable)?;
    let (mut race, mut names) = (Race::new(plan.course, Some(new.start_time)), Vec::new());
    let ends =
        new.time_limit_s.map_or(Time::MAX, |limit| new.start_time.plus_seconds(limit.into()));
    for path in &tracks {
        for (name, fixes) in read_boats(path, &hints)? {
            if fixes.last().is_some_and(|last| last.time < new.start_time) {
                eprintln!("note: the track of {} ends before the start", printable(&name));
            }
            race.enter(names.len() as u32);
            fixes
                .iter()
                .filter(|fix| fix.time <= ends)
                .for_each(|fix| race.add_fix(names.len() as u32, fix));
            names.push(name);
        }
    }
    race.close(Some(ends));
    let analysis = race.analysis();
    let boat = |(rank, standing): (usize, &Standing)| {
        Boat::of(analysis, standing, (&names[standing.boat as usize], rank), &plan.names)
    };
    let boats: Vec<_> = (1..).zip(&analysis.moment(ends).standings).map(boat).collect();
    let text = match json {
        true => {
            serde_json::to_string_pretty(&std::collections::BTreeMap::from([("boats", boats)]))?
        }
        false => format!("{}\n\n{}", ranks(&boats), passings(&boats, &plan.names, new.start_time)),
    };
    Ok(writeln!(std::io::stdout(), "{text}")?)
}

fn read_course(path: &Path) -> Result<NewRace> {
    let most = 16 * limits::BODY_BYTES as u64;
    ensure!(std::fs::metadata(path)?.len() <= most, "a course file is at most {} KiB", most >> 10);
    let text = std::fs::read_to_string(path)?;
    Ok(serde_json::from_str(text.trim_start_matches('\u{feff}'))?)
}

/// Tracks that overlap in time are several boats', and go by their own names.
fn read_boats(path: &Path, hints: &HintArgs) -> Result<Vec<(String, Vec<Fix>)>> {
    let (mut document, stem) =
        (hints.read(path)?, path.file_stem().unwrap_or_default().to_string_lossy());
    let boats = match document.fixes() {
        Err(FixesError::SeveralBoats(_)) => (1..)
            .zip(&document.tracks)
            .map(|(number, track)| {
                (track.name.clone().unwrap_or_else(|| format!("{stem} {number}")), track.fixes())
            })
            .collect(),
        fixes => {
            vec![(
                stem.into(),
                fixes
                    .map_err(with_flags)
                    .with_context(|| format!("cannot use {}", path.display()))?,
            )]
        }
    };
    print_skipped(&document.skipped);
    Ok(boats)
}

impl Boat {
    fn of(
        analysis: Analysis<'_>,
        standing: &Standing,
        (name, rank): (&str, usize),
        elements: &[String],
    ) -> Self {
        let record = analysis.record(standing.boat).cloned().unwrap_or_default();
        Self {
            name: name.into(),
            rank,
            status: standing.status.into(),
            elapsed_s: standing.elapsed_s,
            to_finish_m: standing.to_go_m.map(f64::round),
            early: record.was_early,
            missed: record.missed().map(|(element, _)| elements[element].clone()).collect(),
            passings: record
                .passings
                .iter()
                .map(|passing| Passing::of(passing, elements))
                .collect(),
            legs: analysis
                .legs(standing.boat, Time::MAX)
                .iter()
                .map(|leg| SailedLeg::of(leg, elements))
                .collect(),
        }
    }

    fn notes(&self) -> String {
        let to_go = self.to_finish_m.filter(|_| self.status == RaceStatus::Dnf);
        let notes = [
            (self.early && self.status != RaceStatus::Ocs).then(|| "early, and went back".into()),
            (!self.missed.is_empty()).then(|| format!("missed {}", self.missed.join(", "))),
            to_go.map(|metres| format!("{:.1} nmi to go", metres / 1852.0)),
        ];
        notes.into_iter().flatten().collect::<Vec<String>>().join("; ")
    }
}

fn clock(seconds: f64) -> String {
    let seconds = seconds.round() as u64;
    format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

fn table(headings: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    let (mut table, safe) =
        (Table::new(), |row: Vec<String>| row.into_iter().map(|cell| printable(&cell)));
    table.load_style(presets::NOTHING).set_header(safe(headings)).add_rows(rows.map(safe));
    table.trim_fmt()
}

fn ranks(boats: &[Boat]) -> String {
    let winner_s = boats.first().and_then(|winner| winner.elapsed_s);
    let row = |boat: &Boat| {
        let gap_s = boat.elapsed_s.zip(winner_s).filter(|_| boat.status == RaceStatus::Finished);
        let total = |of: fn(&SailedLeg) -> Option<u32>| {
            boat.legs
                .iter()
                .filter_map(of)
                .reduce(|sum, count| sum + count)
                .map(|count| count.to_string())
        };
        let cells = [
            Some(boat.rank.to_string()),
            Some(boat.name.clone()),
            Some(boat.status.to_string()),
            boat.elapsed_s.map(clock),
            gap_s.map(|(own_s, winner_s)| format!("+{}", clock(own_s - winner_s))),
            Some(format!(
                "{:.2}",
                boat.legs.iter().fold(0.0, |sum, leg| sum + leg.distance_m) / 1852.0
            )),
            total(|leg| leg.tacks),
            total(|leg| leg.gybes),
            Some(boat.notes()),
        ];
        cells.map(Option::unwrap_or_default).into()
    };
    let headings =
        ["Rank", "Boat", "Status", "Elapsed", "Behind", "Sailed, nmi", "Tacks", "Gybes", ""];
    table(headings.map(String::from).into(), boats.iter().map(row))
}

/// The table of each boat's passings, timed from the starting signal. One that fell in a gap in the
/// track has a tilde.
fn passings(boats: &[Boat], elements: &[String], signal: Time) -> String {
    let row = |boat: &Boat| {
        let (mut passed, mut missed) = (boat.passings.iter(), boat.missed.iter().peekable());
        let cell = |name: &String| match missed
            .next_if_eq(&name)
            .is_none()
            .then(|| passed.next())
            .flatten()
        {
            Some(passing) => format!(
                "{}{}",
                if passing.estimated { "~" } else { "" },
                clock(passing.time.seconds_since(signal))
            ),
            None => "-".into(),
        };
        [boat.name.clone()].into_iter().chain(elements.iter().map(cell)).collect()
    };
    table([&["Boat".into()], elements].concat(), boats.iter().map(row))
}
