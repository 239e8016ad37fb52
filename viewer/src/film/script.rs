//! Which shots a film has, in what order, and for how long.

use abeam_nav::sky::Sky;
use abeam_nav::{Speed, Time};

use super::cameras::Angle;
use super::{FilmError, Result};
use crate::trip::Voyage;
use crate::words::{self, Units};

/// The title, the chart and the closing card. A film of under 20 s gives them less.
const FRAMING_S: [f64; 3] = [3.0, 4.5, 3.5];

/// Each shot between those is given the first, and is not cut shorter than the second.
const SHOT_S: (f64, f64) = (3.0, 2.1);

/// A photo has as long as this many shots of the sea.
const PHOTO_WEIGHT: f64 = 1.1;

/// The sun is this high in a shot of its setting, which is a few minutes before it touches.
const SUNSET_DEG: f64 = 2.0;

/// A moment on the water.
#[derive(Debug, Clone, PartialEq)]
pub struct Take {
    pub angle: Angle,
    pub time: Time,
    pub heading: String,
    pub detail: String,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Subject {
    Title(Take),
    Chart,
    Sea(Take),
    /// By its place among the story's.
    Photo(usize),
    Closing,
}

#[derive(Debug)]
pub struct Shot {
    pub subject: Subject,
    pub from_s: f64,
    pub seconds: f64,
}

#[derive(Debug)]
pub struct Script {
    pub shots: Vec<Shot>,
    pub seconds: f64,
}

impl Script {
    pub fn of(
        voyage: &Voyage,
        seconds: Option<f64>,
        units: Units,
        shows_date: bool,
    ) -> Result<Self> {
        let Some(span) = voyage.track.span().filter(|it| it.0 < it.1) else {
            return Err(FilmError::TooFewFixes(voyage.track.span().iter().count()));
        };
        let scout = Scout { voyage, span, units };
        let mut middle = scout.best();
        let framing_s: f64 = FRAMING_S.iter().sum();
        let seconds =
            seconds.unwrap_or((framing_s + SHOT_S.0 * middle.len() as f64).clamp(20.0, 30.0));
        let haste = (seconds / 20.0).min(1.0);
        let room_s = seconds - haste * framing_s;
        middle.truncate(((room_s / SHOT_S.1) as usize).max(1));
        let wanted = ((room_s / SHOT_S.0).round() as usize).saturating_sub(middle.len());
        for index in 0..wanted {
            let take = scout.filler(index, middle.iter().map(|it| it.0));
            middle.push((take.time, Subject::Sea(take)));
        }
        middle.sort_by_key(|it| it.0);

        let weight =
            |it: &Subject| if matches!(it, Subject::Photo(_)) { PHOTO_WEIGHT } else { 1.0 };
        let share_s = room_s / middle.iter().map(|it| weight(&it.1)).sum::<f64>();
        let [title_s, chart_s, closing_s] = FRAMING_S.map(|it| it * haste);
        let middle = middle.into_iter().map(|(_, it)| (share_s * weight(&it), it));
        let all = [(title_s, Subject::Title(scout.title(shows_date))), (chart_s, Subject::Chart)]
            .into_iter()
            .chain(middle);
        let mut until_s = 0.0;
        let shots = all.chain([(closing_s, Subject::Closing)]).map(|(seconds, subject)| {
            until_s += seconds;
            Shot { subject, from_s: until_s - seconds, seconds }
        });
        Ok(Self { shots: shots.collect(), seconds })
    }
}

/// Looks through a trip for what is worth showing.
struct Scout<'a> {
    voyage: &'a Voyage,
    span: (Time, Time),
    units: Units,
}

