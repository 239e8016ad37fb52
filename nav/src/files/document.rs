use std::collections::{BTreeMap, BTreeSet};

use super::{Hint, HintWording};
use crate::{Bearing, Fix, LatLon, Readings, Speed, Time};

/// What a file holds.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Document {
    pub tracks: Vec<Path>,
    pub routes: Vec<Path>,
    pub waypoints: Vec<Point>,
    /// Other vessels that an NMEA log heard by AIS.
    pub traffic: Vec<VesselTrack>,
    /// What could not be used, as a count for each reason.
    pub skipped: BTreeMap<&'static str, usize>,
    /// What had to be assumed, in words for the user.
    pub notes: BTreeSet<String>,
}

/// A track or a route, with its points in the file's order.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Path {
    pub name: Option<String>,
    pub points: Vec<Point>,
}

/// The track of another vessel, as an NMEA log heard it by AIS.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct VesselTrack {
    pub mmsi: u32,
    pub path: Path,
}

/// A point of a track or a route, or a waypoint, with whatever else the file gave for it.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Point {
    pub position: LatLon,
    pub name: Option<String>,
    pub description: Option<String>,
    pub time: Option<Time>,
    pub sog: Option<Speed>,
    pub cog: Option<Bearing>,
    pub heading: Option<Bearing>,
    pub readings: Readings,
}

impl From<Fix> for Point {
    fn from(Fix { time, position, sog, cog, heading, readings, .. }: Fix) -> Self {
        Self { time: Some(time), sog, cog, heading, readings, ..Self::at(position) }
    }
}

impl Point {
    pub fn at(position: LatLon) -> Self {
        Self { position, ..Self::default() }
    }

    /// The point as a fix, or `None` if it has no time.
    pub fn fix(&self) -> Option<Fix> {
        let Self { position, sog, cog, heading, readings, .. } = *self;
        Some(Fix { sog, cog, heading, readings, ..Fix::new(self.time?, position) })
    }

    /// Speed in m/s, course and heading, and then [`Readings::numbers`].
    pub(super) fn numbers(&self) -> [Option<f64>; 8] {
        let [from, wind, depth, water, heel] = self.readings.numbers();
        let [cog, heading] = [self.cog, self.heading].map(|bearing| bearing.map(Bearing::degrees));
        [self.sog.map(Speed::mps), cog, heading, from, wind, depth, water, heel]
    }

    pub(super) fn set_numbers(&mut self, [sog, cog, heading, readings @ ..]: [Option<f64>; 8]) {
        self.sog = sog.and_then(Speed::try_from_mps);
        [self.cog, self.heading] =
            [cog, heading].map(|degrees| degrees.and_then(Bearing::try_from_degrees));
        self.readings = Readings::from_numbers(readings);
    }
}

/// Why a document does not give one boat's fixes.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FixesError {
    #[error("the file has no track points with times")]
    None,
    #[error("{}", self.worded(Hint::as_parameter))]
    SeveralBoats(String),
    #[error("the file has no track of that name or number; it has: {0}")]
    NoSuchTrack(String),
}

impl FixesError {
    /// The error's message, with its advice in the caller's words.
    pub fn worded(&self, wording: HintWording) -> String {
        match self {
            Self::SeveralBoats(names) => format!(
                "the file has tracks that overlap in time, as several boats' do; choose one with {}: {names}",
                wording(Hint::Track)
            ),
            _ => self.to_string(),
        }
    }
}

impl Document {
    /// Keeps only the track with this name, or with this number from 1.
    pub fn choose_track(&mut self, wanted: &str) -> Result<(), FixesError> {
        let by_name = self.tracks.iter().position(|track| {
            track.name.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(wanted))
        });
        let by_number = wanted
            .parse::<usize>()
            .ok()
            .and_then(|number| number.checked_sub(1))
            .filter(|&index| index < self.tracks.len());
        let index =
            by_name.or(by_number).ok_or_else(|| FixesError::NoSuchTrack(self.track_names()))?;
        self.tracks = vec![self.tracks.swap_remove(index)];
        Ok(())
    }

    /// The tracks as one boat's fixes, in time order. What that leaves out is added to `skipped`.
    pub fn fixes(&mut self) -> Result<Vec<Fix>, FixesError> {
        let span = |track: &Path| {
            let times = || track.points.iter().filter_map(|point| point.time);
            times().min().zip(times().max())
        };
        let mut spans: Vec<_> = self.tracks.iter().filter_map(span).collect();
        spans.sort();
        if spans.windows(2).any(|pair| pair[1].0 < pair[0].1) {
            return Err(FixesError::SeveralBoats(self.track_names()));
        }
        let points = || self.tracks.iter().flat_map(|track| &track.points);
        let mut fixes: Vec<_> = points().filter_map(Point::fix).collect();
        let (all, timed) = (points().count(), fixes.len());
        fixes.sort_by_key(|fix| fix.time);
        fixes.dedup_by_key(|fix| fix.time);
        if fixes.is_empty() {
            return Err(FixesError::None);
        }
        let unusable = [
            ("point with no time", all - timed),
            ("point with the same time as another", timed - fixes.len()),
        ];
        self.skipped.extend(unusable.into_iter().filter(|&(_, count)| count > 0));
        Ok(fixes)
    }

    fn track_names(&self) -> String {
        let name = |(number, track): (usize, &Path)| {
            format!("{number} {:?}", track.name.as_deref().unwrap_or_default())
        };
        (1..=50).zip(&self.tracks).map(name).collect::<Vec<_>>().join(", ")
    }
}
