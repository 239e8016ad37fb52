use abeam_nav::Time;
use abeam_protocol::api::{AuditEntry, Buoy, Invitation, Member, ReportedBuoy};
use comfy_table::{ColumnConstraint, Table, Width, presets};

use crate::process::printable;

/// Longer text wraps within its column.
const COLUMN_WIDTH: u16 = 44;

pub(crate) trait Row {
    const HEADINGS: &[&str];

    /// Each cell is its lines.
    fn cells(&self) -> Vec<Vec<String>>;
}

pub(crate) fn table<R: Row>(rows: &[R]) -> String {
    if rows.is_empty() {
        return "None".into();
    }
    let text = |lines: Vec<String>| {
        lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
    };
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(R::HEADINGS);
    table.add_rows(rows.iter().map(|row| row.cells().into_iter().map(text)));
    table.set_constraints(
        R::HEADINGS.iter().map(|_| ColumnConstraint::UpperBoundary(Width::Fixed(COLUMN_WIDTH))),
    );
    table.trim_fmt()
}

/// Cells of one line each.
macro_rules! cells {
    ($($value:expr),*) => { vec![$(vec![$value.to_string()]),*] };
}

fn minute(time: Time) -> String {
    time.to_string().replace('T', " ").chars().take(16).collect()
}

fn or_blank(value: &Option<impl ToString>) -> String {
    value.as_ref().map(ToString::to_string).unwrap_or_default()
}

impl Row for Buoy {
    const HEADINGS: &[&str] = &["BUOY", "STATE", "KIND", "AUTHOR", "PLACE", "PHOTOS", "TEXT"];

    fn cells(&self) -> Vec<Vec<String>> {
        let place = format!("{:.4},{:.4}", self.content.lat, self.content.lon);
        cells![
            self.id,
            self.state,
            self.content.kind,
            self.author,
            place,
            self.photos.len(),
            self.content.text
        ]
    }
}

impl Row for ReportedBuoy {
    const HEADINGS: &[&str] = &["BUOY", "STATE", "KIND", "AUTHOR", "PHOTOS", "TEXT", "REPORTS"];

    fn cells(&self) -> Vec<Vec<String>> {
        let Buoy { id, state, content, author, photos, .. } = &self.buoy;
        let mut cells = cells![id, state, content.kind, author, photos.len(), content.text];
        cells.push(
            self.reports
                .iter()
                .map(|report| format!("{}: {}", report.reporter, report.reason))
                .collect(),
        );
        cells
    }
}

impl Row for Member {
    const HEADINGS: &[&str] = &["USER", "ROLE", "SINCE (UTC)", "BANNED FOR"];

    fn cells(&self) -> Vec<Vec<String>> {
        cells![self.username, self.role, minute(self.created), or_blank(&self.banned)]
    }
}

impl Row for Invitation {
    const HEADINGS: &[&str] = &["INVITATION", "FOR", "EXPIRES (UTC)", "USED BY"];

    fn cells(&self) -> Vec<Vec<String>> {
        cells![self.id, self.name, minute(self.expires), or_blank(&self.used_by)]
    }
}

impl Row for AuditEntry {
    const HEADINGS: &[&str] = &["TIME (UTC)", "BY", "ACTION", "USER", "BUOY", "REASON", "DETAIL"];

    fn cells(&self) -> Vec<Vec<String>> {
        let by = self.moderator.as_deref().unwrap_or("(relay)");
        cells![
            minute(self.time),
            by,
            self.action,
            or_blank(&self.user),
            or_blank(&self.buoy),
            self.reason,
            or_blank(&self.detail)
        ]
    }
}
