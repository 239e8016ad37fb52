//! The shoreline round one place, and how far any point is from it.

use glam::DVec2;

use super::{LocalProjection, Pack, PackError, Ring, TileId};

/// A corner is cut back by at most this, so that long straight coasts stay where they are. A larger
/// tile has coarser outlines, and gets more.
const ROUNDING_M: f64 = 45.0;
/// Near the poles, a few kilometres span many degrees of longitude.
const MOST_COLUMNS: f64 = 12.0;

type Segment = [DVec2; 2];

/// A square of evenly spaced points on a [`LocalProjection`], row by row from the south-west.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Grid {
    pub first: DVec2,
    pub spacing_m: f64,
    /// How many points a side. It must be a power of two.
    pub side: usize,
}

impl Grid {
    pub fn point(&self, column: usize, row: usize) -> DVec2 {
        self.first + DVec2::new(column as f64, row as f64) * self.spacing_m
    }
}

/// The shoreline round one place, as line segments on a [`LocalProjection`].
#[derive(Debug, Default)]
pub struct Shore {
    /// Where land meets water.
    segments: Vec<Segment>,
    /// Where land meets the edge of its tile.
    seams: Vec<Segment>,
}

impl Shore {
    /// The shoreline within `reach_m` of the projection's anchor, to the east, west, north or
    /// south.
    pub fn on(projection: &LocalProjection, reach_m: f64, pack: &Pack) -> Result<Self, PackError> {
        Self::of_tiles(projection, reach_m, |id| pack.tile(id))
    }

    /// The same as [`Shore::on`], with the tiles that `land` gives in place of a pack's.
    pub fn of_tiles<E>(
        projection: &LocalProjection,
        reach_m: f64,
        land: impl Fn(TileId) -> Result<Vec<Ring>, E>,
    ) -> Result<Self, E> {
        let mut shore = Self::default();
        for (id, east_deg) in Self::tiles_on(projection, reach_m) {
            shore.add_tile(id, land(id)?, |degrees| {
                projection.point_at(degrees + east_deg * DVec2::X)
            });
        }
        Ok(shore)
    }

    /// The tiles that [`Shore::on`] reads, as [`TileId::covering`] gives them.
    pub fn tiles_on(
        projection: &LocalProjection,
        reach_m: f64,
    ) -> impl Iterator<Item = (TileId, f64)> + use<> {
        let middle = projection.degrees(DVec2::ZERO);
        let reach =
            (projection.degrees(DVec2::splat(reach_m)) - middle).min(DVec2::splat(MOST_COLUMNS));
        TileId::covering([middle - reach, middle + reach], 1)
    }

    /// `place` maps longitude and latitude to metres, and must keep meridians and parallels straight.
    pub fn add_tile(&mut self, id: TileId, land: Vec<Ring>, place: impl Fn(DVec2) -> DVec2) {
        let side = f64::from(id.degrees);
        let edges = [id.south_west(), id.south_west() + side].map(&place);
        for ring in land {
            self.add(&ring.into_iter().map(&place).collect(), edges, ROUNDING_M * side * side);
        }
    }

    /// Adds another shore's segments, moved by `offset`.
    pub fn join(&mut self, other: &Self, offset: DVec2) {
        let moved = |segment: &Segment| segment.map(|point| point + offset);
        self.segments.extend(other.segments.iter().map(moved));
        self.seams.extend(other.seams.iter().map(moved));
    }

    /// Whether any of a straight line is on land.
    pub fn blocks(&self, line: [DVec2; 2]) -> bool {
        let parts = |[from, to]: Segment, [one, other]: Segment| {
            let is_left = |point: DVec2| (to - from).perp_dot(point - from) > 0.0;
            is_left(one) != is_left(other)
        };
        let [start, _] = line;
        let is_due_west = |[from, to]: &&Segment| {
            (from.y < start.y) != (to.y < start.y)
                && from.lerp(*to, (start.y - from.y) / (to.y - from.y)).x < start.x
        };
        self.segments.iter().any(|&shore| parts(line, shore) && parts(shore, line))
            || self.segments.iter().chain(&self.seams).filter(is_due_west).count() % 2 == 1
    }

