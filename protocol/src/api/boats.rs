use abeam_nav::{Bearing, Fix, LatLon, PositionError, Speed, Time};

use crate::{BoatId, Secret};

words! {
    /// Who may see a boat, live and in history. Its owner always may.
    #[derive(Default)]
    pub enum Visibility {
        Private = "private",
        #[default]
        Friends = "friends",
        Public = "public",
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
        /// The newest fix, however old. Null until there is one.
        pub position: Option<Position>,
    }

    pub struct Boats {
        pub boats: Vec<Boat>,
    }

    /// A fix. What the tracker did not measure is null.
    pub struct Position {
        #[cfg_attr(feature = "openapi", schema(value_type = String, format = DateTime))]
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