impl Scout<'_> {
    /// Each with its time, and the best first, so that a short film loses the least.
    fn best(&self) -> Vec<(Time, Subject)> {
        let story = &self.voyage.story;
        let top = story.trip.figures.as_ref().and_then(|it| it.top_speed_kn.zip(it.top_speed_time));
        let top = top.map(|(knots, time)| {
            self.take(
                Angle::Close,
                time,
                &format!("Top speed, {}", self.units.speed(Speed::from_knots(knots))),
            )
        });
        let sea = |it: Take| (it.time, Subject::Sea(it));
        let mut stops: Vec<_> =
            story.stops.iter().map(|it| (it, it.to.seconds_since(it.from))).collect();
        stops.sort_by(|one, other| other.1.total_cmp(&one.1));
        let mut stops = stops.into_iter().map(|(it, seconds)| {
            let time = self
                .finest(it.from.plus_seconds(0.1 * seconds), it.to.plus_seconds(-0.1 * seconds));
            self.take(Angle::Circling, time, &format!("A stop for {}", words::duration(seconds)))
        });
        let mut meetings = story.meetings.iter().map(|it| {
            self.take(
                Angle::Beside(it.boat.id),
                it.time,
                &format!("In company with {}", it.boat.name),
            )
        });
        // In the order that halves the gaps, so that any few of them span the trip.
        let mut photos: Vec<_> = (0..story.photos.len()).collect();
        photos.sort_by_key(|it| it.reverse_bits());
        let mut photos = photos
            .into_iter()
            .map(|it| (story.photos[it].taken.unwrap_or(Time::MAX), Subject::Photo(it)));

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

    fn title(&self, shows_date: bool) -> Take {
        let (from, to) = self.span;
        let longitude = self.voyage.track.fixes().next().map_or(0.0, |it| it.position.lon());
        let date = words::date(from.plus_seconds(240.0 * longitude));
        let (trip, time) = (&self.voyage.story.trip, self.finest(from, to));
        let boat = Some(trip.boat.name.clone()).filter(|it| !self.voyage.title().contains(it));
        Take {
            angle: Angle::Wide,
            time,
            heading: self.voyage.title(),
            detail: words::joined([boat, shows_date.then_some(date)]),
        }
    }

    /// Once it is clear of its berth.
    fn departure(&self) -> Take {
        let fixes = self.voyage.track.runs().first().map_or(&[][..], |it| it);
        let clear_m = self
            .voyage
            .story
            .trip
            .figures
            .as_ref()
            .map_or(0.0, |it| it.distance_m / 20.0)
            .min(250.0);
        let clear = fixes.iter().find(|it| it.position.distance_m(fixes[0].position) > clear_m);
        Take {
            detail: String::new(),
            ..self.take(Angle::Astern, clear.map_or(self.span.0, |it| it.time), "Setting out")
        }
    }

    /// The middle one of the trip's, or else a sunrise.
    fn sunset(&self) -> Option<Take> {
        let steps = (self.seconds() / 300.0).ceil().min(20_000.0);
        let times = (0..=steps as u32).map(|it| self.at(f64::from(it) / steps));
        let heights: Vec<_> =
            times.filter_map(|time| Some((time, self.sun_deg(time)? - SUNSET_DEG))).collect();
        [(1.0, "Sunset"), (-1.0, "Sunrise")].into_iter().find_map(|(sign, name)| {
            let crossings =
                heights.windows(2).filter(|it| sign * it[0].1 > 0.0 && sign * it[1].1 <= 0.0);
            let times = crossings.map(|it| {
                it[0].0.plus_seconds(it[1].0.seconds_since(it[0].0) * it[0].1 / (it[0].1 - it[1].1))
            });
            let times: Vec<_> =
                times.filter(|&it| self.voyage.track.run_at(it).is_some()).collect();
            Some(self.take(Angle::Sunward, *times.get(times.len() / 2)?, name))
        })
    }

    /// From the longest part of the trip that has no shot among those `taken`.
    fn filler(&self, index: usize, taken: impl Iterator<Item = Time>) -> Take {
        let mut times: Vec<_> = taken
            .map(|it| it.clamp(self.span.0, self.span.1))
            .chain([self.span.0, self.span.1])
            .collect();
        times.sort();
        let gaps = times.windows(2).map(|it| (it[1].unix_ms() - it[0].unix_ms(), it[0]));
        let (gap_ms, start) = gaps.max().unwrap_or((0, self.span.0));
        let [from, to] = [1, 3].map(|quarters| start.plus_ms(quarters * gap_ms / 4));
        let angle = [Angle::Above, Angle::Ahead, Angle::Wide, Angle::Close][index % 4];
        let time = self.finest(from, to);
        let speed = self
            .voyage
            .boats_at(time, None)
            .first()
            .and_then(|it| it.speed)
            .filter(|it| it.knots() > 0.5);
        self.take(
            angle,
            time,
            &speed.map_or("Lying still".into(), |it| format!("Making {}", self.units.speed(it))),
        )
    }

    /// Near the middle of a span, but by day and under way if that can be.
    fn finest(&self, from: Time, to: Time) -> Time {
        let merit = |step: i32| {
            let time = from.plus_seconds(to.seconds_since(from) * (0.5 + f64::from(step) / 82.0));
            let way = self.voyage.track.pose_at(time)?.velocity.length().min(2.0)
                * f64::from(self.voyage.stop_at(time).is_none());
            Some((
                time,
                self.sun_deg(time)?.clamp(-10.0, 20.0) + 8.0 * way - f64::from(step.abs()) / 10.0,
            ))
        };
        (-40..=40)
            .filter_map(merit)
            .max_by(|one, other| one.1.total_cmp(&other.1))
            .map_or(from, |it| it.0)
    }

    /// It tells the time from the trip's start, because the zone of the boat's clock is not known.
    fn take(&self, angle: Angle, time: Time, heading: &str) -> Take {
        let out_s = time.seconds_since(self.span.0);
        let detail = match self.seconds() > 2.0 * 86_400.0 {
            true => format!("Day {}", 1.0 + (out_s / 86_400.0).floor()),
            false => format!("{} out", words::duration(out_s)),
        };
        Take { angle, time, heading: heading.into(), detail }
    }

    fn sun_deg(&self, time: Time) -> Option<f64> {
        Some(Sky::over(self.voyage.track.place_at(time)?, time).sun.elevation_deg)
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
    use abeam_protocol::api::{Look, Meeting, Stop, Story, Trip, TripBoat, TripFigures};
    use abeam_protocol::{BoatId, TripId};

    use super::*;

    /// Eastwards at six knots, from 10:00 by the sun just short of 180°.
    fn story(seconds: f64, fixes: u32) -> Story {
        let (from, start): (Time, LatLon) =
            ("2026-06-20T22:00:00Z".parse().unwrap(), "-17,179.9".parse().unwrap());
        let fix = |after_s: f64| {
            Fix::new(
                from.plus_seconds(after_s),
                start.travel(Bearing::from_degrees(90.0), 3.0 * after_s),
            )
        };
        let boat = TripBoat::new(BoatId(1), "Tern".into(), Look::default(), false);
        let mut it = Story::new(Trip::new(
            TripId(1),
            String::new(),
            "ana".into(),
            boat,
            from,
            from.plus_seconds(seconds),
        ));
        it.track = vec![
            (0..fixes).map(|it| fix(seconds * f64::from(it) / f64::from(fixes)).into()).collect(),
        ];
        it.trip.figures = Some(TripFigures::new(
            3.0 * seconds,
            seconds,
            5.8,
            Some(7.0),
            Some(from.plus_seconds(seconds / 3.0)),
        ));
        it
    }

    fn headings(script: &Script) -> Vec<&str> {
        script
            .shots
            .iter()
            .filter_map(|it| {
                if let Subject::Sea(take) = &it.subject { Some(&*take.heading) } else { None }
            })
            .collect()
    }

    #[test]
    fn a_day_has_its_best_moments_in_order() {
        let mut day = story(10.0 * 3600.0, 1000);
        let at = |hours: f64| day.trip.from.plus_seconds(3600.0 * hours);
        day.stops.push(Stop::new(at(4.0), at(5.0), -17.0, -179.7));
        let petrel = TripBoat::new(BoatId(2), "Petrel".into(), Look::default(), false);
        day.meetings.push(Meeting::new(petrel, "ben".into(), at(1.0), 50.0, day.track.clone()));
        let script = Script::of(&Voyage::of(day), None, Units::Nautical, true).unwrap();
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
            matches!(&script.shots[0].subject, Subject::Title(it) if it.detail == "21 June 2026")
        );
    }

    #[test]
    fn any_trip_fills_the_time_with_shots_of_a_sensible_length() {
        for seconds in [120.0, 21.0 * 86_400.0] {
            let voyage = Voyage::of(story(seconds, 3000));
            for length in [None, Some(12.0), Some(90.0)] {
                let script = Script::of(&voyage, length, Units::Nautical, true).unwrap();
                assert!(
                    length
                        .map_or((20.0..=30.0).contains(&script.seconds), |it| it == script.seconds)
                );
                assert!(
                    (script.shots.iter().map(|it| it.seconds).sum::<f64>() - script.seconds).abs()
                        < 1e-6
                );
                assert!(
                    script.shots.iter().all(|it| (1.5..=4.5).contains(&it.seconds)),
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
