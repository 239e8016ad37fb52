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
    pub struct RaceUpdate {
        pub race: RaceId,
        pub moment: RaceMoment,
        /// When this changes, so has the race that the API gives: its state, entries or events.
        pub revision: u32,
        /// When this changes, so have earlier moments, because of late fixes or a changed course.
        pub history: u32,
        ..
    }

    /// The moments of one stretch of a race, in time order.
    pub struct ReplayWindow {
        pub moments: Vec<RaceMoment>,
        ..
    }

    pub struct RaceMoment {
        pub time: Time,
        /// In 1e-6°.
        marks: Vec<[i32; 2]>,
        /// The leader first.
        pub racers: Vec<Racer>,
        ..
        pub wind: Option<FleetWind>,
        /// In 0.1°.
        advance: Option<u16>,
    }

    #[derive(Copy)]
    pub struct FleetWind {
        /// These three are in 0.1°.
        from: u16,
        beat: u16,
        run: u16,
        ..
        /// In 0.01 m/s.
        speed: Option<u16>,
    }

    #[derive(Copy)]
    pub struct Racer {
        pub entry: u32,
        status: u8,
        /// The index of the element ahead, with laps written out.
        pub next: usize,
        ..
        /// Latitude and longitude in 1e-6°, speed in 0.01 m/s, and course and heading in 0.1°.
        motion: Option<[i32; 5]>,
        pub to_go_m: Option<u32>,
        pub gap_m: Option<u32>,
        pub gap_s: Option<u32>,
        /// In 0.01 m/s.
        vmg: Option<i16>,
        /// How long ago its last fix was, if there is none later.
        pub silent_s: u32,
        pub heel_deg: Option<i16>,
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

    pub fn encode(&self) -> Vec<u8> {
        codec::encode(self)
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        codec::decode(bytes)
    }
}

impl From<&race::RaceMoment> for RaceMoment {
    fn from(moment: &race::RaceMoment) -> Self {
        let wind = |it: race::Breeze| FleetWind {
            from: tenths(it.from.degrees()),
            beat: tenths(it.beat_deg),
            run: tenths(it.run_deg),
            speed: it.speed.map(|speed| (100.0 * speed.mps()).round() as u16),
        };
        Self {
            time: moment.time,
            marks: moment.marks.iter().map(|&it| millionths(it)).collect(),
            racers: moment.standings.iter().map(Into::into).collect(),
            wind: moment.breeze.map(wind),
            advance: moment.advance.map(|it| tenths(it.degrees())),
        }
    }
}

impl RaceMoment {
    /// Where each mark is, in the order that the course first names them.
    pub fn marks(&self) -> Vec<LatLon> {
        self.marks.iter().map(|&it| place(it).unwrap_or_default()).collect()
    }

    /// The way that the leader has to gain. Boats on a line square to it are level.
    pub fn advance(&self) -> Option<Bearing> {
        self.advance.map(bearing)
    }

    pub fn racer(&self, entry: u32) -> Option<&Racer> {
        self.racers.iter().find(|it| it.entry == entry)
    }
}

impl FleetWind {
    pub fn direction(&self) -> Bearing {
        bearing(self.from)
    }

    /// `None` if the direction is only an estimate from the fleet's courses.
    pub fn measured(&self) -> Option<Wind> {
        Some(Wind {
            from: self.direction(),
            speed: Speed::from_mps(f64::from(self.speed?) / 100.0),
        })
    }

    /// How far off the wind the fleet sails to windward, and how far off dead downwind.
    pub fn angles_deg(&self) -> [f64; 2] {
        [self.beat, self.run].map(|it| f64::from(it) / 10.0)
    }
}

impl From<&race::Standing> for Racer {
    fn from(it: &race::Standing) -> Self {
        let motion = |sailing: race::BoatMotion| {
            let ([lat, lon], Pose { velocity, heading, .. }) =
                (millionths(sailing.pose.position), sailing.pose);
            let [course, heading] =
                [Bearing::of(velocity), heading].map(|it| tenths(it.degrees()).into());
            [lat, lon, (100.0 * velocity.length()).round() as i32, course, heading]
        };
        let whole = |value: Option<f64>| value.map(|it| it.round() as u32);
        let status = STATUSES.iter().position(|&known| known == it.status.into());
        Self {
            entry: it.boat,
            status: status.unwrap_or_default() as u8,
            next: it.next,
            motion: it.sailing.map(motion),
            to_go_m: whole(it.to_go_m),
            gap_m: whole(it.gap_m),
            gap_s: whole(it.gap_s),
            vmg: it.vmg_mps.map(|mps| (100.0 * mps).round() as i16),
            silent_s: it.sailing.map_or(0, |it| it.silent_s as u32),
            heel_deg: it.sailing.and_then(|it| it.heel_deg).map(|it| it.round() as i16),
            elapsed_s: whole(it.elapsed_s),
        }
    }
}

impl Racer {
    /// `None` for one from a later version.
    pub fn status(&self) -> Option<RaceStatus> {
        STATUSES.get(usize::from(self.status)).copied()
    }

    /// `None` for a boat that is not out.
    pub fn pose(&self) -> Option<Pose> {
        let [lat, lon, speed, course, heading] = self.motion?;
        let velocity = bearing(course).unit() * f64::from(speed) / 100.0;
        Some(Pose::new(place([lat, lon])?, velocity, bearing(heading)))
    }

    /// Negative while it loses ground.
    pub fn vmg_mps(&self) -> Option<f64> {
        self.vmg.map(|it| f64::from(it) / 100.0)
    }
}
