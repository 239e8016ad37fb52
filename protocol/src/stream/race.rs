//! A race at one moment. The stream sends one each second, and a replay is a run of them.

use abeam_nav::motion::Pose;
use abeam_nav::weather::Wind;
use abeam_nav::{Bearing, LatLon, Speed, Time, race};

use super::codec::{self, DecodeError, records};
use crate::api::RaceStatus;
use crate::{RaceId, limits};

/// A status is sent as its index here.
const STATUSES: &[RaceStatus] = RaceStatus::ALL;

records! {
    /// The latest moment of the race that a client watches. One is sent each second.
    pub struct RaceUpdate {
        /// The race that this is about.
        pub race: RaceId,
        /// How the race stands.
        pub moment: RaceMoment,
        /// When this changes, so has the race that the API gives: its state, entries or events.
        pub revision: u32,
        /// When this changes, so have earlier moments, because of late fixes or a changed course.
        pub history: u32,
        ..
    }

    /// The moments of one stretch of a race, in time order.
    pub struct ReplayWindow {
        /// The moments, evenly spaced and in time order.
        pub moments: Vec<RaceMoment>,
        ..
    }

    /// How a race stands at one moment, packed into small integers.
    pub struct RaceMoment {
        /// The moment that this is.
        pub time: Time,
        /// Each mark's latitude and longitude, in 1e-6°.
        marks: Vec<[i32; 2]>,
        /// How each boat stands, the leader first.
        pub racers: Vec<Racer>,
        ..
        /// The wind on the course, once the fleet's instruments or courses have shown it.
        pub wind: Option<FleetWind>,
        /// The direction in which the leader has to gain, in 0.1°.
        advance: Option<u16>,
    }

    /// The wind on a race's course, and the angles that the fleet sails to it.
    #[derive(Copy)]
    pub struct FleetWind {
        /// The direction that the wind blows from, in 0.1°.
        from: u16,
        /// How far off the wind the fleet sails to windward, in 0.1°.
        beat: u16,
        /// How far off dead downwind the fleet sails to leeward, in 0.1°.
        run: u16,
        ..
        /// The wind's speed in 0.01 m/s, if instruments have measured it.
        speed: Option<u16>,
    }

    /// How one boat stands in a race at one moment.
    #[derive(Copy)]
    pub struct Racer {
        /// The number of the boat's entry in the regatta.
        pub entry: u32,
        status: u8,
        /// The index of the element ahead, with laps written out.
        pub next: usize,
        ..
        /// Latitude and longitude in 1e-6°, speed in 0.01 m/s, and course and heading in 0.1°.
        motion: Option<[i32; 5]>,
        /// How many metres the boat has still to go. It is `None` before the signal.
        pub to_go_m: Option<u32>,
        /// How many metres more than the leader the boat has to go.
        pub gap_m: Option<u32>,
        /// How many seconds ago the leader had as far to go.
        pub gap_s: Option<u32>,
        /// The speed made good, in 0.01 m/s.
        vmg: Option<i16>,
        /// How many seconds ago the boat's last fix was, or 0 if it has a later one.
        pub silent_s: u32,
        /// The measured heel in degrees, positive with the starboard side down.
        pub heel_deg: Option<i16>,
        /// The seconds from the signal to the boat's finish, once it has finished.
        pub elapsed_s: Option<u32>,
    }
}

fn millionths(place: LatLon) -> [i32; 2] {
    [place.lat(), place.lon()].map(|degrees| (degrees * 1e6).round() as i32)
}

fn place([lat, lon]: [i32; 2]) -> Option<LatLon> {
    LatLon::new(f64::from(lat) / 1e6, f64::from(lon) / 1e6).ok()
}

fn tenths(degrees: f64) -> u16 {
    (10.0 * degrees).round() as u16
}

fn bearing(tenths: impl Into<f64>) -> Bearing {
    Bearing::from_degrees(tenths.into() / 10.0)
}

impl ReplayWindow {
    /// The first and the last time of the window that holds a time. Windows lie end to end from 1970.
    pub fn span(time: Time, step_s: u32) -> (Time, Time) {
        let length_ms = 1000 * i64::from(step_s.max(1)) * i64::from(limits::WINDOW_STEPS);
        let from = Time::from_unix_ms(time.unix_ms().div_euclid(length_ms) * length_ms);
        (from, from.plus_ms(length_ms))
    }

