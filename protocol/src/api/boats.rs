use std::collections::BTreeMap;

use abeam_nav::{Bearing, Fix, LatLon, PositionError, Readings, Speed, Time};

use super::{Look, RouteProgress, Skipped};
use crate::{BoatId, Secret};

words! {
    /// Who may see a route, or a boat both live and in history. The owner always may.
    #[derive(Default)]
    pub enum Visibility {
        /// Only the owner may see it.
        Private = "private",
        /// The owner's friends may see it.
        #[default]
        Friends = "friends",
        /// Anyone may see it, with no login.
        Public = "public",
    }

    /// What became of a fix that a tracker reported.
    #[cfg_attr(feature = "openapi", schema(as = Outcome))]
    pub enum FixOutcome {
        /// The fix moved the boat.
        Live = "live",
        /// The fix is older than the boat's newest, and filled in its history.
        Late = "late",
        /// The boat already had a fix with that time.
        Duplicate = "duplicate",
        /// The fix is a GPS spike, or too vague to use.
        Implausible = "implausible",
        /// The fix's time is too far ahead of the relay's clock.
        Future = "future",
        /// The report had no position, or had 0, 0, which trackers send for none.
        NoPosition = "no_position",
    }

    /// What drives a simulated boat.
    pub enum Propulsion {
        /// The wind, so the boat tacks and gybes as it needs to.
        Sail = "sail",
        /// A motor, so the boat goes straight.
        Motor = "motor",
    }
}

