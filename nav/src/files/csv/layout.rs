//! Finding a table in the first lines of a file: its separator, its header, and what each column is.

use super::headings::{COG, ColumnHeading, ColumnRole, WIND_FROM, WIND_SPEED};
use super::times::TimeReader;
use crate::files::dates::{self, WrittenTime};
use crate::files::numbers::{Axis, coordinate, number};
use crate::files::{DocumentBuilder, Hint, ReadError, Result};

const SEPARATORS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];
/// How many lines of titles can be above a header, and how many rows are looked at below it.
const SAMPLE_LINES: usize = 100;

/// How a table is laid out: its separator, its header, and what each column holds.
#[derive(Debug)]
pub(crate) struct TableLayout {
    pub separator: u8,
    /// The bytes of titles and headers above the first row.
    pub above: usize,
    pub headings: Vec<ColumnHeading>,
    roles: Vec<Option<ColumnRole>>,
    pub timing: TimeReader,
    pub is_packed: bool,
}

pub(crate) fn reader<R: std::io::Read>(source: R, separator: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(source)
}

/// A row's cells, without spaces or the quotes that a space before them hid from the parser.
pub(crate) fn cells(record: &csv::StringRecord, separator: u8) -> Vec<&str> {
    fn bare(cell: &str) -> &str {
        let quoted = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        quoted.filter(|_| cell.starts_with(' ')).unwrap_or(cell).trim()
    }
    record.iter().map(bare).filter(|cell| separator != b' ' || !cell.is_empty()).collect()
}

fn split(line: &str, separator: u8) -> Vec<String> {
    let record = reader(line.as_bytes(), separator)
        .into_records()
        .next()
        .and_then(|record| record.ok())
        .unwrap_or_default();
    cells(&record, separator).into_iter().map(str::to_owned).collect()
}

/// Whether the row below the header can be its units.
pub(crate) fn is_units(row: &[impl AsRef<str>]) -> bool {
    let is_zone =
        |cell: &str| cell.starts_with(char::is_alphabetic) && dates::offset(cell).is_some();
    row.iter().map(AsRef::as_ref).all(|cell| !cell.contains(char::is_numeric) || is_zone(cell))
}

fn has_position(headings: &[ColumnHeading]) -> bool {
    let has = |role| headings.iter().any(|heading| heading.role() == Some(role));
    (has(ColumnRole::Degrees(Axis::Latitude)) && has(ColumnRole::Degrees(Axis::Longitude)))
        || (has(ColumnRole::Position) && headings.len() > 1)
}

impl TableLayout {
    pub(crate) fn find(head: &str, builder: &mut DocumentBuilder<'_>) -> Result<Self> {
        let lines: Vec<_> = head.split_inclusive(['\r', '\n']).take(4 * SAMPLE_LINES).collect();
        let given: Vec<_> =
            builder.options.columns.iter().map(|name| ColumnHeading::new(name)).collect();
        let mut candidates = SEPARATORS
            .iter()
            .flat_map(|&separator| (0..lines.len()).map(move |index| (separator, index)));
        let rows_from = |index: usize, separator| -> Vec<_> {
            let rows = lines[index..].iter().filter(|line| !line.trim().is_empty());
            rows.take(SAMPLE_LINES).map(|line| split(line, separator)).collect()
        };

        // A title can have the words of a header, so a header must have a row of positions below it.
        let mut fallback = None;
        for (separator, index) in candidates.clone().filter(|_| given.is_empty()) {
            let headings: Vec<_> = split(lines[index], separator)
                .iter()
                .map(|cell| ColumnHeading::new(cell))
                .collect();
            if has_position(&headings) {
                let rows = rows_from(index + 1, separator);
                let layout = Self::new(separator, &lines[..=index], headings, &rows);
                if rows.iter().take(5).any(|row| layout.fits(row)) {
                    return layout.checked(builder);
                }
                fallback = fallback.or(Some(layout));
            }
        }
        if let Some(layout) = fallback.filter(|layout| layout.separator != b' ') {
            return layout.checked(builder);
        }

        let headless = candidates.find_map(|(separator, index)| {
            let first = Some(split(lines[index], separator)).filter(|row| row.len() > 1)?;
            let mut headings = if given.is_empty() {
                guessed(&first).filter(|_| index < 3)?
            } else {
                given.clone()
            };
            headings.resize(headings.len().max(first.len()), ColumnHeading::default());
            let layout =
                Self::new(separator, &lines[..index], headings, &rows_from(index, separator));
            layout.position(&first).iter().all(Option::is_some).then_some(layout)
        });
        let layout = headless.ok_or_else(|| ReadError::UnknownFormat(no_table(head, builder)))?;
        if given.is_empty() {
            let names: Vec<_> = layout
                .headings
                .iter()
                .map(|heading| heading.text.as_str())
                .filter(|name| !name.is_empty())
                .collect();
            builder.note(format!(
                "the table has no header, and is read as {}; {} names others",
                names.join(","),
                builder.word(Hint::Columns)
            ));
        }
        Ok(layout)
    }

