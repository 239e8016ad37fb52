//! What a weather service said, as quantities over time, in SI units.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use abeam_nav::{Bearing, Time};
use glam::FloatExt;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Quantity {
    WindMps,
    WindFrom,
    GustMps,
    CloudPct,
    RainMmH,
    VisibilityM,
    AirC,
    PressureHpa,
    WaterC,
    HeightM(WaveComponent),
    /// The mean period, which is what the services give.
    PeriodS(WaveComponent),
    From(WaveComponent),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum WaveComponent {
    Whole,
    WindSea,
    Swell,
}

impl Quantity {
    /// A value outside this range is a placeholder or a mistake.
    fn possible(self) -> RangeInclusive<f64> {
        match self {
            Self::WindMps | Self::GustMps => 0.0..=120.0,
            Self::WindFrom | Self::From(_) => 0.0..=360.0,
            Self::CloudPct => 0.0..=100.0,
            Self::RainMmH => 0.0..=500.0,
            Self::VisibilityM => 0.0..=1e6,
            Self::AirC | Self::WaterC => -90.0..=60.0,
            Self::PressureHpa => 850.0..=1100.0,
            Self::HeightM(_) | Self::PeriodS(_) => 0.0..=30.0,
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Series(BTreeMap<(Quantity, Time), f64>);

impl Series {
    /// The first value for a time stays, so put in what is stated before what is inferred.
    pub(super) fn put(&mut self, quantity: Quantity, time: Time, value: impl Into<Option<f64>>) {
        if let Some(value) = value.into().filter(|value| quantity.possible().contains(value)) {
            self.0.entry((quantity, time)).or_insert(value);
        }
    }

    /// Takes in newer figures, and keeps only those in the span.
    pub(super) fn update(&mut self, newer: Self, span: &RangeInclusive<Time>) {
        self.0.extend(newer.0.into_iter().filter(|((_, time), _)| span.contains(time)));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Between the values on either side, or else the one there is. None is more than `reach_s` off.
    pub(super) fn at(&self, quantity: Quantity, time: Time, reach_s: f64) -> Option<f64> {
        let [from, now, to] =
            [-reach_s, 0.0, reach_s].map(|offset_s| (quantity, time.plus_seconds(offset_s)));
        let before = self.0.range(from..=now).next_back();
        let after = self.0.range(now..=to).next();
        let (&(_, start), &first) = before.or(after)?;
        let (&(_, end), &second) = after.or(before)?;
        let share =
            if start == end { 0.0 } else { time.seconds_since(start) / end.seconds_since(start) };
        Some(match quantity {
            Quantity::WindFrom | Quantity::From(_) => {
                Bearing::from_degrees(first).blend(Bearing::from_degrees(second), share).degrees()
            }
            _ => first.lerp(second, share),
        })
    }
}
