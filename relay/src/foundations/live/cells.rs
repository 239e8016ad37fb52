//! Cubes of space, in several sizes, that sort boats and viewers by place.
//!
//! The grid is in Earth-centred coordinates, and only the cubes that the sea passes through are
//! ever used. Unlike a grid of latitude and longitude it has no seam at 180° and no pinch at the poles.

use std::collections::HashSet;
use std::time::Duration;

use abeam_nav::{Bounds, LatLon};
use glam::{DVec3, IVec3};

/// Each level's cube edge, and how often its groups send moves. A wide view needs them less often.
const LEVELS: [(f64, Duration); 6] = [
    (4e3, Duration::ZERO),
    (16e3, Duration::ZERO),
    (64e3, Duration::from_secs(1)),
    (256e3, Duration::from_secs(2)),
    (1024e3, Duration::from_secs(5)),
    (4096e3, Duration::from_secs(5)),
];

/// How far, in edges, a boat or a viewer may stray before its cells are worked out again.
/// This slack is what keeps anything on a boundary from flickering.
const SLACK: f64 = 1.0 / 16.0;

/// The sea's surface lies between the polar and the equatorial radius.
const SURFACE_M: (f64, f64) = (6_356_000.0, 6_379_000.0);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Cell {
    level: u8,
    index: IVec3,
}

impl Cell {
    /// The cell of each size that holds a point.
    pub(crate) fn all_around(point: DVec3) -> impl Iterator<Item = Self> {
        (0..LEVELS.len() as u8).map(move |level| Self::around(point, level))
    }

    /// Where a boat of this cell belongs once it is at `point`.
    pub(crate) fn follow(self, point: DVec3) -> Self {
        let stays = self.distance_m(point) <= SLACK * self.edge_m();
        if stays { self } else { Self::around(point, self.level) }
    }

    /// Its size, from 0, and a number that no other cell of that size has.
    pub(crate) fn key(self) -> (usize, u64) {
        let packed =
            self.index.to_array().iter().fold(0, |all, &axis| all << 16 | u64::from(axis as u16));
        (self.level.into(), packed)
    }

    /// The cell of the next size that holds it.
    pub(crate) fn parent(self) -> Self {
        Self { level: self.level + 1, index: self.index >> 2 }
    }

    pub(crate) fn period(self) -> Duration {
        LEVELS[usize::from(self.level)].1
    }

    pub(crate) fn holds(self, place: LatLon) -> bool {
        Self::around(place.earth_centred(), self.level) == self
    }

    /// A box that holds all of the surface within the cell.
    pub(crate) fn bounds(self) -> Bounds {
        let (low, high) = self.corners();
        let middle = low.midpoint(high);
        // Seen from the Earth's centre, the ball round the cube spans this angle to either side.
        let angle = (middle.distance(low) / middle.length()).min(1.0).asin();
        Bounds::around(LatLon::from_earth_centred(middle), 1.02 * angle * SURFACE_M.1)
    }

    fn around(point: DVec3, level: u8) -> Self {
        Self { level, index: (point / LEVELS[usize::from(level)].0).floor().as_ivec3() }
    }

    fn edge_m(self) -> f64 {
        LEVELS[usize::from(self.level)].0
    }

    fn corners(self) -> (DVec3, DVec3) {
        let low = self.index.as_dvec3() * self.edge_m();
        (low, low + self.edge_m())
    }

    fn distance_m(self, point: DVec3) -> f64 {
        let (low, high) = self.corners();
        point.distance(point.clamp(low, high))
    }

    fn meets_the_surface(self) -> bool {
        let (low, high) = self.corners();
        let farthest = low.abs().max(high.abs()).length();
        self.distance_m(DVec3::ZERO) <= SURFACE_M.1 && farthest >= SURFACE_M.0
    }
}

/// The cells that hold every boat within a circle.
#[derive(Debug)]
pub(super) struct CellCover {
    centre: DVec3,
    edge_m: f64,
    pub cells: HashSet<Cell>,
}

impl CellCover {
    /// Cells of the `previous` cover are kept while they are only just out of reach.
    pub(super) fn new(centre: DVec3, radius_m: f64, previous: Option<&Self>) -> Self {
        let fits = LEVELS.iter().position(|&(edge_m, _)| radius_m <= 2.0 * edge_m);
        let level = fits.unwrap_or(LEVELS.len() - 1);
        let edge_m = LEVELS[level].0;
        // A chord is shorter than its arc, so a ball of this radius holds the circle. One slack is
        // for boats that have strayed from their cells, and one for the centre's own drift.
        let reach_m = radius_m + 2.0 * SLACK * edge_m;
        let corner = |offset_m: f64| {
            let point =
                (centre + offset_m).clamp(DVec3::splat(-SURFACE_M.1), DVec3::splat(SURFACE_M.1));
            Cell::around(point, level as u8).index
        };
        let low = corner(-reach_m);
        let high = corner(reach_m);

        let mut cells = HashSet::new();
        for x in low.x..=high.x {
            for y in low.y..=high.y {
                for z in low.z..=high.z {
                    let cell = Cell { level: level as u8, index: IVec3::new(x, y, z) };
                    if cell.distance_m(centre) <= reach_m && cell.meets_the_surface() {
                        cells.insert(cell);
                    }
                }
            }
        }
        let lingers = |cell: &&Cell| {
            usize::from(cell.level) == level
                && cell.distance_m(centre) <= reach_m + 4.0 * SLACK * edge_m
        };
        cells.extend(previous.iter().flat_map(|previous| &previous.cells).filter(lingers));
        Self { centre, edge_m, cells }
    }

    /// Whether the same circle about another centre is still covered.
    pub(super) fn serves(&self, centre: DVec3) -> bool {
        self.centre.distance(centre) <= SLACK * self.edge_m
    }
}

#[cfg(test)]
mod tests {
    use abeam_nav::{Bearing, LatLon};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_few_cells_cover_any_circle_even_for_boats_that_have_strayed(
            lat in prop_oneof![-90.0..=90.0, Just(90.0), Just(-89.999)],
            lon in prop_oneof![-180.0..=180.0, Just(180.0)],
            radius_m in (0.0..7.3f64).prop_map(|power| 10f64.powf(power)),
            bearing in (0.0..360.0).prop_map(Bearing::from_degrees),
            strayed in 0.0..0.2,
        ) {
            let centre = LatLon::new(lat, lon).unwrap();
            let cover = CellCover::new(centre.earth_centred(), radius_m, None);
            prop_assert!(cover.cells.len() <= 100, "{} cells", cover.cells.len());

            let came_from = centre.travel(bearing, radius_m + strayed * cover.edge_m);
            let on_the_rim = centre.travel(bearing, radius_m).earth_centred();
            let mut homes = Cell::all_around(came_from.earth_centred()).map(|c| c.follow(on_the_rim));
            let mut own = Cell::all_around(centre.earth_centred());
            prop_assert!(own.all(|cell| cell.holds(centre) && cell.bounds().contains(centre)));
            prop_assert!(homes.any(|home| cover.cells.contains(&home)));
        }
    }
}
