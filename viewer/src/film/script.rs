//! Which shots a film has, in what order, and for how long.

use abeam_nav::sky::Sky;
use abeam_nav::{Speed, Time};

use super::cameras::CameraAngle;
use super::error::{FilmError, Result};
use crate::format::{self, Units};
use crate::trip::TripData;

/// The lengths of the title, the chart and the closing card. A film of under 20 s gives them less.
const FRAMING_S: [f64; 3] = [3.0, 4.5, 3.5];

/// The usual length and the shortest length of each shot between those.
const SHOT_S: (f64, f64) = (3.0, 2.1);

/// A photo has as long as this many shots of the sea.
const PHOTO_WEIGHT: f64 = 1.1;

/// The sun is this high in a shot of its setting, which is a few minutes before it touches.
const SUNSET_DEG: f64 = 2.0;

/// A moment on the water.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct SeaShot {
    pub angle: CameraAngle,
    pub time: Time,
    pub heading: String,
    pub detail: String,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum ShotContent {
    Title(SeaShot),
    Chart,
    Sea(SeaShot),
    /// A photo, by its index among the trip's photos.
    Photo(usize),
    Closing,
}

#[derive(Debug)]
pub(super) struct FilmShot {
    pub subject: ShotContent,
    pub from_s: f64,
    pub seconds: f64,
}

/// The shots of a film, in order.
#[derive(Debug)]
pub(super) struct FilmScript {
    pub shots: Vec<FilmShot>,
    pub seconds: f64,
}

impl FilmScript {
    pub(super) fn of(
        trip_data: &TripData,
        seconds: Option<f64>,
        units: Units,
        shows_date: bool,
    ) -> Result<Self> {
        let Some(span) = trip_data.track.span().filter(|(from, to)| from < to) else {
            return Err(FilmError::TooFewFixes(trip_data.track.span().iter().count()));
        };
        let finder = HighlightFinder { trip_data, span, units };
        let mut middle = finder.best();
        let framing_s: f64 = FRAMING_S.iter().sum();
        let seconds =
            seconds.unwrap_or((framing_s + SHOT_S.0 * middle.len() as f64).clamp(20.0, 30.0));
        let haste = (seconds / 20.0).min(1.0);
        let room_s = seconds - haste * framing_s;
        middle.truncate(((room_s / SHOT_S.1) as usize).max(1));
        let wanted = ((room_s / SHOT_S.0).round() as usize).saturating_sub(middle.len());
        for index in 0..wanted {
            let sea_shot = finder.filler(index, middle.iter().map(|&(time, _)| time));
            middle.push((sea_shot.time, ShotContent::Sea(sea_shot)));
        }
        middle.sort_by_key(|&(time, _)| time);

        let weight = |content: &ShotContent| {
            if matches!(content, ShotContent::Photo(_)) { PHOTO_WEIGHT } else { 1.0 }
        };
        let share_s = room_s / middle.iter().map(|(_, content)| weight(content)).sum::<f64>();
        let [title_s, chart_s, closing_s] = FRAMING_S.map(|length_s| length_s * haste);
        let middle = middle.into_iter().map(|(_, content)| (share_s * weight(&content), content));
        let all = [
            (title_s, ShotContent::Title(finder.title(shows_date))),
            (chart_s, ShotContent::Chart),
        ]
        .into_iter()
        .chain(middle);
        let mut until_s = 0.0;
        let shots = all.chain([(closing_s, ShotContent::Closing)]).map(|(seconds, subject)| {
            until_s += seconds;
            FilmShot { subject, from_s: until_s - seconds, seconds }
        });
        Ok(Self { shots: shots.collect(), seconds })
    }
}

/// Looks through a trip for what is worth showing.
struct HighlightFinder<'a> {
    trip_data: &'a TripData,
    span: (Time, Time),
    units: Units,
}

