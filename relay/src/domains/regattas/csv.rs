//! Results as CSV that is safe to open in a spreadsheet.

use abeam_nav::files::csv_text;
use abeam_protocol::api::{Results, Series};

fn cell(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn standing(is_provisional: bool) -> String {
    if is_provisional { "provisional" } else { "confirmed" }.into()
}

/// The byte-order mark tells Excel that it is UTF-8.
fn sheet(heading: String, rows: impl Iterator<Item = Vec<String>>) -> String {
    rows.fold(format!("\u{feff}{heading}\r\n"), |sheet, row| sheet + &row.join(",") + "\r\n")
}

pub(crate) fn results_csv(Results { provisional, results, .. }: &Results) -> String {
    let rows = results.iter().map(|placing| {
        vec![
            cell(placing.place),
            csv_text(&placing.name),
            cell(placing.sail_number.as_deref().map(csv_text)),
            cell(placing.rating),
            cell(placing.elapsed_s),
            cell(placing.corrected_s),
            cell(placing.code),
            cell(placing.points),
            standing(*provisional),
        ]
    });
    sheet("place,boat,sail_number,rating,elapsed_s,corrected_s,code,points,result".into(), rows)
}

/// A race has two columns, because a spreadsheet reads a score in brackets as a negative number.
pub(crate) fn series_csv(Series { provisional, races, standings, .. }: &Series) -> String {
    let rows = standings.iter().map(|placing| {
        let mut row = vec![
            placing.place.to_string(),
            csv_text(&placing.name),
            cell(placing.sail_number.as_deref().map(csv_text)),
        ];
        for score in &placing.scores {
            let notes = score
                .code
                .map(|code| code.as_str())
                .into_iter()
                .chain(score.dropped.then_some("dropped"));
            row.extend([score.points.to_string(), notes.collect::<Vec<_>>().join(" ")]);
        }
        row.extend([placing.points.to_string(), standing(*provisional)]);
        row
    });
    let columns =
        |name: &str| format!("{},{},", csv_text(name), csv_text(&format!("{name} notes")));
    let races: String = races.iter().map(|race| columns(&race.name)).collect();
    sheet(format!("place,boat,sail_number,{races}points,result"), rows)
}
