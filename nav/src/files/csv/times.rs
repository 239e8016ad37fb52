//! Which columns give a row's time, and how.

use jiff::tz::Offset;

use super::headings::ColumnHeading;
use crate::files::dates::{self, WrittenTime};
use crate::files::numbers::number;

const DAY_MS: i64 = 86_400_000;
/// The headings of a time that has a column for each part. The seconds may be missing.
const PIECES: [&str; 6] = ["year", "month", "day", "hour hours", "minute min", "second sec"];

#[derive(Debug, Clone, Default, PartialEq)]
enum Columns {
    #[default]
    None,
    WrittenTime(usize),
    Apart {
        date: usize,
        clock: usize,
        /// Whether `1405` would be 00:14:05, because others in the column have six digits.
        has_seconds: bool,
    },
    Pieces(Vec<usize>),
    SpreadsheetDays(usize),
    Seconds(usize),
}

/// Reads each row's time from the columns that give it.
#[derive(Debug, Clone, Default)]
pub(crate) struct TimeReader {
    /// The columns that give the time, with the date's first.
    columns: Columns,
    /// The offset from UTC that a heading such as `Time (UTC)` states.
    offset: Option<Offset>,
    offset_column: Option<usize>,
    /// The time of the row before, because a logbook gives the date only when it changes.
    last: Option<WrittenTime>,
}

impl TimeReader {
    /// `candidates` are the columns whose headings speak of time.
    pub(crate) fn choose(
        headings: &[ColumnHeading],
        mut candidates: Vec<usize>,
        rows: &[Vec<String>],
    ) -> Self {
        // Where there are both, a time in a named zone beats a local one.
        candidates.sort_by_key(|&column| headings[column].offset().is_none());
        let columns = pieces(headings).unwrap_or_else(|| best(headings, &candidates, rows));
        let mut timing = Self { columns, ..Self::default() };
        timing.offset = timing.columns().iter().find_map(|&column| headings[column].offset());
        timing.offset_column =
            headings.iter().position(|heading| heading.has("timezone tz zone offset"));
        timing
    }

    /// The columns that give the time, with the date's first.
    pub(crate) fn columns(&self) -> Vec<usize> {
        match self.columns {
            Columns::None => Vec::new(),
            Columns::WrittenTime(column)
            | Columns::SpreadsheetDays(column)
            | Columns::Seconds(column) => {
                vec![column]
            }
            Columns::Apart { date, clock, .. } => vec![date, clock],
            Columns::Pieces(ref columns) => columns.clone(),
        }
    }

    pub(crate) fn is_spreadsheet_days(&self) -> bool {
        matches!(self.columns, Columns::SpreadsheetDays(_))
    }

    /// `None` if the row gives no time, and `Some(None)` if it gives one that cannot be read.
    pub(crate) fn read(&mut self, row: &[&str]) -> Option<Option<WrittenTime>> {
        let cell = |column: usize| row.get(column).copied().unwrap_or_default();
        let parts: Vec<_> = self.columns().into_iter().map(cell).collect();
        let written = match (&self.columns, &parts[..]) {
            (_, [] | [""] | [_, ""]) => return None,
            (&Columns::Apart { has_seconds, .. }, [date, clock]) => {
                WrittenTime::clock(clock, has_seconds).and_then(|clock| self.on_day(date, clock))
            }
            (Columns::SpreadsheetDays(_), [days]) => number(days).map(WrittenTime::serial),
            (Columns::Seconds(_), [seconds]) => number(seconds).map(WrittenTime::elapsed),
            (_, [year, month, day, clock @ ..]) => {
                WrittenTime::parse(&format!("{year}-{month}-{day} {}", clock.join(":")))
            }
            _ => WrittenTime::parse(parts[0]),
        };
        let offset = self.offset_column.and_then(|column| dates::offset(cell(column)));
        Some(written.map(|written| WrittenTime {
            offset: written.offset.or(self.offset).or(offset),
            ..written
        }))
    }

    fn on_day(&mut self, date: &str, mut clock: WrittenTime) -> Option<WrittenTime> {
        if date.is_empty() {
            let last = self.last?;
            let days = (last.millisecond - clock.millisecond + DAY_MS - 1).div_euclid(DAY_MS);
            (clock.date, clock.millisecond) = (last.date, clock.millisecond + days * DAY_MS);
        } else {
            clock.date =
                Some(WrittenTime::parse(date).or_else(|| WrittenTime::serial_day(date))?.date?);
        }
        self.last = Some(clock);
        self.last
    }
}

fn pieces(headings: &[ColumnHeading]) -> Option<Columns> {
    let find =
        |names| headings.iter().position(|heading| heading.words.len() == 1 && heading.has(names));
    let columns: Vec<_> = PIECES.into_iter().map_while(find).collect();
    (columns.len() >= 5).then_some(Columns::Pieces(columns))
}

/// Takes the first column that has all of a time, or else a date and a time of day.
fn best(headings: &[ColumnHeading], candidates: &[usize], rows: &[Vec<String>]) -> Columns {
    let samples = |column: usize| {
        let cells = rows.iter().filter_map(move |row| row.get(column));
        cells
            .filter(|cell| cell.starts_with(char::is_numeric) || WrittenTime::parse(cell).is_some())
    };
    let first = |is_wanted: &dyn Fn(&str) -> bool| {
        candidates.iter().copied().find(|&column| samples(column).any(|cell| is_wanted(cell)))
    };
    // A spreadsheet puts a bare time of day on its own day zero, and a bare date at midnight.
    let dated = |cell: &str| {
        WrittenTime::parse(cell).filter(|written| {
            written.date.is_some_and(|day| day.day_first.is_none_or(|date| date.year() > 1904))
        })
    };
    let whole = |cell: &str| dated(cell).filter(|written| written.millisecond > 0);
    let zoned = first(&|cell| whole(cell).is_some_and(|written| written.offset.is_some()));
    if let Some(column) = zoned.or(first(&|cell| whole(cell).is_some())) {
        return Columns::WrittenTime(column);
    }
    let has_clock = first(&|cell| cell.contains(':')).is_some();
    let serial = first(&|cell| has_clock && WrittenTime::serial_day(cell).is_some());
    if let Some(date) = first(&|cell| dated(cell).is_some()).or(serial) {
        let others = || candidates.iter().copied().filter(|&column| column != date);
        let is_clock =
            |&column: &usize| samples(column).any(|cell| WrittenTime::clock(cell, false).is_some());
        let is_meant_as_one = |&column: &usize| !headings[column].has("day date");
        let clock = others().find(is_clock).or(others().find(is_meant_as_one));
        return clock.map_or(Columns::WrittenTime(date), |clock| {
            let has_seconds =
                samples(clock).any(|cell| number(cell).is_some_and(|hhmm| hhmm > 2400.0));
            Columns::Apart { date, clock, has_seconds }
        });
    }
    let is_days = |days: f64| (29_000.0..66_000.0).contains(&days) && days.fract() != 0.0;
    (first(&|cell| WrittenTime::parse(cell).is_some()).map(Columns::WrittenTime))
        .or(first(&|cell| number(cell).is_some_and(is_days)).map(Columns::SpreadsheetDays))
        .or(first(&|cell| number(cell).is_some_and(|seconds| seconds < 29_000.0))
            .map(Columns::Seconds))
        .or(candidates.first().copied().map(Columns::WrittenTime))
        .unwrap_or_default()
}