    /// The window as MessagePack, which is how the API sends it.
    pub fn encode(&self) -> Vec<u8> {
        codec::encode(self)
    }

    /// Reads a window from the body of the API's reply.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        codec::decode(bytes)
    }
}

impl From<&race::RaceMoment> for RaceMoment {
    fn from(moment: &race::RaceMoment) -> Self {
        let wind = |breeze: race::Breeze| FleetWind {
            from: tenths(breeze.from.degrees()),
            beat: tenths(breeze.beat_deg),
            run: tenths(breeze.run_deg),
            speed: breeze.speed.map(|speed| (100.0 * speed.mps()).round() as u16),
        };
        Self {
            time: moment.time,
            marks: moment.marks.iter().map(|&mark| millionths(mark)).collect(),
            racers: moment.standings.iter().map(Into::into).collect(),
            wind: moment.breeze.map(wind),
            advance: moment.advance.map(|advance| tenths(advance.degrees())),
        }
    }
}

impl RaceMoment {
    /// Each mark's latitude and longitude, in 1e-6°.
    pub fn marks(&self) -> Vec<LatLon> {
        self.marks.iter().map(|&mark| place(mark).unwrap_or_default()).collect()
    }

    /// The direction in which the leader has to gain, in 0.1°.
    pub fn advance(&self) -> Option<Bearing> {
        self.advance.map(bearing)
    }

    /// How the boat with this entry number stands, if it is in the race.
    pub fn racer(&self, entry: u32) -> Option<&Racer> {
        self.racers.iter().find(|racer| racer.entry == entry)
    }
}

impl FleetWind {
    /// The direction that the wind blows from.
    pub fn direction(&self) -> Bearing {
        bearing(self.from)
    }

    /// The wind as instruments measured it, or `None` if its direction is only an estimate from the
    /// fleet's courses.
    pub fn measured(&self) -> Option<Wind> {
        Some(Wind {
            from: self.direction(),
            speed: Speed::from_mps(f64::from(self.speed?) / 100.0),
        })
    }

    /// How far off the wind the fleet sails to windward, and how far off dead downwind.
    pub fn angles_deg(&self) -> [f64; 2] {
        [self.beat, self.run].map(|tenths| f64::from(tenths) / 10.0)
    }
}

impl From<&race::Standing> for Racer {
    fn from(standing: &race::Standing) -> Self {
        let motion = |sailing: race::BoatMotion| {
            let ([lat, lon], Pose { velocity, heading, .. }) =
                (millionths(sailing.pose.position), sailing.pose);
            let [course, heading] =
                [Bearing::of(velocity), heading].map(|bearing| tenths(bearing.degrees()).into());
            [lat, lon, (100.0 * velocity.length()).round() as i32, course, heading]
        };
        let whole = |value: Option<f64>| value.map(|value| value.round() as u32);
        let status = STATUSES.iter().position(|&known| known == standing.status.into());
        Self {
            entry: standing.boat,
            status: status.unwrap_or_default() as u8,
            next: standing.next,
            motion: standing.sailing.map(motion),
            to_go_m: whole(standing.to_go_m),
            gap_m: whole(standing.gap_m),
            gap_s: whole(standing.gap_s),
            vmg: standing.vmg_mps.map(|mps| (100.0 * mps).round() as i16),
            silent_s: standing.sailing.map_or(0, |sailing| sailing.silent_s as u32),
            heel_deg: standing
                .sailing
                .and_then(|sailing| sailing.heel_deg)
                .map(|heel_deg| heel_deg.round() as i16),
            elapsed_s: whole(standing.elapsed_s),
        }
    }
}

impl Racer {
    /// `None` for one from a later version.
    pub fn status(&self) -> Option<RaceStatus> {
        STATUSES.get(usize::from(self.status)).copied()
    }

    /// Where the boat is and how it moves, or `None` for a boat that is not out.
    pub fn pose(&self) -> Option<Pose> {
        let [lat, lon, speed, course, heading] = self.motion?;
        let velocity = bearing(course).unit() * f64::from(speed) / 100.0;
        Some(Pose::new(place([lat, lon])?, velocity, bearing(heading)))
    }

    /// How fast the boat gains on the course, in metres a second. It is negative while the boat
    /// loses ground.
    pub fn vmg_mps(&self) -> Option<f64> {
        self.vmg.map(|hundredths| f64::from(hundredths) / 100.0)
    }
}
