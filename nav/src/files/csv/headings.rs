//! What the name of a column means.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::files::dates;
use crate::files::numbers::Axis;

/// What a column of a table holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ColumnRole {
    Degrees(Axis),
    Minutes(Axis),
    Seconds(Axis),
    Hemisphere(Axis),
    /// Latitude and longitude in one cell.
    Position,
    /// A date, a time of day, or both.
    When,
    /// Rows with the same value are one track.
    Boat,
    /// Two boats can have one name, and a boat can change its own. This tells them apart.
    SailNumber,
    Name,
    /// An index into `Point::numbers`.
    Number(usize),
}

pub(crate) const SOG: usize = 0;
pub(crate) const COG: usize = 1;
pub(crate) const WIND_FROM: usize = 3;
pub(crate) const WIND_SPEED: usize = 4;
pub(crate) const DEPTH: usize = 5;
pub(crate) const WATER: usize = 6;

const LATITUDE: &str = "lat latitude latitud latitudine lattitude breite breitengrad breedte breedtegraad breddegrad широта 纬度 緯度 위도";
const LONGITUDE: &str = "lon lng long longitude longitud longitudine lange laenge langengrad laengengrad lengte lengtegraad lengdegrad долгота 经度 経度 경도";
const WHEN: &str = "time timestamp datetime date day utc gmt epoch unixtime isodatetimeutc zeit uhrzeit zeitstempel datum heure horodatage hora fecha ora data tijd tid dato время дата 时间 時間 時刻 日期 日付 日時 시간";

/// For each role, the words that make it, any of which will do. Words in a row are joined by `+`.
const ROLES: [(ColumnRole, &str); 15] = [
    (ColumnRole::Hemisphere(Axis::Latitude), "n+s ns"),
    (ColumnRole::Hemisphere(Axis::Longitude), "e+w ew"),
    (ColumnRole::Number(WIND_FROM), "twd wind+from wind+dir wind+direction"),
    (ColumnRole::Number(WIND_SPEED), "tws wind+speed wind+kn wind+mps"),
    (ColumnRole::Number(COG), "cog course bearing kurs rumbo koers"),
    (ColumnRole::Number(2), "heading hdg hdt cap"),
    (
        ColumnRole::Number(SOG),
        "sog speed velocity geschwindigkeit fahrt vitesse velocidad snelheid",
    ),
    (ColumnRole::Number(DEPTH), "depth tiefe profondeur profundidad"),
    (
        ColumnRole::Number(WATER),
        "water+c water+temp water+temperature sea+temp sea+temperature wtemp",
    ),
    (ColumnRole::Number(7), "heel roll"),
    (ColumnRole::SailNumber, "sail sailno segelnummer mmsi"),
    (ColumnRole::Boat, "boat vessel yacht track bateau boot barco"),
    (ColumnRole::Name, "name nom nombre naam waypoint"),
    (ColumnRole::Position, "position pos coordinates coords location latlon latlng latlong"),
    (ColumnRole::When, WHEN),
];

/// Words that make a column something else than what its other words say.
const NOT_OURS: &str = "apparent aws awa stw vmg max avg average vertical accuracy error err magnetic mag zone offset type through";

/// The name of a column.
#[derive(Debug, Clone, Default)]
pub(crate) struct ColumnHeading {
    pub text: String,
    /// The name's words, in lower case and without accents.
    pub words: Vec<String>,
}

impl ColumnHeading {
    pub(crate) fn new(text: &str) -> Self {
        let (mut spaced, mut was_lower) = (String::new(), false);
        for c in text
            .replace("m/s", "mps")
            .replace("km/h", "kmh")
            .nfkd()
            .filter(|&c| !is_combining_mark(c))
        {
            // `boatSpeed` is two words.
            spaced.extend((was_lower && c.is_uppercase()).then_some(' '));
            spaced.extend(c.to_lowercase());
            was_lower = c.is_lowercase();
        }
        let words = spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        Self { text: text.trim().into(), words: words.map(|word| word.nfc().collect()).collect() }
    }

    pub(crate) fn has(&self, choices: &str) -> bool {
        let in_a_row = |run: &str| {
            let run: Vec<_> = run.split('+').collect();
            self.words.windows(run.len()).any(|words| words == run)
        };
        choices.split(' ').any(in_a_row)
    }

    /// The offset from UTC that a heading such as `Time (UTC+2)` or `Time CEST` states.
    pub(crate) fn offset(&self) -> Option<jiff::tz::Offset> {
        let text = self.text.to_lowercase();
        let zone = text.rfind("utc").or(text.rfind("gmt"));
        let zone = zone.map(|at| text[at..].trim_end_matches([')', ']']));
        zone.into_iter().chain(self.words.iter().map(String::as_str)).find_map(dates::offset)
    }

    /// The letter that a heading such as `Lon (W)` puts after each of its values.
    pub(crate) fn hemisphere(&self, axis: Axis) -> &'static str {
        let (plus, minus, letter) = match axis {
            Axis::Latitude => ("n north", "s south", "S"),
            Axis::Longitude => ("e east", "w west", "W"),
        };
        if self.has(minus) && !self.has(plus) { letter } else { "" }
    }

    pub(crate) fn is_magnetic(&self) -> bool {
        self.has("heading hdg cog course bearing twd") && self.has("m mag magnetic")
    }

    pub(crate) fn role(&self) -> Option<ColumnRole> {
        let is_only = |word: &str| self.words == [word];
        let axis = match (self.has(LATITUDE) || is_only("y"), self.has(LONGITUDE) || is_only("x")) {
            _ if self.has(NOT_OURS) || self.is_magnetic() => return None,
            (true, true) => {
                return self
                    .has("lat+lon lat+lng lat+long latitude+longitude")
                    .then_some(ColumnRole::Position);
            }
            (true, false) => Axis::Latitude,
            (false, true) => Axis::Longitude,
            (false, false) => {
                let mut roles =
                    ROLES.iter().filter(|(_, words)| self.has(words)).map(|&(role, _)| role);
                // `Position time` is a time, `Location: Barcelona` a title, and `Sail area` no number.
                let is_whole = self.words.len() == 1 || self.has("gps no nr number");
                return roles.find(|role| {
                    is_whole || ![ColumnRole::Position, ColumnRole::SailNumber].contains(role)
                });
            }
        };
        Some(match () {
            () if self.has("deg degrees dd") => ColumnRole::Degrees(axis),
            () if self.has("min minutes mins") => ColumnRole::Minutes(axis),
            () if self.has("sec seconds secs") => ColumnRole::Seconds(axis),
            () if self.has("hem hemi hemisphere dir ref") => ColumnRole::Hemisphere(axis),
            () => ColumnRole::Degrees(axis),
        })
    }
}
