use std::collections::BTreeMap;

use abeam_nav::{Bearing, Fix, LatLon, PositionError, Readings, Speed, Time};

use super::{Look, RouteProgress, Skipped};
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

    /// What became of a tracker's report.
    #[cfg_attr(feature = "openapi", schema(as = Outcome))]
    pub enum FixOutcome {
        /// It moved the boat.
        Live = "live",
        /// It is older than the newest, and filled in history.
        Late = "late",
        Duplicate = "duplicate",
        /// It is a spike, or too vague to use.
        Implausible = "implausible",
        Future = "future",
        NoPosition = "no_position",
    }

    pub enum Propulsion {
        Sail = "sail",
        Motor = "motor",
    }
}

bodies! {
    #[serde(deny_unknown_fields)]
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
        #[serde(default)]
        #[new(default)]
        pub look: Look,
    }

    /// The tracker key is shown only this once.
    pub struct BoatKey {
        pub id: BoatId,
        pub tracker_key: Secret,
    }

    /// What is left out stays as it is.
    #[derive(Default)]
    #[serde(deny_unknown_fields)]
    pub struct BoatChanges {
        #[new(default)]
        pub name: Option<String>,
        #[new(default)]
        pub visibility: Option<Visibility>,
        /// It replaces the whole of the boat's look.
        #[new(default)]
        pub look: Option<Look>,
    }

    pub struct Boat {
        pub id: BoatId,
        pub name: String,
        /// The owner's username.
        pub owner: String,
        pub visibility: Visibility,
        pub simulated: bool,
        #[new(default)]
        pub look: Look,
        /// The newest fix, however old. Null until there is one, and while it is in a privacy zone.
        pub position: Option<Position>,
        /// How it is getting on along its active route, for those who may see that route.
        #[new(default)]
        pub progress: Option<RouteProgress>,
        /// For its owner, while the relay sails it.
        #[new(default)]
        pub helm: Option<Helm>,
        /// For its owner: how many reports have had each outcome, since the relay started.
        #[new(default)]
        pub reports: Option<BTreeMap<String, u64>>,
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
        /// The true wind. This and the rest are left out for a boat with no such instrument.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[new(default)]
        pub wind_from_deg: Option<f64>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[new(default)]
        pub wind_kn: Option<f64>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[new(default)]
        pub depth_m: Option<f64>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[new(default)]
        pub water_c: Option<f64>,
        /// Positive with the starboard side down.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[new(default)]
        pub heel_deg: Option<f64>,
    }

    /// What a track file does not say itself. Each is like the flag of `abeam inspect` with its name.
    #[derive(Default)]
    #[cfg_attr(feature = "openapi", derive(utoipa::IntoParams), into_params(parameter_in = Query))]
    pub struct FileHints {
        /// Such as `Europe/Madrid` or `+02:00`. By default, UTC.
        #[new(default)]
        pub timezone: Option<String>,
        /// The first day, for times with no date.
        #[new(default)]
        pub date: Option<String>,
        /// `dmy` or `mdy`.
        #[new(default)]
        pub date_order: Option<String>,
        /// Such as `windows-1252`.
        #[new(default)]
        pub encoding: Option<String>,
        /// Such as `time,-,lat,lon`.
        #[new(default)]
        pub columns: Option<String>,
        /// `kn`, `mps`, `kmh` or `mph`.
        #[new(default)]
        pub speed_unit: Option<String>,
        /// One track's name or number.
        #[new(default)]
        pub track: Option<String>,
    }

    pub struct Uploaded {
        /// How many fixes were taken, those that the boat already had included.
        pub stored: usize,
        pub skipped: Vec<Skipped>,
        /// What had to be assumed.
        pub notes: Vec<String>,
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
        let [wind_from_deg, _, depth_m, water_c, heel_deg] =
            fix.readings.numbers().map(|it| it.map(hundredths));
        Self {
            wind_kn: fix.readings.wind.map(|wind| hundredths(wind.speed.knots())),
            wind_from_deg,
            depth_m,
            water_c,
            heel_deg,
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
        let Position { wind_from_deg, wind_kn, depth_m, water_c, heel_deg, .. } = *position;
        let wind_mps = wind_kn.and_then(Speed::try_from_knots).map(Speed::mps);
        Ok(Fix::new(position.time, LatLon::new(position.lat, position.lon)?)
            .with_readings(Readings::from_numbers([
                wind_from_deg,
                wind_mps,
                depth_m,
                water_c,
                heel_deg,
            ]))
            .with_sog(position.sog_kn.and_then(Speed::try_from_knots))
            .with_cog(position.cog_deg.and_then(Bearing::try_from_degrees))
            .with_heading(position.heading_deg.and_then(Bearing::try_from_degrees)))
    }
}
