//! What each NMEA 0183 sentence means.

use super::readings::Gauge::{self, *};
use super::sentence::{Sentence, midnight};
use super::{FixAssembler, LineResult, ais};
use crate::{Bearing, Speed};

const EAST: [&str; 2] = ["E", "W"];
/// The transponder's own position stands in after this many of its reports with none from a GPS.
const REPORTS_WITHOUT_GPS: u8 = 10;
const METRES_A_FOOT: f64 = 0.3048;

#[derive(Debug, Default)]
pub(crate) struct NmeaState {
    ais: ais::MessageAssembler,
    own_mmsi: Option<u32>,
    reports_until_fallback: u8,
    /// A ZDA has come since the last position.
    has_fresh_time: bool,
}

impl NmeaState {
    pub(crate) fn hear(&mut self, line: &str, assembler: &mut FixAssembler) -> LineResult {
        let sentence = &Sentence::parse(line)?;
        match sentence.kind() {
            "RMC" | "GGA" | "GNS" | "GLL" => self.position(sentence, assembler),
            "VDM" | "VDO" => self.ais(sentence, assembler),
            "ZDA" => {
                let date = midnight(sentence.text(2), sentence.text(3), sentence.text(4));
                self.has_fresh_time = set_time(assembler, sentence.time_of_day(1), date);
                Ok(())
            }
            _ => gauges(sentence, &mut |gauge, value| assembler.readings.set(gauge, value)),
        }
    }

    fn position(&mut self, sentence: &Sentence<'_>, assembler: &mut FixAssembler) -> LineResult {
        let (time_field, place_field, is_valid) = match sentence.kind() {
            "RMC" => (1, 3, sentence.text(2) != "V" && sentence.text(12) != "N"),
            "GLL" => (5, 1, sentence.text(6) != "V" && sentence.text(7) != "N"),
            "GGA" => (1, 2, sentence.text(6) != "0"),
            _ => (1, 2, !sentence.text(6).chars().all(|mode| mode == 'N')),
        };
        let position = sentence
            .position(place_field)
            .filter(|_| is_valid)
            .ok_or("sentence with no valid position")?;
        let (mut date, mut way) = (None, None);
        if sentence.kind() == "RMC" {
            let [day, month, year] =
                [0, 2, 4].map(|at| sentence.text(9).get(at..at + 2).unwrap_or_default());
            date = midnight(day, month, year);
            way = Some((
                sentence.number(7).and_then(Speed::try_from_knots),
                sentence.number(8).and_then(Bearing::try_from_degrees),
            ));
            assembler.readings.set(Variation, sentence.signed(10, EAST));
        }
        // A tag block's time is a better guess at the date than none.
        if let Some(received) =
            sentence.received.filter(|_| !assembler.clock.is_some_and(|(_, is_dated)| is_dated))
        {
            assembler.set_clock(received, true);
        }
        // The oldest GLL has no time of its own.
        let borrows_time = std::mem::take(&mut self.has_fresh_time) && sentence.kind() == "GLL";
        let is_timed = set_time(assembler, sentence.time_of_day(time_field), date) || borrows_time;
        assembler.place(position, is_timed, way);
        self.reports_until_fallback = REPORTS_WITHOUT_GPS;
        Ok(())
    }

    fn ais(&mut self, sentence: &Sentence<'_>, assembler: &mut FixAssembler) -> LineResult {
        let Some(vessel) = self.ais.push(sentence)? else { return Ok(()) };
        let received = sentence.received.filter(|_| self.reports_until_fallback == 0);
        received.into_iter().for_each(|time| assembler.set_clock(time, true));
        if sentence.kind() == "VDO" {
            self.own_mmsi = Some(vessel.mmsi);
        } else if self.own_mmsi != Some(vessel.mmsi) {
            return assembler.sight(vessel);
        }
        let Some(fix) = vessel.fix else { return Ok(()) };
        assembler.readings.set(TrueHeading, fix.heading.map(Bearing::degrees));
        match self.reports_until_fallback.checked_sub(1) {
            Some(less) => self.reports_until_fallback = less,
            None => {
                let is_timed = received.is_some() || std::mem::take(&mut self.has_fresh_time);
                assembler.place(fix.position, is_timed, Some((fix.sog, fix.cog)));
            }
        }
        Ok(())
    }
}

