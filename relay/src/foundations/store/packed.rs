use abeam_nav::{Bearing, Fix, LatLon, Readings, Speed, Time};

use super::{Result, StoreError};

/// A fix as both engines keep it: a MessagePack array of integers, which can grow at the end.
#[derive(Debug, Clone)]
pub(super) struct PackedFix {
    pub time: Time,
    pub values: Vec<u8>,
}

/// Latitude and longitude to 1e-7° (a centimetre), speed to a mm/s, and course and heading to 0.01°.
/// Then the readings and the pace, to a hundredth of their units.
const SCALES: [f64; 11] = [1e7, 1e7, 1e3, 1e2, 1e2, 1e2, 1e2, 1e2, 1e2, 1e2, 1e2];

impl From<&Fix> for PackedFix {
    fn from(fix: &Fix) -> Self {
        let [wind_from, wind_speed, depth, water, heel] = fix.readings.numbers();
        let measured = [
            Some(fix.position.lat()),
            Some(fix.position.lon()),
            fix.sog.map(Speed::mps),
            fix.cog.map(Bearing::degrees),
            fix.heading.map(Bearing::degrees),
            wind_from,
            wind_speed,
            depth,
            water,
            heel,
            Some(fix.pace).filter(|&pace| pace != 1.0),
        ];
        let count = measured.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let scaled = |(value, scale): (Option<f64>, f64)| Some((value? * scale).round() as i64);
        let integers: Vec<_> = measured.into_iter().zip(SCALES).take(count).map(scaled).collect();
        // Writing integers to a Vec cannot fail.
        Self { time: fix.time, values: rmp_serde::to_vec(&integers).unwrap_or_default() }
    }
}

impl PackedFix {
    pub(super) fn unpack(self) -> Result<Fix> {
        let damaged = || StoreError::Damaged(format!("the fix at {}", self.time));
        let integers: Vec<Option<i64>> =
            rmp_serde::from_slice(&self.values).map_err(|_| damaged())?;
        let value = |index: usize| Some((*integers.get(index)?)? as f64 / SCALES[index]);
        let position = value(0).zip(value(1)).and_then(|(lat, lon)| LatLon::new(lat, lon).ok());
        Ok(Fix::new(self.time, position.ok_or_else(damaged)?)
            .with_sog(value(2).map(Speed::from_mps))
            .with_cog(value(3).map(Bearing::from_degrees))
            .with_heading(value(4).map(Bearing::from_degrees))
            .with_readings(Readings::from_numbers([5, 6, 7, 8, 9].map(value)))
            .with_pace(value(10)))
    }
}
