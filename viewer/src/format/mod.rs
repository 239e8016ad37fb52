//! Figures and things as the user reads them.

mod race;

use abeam_nav::{Bearing, LatLon, Speed, Time};
use abeam_protocol::api::{BuoyKind, Visibility};
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

pub(crate) use self::race::{
    HANDICAPS, event_icon, race_state, race_time, racer_status, scoring_code, standing, stopwatch,
};
use crate::scene::Boat;
use crate::ui::icons;

const NAUTICAL_MILE_M: f64 = 1852.0;

/// The units that speeds and distances are shown in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Units {
    #[default]
    Nautical,
    Metric,
}

impl Units {
    /// Returns a speed as a figure and its unit.
    pub(crate) fn speed_in(self, speed: Speed) -> (f64, &'static str) {
        match self {
            Self::Nautical => (speed.knots(), "kn"),
            Self::Metric => (3.6 * speed.mps(), "km/h"),
        }
    }

    pub(crate) fn speed(self, speed: Speed) -> String {
        let (figure, unit) = self.speed_in(speed);
        format!("{figure:.1} {unit}")
    }

    /// Returns the unit of long distances: its length and its name.
    pub(crate) fn mile(self) -> (f64, &'static str) {
        match self {
            Self::Nautical => (NAUTICAL_MILE_M, "nmi"),
            Self::Metric => (1000.0, "km"),
        }
    }

    pub(crate) fn distance(self, metres: f64) -> String {
        let (mile_m, unit) = self.mile();
        match metres / mile_m {
            _ if metres < 926.0 => format!("{:.0} m", (metres / 5.0).round() * 5.0),
            miles @ ..99.95 => format!("{miles:.1} {unit}"),
            miles => format!("{miles:.0} {unit}"),
        }
    }

    /// Writes the way from one place to another, such as "1.2 nmi at 045°".
    pub(crate) fn range_and_bearing(self, from: LatLon, to: LatLon) -> String {
        format!("{} at {}", self.distance(from.distance_m(to)), bearing(from.bearing_to(to)))
    }

    /// Describes a boat, such as "5.2 kn · 340 m · simulated".
    pub(crate) fn boat(self, boat: &Boat, whereabouts: Option<String>) -> String {
        let state = match boat.silent_s {
            Some(silent_s) => Some(format!("silent for {}", duration(silent_s))),
            None => boat.speed.map(|speed| self.speed(speed)),
        };
        joined([state, whereabouts, provenance(boat)])
    }
}

/// Returns "simulated" or "AIS", which must be said wherever such a boat is shown.
pub(crate) fn provenance(boat: &Boat) -> Option<String> {
    boat.simulated.then(|| "simulated".into()).or(boat.is_ais.then(|| "AIS".into()))
}

pub(crate) fn joined(parts: impl IntoIterator<Item = Option<String>>) -> String {
    parts.into_iter().flatten().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · ")
}

pub(crate) fn bearing(bearing: Bearing) -> String {
    format!("{:03}°", bearing.degrees().round() as u32 % 360)
}

pub(crate) fn duration(seconds: f64) -> String {
    let minutes = (seconds / 60.0).round() as i64;
    match (minutes / 60, minutes % 60) {
        _ if seconds < 59.5 => format!("{:.0} s", seconds.max(0.0)),
        (0, minutes) => format!("{minutes} min"),
        (hours @ 48.., _) => format!("{} days", (hours + 12) / 24),
        (hours, 0) | (hours @ 10.., _) => format!("{} h", hours + minutes % 60 / 30),
        (hours, minutes) => format!("{hours} h {minutes} min"),
    }
}

pub(crate) fn ago(seconds: f64) -> String {
    if seconds < 60.0 { "just now".into() } else { format!("{} ago", duration(seconds)) }
}

/// Writes a position in degrees and minutes, as on a chart.
pub(crate) fn position(place: LatLon) -> String {
    let half = |degrees: f64, [plus, minus]: [char; 2]| {
        let hundredths = (degrees.abs() * 6000.0).round();
        let whole = (hundredths / 6000.0).floor();
        let minutes = hundredths % 6000.0 / 100.0;
        format!("{whole}°{minutes:05.2}′{}", if degrees < 0.0 { minus } else { plus })
    };
    format!("{} {}", half(place.lat(), ['N', 'S']), half(place.lon(), ['E', 'W']))
}

/// Writes a position in degrees, to about a metre, for a field that can be typed over.
pub(crate) fn exact_position(place: LatLon) -> String {
    format!("{:.5}, {:.5}", place.lat(), place.lon())
}

pub(crate) fn count(number: usize, thing: &str) -> String {
    match number {
        0 => format!("No {thing}s"),
        1 => format!("1 {thing}"),
        _ => format!("{number} {thing}s"),
    }
}

/// Writes one of the API's words, such as `cannot_swim`, as a heading.
pub(crate) fn heading(word: &str) -> String {
    capitalised(&word.replace('_', " "))
}