    /// The first column with this role.
    pub(crate) fn column(&self, role: ColumnRole) -> Option<usize> {
        self.roles.iter().position(|&other| other == Some(role))
    }

    pub(crate) fn cell<'a>(&self, row: &'a [impl AsRef<str>], role: ColumnRole) -> &'a str {
        self.column(role).and_then(|column| row.get(column)).map_or("", AsRef::as_ref)
    }

    /// A row's latitude and longitude, each if it can be read.
    pub(crate) fn position(&self, row: &[impl AsRef<str>]) -> [Option<f64>; 2] {
        let both = halves(self.cell(row, ColumnRole::Position));
        [(Axis::Latitude, both.0), (Axis::Longitude, both.1)].map(|(axis, half)| {
            let Some(column) = self.column(ColumnRole::Degrees(axis)) else {
                return coordinate(half, axis, false);
            };
            let mut parts = [
                ColumnRole::Degrees,
                ColumnRole::Minutes,
                ColumnRole::Seconds,
                ColumnRole::Hemisphere,
            ]
            .map(|role| self.cell(row, role(axis)));
            if !parts.iter().any(|part| part.contains(|c: char| c.is_ascii_alphabetic())) {
                parts[3] = self.headings[column].hemisphere(axis);
            }
            coordinate(parts.join(" ").trim_end(), axis, self.is_packed)
                .filter(|_| !parts[0].is_empty())
        })
    }

    fn fits(&self, row: &[String]) -> bool {
        let is_too_long = self.separator == b' ' && row.len() > self.headings.len();
        !is_too_long && self.position(row).iter().all(Option::is_some)
    }

    fn new(
        separator: u8,
        above: &[&str],
        mut headings: Vec<ColumnHeading>,
        rows: &[Vec<String>],
    ) -> Self {
        for (heading, unit) in
            headings.iter_mut().zip(rows.first().filter(|row| is_units(row)).into_iter().flatten())
        {
            if dates::offset(unit).is_some() {
                heading.text = format!("{} {unit}", heading.text);
            }
            heading.words.extend(
                ColumnHeading::new(unit)
                    .words
                    .into_iter()
                    .filter(|word| ColumnHeading::new(word).role().is_none() || word == "utc"),
            );
        }
        let mut roles: Vec<_> = headings.iter().map(ColumnHeading::role).collect();
        // The plainest name wins: `lat` over `lat of next mark`.
        for (index, heading) in headings.iter().enumerate() {
            let is_plainer = |other: &ColumnHeading| {
                other.role() == heading.role() && other.words.len() < heading.words.len()
            };
            roles[index]
                .take_if(|role| *role != ColumnRole::When && headings.iter().any(is_plainer));
        }
        // An unnamed column of hemispheres after a coordinate is part of it.
        for index in 1..roles.len() {
            let is_letter = |row: &Vec<String>| {
                row.get(index).is_some_and(|cell| ["N", "S", "E", "W"].contains(&cell.as_str()))
            };
            if let (
                Some(
                    ColumnRole::Degrees(axis)
                    | ColumnRole::Minutes(axis)
                    | ColumnRole::Seconds(axis),
                ),
                true,
            ) = (roles[index - 1], rows.last().is_some_and(is_letter))
            {
                roles[index] = Some(ColumnRole::Hemisphere(axis));
            }
        }
        // To gpsd and to pilots, a track is a course.
        if let Some(index) = headings.iter().position(|heading| heading.words == ["track"]) {
            let values = rows.iter().map(|row| number(row.get(index)?));
            let is_angle = |value: f64| value <= 360.0 && (value > 30.0 || value.fract() != 0.0);
            if values.flatten().any(is_angle) {
                roles[index] = Some(ColumnRole::Number(COG));
            }
        }
        let times =
            (0..roles.len()).filter(|&column| roles[column] == Some(ColumnRole::When)).collect();
        let timing = TimeReader::choose(&headings, times, rows);
        let above = above.iter().map(|line| line.len()).sum();
        let mut layout = Self { separator, above, headings, roles, timing, is_packed: false };
        let latitudes = rows.iter().map(|row| {
            layout.cell(row, ColumnRole::Degrees(Axis::Latitude)).trim_matches(['N', 'S', ' ', '-'])
        });
        let is_packed = |text: &str| {
            let value = number(text)?;
            Some((200.0..9000.0).contains(&value) || (value < 200.0 && text.find('.') == Some(4)))
        };
        let verdicts: Vec<_> = latitudes.filter_map(is_packed).collect();
        layout.is_packed = !verdicts.is_empty() && !verdicts.contains(&false);
        layout
    }

    fn checked(self, builder: &mut DocumentBuilder<'_>) -> Result<Self> {
        let latitudes = (0..self.roles.len())
            .filter(|&column| self.roles[column] == Some(ColumnRole::Degrees(Axis::Latitude)));
        if let [one, other, ..] =
            latitudes.map(|column| &self.headings[column].text).collect::<Vec<_>>()[..]
        {
            let advice = format!(
                "name each column with {}, such as time,-,lat,lon",
                builder.word(Hint::Columns)
            );
            return Err(ReadError::Ambiguous(format!(
                "both {one:?} and {other:?} could be the latitude; {advice}"
            )));
        }
        if self.is_packed {
            builder
                .note("the coordinates are read as degrees and minutes run together, as in NMEA");
        }
        if self.timing.is_spreadsheet_days() {
            builder.note("the times are read as a spreadsheet's count of days");
        }
        for ColumnHeading { text, .. } in
            self.headings.iter().filter(|heading| heading.is_magnetic())
        {
            builder.note(format!("the column {text:?} is magnetic, and is left out"));
        }
        let has = |index| self.column(ColumnRole::Number(index)).is_some();
        if has(WIND_FROM) != has(WIND_SPEED) {
            builder.note("the wind is left out, because it needs both a speed and a direction");
        }
        Ok(self)
    }
}