bodies! {
    /// The body that makes a boat.
    #[serde(deny_unknown_fields)]
    pub struct NewBoat {
        /// The boat's name.
        #[new(into)]
        pub name: String,
        /// Who may see the boat. It is `friends` if left out.
        #[new(default)]
        pub visibility: Option<Visibility>,
        /// Marks the boat, for good, as one whose positions are made up.
        #[serde(default)]
        #[new(default)]
        pub simulated: bool,
        /// How the boat is drawn.
        #[serde(default)]
        #[new(default)]
        pub look: Look,
    }

    /// A boat's id with its new tracker key. The key is shown only this once.
    pub struct BoatKey {
        /// The boat's id.
        pub id: BoatId,
        /// The secret with which a tracker reports this boat's positions.
        pub tracker_key: Secret,
    }

    /// The body that changes a boat. A field that is left out stays as it is.
    #[derive(Default)]
    #[serde(deny_unknown_fields)]
    pub struct BoatChanges {
        /// The boat's new name.
        #[new(default)]
        pub name: Option<String>,
        /// Who may see the boat from now on.
        #[new(default)]
        pub visibility: Option<Visibility>,
        /// The boat's new look, which replaces the whole of the old one.
        #[new(default)]
        pub look: Option<Look>,
    }

    /// A boat, as far as the caller may know it.
    pub struct Boat {
        /// The boat's id.
        pub id: BoatId,
        /// The boat's name.
        pub name: String,
        /// The owner's username.
        pub owner: String,
        /// Who may see the boat.
        pub visibility: Visibility,
        /// Whether the boat's positions are made up.
        pub simulated: bool,
        /// How the boat is drawn.
        #[new(default)]
        pub look: Look,
        /// The newest fix, however old. It is null until there is one, and while the boat is in a
        /// privacy zone.
        pub position: Option<Position>,
        /// How the boat is getting on along its active route, for those who may see that route.
        #[new(default)]
        pub progress: Option<RouteProgress>,
        /// How the relay is sailing a simulated boat. Only the owner is told.
        #[new(default)]
        pub helm: Option<Helm>,
        /// How many reported fixes have had each outcome since the relay started. Only the owner is
        /// told.
        #[new(default)]
        pub reports: Option<BTreeMap<String, u64>>,
    }

    /// Where to put a simulated boat.
    pub struct Placement {
        /// The latitude in degrees, positive to the north.
        pub lat: f64,
        /// The longitude in degrees, positive to the east.
        pub lon: f64,
        /// The heading to start on, in degrees true. By default it is a reach across the wind.
        #[new(default)]
        pub heading_deg: Option<f64>,
        /// What drives the boat. It is `sail` if left out.
        #[new(default)]
        pub propulsion: Option<Propulsion>,
        /// The share of full power or full sail, from 0 to 1. By default it is 1 under sail, and 0
        /// under motor.
        #[new(default)]
        pub throttle: Option<f64>,
    }

    /// How the relay is sailing a simulated boat.
    pub struct Helm {
        /// What drives the boat.
        pub propulsion: Propulsion,
        /// The heading to steer while the autopilot is off.
        pub heading_deg: f64,
        /// The share of full power, from 0 to 1. Under sail, it is the share of sail that is set.
        pub throttle: f64,
        /// Whether the boat steers along its active route, and stops at the end.
        pub autopilot: bool,
    }

    /// The body that steers a simulated boat. A field that is left out stays as it is.
    #[derive(Default)]
    pub struct HelmOrder {
        /// The heading to steer, in degrees true. Giving one switches the autopilot off.
        #[new(default)]
        pub heading_deg: Option<f64>,
        /// The share of full power or full sail, from 0 to 1.
        #[new(default)]
        pub throttle: Option<f64>,
        /// Whether to steer along the active route.
        #[new(default)]
        pub autopilot: Option<bool>,
    }

    /// The reply that lists boats.
    pub struct Boats {
        /// The caller's own boats, and then their friends'.
        pub boats: Vec<Boat>,
    }

    /// A fix, as JSON. A value that the tracker did not measure is null.
    pub struct Position {
        /// When the fix was taken.
        pub time: Time,
        /// The latitude in degrees, positive to the north.
        pub lat: f64,
        /// The longitude in degrees, positive to the east.
        pub lon: f64,
        /// The speed over ground, in knots.
        #[new(default)]
        pub sog_kn: Option<f64>,
        /// The course over ground, in degrees true.
        #[new(default)]
        pub cog_deg: Option<f64>,
        /// The way that the bow points, in degrees true.
        #[new(default)]
        pub heading_deg: Option<f64>,
        /// Where the true wind comes from, in degrees. It is left out if it was not measured.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[new(default)]
        pub wind_from_deg: Option<f64>,
        /// The true wind's speed, in knots. It is left out if it was not measured.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[new(default)]
        pub wind_kn: Option<f64>,
        /// The depth of water, in metres. It is left out if it was not measured.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[new(default)]
        pub depth_m: Option<f64>,
        /// The water's temperature, in °C. It is left out if it was not measured.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[new(default)]
        pub water_c: Option<f64>,
        /// The heel in degrees, positive with the starboard side down. It is left out if it was not
        /// measured.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[new(default)]
        pub heel_deg: Option<f64>,
    }

    /// Query parameters that say what a track file does not say itself. Each is like the flag of
    /// `abeam inspect` with its name.
    #[derive(Default)]
    #[cfg_attr(feature = "openapi", derive(utoipa::IntoParams), into_params(parameter_in = Query))]
    pub struct FileHints {
        /// The zone of times that have none, such as `Europe/Madrid` or `+02:00`. By default it is
        /// UTC.
        #[new(default)]
        pub timezone: Option<String>,
        /// The first day, for times with no date.
        #[new(default)]
        pub date: Option<String>,
        /// Whether a date has its day or its month first: `dmy` or `mdy`.
        #[new(default)]
        pub date_order: Option<String>,
        /// The code page of text that is not Unicode, such as `windows-1252`.
        #[new(default)]
        pub encoding: Option<String>,
        /// What each column of a table is, such as `time,-,lat,lon`.
        #[new(default)]
        pub columns: Option<String>,
        /// The unit of a column of speeds: `kn`, `mps`, `kmh` or `mph`.
        #[new(default)]
        pub speed_unit: Option<String>,
        /// The name or number of the one track to use.
        #[new(default)]
        pub track: Option<String>,
    }

    /// What the relay made of an uploaded track file.
    pub struct Uploaded {
        /// How many fixes were taken, those that the boat already had included.
        pub stored: usize,
        /// What could not be used, by reason.
        pub skipped: Vec<Skipped>,
        /// What had to be assumed about the file, in words for the user.
        pub notes: Vec<String>,
    }

    /// One page of a boat's track.
    pub struct TrackPage {
        /// The fixes, in time order.
        pub fixes: Vec<Position>,
        /// The path of the next page, or null after the last.
        pub next: Option<String>,
    }
}

impl From<Fix> for Position {
    fn from(fix: Fix) -> Self {
        let hundredths = |value: f64| (value * 100.0).round() / 100.0;
        let [wind_from_deg, _, depth_m, water_c, heel_deg] =
            fix.readings.numbers().map(|reading| reading.map(hundredths));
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
