use crate::{Bearing, LatLon, Speed, Time};

/// One report of where a boat was. Every position source yields these.
///
/// What the source did not measure stays `None`: estimates are made later, and labelled.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Fix {
    pub time: Time,
    pub position: LatLon,
    /// Speed over ground.
    pub sog: Option<Speed>,
    /// Course over ground.
    pub cog: Option<Bearing>,
    /// Where the bow points.
    pub heading: Option<Bearing>,
}

impl Fix {
    pub fn new(time: Time, position: LatLon) -> Self {
        Self { time, position, sog: None, cog: None, heading: None }
    }

    pub fn with_sog(self, sog: impl Into<Option<Speed>>) -> Self {
        Self { sog: sog.into(), ..self }
    }

    pub fn with_cog(self, cog: impl Into<Option<Bearing>>) -> Self {
        Self { cog: cog.into(), ..self }
    }

    pub fn with_heading(self, heading: impl Into<Option<Bearing>>) -> Self {
        Self { heading: heading.into(), ..self }
    }
}
