//! A table of positions, as a logger writes one or a spreadsheet saves it.

mod headings;
mod layout;
mod times;

use std::collections::{HashMap, HashSet};
use std::io::{self, BufRead, Read};

use self::headings::{ColumnRole, DEPTH, SOG, WATER, WIND_SPEED};
pub(crate) use self::layout::TableLayout;
use super::builder::name;
use super::dates::WrittenTime;
use super::numbers::quantity;
use super::{DateOrder, DocumentBuilder, Hint, Path, Point, ReadError, Result, SpeedUnit};

/// A row with one of these and no time of its own sums up the others, and is no position.
const SUMS: [&str; 7] = ["total", "totals", "sum", "summe", "average", "mean", "avg"];

/// A point whose time waits until the whole file has shown which way round its dates are.
struct Row {
    point: Point,
    boat: Option<String>,
    sail: Option<String>,
    /// `None` for an empty cell, and `Some(None)` for one that cannot be read.
    when: Option<Option<WrittenTime>>,
}

pub(crate) fn read(
    source: &mut dyn BufRead,
    mut layout: TableLayout,
    builder: &mut DocumentBuilder<'_>,
) -> Result<()> {
    io::copy(&mut source.take(layout.above as u64), &mut io::sink())?;
    let (mut reader, mut record) =
        (layout::reader(source, layout.separator), csv::StringRecord::new());
    let (mut rows, mut first_unusable, mut unclear_date) = (Vec::new(), None, None);
    while reader.read_record(&mut record).map_err(io::Error::from)? {
        let cells = layout::cells(&record, layout.separator);
        if cells.iter().all(|cell| cell.is_empty()) {
            continue;
        }
        // A quote that is never closed swallows the rows below it.
        if cells.iter().any(|cell| {
            cell.matches(['\n', '\r']).count() > 1
                && cell.matches(char::from(layout.separator)).count() > 2
        }) {
            return Err(ReadError::Malformed(format!(
                "a quote is not closed in the row that starts {}",
                excerpt(&cells)
            )));
        }
        if rows.is_empty() && first_unusable.is_none() && layout::is_units(&cells) {
            continue;
        }
        let Some(row) = row(&cells, &mut layout, builder)? else {
            first_unusable.get_or_insert_with(|| excerpt(&cells));
            continue;
        };
        if unclear_date.is_none()
            && row
                .when
                .flatten()
                .and_then(|written| written.date)
                .is_some_and(|date| date.read(None).is_none())
        {
            unclear_date = layout
                .timing
                .columns()
                .first()
                .and_then(|&column| cells.get(column))
                .map(|cell| excerpt(&[cell]));
        }
        rows.push(row);
    }
    if let Some(row) = first_unusable.filter(|_| rows.is_empty()) {
        let has_o = row.contains("'O") || row.contains("°O") || row.contains(" O");
        let advice = if has_o { "; write E or W, because O can mean either" } else { "" };
        return Err(ReadError::Malformed(format!(
            "no row has a position that can be read; the first is {row}{advice}"
        )));
    }

    let order = builder.options.date_order.or_else(|| evident_order(&rows));
    if let Some(date) = unclear_date.filter(|_| order.is_none()) {
        let hint = builder.word(Hint::DateOrder);
        let advice = format!("say which with {hint} dmy or {hint} mdy");
        return Err(ReadError::Ambiguous(format!(
            "the date {date} could have its day or its month first; {advice}"
        )));
    }
    group(rows, order, builder);
    Ok(())
}

fn excerpt(cells: &[&str]) -> String {
    format!("{:?}", format!("{:.70}", cells.join(",")))
}