/// Writes one of the relay's explanations, as a sentence.
pub(crate) fn sentence(text: &str) -> String {
    capitalised(text.trim_end_matches('.')) + "."
}

/// Returns the text with no capitals or accents, so that "garbi" finds Garbí.
pub(crate) fn folded(text: &str) -> String {
    text.nfd().filter(|&letter| !is_combining_mark(letter)).flat_map(char::to_lowercase).collect()
}

fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Turns any user's text into a name that is safe for a file.
pub(crate) fn file_stem(name: &str) -> String {
    let stem =
        name.replace(|letter: char| !letter.is_alphanumeric() && !" -_".contains(letter), "_");
    if stem.trim().is_empty() { "abeam" } else { stem.trim() }.into()
}

/// Writes a date such as "21 June 2026", for a time that is already on the clock of its place.
pub(crate) fn date(clock: Time) -> String {
    const MONTHS: &str =
        "January February March April May June July August September October November December";
    let text = clock.to_string();
    let mut numbers = text.split(['-', 'T']).map(|part| part.parse::<usize>().unwrap_or(1));
    let [year, month, day] = [(); 3].map(|()| numbers.next().unwrap_or(1));
    format!("{day} {} {year}", MONTHS.split(' ').nth(month.saturating_sub(1)).unwrap_or_default())
}

pub(crate) const AUDIENCES: [(Visibility, &str); 3] = [
    (Visibility::Private, "Only me"),
    (Visibility::Friends, "Friends"),
    (Visibility::Public, "Everyone"),
];

pub(crate) fn audience(visibility: Visibility) -> &'static str {
    AUDIENCES.iter().find(|&&(known, _)| known == visibility).map_or("", |&(_, name)| name)
}

/// Each kind's name and icon, the commonest first.
pub(crate) const BUOY_KINDS: [(BuoyKind, &str, char); 8] = [
    (BuoyKind::Note, "Note", icons::NOTE),
    (BuoyKind::Hazard, "Hazard", icons::HAZARD),
    (BuoyKind::Anchorage, "Anchorage", icons::ANCHOR),
    (BuoyKind::Jellyfish, "Jellyfish", icons::JELLYFISH),
    (BuoyKind::WaterClarity, "Clarity", icons::WATER),
    (BuoyKind::Plastic, "Plastic", icons::BOTTLE),
    (BuoyKind::Crowding, "Crowding", icons::CROWD),
    (BuoyKind::Photo, "Photo", icons::PHOTO),
];

/// Returns a kind's name and icon. `None` is a kind from a later version.
pub(crate) fn buoy_kind(kind: Option<BuoyKind>) -> (&'static str, char) {
    let known = BUOY_KINDS.iter().find(|&&(known, _, _)| Some(known) == kind);
    known.map_or(("Buoy", icons::BUOY), |&(_, name, icon)| (name, icon))
}

/// Writes a buoy's title, such as "Jellyfish: many" or "Clarity: 7 of 10".
pub(crate) fn buoy_title(kind: Option<BuoyKind>, reading: Option<&str>) -> String {
    match (buoy_kind(kind).0, reading) {
        (name, Some(reading)) if kind == Some(BuoyKind::WaterClarity) => {
            format!("{name}: {reading} of 10")
        }
        (name, Some(reading)) => format!("{name}: {}", reading.replace('_', " ")),
        (name, None) => name.into(),
    }
}

#[cfg(test)]
mod tests {
    use abeam_nav::motion::Pose;
    use abeam_protocol::BoatId;

    use super::*;

    #[test]
    fn a_stale_boat_shows_its_silence_in_place_of_its_speed() {
        let pose = Pose::new(LatLon::default(), Default::default(), Bearing::NORTH);
        let mut boat = Boat::new(BoatId(1), "Tern", pose);
        let told =
            |units: Units, boat: &Boat, range_m| units.boat(boat, Some(units.distance(range_m)));
        boat.speed = Some(Speed::from_knots(5.24));
        assert_eq!(told(Units::Nautical, &boat, 341.0), "5.2 kn · 340 m");
        assert_eq!(told(Units::Metric, &boat, 3704.0), "9.7 km/h · 3.7 km");
        boat.silent_s = Some(250.0);
        boat.simulated = true;
        assert_eq!(told(Units::Nautical, &boat, 3704.0), "silent for 4 min · 2.0 nmi · simulated");
    }

    #[test]
    fn rounding_carries_over() {
        assert_eq!(position("41.999999,-2.21".parse().unwrap()), "42°00.00′N 2°12.60′W");
        assert_eq!(bearing(Bearing::from_degrees(359.7)), "000°");
        assert_eq!(
            [59.0, 59.7, 3599.0, 4800.0, 38_000.0, 220_000.0].map(duration),
            ["59 s", "1 min", "1 h", "1 h 20 min", "11 h", "3 days"]
        );
    }
}
