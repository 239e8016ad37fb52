//! The latest of each reading, and what follows from them together.

use world_magnetic_model::GeomagneticField;
use world_magnetic_model::time::{Date, OffsetDateTime};
use world_magnetic_model::uom::si::angle::degree;
use world_magnetic_model::uom::si::f32::{Angle, Length};

use crate::weather::Wind;
use crate::{Bearing, Fix, LatLon, Readings, Speed, Time};

/// An instrument that has said nothing for this long is switched off.
const FRESH_S: f64 = 10.0;
/// Variation changes little within this distance.
const SAME_VARIATION_M: f64 = 10_000.0;
/// The years that the World Magnetic Model holds for.
const MODEL_YEARS: (i32, i32) = (2020, 2029);

/// A quantity that an instrument measures, in degrees, metres a second, metres or °C.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Gauge {
    Sog,
    Cog,
    TrueHeading,
    MagneticHeading,
    /// The magnetic variation, positive to the east.
    Variation,
    /// The apparent wind's angle off the bow, positive to starboard.
    ApparentWindAngle,
    ApparentWindSpeed,
    TrueWindAngle,
    TrueWindDirection,
    MagneticWindDirection,
    TrueWindSpeed,
    DepthBelowTransducer,
    /// The depth below the surface or the keel, as the boat's sounder is set up.
    Depth,
    WaterTemperature,
    Heel,
}

/// The latest value of each gauge, until it grows too old.
#[derive(Debug, Default)]
pub(crate) struct LatestReadings {
    /// Each value with its age in seconds.
    gauges: [Option<(f64, f64)>; Gauge::Heel as usize + 1],
    last_fix: Option<Time>,
    modelled_variation: Option<(LatLon, Option<f64>)>,
}

impl LatestReadings {
    /// Records a value. With `None` the gauge stays as it was, because another instrument may be
    /// the one that has it.
    pub(crate) fn set(&mut self, gauge: Gauge, value: Option<f64>) {
        if let Some(value) = value.filter(|value| value.is_finite()) {
            self.gauges[gauge as usize] = Some((value, 0.0));
        }
    }

    /// Adds what the other instruments know to a fix.
    pub(crate) fn complete(&mut self, mut fix: Fix) -> Fix {
        fix.sog = fix.sog.or(self.speed(Gauge::Sog));
        fix.cog = fix.cog.or(self.get(Gauge::Cog).and_then(Bearing::try_from_degrees));
        fix.heading = self.direction(Gauge::TrueHeading, Gauge::MagneticHeading, &fix);
        let depth_m = self.get(Gauge::Depth).or(self.get(Gauge::DepthBelowTransducer));
        fix.readings = Readings::new(
            self.wind(&fix),
            depth_m,
            self.get(Gauge::WaterTemperature),
            self.get(Gauge::Heel),
        );

        let elapsed_s = self.last_fix.replace(fix.time).map(|last| fix.time.seconds_since(last));
        for gauge in &mut self.gauges {
            gauge
                .iter_mut()
                .for_each(|(_, age_s)| *age_s += elapsed_s.filter(|&s| s > 0.0).unwrap_or(1.0));
            gauge.take_if(|(_, age_s)| *age_s >= FRESH_S);
        }
        fix
    }

    fn get(&self, gauge: Gauge) -> Option<f64> {
        self.gauges[gauge as usize].map(|(value, _)| value)
    }

    fn speed(&self, gauge: Gauge) -> Option<Speed> {
        self.get(gauge).and_then(Speed::try_from_mps)
    }

    fn direction(&mut self, true_north: Gauge, magnetic: Gauge, fix: &Fix) -> Option<Bearing> {
        let degrees =
            self.get(true_north).or_else(|| Some(self.get(magnetic)? + self.variation(fix)?));
        degrees.map(Bearing::from_degrees)
    }

    /// The magnetic variation as the instruments give it. Those that do not know it often say zero,
    /// so then it is modelled.
    fn variation(&mut self, fix: &Fix) -> Option<f64> {
        self.get(Gauge::Variation).filter(|&degrees| degrees != 0.0).or_else(|| {
            self.modelled_variation
                .take_if(|(at, _)| at.distance_m(fix.position) > SAME_VARIATION_M);
            self.modelled_variation.get_or_insert_with(|| (fix.position, modelled_variation(fix))).1
        })
    }

    /// The true wind: as a direction, or from its angle, or from the apparent wind and the boat's way.
    fn wind(&mut self, fix: &Fix) -> Option<Wind> {
        let bow = fix.heading.or(fix.cog);
        let direction = self.direction(Gauge::TrueWindDirection, Gauge::MagneticWindDirection, fix);
        let from = direction.or_else(|| Some(bow?.turned(self.get(Gauge::TrueWindAngle)?)));
        if let Some((from, speed)) = from.zip(self.speed(Gauge::TrueWindSpeed)) {
            return Some(Wind { from, speed });
        }
        let apparent = bow?.turned(self.get(Gauge::ApparentWindAngle)?).unit()
            * self.speed(Gauge::ApparentWindSpeed)?.mps();
        let upwind = apparent - fix.cog.or(bow)?.unit() * fix.sog?.mps();
        Some(Wind { from: Bearing::of(upwind), speed: Speed::from_mps(upwind.length()) })
    }
}

fn modelled_variation(fix: &Fix) -> Option<f64> {
    let year = OffsetDateTime::from_unix_timestamp(fix.time.unix_s() as i64).ok()?.year();
    let midyear = Date::from_ordinal_date(year.clamp(MODEL_YEARS.0, MODEL_YEARS.1), 183).ok()?;
    let [lat, lon] = [fix.position.lat(), fix.position.lon()]
        .map(|degrees| Angle::new::<degree>(degrees as f32));
    let field = GeomagneticField::new(Length::default(), lat, lon, midyear).ok()?;
    Some(f64::from(field.declination().get::<degree>())).filter(|degrees| degrees.is_finite())
}
