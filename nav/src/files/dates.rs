//! Dates and times as people and spreadsheets write them.

use jiff::civil;
use jiff::tz::Offset;

use super::DateOrder;
use crate::Time;

const DAY_MS: f64 = 86_400_000.0;
const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
/// Only abbreviations that mean one thing. BST, CST and IST do not.
const ZONES: [(&str, i8); 12] = [
    ("wet", 0),
    ("west", 1),
    ("cet", 1),
    ("mez", 1),
    ("cest", 2),
    ("mesz", 2),
    ("eet", 2),
    ("eest", 3),
    ("edt", -4),
    ("pdt", -7),
    ("nzst", 12),
    ("nzdt", 13),
];

/// A time as it was written, before anything is assumed about it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct WrittenTime {
    pub date: Option<WrittenDate>,
    /// The milliseconds from midnight.
    pub millisecond: i64,
    pub offset: Option<Offset>,
}

/// What a date is if the day comes first, and if the month does. Most can only be read one way.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct WrittenDate {
    pub day_first: Option<civil::Date>,
    pub month_first: Option<civil::Date>,
}

impl WrittenDate {
    fn only(date: civil::Date) -> Self {
        Self { day_first: Some(date), month_first: Some(date) }
    }

    /// The date in that order. With no order, it is `None` if the order matters.
    pub(crate) fn read(self, order: Option<DateOrder>) -> Option<civil::Date> {
        match (order, self.day_first, self.month_first) {
            (Some(DateOrder::DayFirst), date, _) | (Some(DateOrder::MonthFirst), _, date) => date,
            (None, Some(one), Some(other)) => (one == other).then_some(one),
            (None, one, other) => one.or(other),
        }
    }
}

impl WrittenTime {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        if let Ok(time) = text.parse::<Time>() {
            return Some(Self::instant(time));
        }
        let text =
            text.trim().to_lowercase().replace(['\u{a0}', '\u{202f}'], " ").replace(". m.", ".m.");
        let Some(colon) = text.find(':') else { return Self::without_colons(&text) };
        let (before, _) = text.split_at(colon);
        let date_text = before.trim_end_matches(|c: char| c.is_ascii_digit());
        let rest = &text[date_text.len()..];
        let (clock, mut after) = rest.split_at(
            rest.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(rest.len()),
        );
        let mut millisecond = clock_ms(clock.trim_end_matches(','))?;

        after = after.trim();
        for (word, from_ms) in [("am", 0), ("a.m.", 0), ("pm", 43_200_000), ("p.m.", 43_200_000)] {
            if let Some(rest) = after.strip_prefix(word) {
                (after, millisecond) = (rest.trim(), millisecond % 43_200_000 + from_ms);
            }
        }
        let date_text = date_text
            .trim()
            .strip_suffix('t')
            .filter(|rest| rest.ends_with(|c: char| c.is_ascii_digit()))
            .unwrap_or(date_text);
        // What follows the time is its zone, or else the date or the rest of it.
        let offset = offset(after);
        let date_text = format!("{date_text} {}", if offset.is_some() { "" } else { after });
        let date = if date_text.trim().is_empty() { None } else { Some(date(&date_text)?) };
        Some(Self { date, millisecond, offset })
    }

    /// A time of day, from a cell that is known to be one: so also `0900`, `14.05` or `14h05`.
    /// `has_seconds` says how to read four digits or fewer.
    pub(crate) fn clock(text: &str, has_seconds: bool) -> Option<Self> {
        let (digits, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
        let is_number = super::numbers::number(text).is_some();
        let with_colons = match digits.len() {
            _ if text.contains(':') => text.to_owned(),
            // A spreadsheet's share of a day.
            1 if digits == "0" && fraction.len() > 2 => {
                return Some(Self { date: None, ..Self::serial(super::numbers::number(text)?) });
            }
            length @ 3..=6 if is_number && text.is_ascii() => {
                let six = match has_seconds || length > 4 {
                    true => format!("{digits:0>6}"),
                    false => format!("{digits:0>4}00"),
                };
                format!("{}:{}:{}.{fraction}0", &six[..2], &six[2..4], &six[4..])
            }
            _ if fraction.len() == 1 => return None,
            _ => text.replacen(['.', 'h'], ":", 2),
        };
        let written = Self::parse(&with_colons).filter(|_| with_colons.contains(':'))?;
        let millisecond = written.millisecond.rem_euclid(DAY_MS as i64);
        Some(Self { date: None, millisecond, ..written })
    }

    pub(crate) fn instant(time: Time) -> Self {
        let epoch = WrittenDate::only(civil::date(1970, 1, 1));
        Self { date: Some(epoch), millisecond: time.unix_ms(), offset: Some(Offset::UTC) }
    }

    /// The time that a spreadsheet's count of days stands for.
    pub(crate) fn serial(days: f64) -> Self {
        let date = Some(WrittenDate::only(civil::date(1899, 12, 30)));
        // It is seldom written to better than a hundredth of a second.
        Self { date, millisecond: ((days * DAY_MS / 10.0).round() * 10.0) as i64, offset: None }
    }

    /// Reads a spreadsheet's whole count of days, if that is between 1979 and 2080.
    pub(crate) fn serial_day(text: &str) -> Option<Self> {
        let days = text.parse().ok().filter(|days: &i32| (29_000..66_000).contains(days))?;
        let date = civil::date(1899, 12, 30).checked_add(jiff::Span::new().days(days)).ok()?;
        Some(Self { date: Some(WrittenDate::only(date)), millisecond: 0, offset: None })
    }

    /// A time that is given as seconds from the start of the log.
    pub(crate) fn elapsed(seconds: f64) -> Self {
        Self {
            date: None,
            millisecond: (seconds.clamp(0.0, 1e9) * 1000.0).round() as i64,
            offset: Some(Offset::UTC),
        }
    }

    /// Reads a date alone, ISO 8601 without its separators, or Unix time.
    fn without_colons(text: &str) -> Option<Self> {
        let packed = text.replacen([' ', 't', '_', '-'], "", 1);
        if let Some((digits, zone)) = packed.split_at_checked(14)
            && digits.bytes().all(|byte| byte.is_ascii_digit())
            && (digits.starts_with("19") || digits.starts_with("20"))
        {
            return Self::parse(&format!(
                "{} {}:{}:{}{zone}",
                &digits[..8],
                &digits[8..10],
                &digits[10..12],
                &digits[12..]
            ));
        }
        match super::numbers::number(text) {
            Some(unix) if (3e8..1e13).contains(&unix) => Some(Self::instant(Time::from_unix(unix))),
            Some(micro) if (3e14..1e16).contains(&micro) => {
                Some(Self::instant(Time::from_unix(micro / 1000.0)))
            }
            Some(nano) if (3e17..1e19).contains(&nano) => {
                Some(Self::instant(Time::from_unix(nano / 1e6)))
            }
            _ => Some(Self { date: Some(date(text)?), millisecond: 0, offset: None }),
        }
    }
}

