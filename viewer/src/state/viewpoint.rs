//! A view as the part of a link after its `#`.

use std::fmt;

use abeam_nav::{LatLon, Time};
use abeam_protocol::{BoatId, RaceId, TripId};

use crate::scene::CameraMode;
use crate::trip::TripKey;

/// A view as a link names it.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Viewpoint {
    pub at: Option<LatLon>,
    pub boat: Option<BoatId>,
    pub camera: CameraMode,
    /// With a zoom, the view is the chart.
    pub chart_zoom: Option<f64>,
    pub bearing_deg: Option<f64>,
    pub race: Option<RaceId>,
    /// The moment of that race, or of the trip, to open at, paused. By default it is live, or from
    /// just before its start.
    pub time: Option<Time>,
    /// With a code, the viewer opens the page for entering a boat in that regatta.
    pub join: Option<JoinCode>,
    pub trip: Option<TripId>,
    /// The secret key in the trip's share link.
    pub key: Option<TripKey>,
}

/// A regatta's join code, which is eight letters and digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct JoinCode([u8; 8]);

impl JoinCode {
    pub fn read(text: &str) -> Option<Self> {
        let letters: [u8; 8] = text.as_bytes().try_into().ok()?;
        letters.iter().all(u8::is_ascii_alphanumeric).then_some(Self(letters))
    }
}

impl fmt::Display for JoinCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&String::from_utf8_lossy(&self.0))
    }
}

impl Viewpoint {
    /// Reads the part of a link after its `#`. A link that a chat has cut short or added to still
    /// opens, with what can be made of it.
    pub fn read(fragment: &str) -> Self {
        let mut view = Self::default();
        for (name, value) in form_urlencoded::parse(fragment.as_bytes()) {
            let number = value.parse().ok().filter(|number: &f64| number.is_finite());
            match &*name {
                "at" => view.at = value.parse().ok(),
                "boat" => view.boat = value.parse().ok(),
                "camera" => view.camera = value.parse().unwrap_or_default(),
                "chart" => view.chart_zoom = number,
                "bearing" => view.bearing_deg = number,
                "race" => view.race = value.parse().ok(),
                "time" => view.time = value.parse().ok(),
                "join" => view.join = JoinCode::read(&value),
                "trip" => view.trip = value.parse().ok(),
                "key" => view.key = TripKey::read(&value),
                _ => {}
            }
        }
        view
    }
}

impl fmt::Display for Viewpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.race.map_or(Ok(()), |race| write!(f, "race={race}&"))?;
        self.trip.map_or(Ok(()), |trip| write!(f, "trip={trip}&"))?;
        self.key.map_or(Ok(()), |key| write!(f, "key={key}&"))?;
        self.time.map_or(Ok(()), |time| write!(f, "time={time}&"))?;
        self.join.map_or(Ok(()), |code| write!(f, "join={code}&"))?;
        match self.chart_zoom {
            Some(zoom) => write!(f, "chart={zoom:.1}"),
            None => write!(f, "camera={}", self.camera.name()),
        }?;
        self.boat.map_or(Ok(()), |boat| write!(f, "&boat={boat}"))?;
        self.at.map_or(Ok(()), |at| write!(f, "&at={:.5},{:.5}", at.lat(), at.lon()))?;
        self.bearing_deg.map_or(Ok(()), |degrees| write!(f, "&bearing={degrees:.0}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_view_survives_its_link_and_nonsense_is_left_out() {
        for text in [
            "chart=12.5&at=-17.00000,-179.99000",
            "camera=orbit&boat=00000000000000ff&bearing=270",
            "race=00000000000000aa&time=2026-06-01T10:15:30.250Z&join=ABCD2345&camera=chase",
        ] {
            assert_eq!(Viewpoint::read(text).to_string(), text);
        }
        assert_eq!(
            Viewpoint::read(
                "chart=NaN&at=91,0&boat=x&camera=drone&&=&bearing=inf&race=1&time=noon&join=AB%2FD2345"
            ),
            Viewpoint::default()
        );
    }
}
