//! What a boat's instruments say, in any of three dialects, as fixes and as AIS vessels.

mod ais;
mod gpsd;
mod lines;
mod nmea;
mod readings;
mod sentence;
mod signalk;
mod timestamps;

use std::collections::{BTreeMap, HashMap};

pub use self::lines::{LineSplitter, MOST_LINE_BYTES};
use self::readings::LatestReadings;
pub(crate) use self::sentence::{from_packed_minutes, looks_like_nmea};
pub use self::timestamps::{Timestamper, undo_week_rollover};
use crate::{Bearing, Fix, LatLon, Speed, Time};

/// More names than this are forgotten. A busy strait has a few thousand vessels.
const MOST_NAMES: usize = 20_000;

/// The language that a source of positions speaks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// NMEA 0183, with AIS.
    Nmea,
    /// The JSON of gpsd.
    Gpsd,
    /// Signal K deltas.
    SignalK,
}

/// How much of a fix's time its source gave.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TimeKnown {
    /// The source gave the date and the time.
    Dated,
    /// The source gave only the time of day. The fix's time counts from midnight of the first day,
    /// as if that were 1 January 1970.
    TimeOfDay,
    /// The source gave no time, and the fix has only that of whatever came before.
    Untimed,
}

/// Another vessel, by AIS.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Vessel {
    pub mmsi: u32,
    pub name: Option<String>,
    /// The vessel's position, or `None` if only its name was heard. AIS gives no time, so the fix
    /// has the boat's own.
    pub fix: Option<Fix>,
}

impl Vessel {
    pub fn new(mmsi: u32, name: Option<String>, fix: Option<Fix>) -> Self {
        Self { mmsi, name, fix }
    }
}

/// What the instruments have reported: a fix of the boat's own, or another vessel.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Observation {
    Fix(Fix, TimeKnown),
    Vessel(Vessel, TimeKnown),
}

/// The error says why a line was of no use.
type LineResult = Result<(), &'static str>;

/// Turns a source's lines into fixes and AIS vessels. It reads no clock.
#[derive(Debug)]
pub struct InstrumentDecoder {
    dialect: Dialect,
    assembler: FixAssembler,
    nmea: nmea::NmeaState,
    signalk: signalk::SignalKState,
    /// The lines that were of no use, as a count for each reason.
    pub skipped: BTreeMap<&'static str, usize>,
}

impl InstrumentDecoder {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            assembler: FixAssembler::default(),
            nmea: nmea::NmeaState::default(),
            signalk: signalk::SignalKState::default(),
            skipped: BTreeMap::new(),
        }
    }

    /// Takes in one line, and returns the observations that it completes.
    pub fn hear(&mut self, line: &str) -> Vec<Observation> {
        let outcome = match self.dialect {
            _ if line.trim().is_empty() => Ok(()),
            Dialect::Nmea => self.nmea.hear(line, &mut self.assembler),
            Dialect::Gpsd => gpsd::hear(line, &mut self.assembler),
            Dialect::SignalK => self.signalk.hear(line, &mut self.assembler),
        };
        if let Err(reason) = outcome {
            *self.skipped.entry(reason).or_default() += 1;
        }
        std::mem::take(&mut self.assembler.heard)
    }

    /// Whether a fix is being held. Several lines make one fix, which is held until a later one
    /// begins.
    pub fn holds_a_fix(&self) -> bool {
        self.assembler.pending.is_some()
    }

    /// Gives up the fix that is held, at the end of a file or after a pause.
    pub fn flush(&mut self) -> Vec<Observation> {
        self.assembler.close();
        std::mem::take(&mut self.assembler.heard)
    }
}

/// What the source has said so far of the boat's position at one instant.
#[derive(Debug, Clone, Copy)]
struct PendingFix {
    position: LatLon,
    is_timed: bool,
    /// The speed and course that came with the position, which no others replace.
    way: Option<(Option<Speed>, Option<Bearing>)>,
}