impl HighlightFinder<'_> {
    /// Returns the highlights, each with its time. The best are first, so that a short film loses
    /// the least.
    fn best(&self) -> Vec<(Time, ShotContent)> {
        let details = &self.trip_data.details;
        let top = details
            .trip
            .figures
            .as_ref()
            .and_then(|figures| figures.top_speed_kn.zip(figures.top_speed_time));
        let top = top.map(|(knots, time)| {
            self.sea_shot(
                CameraAngle::Close,
                time,
                &format!("Top speed, {}", self.units.speed(Speed::from_knots(knots))),
            )
        });
        let sea = |shot: SeaShot| (shot.time, ShotContent::Sea(shot));
        let mut stops: Vec<_> =
            details.stops.iter().map(|stop| (stop, stop.to.seconds_since(stop.from))).collect();
        stops.sort_by(|one, other| other.1.total_cmp(&one.1));
        let mut stops = stops.into_iter().map(|(stop, seconds)| {
            let time = self.finest(
                stop.from.plus_seconds(0.1 * seconds),
                stop.to.plus_seconds(-0.1 * seconds),
            );
            self.sea_shot(
                CameraAngle::Circling,
                time,
                &format!("A stop for {}", format::duration(seconds)),
            )
        });
        let mut meetings = details.meetings.iter().map(|meeting| {
            self.sea_shot(
                CameraAngle::Beside(meeting.boat.id),
                meeting.time,
                &format!("In company with {}", meeting.boat.name),
            )
        });
        // In the order that halves the gaps, so that any few of them span the trip.
        let mut photos: Vec<_> = (0..details.photos.len()).collect();
        photos.sort_by_key(|index| index.reverse_bits());
        let mut photos = photos.into_iter().map(|index| {
            (details.photos[index].taken.unwrap_or(Time::MAX), ShotContent::Photo(index))
        });

        let mut all = Vec::from_iter(photos.next());
        all.extend(
            [top, Some(self.departure()), meetings.next(), self.sunset()]
                .into_iter()
                .flatten()
                .map(sea),
        );
        loop {
            let round: Vec<_> = stops.next().map(sea).into_iter().chain(photos.next()).collect();
            if round.is_empty() {
                all.extend(meetings.map(sea));
                return all;
            }
            all.extend(round);
        }
    }

    fn title(&self, shows_date: bool) -> SeaShot {
        let (from, to) = self.span;
        let longitude = self.trip_data.track.fixes().next().map_or(0.0, |fix| fix.position.lon());
        let date = format::date(from.plus_seconds(240.0 * longitude));
        let trip = &self.trip_data.details.trip;
        let time = self.finest(from, to);
        let boat =
            Some(trip.boat.name.clone()).filter(|name| !self.trip_data.title().contains(name));
        SeaShot {
            angle: CameraAngle::Wide,
            time,
            heading: self.trip_data.title(),
            detail: format::joined([boat, shows_date.then_some(date)]),
        }
    }

    /// Returns a shot of the boat once it is clear of its berth.
    fn departure(&self) -> SeaShot {
        let fixes = self.trip_data.track.runs().first().map_or(&[][..], |run| run);
        let clear_m = self
            .trip_data
            .details
            .trip
            .figures
            .as_ref()
            .map_or(0.0, |figures| figures.distance_m / 20.0)
            .min(250.0);
        let clear = fixes.iter().find(|fix| fix.position.distance_m(fixes[0].position) > clear_m);
        SeaShot {
            detail: String::new(),
            ..self.sea_shot(
                CameraAngle::Astern,
                clear.map_or(self.span.0, |fix| fix.time),
                "Setting out",
            )
        }
    }

    /// Returns a shot of the trip's middle sunset, or else of a sunrise.
    fn sunset(&self) -> Option<SeaShot> {
        let steps = (self.seconds() / 300.0).ceil().min(20_000.0);
        let times = (0..=steps as u32).map(|step| self.at(f64::from(step) / steps));
        let heights: Vec<_> =
            times.filter_map(|time| Some((time, self.sun_deg(time)? - SUNSET_DEG))).collect();
        [(1.0, "Sunset"), (-1.0, "Sunrise")].into_iter().find_map(|(sign, name)| {
            let crossings =
                heights.windows(2).filter(|pair| sign * pair[0].1 > 0.0 && sign * pair[1].1 <= 0.0);
            let times = crossings.map(|pair| {
                pair[0].0.plus_seconds(
                    pair[1].0.seconds_since(pair[0].0) * pair[0].1 / (pair[0].1 - pair[1].1),
                )
            });
            let times: Vec<_> =
                times.filter(|&time| self.trip_data.track.run_at(time).is_some()).collect();
            Some(self.sea_shot(CameraAngle::Sunward, *times.get(times.len() / 2)?, name))
        })
    }

    /// Returns a shot from the longest part of the trip that has no shot among those `taken`.
    fn filler(&self, index: usize, taken: impl Iterator<Item = Time>) -> SeaShot {
        let mut times: Vec<_> = taken
            .map(|time| time.clamp(self.span.0, self.span.1))
            .chain([self.span.0, self.span.1])
            .collect();
        times.sort();
        let gaps = times.windows(2).map(|pair| (pair[1].unix_ms() - pair[0].unix_ms(), pair[0]));
        let (gap_ms, start) = gaps.max().unwrap_or((0, self.span.0));
        let [from, to] = [1, 3].map(|quarters| start.plus_ms(quarters * gap_ms / 4));
        let angle = [CameraAngle::Above, CameraAngle::Ahead, CameraAngle::Wide, CameraAngle::Close]
            [index % 4];
        let time = self.finest(from, to);
        let speed = self
            .trip_data
            .boats_at(time, None)
            .first()
            .and_then(|boat| boat.speed)
            .filter(|speed| speed.knots() > 0.5);
        self.sea_shot(
            angle,
            time,
            &speed.map_or("Lying still".into(), |speed| {
                format!("Making {}", self.units.speed(speed))
            }),
        )
    }

    /// Returns a time near the middle of a span, but by day and under way if that can be.
    fn finest(&self, from: Time, to: Time) -> Time {
        let merit = |step: i32| {
            let time = from.plus_seconds(to.seconds_since(from) * (0.5 + f64::from(step) / 82.0));
            let way = self.trip_data.track.pose_at(time)?.velocity.length().min(2.0)
                * f64::from(self.trip_data.stop_at(time).is_none());
            Some((
                time,
                self.sun_deg(time)?.clamp(-10.0, 20.0) + 8.0 * way - f64::from(step.abs()) / 10.0,
            ))
        };
        (-40..=40)
            .filter_map(merit)
            .max_by(|one, other| one.1.total_cmp(&other.1))
            .map_or(from, |(time, _)| time)
    }

    /// Makes a shot whose caption gives the time from the trip's start, because the zone of the
    /// boat's clock is not known.
    fn sea_shot(&self, angle: CameraAngle, time: Time, heading: &str) -> SeaShot {
        let out_s = time.seconds_since(self.span.0);
        let detail = match self.seconds() > 2.0 * 86_400.0 {
            true => format!("Day {}", 1.0 + (out_s / 86_400.0).floor()),
            false => format!("{} out", format::duration(out_s)),
        };
        SeaShot { angle, time, heading: heading.into(), detail }
    }

    fn sun_deg(&self, time: Time) -> Option<f64> {
        Some(Sky::over(self.trip_data.track.place_at(time)?, time).sun.elevation_deg)
    }

    fn seconds(&self) -> f64 {
        self.span.1.seconds_since(self.span.0)
    }

    fn at(&self, share: f64) -> Time {
        self.span.0.plus_seconds(share * self.seconds())
    }
}