fn clock_ms(text: &str) -> Option<i64> {
    let mut parts = text.split(':');
    let [hour, minute] = [24, 60]
        .map(|limit| parts.next()?.parse::<i64>().ok().filter(|part| (0..limit).contains(part)));
    let second = parts
        .next()
        .map_or(Some(0.0), super::numbers::number)
        .filter(|second| (0.0..61.0).contains(second))?;
    parts
        .next()
        .is_none()
        .then_some((hour? * 60 + minute?) * 60_000 + (second * 1000.0).round() as i64)
}

/// Reads an offset from UTC, such as `Z`, `+02:00`, `UTC-4` or `CEST`.
pub(crate) fn offset(text: &str) -> Option<Offset> {
    let text = text.trim().trim_matches(['(', ')']).to_lowercase();
    if let Some(&(_, hours)) = ZONES.iter().find(|(name, _)| *name == text) {
        return Offset::from_hours(hours).ok();
    }
    let number =
        ["utc", "gmt", "z"].iter().find_map(|name| text.strip_prefix(name)).unwrap_or(&text).trim();
    let Some(digits) = number.strip_prefix(['+', '-']) else {
        return (number.is_empty() && !text.is_empty()).then_some(Offset::UTC);
    };
    let digits = digits.split(' ').next()?;
    let packed =
        || digits.split_at_checked(digits.len().checked_sub(2).filter(|&length| length > 0)?);
    let (hours, minutes) = digits.split_once(':').or_else(packed).unwrap_or((digits, "0"));
    let seconds =
        3600 * i32::from(hours.parse::<u8>().ok()?) + 60 * i32::from(minutes.parse::<u8>().ok()?);
    Offset::from_seconds(if number.starts_with('-') { -seconds } else { seconds }).ok()
}

fn date(text: &str) -> Option<WrittenDate> {
    let is_weekday = |word: &&str| WEEKDAYS.iter().any(|day| word.starts_with(day));
    let is_separator = |c: char| !c.is_alphanumeric() || "年月日".contains(c);
    let words: Vec<_> =
        text.split(is_separator).filter(|word| !word.is_empty() && !is_weekday(word)).collect();
    let named = |word: &str| {
        (1..).zip(MONTHS).find(|(_, month)| word.starts_with(month)).map(|(number, _)| number)
    };
    let of = |year: &str, month: &str, day: &str| {
        let year = match (year.parse::<i16>().ok()?, year.len()) {
            (year, 4) => year,
            (year, 2) => year + if year < 80 { 2000 } else { 1900 },
            _ => return None,
        };
        civil::Date::new(year, named(month).or(month.parse().ok())?, day.parse().ok()?).ok()
    };
    let only = match words[..] {
        [packed] if packed.len() == 8 && packed.is_ascii() => {
            of(&packed[..4], &packed[4..6], &packed[6..])
        }
        [year, month, day] if year.len() == 4 && named(year).is_none() => of(year, month, day),
        [month, day, year] if named(month).is_some() => of(year, month, day),
        // Nobody writes the month first with dots.
        [day, month, year] if named(month).is_some() || text.contains('.') => of(year, month, day),
        [first, second, year] => {
            let date = WrittenDate {
                day_first: of(year, second, first),
                month_first: of(year, first, second),
            };
            return date.day_first.or(date.month_first).map(|_| date);
        }
        _ => None,
    };
    only.map(WrittenDate::only)
}
