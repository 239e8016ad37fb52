use abeam_nav::{Bearing, Fix, LatLon, PositionError, Speed, Time};

use super::Progress;
use crate::{BoatId, Secret};

words! {
    /// Who may see a route, or a boat both live and in history. The owner always may.
    #[derive(Default)]
    pub enum Visibility {
        Private = "private",
        #[default]
        Friends = "friends",
        Public = "public",
    }

    pub enum Propulsion {
        Sail = "sail",
        Motor = "motor",
    }
}

bodies! {
    pub struct NewBoat {
        #[new(into)]
        pub name: String,
        /// `friends` if left out.
        #[new(default)]
        pub visibility: Option<Visibility>,
        /// Marks the boat, for good, as one whose positions are made up.
        #[serde(default)]
        #[new(default)]
        pub simulated: bool,
    }

    /// The tracker key is shown only this once.
    pub struct BoatKey {
        pub id: BoatId,
        pub tracker_key: Secret,
    }

    /// What is left out stays as it is.
    #[derive(Default)]
    pub struct BoatChanges {
        #[new(default)]
        pub name: Option<String>,
        #[new(default)]
        pub visibility: Option<Visibility>,
    }

    pub struct Boat {
        pub id: BoatId,
        pub name: String,
        /// The owner's username.
        pub owner: String,
        pub visibility: Visibility,
        pub simulated: bool,
        /// The newest fix, however old. Null until there is one, and while it is in a privacy zone.
        pub position: Option<Position>,
        /// How it is getting on along its active route, for those who may see that route.
        #[new(default)]
        pub progress: Option<Progress>,
        /// For its owner, while the relay sails it.
        #[new(default)]
        pub helm: Option<Helm>,
    }

    /// Where to put a simulated boat.
    pub struct Placement {
        pub lat: f64,
        pub lon: f64,
        /// By default, a reach across the wind.
        #[new(default)]
        pub heading_deg: Option<f64>,
        /// `sail` if left out.
        #[new(default)]
        pub propulsion: Option<Propulsion>,
        /// By default 1 under sail, and 0 under motor.
        #[new(default)]
        pub throttle: Option<f64>,
    }

    /// How the relay is sailing a simulated boat.
    pub struct Helm {
        pub propulsion: Propulsion,
        /// The heading to steer while the autopilot is off.
        pub heading_deg: f64,
        /// From 0 to 1. Under sail, it is the share of sail that is set.
        pub throttle: f64,
        /// Steers along the active route, and stops at its end.
        pub autopilot: bool,
    }

    /// What is left out stays as it is. A heading switches the autopilot off.
    #[derive(Default)]
    pub struct HelmOrder {
        #[new(default)]
        pub heading_deg: Option<f64>,
        #[new(default)]
        pub throttle: Option<f64>,
        #[new(default)]
        pub autopilot: Option<bool>,
    }

    pub struct Boats {
        pub boats: Vec<Boat>,
    }

    /// A fix. What the tracker did not measure is null.
    pub struct Position {
        pub time: Time,
        pub lat: f64,
        pub lon: f64,
        #[new(default)]
        pub sog_kn: Option<f64>,
        #[new(default)]
        pub cog_deg: Option<f64>,
        #[new(default)]
        pub heading_deg: Option<f64>,
    }

    pub struct TrackPage {
        /// In time order.
        pub fixes: Vec<Position>,
        /// The path of the next page, or null after the last.
        pub next: Option<String>,
    }
}

impl From<Fix> for Position {
    fn from(fix: Fix) -> Self {
        let hundredths = |value: f64| (value * 100.0).round() / 100.0;
        Self {
            time: fix.time,
            lat: fix.position.lat(),
            lon: fix.position.lon(),
            sog_kn: fix.sog.map(|sog| hundredths(sog.knots())),
            cog_deg: fix.cog.map(|cog| hundredths(cog.degrees())),
            heading_deg: fix.heading.map(|heading| hundredths(heading.degrees())),
        }
    }
}

impl TryFrom<&Position> for Fix {
    type Error = PositionError;

    fn try_from(position: &Position) -> Result<Self, PositionError> {
        Ok(Fix::new(position.time, LatLon::new(position.lat, position.lon)?)
            .with_sog(position.sog_kn.and_then(Speed::try_from_knots))
            .with_cog(position.cog_deg.and_then(Bearing::try_from_degrees))
            .with_heading(position.heading_deg.and_then(Bearing::try_from_degrees)))
    }
}