/// Gathers what the lines of any dialect say into whole fixes.
#[derive(Debug, Default)]
struct FixAssembler {
    readings: LatestReadings,
    /// The latest time that the source has told, and whether that has a date.
    clock: Option<(Time, bool)>,
    pending: Option<PendingFix>,
    /// Whether the present instant has had its fix already.
    has_emitted: bool,
    names: HashMap<u32, String>,
    heard: Vec<Observation>,
}

impl FixAssembler {
    fn set_clock(&mut self, time: Time, is_dated: bool) {
        // A date that comes late, for the same time of day, does not begin another instant.
        let is_same = |(former, was_dated): (Time, bool)| match was_dated {
            true => former == time,
            false => former.millisecond_of_day() == time.millisecond_of_day(),
        };
        if !self.clock.is_some_and(is_same) {
            self.close();
            self.has_emitted = false;
        }
        self.clock = Some((time, is_dated));
    }

    /// Sets the clock to the nearest such time of day to the last that was given, which carries the
    /// date over midnight.
    fn set_time_of_day(&mut self, millisecond: i64) {
        match self.clock {
            Some((last, is_dated)) => {
                self.set_clock(last.nearest_with_time_of_day(millisecond), is_dated)
            }
            None => self.set_clock(Time::from_unix_ms(millisecond), false),
        }
    }

    /// Takes in a position at the time that was last set, or if it is not `is_timed`, at no time.
    fn place(
        &mut self,
        position: LatLon,
        is_timed: bool,
        way: Option<(Option<Speed>, Option<Bearing>)>,
    ) {
        if self.pending.is_some_and(|pending| !(is_timed && pending.is_timed)) {
            self.close();
        }
        if !(is_timed && self.has_emitted) {
            let pending = self.pending.get_or_insert(PendingFix { position, is_timed, way });
            if way.is_some() {
                *pending = PendingFix { position, is_timed, way };
            }
        }
    }

    fn close(&mut self) {
        let Some(PendingFix { position, is_timed, way }) = self.pending.take() else { return };
        let (time, dating) = self.time();
        let (sog, cog) = way.unwrap_or_default();
        let fix = self.readings.complete(Fix::new(time, position).with_sog(sog).with_cog(cog));
        self.has_emitted |= is_timed;
        self.heard.push(Observation::Fix(fix, if is_timed { dating } else { TimeKnown::Untimed }));
    }

    fn time(&self) -> (Time, TimeKnown) {
        match self.clock {
            Some((time, is_dated)) => {
                (time, if is_dated { TimeKnown::Dated } else { TimeKnown::TimeOfDay })
            }
            None => (Time::UNIX_EPOCH, TimeKnown::Untimed),
        }
    }

    fn sight(&mut self, mut vessel: Vessel) -> LineResult {
        let (time, dating) = self.time();
        vessel.name = vessel
            .name
            .map(|name| name.trim().chars().take(40).collect())
            .filter(|name: &String| !name.is_empty());
        if vessel.name.is_none() && vessel.fix.is_none() {
            return Err("AIS report with no position or name");
        }
        if self.names.len() >= MOST_NAMES {
            self.names.clear();
        }
        self.names.extend(vessel.name.take().map(|name| (vessel.mmsi, name)));
        vessel.name = self.names.get(&vessel.mmsi).cloned();
        vessel.fix.iter_mut().for_each(|fix| fix.time = time);
        self.heard.push(Observation::Vessel(vessel, dating));
        Ok(())
    }
}

/// The former name of [`InstrumentDecoder`].
#[deprecated(note = "renamed to `InstrumentDecoder`")]
pub type Listener = InstrumentDecoder;
/// The former name of [`Observation`].
#[deprecated(note = "renamed to `Observation`")]
pub type Heard = Observation;
/// The former name of [`TimeKnown`].
#[deprecated(note = "renamed to `TimeKnown`")]
pub type Dating = TimeKnown;
/// The former name of [`LineSplitter`].
#[deprecated(note = "renamed to `LineSplitter`")]
pub type Lines = LineSplitter;
/// The former name of [`Timestamper`].
#[deprecated(note = "renamed to `Timestamper`")]
pub type LiveClock = Timestamper;

#[cfg(test)]
mod tests;
