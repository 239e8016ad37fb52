//! AIS positions and names, by the layouts of ITU-R M.1371.
//!
//! The `ais` crate gives positions as f32, which is metres out in the Pacific.

use std::collections::HashMap;

use super::Vessel;
use super::sentence::Sentence;
use crate::{Bearing, Fix, LatLon, Speed, Time};

/// The longest message takes five radio slots, at six bits a character.
const MOST_CHARACTERS: usize = 200;
/// So many messages can await their other parts: two channels of ten sequence numbers, for VDM and
/// VDO, with room for several receivers.
const MOST_UNFINISHED: usize = 200;
const BROKEN: &str = "AIS message that is cut short or damaged";

/// Joins the parts of a message.
#[derive(Debug, Default)]
pub(crate) struct MessageAssembler {
    /// By kind, sequence number and channel: how many parts have come, and their text.
    unfinished: HashMap<String, (u8, String)>,
}

impl MessageAssembler {
    /// Takes one part, and returns the message's vessel, or `None` while more parts are to come.
    pub(crate) fn push(&mut self, sentence: &Sentence<'_>) -> Result<Option<Vessel>, &'static str> {
        let [parts, part] =
            [1, 2].map(|field| sentence.text(field).parse::<u8>().map_err(|_| BROKEN));
        let (parts, part, text) = (parts?, part?, sentence.text(5));
        if parts == 1 {
            return decode(text).map(Some);
        }
        let key = [sentence.kind(), sentence.text(3), sentence.text(4)].concat();
        let (had, mut whole) =
            self.unfinished.remove(&key).filter(|_| part > 1).unwrap_or_default();
        whole += text;
        if part.checked_sub(1) != Some(had) || whole.len() > MOST_CHARACTERS {
            return Err(BROKEN);
        }
        if part == parts {
            return decode(&whole).map(Some);
        }
        if self.unfinished.len() == MOST_UNFINISHED {
            self.unfinished.clear();
        }
        self.unfinished.insert(key, (part, whole));
        Ok(None)
    }
}

/// A message's payload, with six bits in each byte.
struct Bits(Vec<u8>);

impl Bits {
    fn unsigned(&self, start: usize, length: usize) -> Result<u32, &'static str> {
        (start..start + length).try_fold(0, |value, bit| {
            Ok(value << 1 | u32::from(self.0.get(bit / 6).ok_or(BROKEN)? >> (5 - bit % 6) & 1))
        })
    }

    fn signed(&self, start: usize, length: usize) -> Result<f64, &'static str> {
        Ok(((self.unsigned(start, length)? << (32 - length)).cast_signed() >> (32 - length)).into())
    }

    /// Reads a name of twenty characters, which is padded with `@`.
    fn name(&self, start: usize) -> Result<Option<String>, &'static str> {
        let character = |index: usize| {
            let code = self.unsigned(start + 6 * index, 6)? as u8;
            Ok(char::from(if code < 32 { code + 64 } else { code }))
        };
        let name = (0..20).map(character).collect::<Result<String, &str>>()?;
        Ok(name.split('@').next().map(str::to_owned))
    }

    /// Classes A and B have the same run of fields, which starts with the speed.
    fn report(&self, at: usize) -> Result<Option<Fix>, &'static str> {
        let [lon, lat] =
            [self.signed(at + 11, 28)?, self.signed(at + 39, 27)?].map(|units| units / 600_000.0);
        let [sog, cog] = [self.unsigned(at, 10)?, self.unsigned(at + 66, 12)?]
            .map(|tenths| f64::from(tenths) / 10.0);
        Ok(fix(lat, lon, sog, cog, self.unsigned(at + 78, 9)?.into()))
    }

    fn long_range_report(&self) -> Result<Option<Fix>, &'static str> {
        let [lon, lat] = [self.signed(44, 18)?, self.signed(62, 17)?].map(|units| units / 600.0);
        let sog_kn =
            Some(self.unsigned(79, 6)?).filter(|&knots| knots < 63).map_or(f64::NAN, f64::from);
        Ok(fix(lat, lon, sog_kn, self.unsigned(85, 9)?.into(), f64::NAN))
    }
}

/// AIS says "unknown" with latitude 91, 102.3 knots, and directions from 360° up.
pub(crate) fn fix(lat: f64, lon: f64, sog_kn: f64, cog_deg: f64, heading_deg: f64) -> Option<Fix> {
    let [cog, heading] = [cog_deg, heading_deg]
        .map(|degrees| Bearing::try_from_degrees(degrees).filter(|_| degrees < 360.0));
    let sog = Speed::try_from_knots(sog_kn).filter(|_| sog_kn < 102.25);
    Some(
        Fix::new(Time::UNIX_EPOCH, LatLon::new(lat, lon).ok()?)
            .with_sog(sog)
            .with_cog(cog)
            .with_heading(heading),
    )
}

fn decode(text: &str) -> Result<Vessel, &'static str> {
    let six_bits = |byte| match byte {
        b'0'..=b'W' => Ok(byte - 48),
        b'`'..=b'w' => Ok(byte - 56),
        _ => Err(BROKEN),
    };
    let bits = Bits(text.bytes().map(six_bits).collect::<Result<_, _>>()?);
    let (name, fix) = match bits.unsigned(0, 6)? {
        1..=3 => (None, bits.report(50)?),
        5 => (bits.name(112)?, None),
        18 => (None, bits.report(46)?),
        19 => (bits.name(143)?, bits.report(46)?),
        24 if bits.unsigned(38, 2)? == 0 => (bits.name(40)?, None),
        27 => (None, bits.long_range_report()?),
        _ => return Err("AIS message of a type that Abeam does not use"),
    };
    Ok(Vessel { mmsi: bits.unsigned(8, 30)?, name, fix })
}