#[cfg(test)]
mod tests {
    use abeam_nav::{Bearing, Fix, LatLon};
    use abeam_protocol::api::{Look, Meeting, Stop, Trip, TripBoat, TripDetails, TripFigures};
    use abeam_protocol::{BoatId, TripId};

    use super::*;

    /// Returns a trip that goes eastwards at six knots, from 10:00 by the sun just short of 180°.
    fn details(seconds: f64, fixes: u32) -> TripDetails {
        let from: Time = "2026-06-20T22:00:00Z".parse().unwrap();
        let start: LatLon = "-17,179.9".parse().unwrap();
        let fix = |after_s: f64| {
            Fix::new(
                from.plus_seconds(after_s),
                start.travel(Bearing::from_degrees(90.0), 3.0 * after_s),
            )
        };
        let boat = TripBoat::new(BoatId(1), "Tern".into(), Look::default(), false);
        let mut details = TripDetails::new(Trip::new(
            TripId(1),
            String::new(),
            "ana".into(),
            boat,
            from,
            from.plus_seconds(seconds),
        ));
        details.track = vec![
            (0..fixes)
                .map(|index| fix(seconds * f64::from(index) / f64::from(fixes)).into())
                .collect(),
        ];
        details.trip.figures = Some(TripFigures::new(
            3.0 * seconds,
            seconds,
            5.8,
            Some(7.0),
            Some(from.plus_seconds(seconds / 3.0)),
        ));
        details
    }

    fn headings(script: &FilmScript) -> Vec<&str> {
        script
            .shots
            .iter()
            .filter_map(|shot| {
                if let ShotContent::Sea(sea_shot) = &shot.subject {
                    Some(&*sea_shot.heading)
                } else {
                    None
                }
            })
            .collect()
    }

    #[test]
    fn a_day_has_its_best_moments_in_order() {
        let mut day = details(10.0 * 3600.0, 1000);
        let at = |hours: f64| day.trip.from.plus_seconds(3600.0 * hours);
        day.stops.push(Stop::new(at(4.0), at(5.0), -17.0, -179.7));
        let petrel = TripBoat::new(BoatId(2), "Petrel".into(), Look::default(), false);
        day.meetings.push(Meeting::new(petrel, "ben".into(), at(1.0), 50.0, day.track.clone()));
        let script = FilmScript::of(&TripData::of(day), None, Units::Nautical, true).unwrap();
        assert_eq!(
            headings(&script),
            [
                "Setting out",
                "In company with Petrel",
                "Top speed, 7.0 kn",
                "A stop for 1 h",
                "Sunset"
            ]
        );
        assert!(
            matches!(&script.shots[0].subject, ShotContent::Title(title) if title.detail == "21 June 2026")
        );
    }

    #[test]
    fn any_trip_fills_the_time_with_shots_of_a_sensible_length() {
        for seconds in [120.0, 21.0 * 86_400.0] {
            let trip_data = TripData::of(details(seconds, 3000));
            for length in [None, Some(12.0), Some(90.0)] {
                let script = FilmScript::of(&trip_data, length, Units::Nautical, true).unwrap();
                assert!(
                    length.map_or((20.0..=30.0).contains(&script.seconds), |wanted_s| wanted_s
                        == script.seconds)
                );
                assert!(
                    (script.shots.iter().map(|shot| shot.seconds).sum::<f64>() - script.seconds)
                        .abs()
                        < 1e-6
                );
                assert!(
                    script.shots.iter().all(|shot| (1.5..=4.5).contains(&shot.seconds)),
                    "{script:?}"
                );
                assert_eq!(
                    headings(&script).contains(&"Sunset"),
                    seconds > 120.0 && length != Some(12.0)
                );
            }
        }
    }
}
