//! What every reader shares: the document so far, its limits, and the user's options.

use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use unicode_normalization::UnicodeNormalization;

use super::dates::WrittenTime;
use super::{DateOrder, Document, Hint, Options, ReadError, Result};
use crate::{LatLon, Time};

const DAY_MS: i64 = 86_400_000;
const MOST_NAME_CHARS: usize = 2000;

/// The document so far, which every format's reader adds to.
pub(crate) struct DocumentBuilder<'a> {
    pub options: &'a Options,
    pub document: Document,
    points: usize,
    /// The last time that was read, which settles the hour that comes twice in autumn.
    last_time: Option<Time>,
    /// The last time that had no date, in milliseconds from the first day's midnight.
    last_undated_ms: Option<i64>,
    without_zone: usize,
    without_date: usize,
}

impl<'a> DocumentBuilder<'a> {
    pub(crate) fn new(options: &'a Options) -> Self {
        Self {
            options,
            document: Document::default(),
            points: 0,
            last_time: None,
            last_undated_ms: None,
            without_zone: 0,
            without_date: 0,
        }
    }

    pub(crate) fn skip(&mut self, reason: &'static str) {
        *self.document.skipped.entry(reason).or_default() += 1;
    }

    pub(crate) fn note(&mut self, note: impl Into<String>) {
        self.document.notes.insert(note.into());
    }

    /// The caller's words for a hint, to use in advice.
    pub(crate) fn word(&self, hint: Hint) -> String {
        (self.options.wording)(hint)
    }

    /// Counts a point, or anything else that takes memory, against the limit.
    pub(crate) fn count(&mut self) -> Result<()> {
        self.points += 1;
        let limit = self.options.most_points;
        if self.points > limit { Err(ReadError::TooManyPoints(limit)) } else { Ok(()) }
    }

    /// Checks a latitude and a longitude. If they are not a position, it counts the reason and
    /// returns `None`.
    pub(crate) fn position(
        &mut self,
        lat: Option<f64>,
        lon: Option<f64>,
    ) -> Result<Option<LatLon>> {
        match lat.zip(lon).map(|(lat, lon)| LatLon::new(lat, lon)) {
            Some(Ok(position)) => return self.count().map(|()| Some(position)),
            Some(Err(_)) => self.skip("point with a latitude or longitude out of range"),
            None => self.skip("point with no readable position"),
        }
        Ok(None)
    }

    /// Reads a time in a format whose times should be ISO 8601, and often nearly are.
    pub(crate) fn time(&mut self, text: &str) -> Option<Time> {
        let text = Some(text.trim()).filter(|text| !text.is_empty())?;
        self.resolve(WrittenTime::parse(text), self.options.date_order)
    }

    pub(crate) fn resolve(
        &mut self,
        written: Option<WrittenTime>,
        order: Option<DateOrder>,
    ) -> Option<Time> {
        let date = written.and_then(|written| written.date).map(|date| date.read(order));
        let (Some(WrittenTime { millisecond, offset, .. }), None | Some(Some(_))) = (written, date)
        else {
            self.skip("time that cannot be read (its point is kept without it)");
            return None;
        };
        let (date, millisecond) = match date.flatten() {
            Some(date) => (date, millisecond),
            None => (self.first_day()?.0, self.carried_over_midnight(millisecond)),
        };
        let clock = DateTime::from(date)
            .checked_add(jiff::SignedDuration::from_millis(millisecond))
            .ok()?;
        let zone = offset.map(TimeZone::fixed).or(self.options.zone.clone().map(|zone| zone.0));
        self.without_zone += usize::from(zone.is_none());
        let both = zone.unwrap_or(TimeZone::UTC).to_ambiguous_timestamp(clock);
        let [usual, later] = [both.compatible().ok()?, both.later().ok()?]
            .map(|stamp| Time::from_unix_ms(stamp.as_millisecond()));
        self.last_time =
            Some(if self.last_time.is_some_and(|last| usual < last && last <= later) {
                later
            } else {
                usual
            });
        self.last_time
    }

    /// The day that times with no date start on. If none was given, one more such time is counted.
    pub(crate) fn first_day(&mut self) -> Option<super::Day> {
        self.without_date += usize::from(self.options.date.is_none());
        self.options.date
    }

    pub(crate) fn finish(mut self) -> Document {
        if self.without_zone > 0 {
            self.note(format!(
                "{} times have no zone, and are taken as UTC; {} names another",
                self.without_zone,
                self.word(Hint::Timezone)
            ));
        }
        if self.without_date > 0 {
            self.note(format!(
                "{} times have no date, and are left out; {} gives the first day",
                self.without_date,
                self.word(Hint::Date)
            ));
        }
        self.document
    }

    fn carried_over_midnight(&mut self, millisecond: i64) -> i64 {
        let days_behind =
            self.last_undated_ms.map_or(0, |last| (last - millisecond + DAY_MS / 2) / DAY_MS);
        *self.last_undated_ms.insert(millisecond + DAY_MS * days_behind.max(0))
    }
}

/// A name from a file, trimmed and with its accents in the one form that other systems use.
pub(crate) fn name(text: &str) -> Option<String> {
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\0');
    Some(text.nfc().take(MOST_NAME_CHARS).collect()).filter(|_| !text.is_empty())
}
