//! Results as CSV that is safe to open in a spreadsheet.

use abeam_nav::files::csv_text;
use abeam_protocol::api::{Results, Series};

fn cell(value: Option<impl ToString>) -> String {
    value.map(|it| it.to_string()).unwrap_or_default()
}

fn standing(is_provisional: bool) -> String {
    if is_provisional { "provisional" } else { "confirmed" }.into()
}

/// The byte-order mark tells Excel that it is UTF-8.
fn sheet(heading: String, rows: impl Iterator<Item = Vec<String>>) -> String {
    rows.fold(format!("\u{feff}{heading}\r\n"), |sheet, row| sheet + &row.join(",") + "\r\n")
}

pub fn results_csv(Results { provisional, results, .. }: &Results) -> String {
    let rows = results.iter().map(|it| {
        vec![
            cell(it.place),
            csv_text(&it.name),
            cell(it.sail_number.as_deref().map(csv_text)),
            cell(it.rating),
            cell(it.elapsed_s),
            cell(it.corrected_s),
            cell(it.code),
            cell(it.points),
            standing(*provisional),
        ]
    });
    sheet("place,boat,sail_number,rating,elapsed_s,corrected_s,code,points,result".into(), rows)
}

/// A race has two columns, because a spreadsheet reads a score in brackets as a negative number.
pub fn series_csv(Series { provisional, races, standings, .. }: &Series) -> String {
    let rows = standings.iter().map(|it| {
        let mut row = vec![
            it.place.to_string(),
            csv_text(&it.name),
            cell(it.sail_number.as_deref().map(csv_text)),
        ];
        for score in &it.scores {
            let notes = score
                .code
                .map(|it| it.as_str())
                .into_iter()
                .chain(score.dropped.then_some("dropped"));
            row.extend([score.points.to_string(), notes.collect::<Vec<_>>().join(" ")]);
        }
        row.extend([it.points.to_string(), standing(*provisional)]);
        row
    });
    let columns =
        |name: &str| format!("{},{},", csv_text(name), csv_text(&format!("{name} notes")));
    let races: String = races.iter().map(|it| columns(&it.name)).collect();
    sheet(format!("place,boat,sail_number,{races}points,result"), rows)
}
