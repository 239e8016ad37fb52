//! Making a pack: simplifying outlines, and cutting them into tiles.

use glam::{DVec2, IVec2, UVec2};

use super::pack::{self, Layer, all_land};
use super::{Ring, TileId};

const METRES_A_DEGREE: f64 = 111_195.0;

/// How much of the source's detail a pack keeps.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// As much detail as fits in 8 MiB.
    Shipped,
    /// Every point of the source.
    Full,
}

/// Packs the outlines of the whole world. None may cross 180°.
pub fn build(outlines: &[Ring], detail: Detail) -> Vec<u8> {
    // The side of a tile in degrees, its steps, and how far a point may be from the outline, in metres.
    let finest = match detail {
        Detail::Shipped => (1, 2560, 55.0),
        Detail::Full => (1, 32_768, 0.0),
    };
    let layer = |(degrees, steps, tolerance_m): (u32, u32, f64)| {
        let counts = UVec2::new(360, 180) / degrees;
        let mut layer =
            Layer { degrees, steps, tiles: vec![Vec::new(); counts.element_product() as usize] };
        for outline in outlines {
            cut(simplified(outline, tolerance_m), UVec2::ZERO, counts, &mut layer);
        }
        layer
    };
    pack::write(&[finest, (10, 2048, 1200.0), (90, 2048, 10_000.0)].map(layer))
}

/// Drops the points of an outline that matter least, by Douglas and Peucker's method.
fn simplified(ring: &Ring, tolerance_m: f64) -> Ring {
    if ring.len() < 4 || tolerance_m == 0.0 {
        return ring.clone();
    }
    // An outline that was split at 0° or 180° must still meet its other half.
    let is_kept =
        |index: usize| index == 0 || index + 1 == ring.len() || ring[index].x % 180.0 == 0.0;
    let mut kept: Vec<_> = (0..ring.len()).filter(|&index| is_kept(index)).collect();
    let mut spans: Vec<_> = kept.windows(2).map(|ends| (ends[0], ends[1])).collect();
    while let Some((first, last)) = spans.pop() {
        let scale = METRES_A_DEGREE * DVec2::new(ring[first].y.to_radians().cos(), 1.0);
        let chord = [ring[first] * scale, ring[last] * scale];
        let strays = (first + 1..last)
            .map(|index| (index, super::shore::distance(ring[index] * scale, chord)));
        if let Some((worst, stray_m)) = strays.max_by(|one, other| one.1.total_cmp(&other.1))
            && stray_m > tolerance_m
        {
            kept.push(worst);
            spans.extend([(first, worst), (worst, last)]);
        }
    }
    kept.sort_unstable();
    kept.into_iter().map(|index| ring[index]).collect()
}

/// Halves a block of tiles, and the ring with it, until it is one tile.
fn cut(ring: Ring, first: UVec2, counts: UVec2, layer: &mut Layer) {
    let id = |at: UVec2| TileId { degrees: layer.degrees, column: at.x, row: at.y };
    if ring.len() < 3 {
        return;
    }
    if counts == UVec2::ONE {
        let (id, steps) = (id(first), layer.steps);
        let scale = f64::from(steps) / f64::from(id.degrees);
        let points =
            ring.iter().map(|&point| ((point - id.south_west()) * scale).round().as_ivec2());
        return layer.tiles[id.index()].extend(tidied(points, steps));
    }
    let axis = usize::from(counts.y > counts.x);
    let half = UVec2::AXES[axis] * (counts[axis] / 2);
    let line = id(first + half).south_west()[axis];
    let mut lower = counts;
    lower[axis] = half[axis];
    cut(clipped(&ring, axis, line, -1.0), first, lower, layer);
    cut(clipped(&ring, axis, line, 1.0), first + half, counts - half, layer);
}

/// The part of an outline on one `side` of a line, by Sutherland and Hodgman's method.
fn clipped(ring: &Ring, axis: usize, line: f64, side: f64) -> Ring {
    let mut part = Vec::new();
    for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        let [before, after] = [from, to].map(|point| side * (point[axis] - line));
        if before >= 0.0 {
            part.push(from);
        }
        if before * after < 0.0 {
            part.push(from.lerp(to, before / (before - after)));
        }
    }
    part
}

/// The outline without the points that add nothing, or `None` if that leaves no area.
fn tidied(points: impl Iterator<Item = IVec2>, steps: u32) -> Option<Vec<IVec2>> {
    let is_straight =
        |[a, b, c]: [IVec2; 3]| (b - a).as_i64vec2().perp_dot((c - b).as_i64vec2()) == 0;
    let mut ring: Vec<IVec2> = Vec::new();
    for point in points {
        while ring.last_chunk().is_some_and(|&[a, b]| is_straight([a, b, point])) {
            ring.pop();
        }
        ring.push(point);
    }
    while ring.len() > 2 && is_straight([ring[ring.len() - 2], ring[ring.len() - 1], ring[0]]) {
        ring.pop();
    }
    let square = all_land(steps).swap_remove(0);
    let is_square = ring.len() == 4 && square.iter().all(|corner| ring.contains(corner));
    (ring.len() > 2).then_some(if is_square { square } else { ring })
}
