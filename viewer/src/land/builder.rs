//! Builds the grids of the land as the eye moves. A point's height never depends on how the eye got
//! there.

use std::sync::Arc;

use abeam_nav::LatLon;
use abeam_nav::coast::{Grid, LocalProjection, Shore};
use glam::{DVec2, Vec2};

use super::coast::CoastSource;
use super::fetch::{Elevation, ElevationFetcher};
use super::heights::{self, FARTHEST_M};
use super::relief::{self, ElevationTiles};
use super::{FINEST_SPACING_M, HeightGrid, LEVELS, Land, REACH, SIDE, props};

/// The shore must reach a degree from the projection's anchor, and as far as the coarsest level
/// beyond that.
const SHORE_REACH_M: f64 = 170_000.0;
/// A level is built afresh once the eye is this many points from its middle.
const DRIFT: f64 = 16.0;
/// The levels whose points may have rocks on them, and trees.
const ROCKY_LEVEL: usize = 1;
const WOODED_LEVEL: usize = 2;
const TREE_LINE_DEG: f64 = 64.0;

/// Builds [`Land`] from the coast and from elevation tiles.
#[derive(Debug)]
pub(crate) struct LandBuilder {
    coast: CoastSource,
    fetcher: Option<ElevationFetcher>,
    region: Option<LandRegion>,
}

/// The shore and the heights round one anchor, with the grids that have been built from them.
#[derive(Debug)]
struct LandRegion {
    projection: LocalProjection,
    shore: Shore,
    relief: ElevationTiles,
    /// The height of the water here: a lake's is not 0.
    datum_m: f32,
    /// The levels, finest first, each with the number of elevation tiles that there were when it
    /// was built.
    levels: [Option<(Arc<HeightGrid>, usize)>; LEVELS],
}

impl LandBuilder {
    /// With `elevation`, the builder needs a runtime to fetch on.
    pub(crate) fn new(coast: CoastSource, elevation: Option<Elevation>) -> Self {
        Self { coast, fetcher: elevation.map(ElevationFetcher::start), region: None }
    }

    /// Takes a source of heights that has only now become known, and surveys again.
    pub(crate) fn use_elevation(&mut self, elevation: &mut Option<Elevation>) {
        if let Some(elevation) = elevation.take().filter(|_| self.fetcher.is_none()) {
            self.fetcher = Some(ElevationFetcher::start(elevation));
            self.region = None;
        }
    }

    /// Does no more than one level's work, so that a frame is not held up.
    pub(crate) fn build_next(&mut self, eye: LatLon) -> Land {
        self.build(eye, 1)
    }

    /// Waits for every elevation tile, and surveys every level.
    pub(crate) async fn build_all(&mut self, eye: LatLon) -> Land {
        self.build(eye, LEVELS);
        if let (Some(fetcher), Some(region)) = (&mut self.fetcher, &mut self.region) {
            while let Some((tile, heights)) = fetcher.next().await {
                region.relief.0.insert(tile, heights);
            }
        }
        self.build(eye, LEVELS)
    }

    fn build(&mut self, eye: LatLon, most_levels: usize) -> Land {
        if self.region.take_if(|region| !region.projection.serves(eye)).is_some() {
            self.fetcher.iter_mut().for_each(ElevationFetcher::forget);
        }
        self.region =
            self.region.take().or_else(|| LandRegion::new(LocalProjection::near(eye), &self.coast));
        let Some(region) = &mut self.region else {
            return Land::absent(LocalProjection::near(eye));
        };
        while let Some((tile, heights)) = self.fetcher.as_mut().and_then(ElevationFetcher::try_next)
        {
            region.relief.0.insert(tile, heights);
        }
        let eye = region.projection.locate(eye);
        let tiles = region.relief.0.len();
        let is_due = |index: &usize| {
            let level = region.levels[*index].as_ref();
            level.is_none_or(|(level, had)| level.offset(eye) > DRIFT || *had != tiles)
        };
        for index in (0..LEVELS).rev().filter(is_due).take(most_levels).collect::<Vec<_>>() {
            let level = region.build(index, eye, self.fetcher.as_mut());
            region.levels[index] = Some((Arc::new(level), tiles));
        }
        let levels =
            region.levels.iter().rev().map_while(|level| Some(Arc::clone(&level.as_ref()?.0)));
        let levels = levels.take_while(|level| level.offset(eye) < SIDE as f64 / 2.0 - REACH - 2.0);
        Land {
            projection: region.projection,
            eye,
            levels: levels.collect(),
            is_measured: tiles > 0,
        }
    }
}