/// Guesses the headings of a table that has none: a time if there is one, and then two coordinates.
fn guessed(row: &[String]) -> Option<Vec<ColumnHeading>> {
    let times = row.iter().take(2).take_while(|cell| WrittenTime::parse(cell).is_some()).count();
    let [first, second] =
        [0, 1].map(|index| row.get(times + index).filter(|cell| cell.contains(['.', ',', '°'])));
    let is_swapped = number(first?).is_some_and(|degrees| degrees.abs() > 90.0);
    let names = if is_swapped { ["lon", "lat"] } else { ["lat", "lon"] };
    second
        .map(|_| std::iter::repeat_n("time", times).chain(names).map(ColumnHeading::new).collect())
}

/// The two coordinates of one cell.
fn halves(cell: &str) -> (&str, &str) {
    let after_hemisphere =
        || cell.find(['N', 'S']).filter(|&at| at > 0).map(|at| cell.split_at(at + 1));
    let before_hemisphere = || {
        cell.find(['E', 'W']).filter(|_| cell.starts_with(['N', 'S'])).map(|at| cell.split_at(at))
    };
    let parted = || [", ", ";", "/", " ", ","].iter().find_map(|mark| cell.split_once(mark));
    let (lat, lon) =
        before_hemisphere().or_else(after_hemisphere).or_else(parted).unwrap_or_default();
    (lat.trim_matches([',', ';', '/', ' ']), lon.trim_matches([',', ';', '/', ' ']))
}

fn no_table(head: &str, builder: &DocumentBuilder<'_>) -> String {
    if head.contains('\0') {
        return "it is not text".into();
    }
    let first = head.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
    format!(
        "no columns are called latitude and longitude in {:?}; if it is a table, name them with {}",
        format!("{first:.60}"),
        builder.word(Hint::Columns)
    )
}