fn row(
    cells: &[&str],
    layout: &mut TableLayout,
    builder: &mut DocumentBuilder<'_>,
) -> Result<Option<Row>> {
    // Decimal commas in a table of commas do this, and every value after them is in the wrong column.
    if cells.iter().skip(layout.headings.len()).any(|cell| !cell.is_empty()) {
        builder.skip("row with more cells than the header");
        return Ok(None);
    }
    let is_sum =
        |cell: &&str| SUMS.iter().any(|word| cell.trim_end_matches(':').eq_ignore_ascii_case(word));
    if cells.iter().any(is_sum)
        && !layout.timing.columns().iter().any(|&column| {
            cells.get(column).is_some_and(|cell| cell.contains(':') && !is_sum(cell))
        })
    {
        builder.skip("row of totals");
        return Ok(None);
    }
    let [lat, lon] = layout.position(cells);
    let Some(position) = builder.position(lat, lon)? else { return Ok(None) };
    let mut point =
        Point { name: name(layout.cell(cells, ColumnRole::Name)), ..Point::at(position) };
    point.set_numbers(std::array::from_fn(|index| measured(cells, layout, index, builder)));

    let when = layout.timing.read(cells);
    let [boat, sail] =
        [ColumnRole::Boat, ColumnRole::SailNumber].map(|role| name(layout.cell(cells, role)));
    Ok(Some(Row { point, boat: boat.map(unguarded), sail, when }))
}

/// Undoes the apostrophe that keeps a spreadsheet from running text as a formula.
fn unguarded(text: String) -> String {
    text.strip_prefix('\'')
        .filter(|rest| super::write::needs_guard(rest))
        .map_or_else(|| text.clone(), str::to_owned)
}

/// One of [`Point::numbers`], in its unit.
fn measured(
    cells: &[&str],
    layout: &TableLayout,
    index: usize,
    builder: &mut DocumentBuilder<'_>,
) -> Option<f64> {
    let column = layout.column(ColumnRole::Number(index))?;
    let (heading, cell) =
        (&layout.headings[column], cells.get(column).filter(|cell| !cell.is_empty())?);
    let Some((value, unit)) = quantity(cell) else {
        builder.skip(
            "speed, direction or reading that is not a number (its point is kept without it)",
        );
        return None;
    };
    match index {
        SOG | WIND_SPEED => {
            let stated = unit
                .parse()
                .ok()
                .or_else(|| heading.words.iter().find_map(|word| word.parse().ok()));
            let by_custom = || heading.has("sog tws").then_some(SpeedUnit::Knots);
            let unit = stated.or(builder.options.speed_unit).or_else(by_custom);
            if unit.is_none() {
                builder.note(format!(
                    "the column {:?} has no unit, and is left out; {} gives one",
                    heading.text,
                    builder.word(Hint::SpeedUnit)
                ));
            }
            Some(unit?.speed(value)?.mps())
        }
        DEPTH if unit == "ft" || heading.has("ft feet") => Some(value * 0.3048),
        WATER if unit.ends_with('F') || heading.has("f fahrenheit") => Some((value - 32.0) / 1.8),
        _ => Some(value),
    }
}

/// The order that every date allows, if only one does.
fn evident_order(rows: &[Row]) -> Option<DateOrder> {
    let dates = || rows.iter().filter_map(|row| row.when??.date);
    match (
        dates().all(|date| date.day_first.is_some()),
        dates().all(|date| date.month_first.is_some()),
    ) {
        (true, false) => Some(DateOrder::DayFirst),
        (false, true) => Some(DateOrder::MonthFirst),
        _ => None,
    }
}

/// A column called "name" can be the boat's or the point's. If its values repeat, it is the boat's.
fn group(rows: Vec<Row>, order: Option<DateOrder>, builder: &mut DocumentBuilder<'_>) {
    let names: HashSet<_> = rows.iter().map(|row| &row.point.name).collect();
    let names_are_boats = !names.contains(&None) && 2 * names.len() <= rows.len();
    let mut index_of = HashMap::new();
    for Row { mut point, boat, sail, when } in rows {
        point.time = when.and_then(|written| builder.resolve(written, order));
        let (boat, tracks) = (
            boat.or_else(|| point.name.take_if(|_| names_are_boats)),
            &mut builder.document.tracks,
        );
        let index = *index_of.entry(sail.clone().or(boat.clone())).or_insert_with(|| {
            tracks.push(Path { name: boat.or(sail), points: Vec::new() });
            tracks.len() - 1
        });
        tracks[index].points.push(point);
    }
}
