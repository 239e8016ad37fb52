use super::*;
use crate::{Bearing, Fix, LatLon, Time};

const HOUR: i64 = 3600;

/// Writes a track with a fix every two seconds.
struct Skipper {
    at: LatLon,
    now: Time,
    fixes: Vec<Fix>,
    dice: fastrand::Rng,
}

impl Skipper {
    fn from(place: &str) -> Self {
        let (at, now) = (place.parse().unwrap(), Time::UNIX_EPOCH);
        Self { at, now, fixes: vec![Fix::new(now, at)], dice: fastrand::Rng::with_seed(9) }
    }

    fn report(&mut self, place: LatLon) {
        self.now = self.now.plus_ms(2000);
        self.fixes.push(Fix::new(self.now, place));
    }

    fn sails(mut self, course_deg: f64, mps: f64, seconds: i64) -> Self {
        for _ in 0..seconds / 2 {
            self.at = self.at.travel(Bearing::from_degrees(course_deg), 2.0 * mps);
            self.report(self.at);
        }
        self
    }

    /// It swings right round on 35 m of chain each hour, and the receiver is up to 8 m out.
    fn anchors(mut self, seconds: i64) -> Self {
        let anchor = self.at.travel(Bearing::from_degrees(180.0), 35.0);
        for second in (0..seconds).step_by(2) {
            self.at = anchor.travel(Bearing::from_degrees(second as f64 / 10.0), 35.0);
            let seen = self
                .at
                .travel(Bearing::from_degrees(360.0 * self.dice.f64()), 8.0 * self.dice.f64());
            self.report(seen);
        }
        self
    }

    fn falls_silent(mut self, seconds: i64, moving_m: f64) -> Self {
        (self.now, self.at) =
            (self.now.plus_ms(1000 * seconds), self.at.travel(Bearing::NORTH, moving_m));
        self.report(self.at);
        self
    }

    fn meter(&self) -> TripMeter {
        let mut meter = TripMeter::default();
        self.fixes.iter().for_each(|&fix| meter.add(fix));
        meter
    }

    /// To the nearest ten minutes.
    fn trips(&self) -> Vec<[i64; 2]> {
        let mut splitter = TripSplitter::default();
        self.fixes.iter().for_each(|&fix| splitter.add(fix));
        let minutes = |time: Time| 10 * (time.unix_s() / 600.0).round() as i64;
        splitter.finish().into_iter().map(|(from, to)| [from, to].map(minutes)).collect()
    }
}

#[test]
fn lying_at_anchor_adds_nothing() {
    for seconds in [120, 12 * HOUR] {
        let night = Skipper::from("41,2").anchors(seconds);
        assert_eq!((night.meter().figures(), night.trips().len()), (Figures::default(), 0));
    }
}

#[test]
fn a_day_with_lunch_is_one_trip_with_one_stop() {
    let day = Skipper::from("41,2").anchors(HOUR).sails(90.0, 3.0, HOUR).anchors(2 * HOUR);
    let day = day.sails(270.0, 4.0, HOUR).anchors(HOUR);
    let (meter, figures) = (day.meter(), day.meter().figures());
    assert!((figures.distance_m - 7.0 * 3600.0).abs() < 200.0, "{figures:?}");
    assert!((figures.under_way_s - 7200.0).abs() < 300.0, "{figures:?}");
    assert!((figures.top_speed.unwrap().0.mps() - 4.0).abs() < 0.5, "{figures:?}");
    let minutes: Vec<_> =
        meter.stops().map(|stop| (stop.to.seconds_since(stop.from) / 600.0).round()).collect();
    assert_eq!((minutes, day.trips()), (vec![12.0], vec![[60, 300]]));
}

#[test]
fn a_night_parts_two_trips_whether_or_not_the_tracker_is_on() {
    let out = || Skipper::from("41,2").sails(90.0, 3.0, HOUR);
    for night in [
        out().anchors(9 * HOUR),
        out().falls_silent(9 * HOUR, 20.0),
        out().falls_silent(9 * HOUR, 9000.0),
    ] {
        assert_eq!(night.sails(0.0, 3.0, HOUR).trips(), [[0, 60], [600, 660]]);
    }
}

#[test]
fn an_ocean_tracker_that_reports_every_six_hours_makes_one_trip() {
    let passage = (0..8)
        .fold(Skipper::from("-30,170"), |skipper, _| skipper.falls_silent(6 * HOUR, 60_000.0));
    assert_eq!(passage.trips(), [[0, 48 * 60]]);
    assert!((passage.meter().figures().distance_m - 480_000.0).abs() < 1.0);
}

#[test]
fn a_recording_is_thinned_and_crosses_the_date_line() {
    let passage = Skipper::from("-17,179.95").sails(90.0, 3.0, HOUR);
    let mut thinner = TrackThinner::new((Time::UNIX_EPOCH, passage.now), 100);
    for (index, &fix) in passage.fixes.iter().enumerate() {
        if (1200..1400).contains(&index) { thinner.interrupt() } else { thinner.add(fix) }
    }
    let recording = thinner.finish();
    assert!((85..=100).contains(&recording.fixes().count()));
    assert_eq!(recording.span(), Some((Time::UNIX_EPOCH, passage.now)));
    assert!(recording.pose_at(passage.fixes[1300].time).is_none());
    for fix in &passage.fixes[1..1199] {
        let pose = recording.pose_at(fix.time).unwrap();
        assert!(
            pose.position.distance_m(fix.position) < 0.1
                && (pose.velocity.length() - 3.0).abs() < 0.01
        );
        assert!((pose.heading.degrees() - 90.0).abs() < 0.1);
    }
}
