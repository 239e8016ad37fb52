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
    Dated,
    /// The time counts from midnight of the first day, as if that were 1 January 1970.
    TimeOfDay,
    /// The time is only that of whatever came before.
    Untimed,
}

/// Another vessel, by AIS.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Vessel {
    pub mmsi: u32,
    pub name: Option<String>,
    /// `None` if this is only news of its name. AIS gives no time, so it has the boat's own.
    pub fix: Option<Fix>,
}

impl Vessel {
    pub fn new(mmsi: u32, name: Option<String>, fix: Option<Fix>) -> Self {
        Self { mmsi, name, fix }
    }
}

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Observation {
    Fix(Fix, TimeKnown),
    Vessel(Vessel, TimeKnown),
}

/// Why a line was of no use.
type LineResult = Result<(), &'static str>;

/// Turns lines into what they tell. It reads no clock.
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
        let (assembler, nmea, signalk, skipped) = Default::default();
        Self { dialect, assembler, nmea, signalk, skipped }
    }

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

    /// Several lines make one fix, which is held until a later one begins. This is whether one is.
    pub fn holds_a_fix(&self) -> bool {
        self.assembler.pending.is_some()
    }

    /// Gives up the fix that is held, at the end of a file or after a pause.
    pub fn flush(&mut self) -> Vec<Observation> {
        self.assembler.close();
        std::mem::take(&mut self.assembler.heard)
    }
}

/// What has been said of one instant.
#[derive(Debug, Clone, Copy)]
struct PendingFix {
    position: LatLon,
    is_timed: bool,
    /// The speed and course that came with the position, which no others replace.
    way: Option<(Option<Speed>, Option<Bearing>)>,
}

/// What every dialect reports to.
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

    /// It is the nearest such time to the last one told, which carries the date over midnight.
    fn set_time_of_day(&mut self, millisecond: i64) {
        match self.clock {
            Some((last, is_dated)) => {
                self.set_clock(last.nearest_with_time_of_day(millisecond), is_dated)
            }
            None => self.set_clock(Time::from_unix_ms(millisecond), false),
        }
    }

    /// A position at the time that was last set, or if not `is_timed`, at none.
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
            .filter(|it: &String| !it.is_empty());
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