/// Returns whether there was a time.
fn set_time(
    assembler: &mut FixAssembler,
    millisecond: Option<i64>,
    midnight: Option<crate::Time>,
) -> bool {
    match (millisecond, midnight) {
        (Some(millisecond), Some(midnight)) => {
            assembler.set_clock(midnight.plus_ms(millisecond), true)
        }
        (Some(millisecond), None) => assembler.set_time_of_day(millisecond),
        (None, _) => {}
    }
    millisecond.is_some()
}

fn gauges(sentence: &Sentence<'_>, set: &mut impl FnMut(Gauge, Option<f64>)) -> LineResult {
    let speed = |field, unit: &str| {
        let value = sentence.number(field)?;
        match unit {
            "N" => Speed::try_from_knots(value).map(Speed::mps),
            "K" => Some(value / 3.6),
            "M" => Some(value),
            _ => None,
        }
    };
    let knots_or_mps = |field| speed(field, "N").or(speed(field + 2, "M"));
    let metres = || sentence.number(3).or(sentence.number(1).map(|feet| feet * METRES_A_FOOT));
    match sentence.kind() {
        "VTG" if sentence.text(9) == "N" => {}
        "VTG" => {
            set(Cog, sentence.number(1));
            set(Sog, speed(5, "N").or(speed(7, "K")));
        }
        "HDT" => set(TrueHeading, sentence.number(1)),
        "THS" => set(TrueHeading, sentence.number(1).filter(|_| sentence.text(2) != "V")),
        "HDM" => set(MagneticHeading, sentence.number(1)),
        "HDG" => {
            set(
                MagneticHeading,
                sentence.number(1).map(|compass| compass + sentence.signed(2, EAST).unwrap_or(0.0)),
            );
            set(Variation, sentence.signed(4, EAST).filter(|&degrees| degrees != 0.0));
        }
        "VHW" => {
            // A log with no compass wired to it says zero.
            set(TrueHeading, sentence.number(1).filter(|&degrees| degrees != 0.0));
            set(MagneticHeading, sentence.number(3).filter(|&degrees| degrees != 0.0));
        }
        "MWV" if sentence.text(5) == "V" => {}
        "MWV" | "VWR" | "VWT" => {
            let is_true = sentence.kind() == "VWT" || sentence.text(2) == "T";
            let (angle, mps) = match sentence.kind() {
                "MWV" => (sentence.number(1), speed(3, sentence.text(4))),
                _ => (sentence.signed(1, ["R", "L"]), knots_or_mps(3)),
            };
            set(if is_true { TrueWindAngle } else { ApparentWindAngle }, angle);
            set(if is_true { TrueWindSpeed } else { ApparentWindSpeed }, mps);
        }
        "MWD" | "MDA" => {
            let first = if sentence.kind() == "MDA" { 13 } else { 1 };
            set(TrueWindDirection, sentence.number(first));
            set(MagneticWindDirection, sentence.number(first + 2));
            set(TrueWindSpeed, knots_or_mps(first + 4));
            set(WaterTemperature, sentence.number(7).filter(|_| sentence.kind() == "MDA"));
        }
        "DPT" => {
            set(Depth, sentence.number(1).map(|metres| metres + sentence.number(2).unwrap_or(0.0)))
        }
        "DBS" | "DBK" => set(Depth, metres()),
        "DBT" => set(DepthBelowTransducer, metres()),
        "MTW" => set(WaterTemperature, sentence.number(1)),
        // Each measurement is four fields that end in its name. Some makers slip a field in between.
        "XDR" => (4..sentence.len()).for_each(|name| {
            match sentence.text(name).to_ascii_uppercase().as_str() {
                "HEEL" | "ROLL" | "M5_HEEL" => set(Heel, sentence.number(name - 2)),
                "ENV_WATER_T" | "WATERTEMP" => set(WaterTemperature, sentence.number(name - 2)),
                _ => {}
            }
        }),
        _ => return Err("sentence of a kind that Abeam does not use"),
    }
    Ok(())
}
