//! The land round the eye, as nested grids of heights, each twice as coarse as the one inside it.

mod builder;
mod coast;
mod fetch;
mod heights;
mod props;
mod relief;
mod tile_server;

use std::sync::Arc;

use abeam_nav::coast::{Grid, LocalProjection};
use glam::{DVec2, Vec2, Vec3};

pub(crate) use self::builder::LandBuilder;
pub(crate) use self::coast::CoastSource;
pub use self::fetch::Elevation;
pub(crate) use self::tile_server::TileServer;

pub(crate) const LEVELS: usize = 8;
/// Each level has this many points a side.
pub(crate) const SIDE: usize = 256;
pub(crate) const FINEST_SPACING_M: f64 = 3.0;
/// A level serves out to this many of its points from the eye. The rest is room for the eye to
/// move.
pub(crate) const REACH: f64 = 96.0;
/// What there is where no grid has been built: its height, and its distance inland.
pub(crate) const OPEN_SEA: Vec2 = Vec2::new(-70.0, -heights::FARTHEST_M as f32);

/// One square grid of the land's heights.
#[derive(Debug)]
pub(crate) struct HeightGrid {
    pub grid: Grid,
    /// Each point's height, and its distance inland.
    pub points: Vec<Vec2>,
    /// The highest point of each block of 8 by 8.
    peaks_m: Vec<f32>,
    pub props: Vec<LandObject>,
}

/// A rock or a tree.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LandObject {
    pub is_tree: bool,
    pub point: DVec2,
    pub height_m: f32,
    pub size_m: Vec3,
    /// A random number from 0 to 1, which chooses the object's turn and its colour.
    pub chance: f32,
}

impl HeightGrid {
    /// Returns how many of the grid's points the eye is from its middle.
    fn offset(&self, eye: DVec2) -> f64 {
        ((eye - self.grid.point(SIDE / 2, SIDE / 2)) / self.grid.spacing_m).abs().max_element()
    }

    fn ground(&self, point: DVec2) -> Vec2 {
        let place = ((point - self.grid.first) / self.grid.spacing_m)
            .clamp(DVec2::ZERO, DVec2::splat(SIDE as f64 - 1.001));
        let first = place.y as usize * SIDE + place.x as usize;
        let inside = place.fract().as_vec2();
        let row = |start: usize| self.points[start].lerp(self.points[start + 1], inside.x);
        row(first).lerp(row(first + SIDE), inside.y)
    }
}

/// The land round the eye. All its coordinates are on its projection. Clones are cheap.
#[derive(Debug, Clone)]
pub(crate) struct Land {
    pub projection: LocalProjection,
    /// Where the eye was when this was asked for.
    pub eye: DVec2,
    /// The grids, coarsest first. The finer ones are missing until they have been built for this
    /// place.
    pub levels: Vec<Arc<HeightGrid>>,
    /// Whether any of the heights are from elevation tiles, which must then be credited.
    pub is_measured: bool,
}

impl Land {
    /// Returns open sea, with no land at all.
    pub(crate) fn absent(projection: LocalProjection) -> Self {
        Self { projection, eye: DVec2::ZERO, levels: Vec::new(), is_measured: false }
    }

    /// Returns the height at a point, and its distance inland.
    pub(crate) fn ground(&self, point: DVec2) -> Vec2 {
        self.level_for((point - self.eye).abs().max_element())
            .map_or(OPEN_SEA, |level| level.ground(point))
    }

    /// Returns a height that no ground in the square is above.
    pub(crate) fn peak_m(&self, corner: DVec2, side_m: f64) -> f32 {
        let farthest_m =
            (corner - self.eye).abs().max((corner + side_m - self.eye).abs()).max_element();
        let Some(level) = self.level_for(farthest_m).or(self.levels.first()) else {
            return OPEN_SEA.x;
        };
        let block = |point: DVec2| {
            ((point - level.grid.first) / (8.0 * level.grid.spacing_m))
                .as_usizevec2()
                .min([SIDE / 8 - 1; 2].into())
        };
        let margin_m = 2.0 * level.grid.spacing_m;
        let low = block(corner - margin_m);
        let high = block(corner + side_m + margin_m);
        let row = |y: usize| &level.peaks_m[y * SIDE / 8..][low.x..=high.x];
        (low.y..=high.y).flat_map(row).fold(OPEN_SEA.x, |peak, &height_m| peak.max(height_m))
    }

    fn level_for(&self, distance_m: f64) -> Option<&Arc<HeightGrid>> {
        self.levels.iter().rev().find(|level| distance_m < REACH * level.grid.spacing_m)
    }
}
