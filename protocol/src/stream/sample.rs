//! Fixes as integers, and the prediction that keeps their differences to a byte each.

use abeam_nav::{Bearing, Fix, LatLon, PositionError, Readings, Speed, Time};

/// Unix milliseconds, latitude and longitude in 1e-6°, speed in 0.01 m/s, course and heading in 0.1°.
pub(crate) type Sample = [i64; 6];
/// How the time, latitude and longitude changed in the last move.
pub(crate) type Step = [i64; 3];

/// A boat's readings: the wind's direction in degrees and its speed in 0.1 m/s, depth in 0.1 m, water
/// temperature in 0.1 °C, and heel in degrees. Empty if it has none. They are coarse, so that they
/// seldom change.
pub(crate) type Gauges = Vec<Option<i64>>;

const GAUGE_SCALES: [f64; 5] = [1.0, 10.0, 10.0, 10.0, 1.0];

pub(crate) fn gauges(fix: &Fix) -> Gauges {
    let scaled = |(value, scale): (Option<f64>, f64)| Some((value? * scale).round() as i64);
    let all = fix.readings.numbers().into_iter().zip(GAUGE_SCALES).map(scaled);
    if fix.readings == Readings::default() { Vec::new() } else { all.collect() }
}

pub(crate) fn readings(gauges: &Gauges) -> Readings {
    Readings::from_numbers(std::array::from_fn(|i| {
        Some((*gauges.get(i)?)? as f64 / GAUGE_SCALES[i])
    }))
}

const UNKNOWN: i64 = -1;

pub(crate) fn quantise(fix: &Fix) -> Sample {
    let scaled = |value: f64, scale: f64| (value * scale).round() as i64;
    let angle =
        |angle: Option<Bearing>| angle.map_or(UNKNOWN, |a| scaled(a.degrees(), 10.0) % 3600);
    [
        fix.time.unix_ms(),
        scaled(fix.position.lat(), 1e6),
        scaled(fix.position.lon(), 1e6),
        fix.sog.map_or(UNKNOWN, |sog| scaled(sog.mps(), 100.0)),
        angle(fix.cog),
        angle(fix.heading),
    ]
}

pub(crate) fn restore(sample: Sample) -> Result<Fix, PositionError> {
    let [_, lat, lon, sog, cog, heading] = sample.map(|value| value as f64);
    Ok(Fix::new(Time::from_unix_ms(sample[0]), LatLon::new(lat / 1e6, lon / 1e6)?)
        .with_sog(Speed::try_from_mps(sog / 100.0))
        .with_cog(Bearing::try_from_degrees(cog / 10.0))
        .with_heading(Bearing::try_from_degrees(heading / 10.0)))
}

/// Both ends expect a boat to repeat its last step, and send only how far that was out.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Predictor {
    pub sample: Sample,
    pub step: Step,
}

impl Predictor {
    pub(crate) fn at_rest(sample: Sample) -> Self {
        Self { sample, step: Step::default() }
    }

    /// Moves to `next`, and returns what the other end needs to do the same.
    pub(crate) fn encode(&mut self, next: Sample) -> [u64; 6] {
        let residuals = std::array::from_fn(|i| zigzag(next[i].wrapping_sub(self.expected(i))));
        self.advance(next);
        residuals
    }

    pub(crate) fn decode(&mut self, residuals: &[u64; 6]) {
        self.advance(std::array::from_fn(|i| {
            self.expected(i).wrapping_add(unzigzag(residuals[i]))
        }));
    }

    fn expected(&self, column: usize) -> i64 {
        self.sample[column].wrapping_add(self.step.get(column).copied().unwrap_or(0))
    }

    fn advance(&mut self, next: Sample) {
        self.step = std::array::from_fn(|i| next[i].wrapping_sub(self.sample[i]));
        self.sample = next;
    }
}

/// MessagePack's one-byte integers run from -32 to 127. Folded, they cover -64 to 63.
fn zigzag(value: i64) -> u64 {
    ((value << 1) ^ (value >> 63)) as u64
}

fn unzigzag(value: u64) -> i64 {
    (value >> 1) as i64 ^ -((value & 1) as i64)
}