    /// For each point, the distance to the shore: positive on land, and no more than `most_m`.
    pub fn distances_m(&self, grid: &Grid, most_m: f64) -> Vec<f32> {
        let mut distances = vec![most_m as f32; grid.side * grid.side];
        measure(&self.segments, grid, [0, 0], grid.side, most_m, &mut distances);

        // A point is on land if an odd number of edges cross its row to the west of it.
        let mut flips = vec![false; distances.len()];
        for &[from, to] in self.segments.iter().chain(&self.seams) {
            let [from, to] = [from, to].map(|point| (point - grid.first) / grid.spacing_m);
            let [low, high] = [from.y.min(to.y), from.y.max(to.y)].map(|y| y.ceil() as usize);
            for row in low..high.min(grid.side) {
                let column =
                    from.lerp(to, (row as f64 - from.y) / (to.y - from.y)).x.ceil() as usize;
                if column < grid.side {
                    flips[row * grid.side + column] ^= true;
                }
            }
        }
        for (distances, flips) in distances.chunks_mut(grid.side).zip(flips.chunks(grid.side)) {
            let mut is_land = false;
            for (distance, flip) in distances.iter_mut().zip(flips) {
                is_land ^= flip;
                *distance *= if is_land { 1.0 } else { -1.0 };
            }
        }
        distances
    }

    /// `edges` are the south-west and north-east corners of the ring's tile.
    fn add(&mut self, ring: &Ring, edges: [DVec2; 2], rounding_m: f64) {
        let is_on_edge = |point: DVec2| edges.iter().any(|edge| point.cmpeq(*edge).any());
        let cut_m = |point| if is_on_edge(point) { 0.0 } else { rounding_m };
        let rounded = rounded(&rounded(ring, cut_m), cut_m);
        for (&from, &to) in rounded.iter().zip(rounded.iter().cycle().skip(1)) {
            let is_seam = edges.iter().any(|&edge| (from.cmpeq(edge) & to.cmpeq(edge)).any());
            if is_seam { &mut self.seams } else { &mut self.segments }.push([from, to]);
        }
    }
}

/// Chaikin's corner cutting. Coasts are not polygons.
fn rounded(ring: &Ring, most_cut_m: impl Fn(DVec2) -> f64) -> Ring {
    let corner = |(index, &point): (usize, &DVec2)| {
        let most_m = most_cut_m(point);
        [ring.len() - 1, 1].map(|step| {
            let neighbour = ring[(index + step) % ring.len()];
            point + ((neighbour - point) / 4.0).clamp_length_max(most_m)
        })
    };
    ring.iter().enumerate().flat_map(corner).collect()
}

/// Quarters a block of the grid, each time dropping the segments that cannot be nearest to any of it.
fn measure(
    near: &[Segment],
    grid: &Grid,
    [column, row]: [usize; 2],
    side: usize,
    most_m: f64,
    out: &mut [f32],
) {
    let half_m = (side - 1) as f64 * grid.spacing_m / 2.0;
    let (middle, radius_m) = (grid.point(column, row) + half_m, half_m * 2f64.sqrt());
    let distances: Vec<_> = near.iter().map(|&segment| distance(middle, segment)).collect();
    let nearest_m =
        distances.iter().fold(f64::INFINITY, |least, &distance_m| least.min(distance_m));
    // Far from the shore, a slightly wrong choice of segment changes next to nothing.
    let slack_m = 2.0 * radius_m * (6.0 * radius_m / nearest_m).min(1.0);
    let limit_m = (nearest_m + slack_m).min(most_m + radius_m);
    let near: Vec<_> = near
        .iter()
        .zip(distances)
        .filter(|measured| measured.1 <= limit_m)
        .map(|measured| *measured.0)
        .collect();
    if near.is_empty() {
        return;
    }
    if side > 4 {
        let half = side / 2;
        for [across, up] in [[0, 0], [half, 0], [0, half], [half, half]] {
            measure(&near, grid, [column + across, row + up], half, most_m, out);
        }
        return;
    }
    for (column, row) in
        (row..row + side).flat_map(|row| (column..column + side).map(move |column| (column, row)))
    {
        let all = near.iter().map(|&segment| distance(grid.point(column, row), segment));
        out[row * grid.side + column] = all.fold(most_m, f64::min) as f32;
    }
}

#[inline]
pub(super) fn distance(point: DVec2, [from, to]: Segment) -> f64 {
    let (offset, along) = (point - from, to - from);
    let share = offset.dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
    offset.distance(along * share.clamp(0.0, 1.0))
}