impl LandRegion {
    /// Returns `None` while the coast is on its way.
    fn new(projection: LocalProjection, coast: &CoastSource) -> Option<Self> {
        coast.has(Shore::tiles_on(&projection, SHORE_REACH_M).map(|(id, _)| id)).then_some(())?;
        let shore =
            Shore::of_tiles(&projection, SHORE_REACH_M, |id| Ok::<_, ()>(coast.land(id))).ok()?;
        Some(Self {
            projection,
            shore,
            relief: ElevationTiles::default(),
            datum_m: 0.0,
            levels: Default::default(),
        })
    }

    fn build(
        &mut self,
        index: usize,
        eye: DVec2,
        fetcher: Option<&mut ElevationFetcher>,
    ) -> HeightGrid {
        let spacing_m = FINEST_SPACING_M * f64::from(1 << index);
        let first = ((eye / (8.0 * spacing_m)).round() * 8.0 - SIDE as f64 / 2.0) * spacing_m;
        let grid = Grid { first, spacing_m, side: SIDE };
        let inland_m = self.shore.distances_m(&grid, FARTHEST_M);
        let place = |at: usize| grid.point(at % SIDE, at / SIDE);

        let zoom = relief::zoom_for(spacing_m, self.projection.degrees(DVec2::ZERO).y);
        if let Some(fetcher) =
            fetcher.filter(|_| inland_m.iter().any(|&distance_m| distance_m > 0.0))
        {
            let corners = [0, SIDE * SIDE - 1].map(|at| self.projection.degrees(place(at)));
            relief::covering(corners, zoom).for_each(|tile| fetcher.ask(tile));
        }
        let measured_m = |at: usize| self.relief.height_m(self.projection.degrees(place(at)), zoom);
        if index == LEVELS - 1 {
            // The water that is nearest to the eye, and clear of its shores.
            let water = (0..SIDE * SIDE).filter(|&at| inland_m[at] < -400.0);
            let nearest = water.min_by_key(|&at| place(at).distance(eye) as u64);
            self.datum_m = nearest.and_then(measured_m).unwrap_or(0.0);
        }
        let ground = |(at, &inland_m): (usize, &f32)| {
            let measured_m =
                (inland_m > -20.0).then(|| Some(measured_m(at)? - self.datum_m)).flatten();
            Vec2::from(heights::ground(place(at), inland_m, spacing_m as f32, measured_m))
        };
        let points: Vec<_> = inland_m.iter().enumerate().map(ground).collect();

        let mut peaks_m = vec![f32::MIN; SIDE * SIDE / 64];
        for (at, point) in points.iter().enumerate() {
            let peak_m = &mut peaks_m[at / SIDE / 8 * SIDE / 8 + at % SIDE / 8];
            *peak_m = peak_m.max(point.x);
        }
        let mut level = HeightGrid { grid, points, peaks_m, props: Vec::new() };
        let has_trees = self.projection.degrees(DVec2::ZERO).y.abs() < TREE_LINE_DEG;
        let prop = |at: usize| match index {
            ROCKY_LEVEL => props::rock(&level, place(at), level.points[at].y),
            WOODED_LEVEL if has_trees => props::tree(&level, place(at), level.points[at].y),
            _ => None,
        };
        level.props = (0..SIDE * SIDE).filter_map(prop).collect();
        level
    }
}
