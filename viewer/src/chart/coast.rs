//! The coast pack as a chart: pictures of tiles, and whether a leg crosses land.

use std::collections::HashMap;

use abeam_nav::LatLon;
use abeam_nav::coast::{Grid, Shore, TileId};
use abeam_nav::mercator::{self, Tile, WORLD_M};
use eframe::egui::{Color32, ColorImage};
use glam::DVec2;

use crate::land::CoastSource;
use crate::ui::Palette;

/// How far out from the shore the water is darker, in points. It says nothing of depth.
const FRINGE: f64 = 14.0;
const MOST_KEPT: usize = 96;
/// A longer leg is checked against a rougher coast, so that it needs only a few tiles.
const LONG_LEG_M: f64 = 400_000.0;

/// The coast in the chart's projection, with a cache of what has been decoded.
#[derive(Debug)]
pub(crate) struct ChartCoast {
    coast: CoastSource,
    /// The shores that have been decoded, in Mercator's metres.
    kept: HashMap<TileId, Shore>,
}

impl ChartCoast {
    pub(crate) fn new(coast: CoastSource) -> Self {
        Self { coast, kept: HashMap::new() }
    }

    /// Returns each tile that a box of the world touches, with its offset in the box, or `None`
    /// until all have come.
    fn under(&mut self, [one, other]: [DVec2; 2], degrees: u32) -> Option<Vec<(&Shore, DVec2)>> {
        let [one, other] = [one, other].map(mercator::to_degrees);
        let ids: Vec<_> = TileId::covering([one.min(other), one.max(other)], degrees).collect();
        self.coast.has(ids.iter().map(|&(id, _)| id)).then_some(())?;
        if self.kept.len() > MOST_KEPT {
            self.kept.clear();
        }
        for &(id, _) in &ids {
            self.kept.entry(id).or_insert_with(|| {
                let mut shore = Shore::default();
                shore.add_tile(id, self.coast.land(id), |degrees| {
                    WORLD_M * mercator::from_degrees(degrees)
                });
                shore
            });
        }
        Some(
            ids.iter()
                .map(|(id, east_deg)| (&self.kept[id], east_deg / 360.0 * WORLD_M * DVec2::X))
                .collect(),
        )
    }

    /// Draws one tile of the chart, or returns `None` until its coast has come. `side` is in
    /// pixels, and a power of two.
    pub(crate) fn picture(
        &mut self,
        tile: Tile,
        side: usize,
        palette: &Palette,
    ) -> Option<ColorImage> {
        let degrees = match tile.zoom {
            0..=3 => 90,
            4..=7 => 10,
            _ => 1,
        };
        let point = tile.side() / 256.0;
        let corner = tile.north_west();
        let mut shore = Shore::default();
        let around = [corner - FRINGE * point, corner + tile.side() + FRINGE * point];
        self.under(around, degrees)?
            .into_iter()
            .for_each(|(part, offset)| shore.join(part, offset));

        let spacing_m = WORLD_M * tile.side() / side as f64;
        let point_m = WORLD_M * point;
        let grid = Grid { first: WORLD_M * corner + spacing_m / 2.0, spacing_m, side };
        let fringe = if tile.zoom < 8 { FRINGE / 3.0 } else { FRINGE };
        let pixels_a_point = side as f32 / 256.0;
        let colour = |inland_m: f32| {
            let inland = inland_m / point_m as f32;
            let near = (1.0 + inland / fringe as f32).clamp(0.0, 1.0).powi(2);
            let ground = if inland > 0.0 {
                palette.land
            } else {
                palette.sea.lerp_to_gamma(palette.shallows, near)
            };
            ground.lerp_to_gamma(
                palette.shore,
                (0.55 + (0.45 - inland.abs()) * pixels_a_point).clamp(0.0, 1.0),
            )
        };
        let pixels: Vec<Color32> =
            shore.distances_m(&grid, fringe * point_m).into_iter().map(colour).collect();
        Some(match pixels.iter().all(|&pixel| pixel == pixels[0]) {
            true => ColorImage::filled([1; 2], pixels[0]),
            false => ColorImage::new([side; 2], pixels),
        })
    }

    /// Whether a line in short pieces crosses land. It is `None` while the coast there is on its
    /// way.
    pub(crate) fn blocks(&mut self, line: &[LatLon]) -> Option<bool> {
        let is_long = line.first()?.distance_m(*line.last()?) > LONG_LEG_M;
        let mut is_known = true;
        for ends in line.windows(2) {
            let from = mercator::point(ends[0]);
            let piece = [from, mercator::beside(mercator::point(ends[1]), from)];
            let blocks = |(shore, offset): &(&Shore, DVec2)| {
                shore.blocks(piece.map(|end| WORLD_M * end - offset))
            };
            match self.under(piece, if is_long { 10 } else { 1 }) {
                Some(parts) if parts.iter().any(blocks) => return Some(true),
                parts => is_known &= parts.is_some(),
            }
        }
        is_known.then_some(false)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use abeam_nav::coast::Pack;
    use abeam_nav::route::great_circle;

    use super::*;

    #[test]
    fn a_leg_over_an_island_or_a_continent_is_blocked_and_one_round_it_is_not() {
        let mut coast = ChartCoast::new(CoastSource::Pack(Arc::new(Pack::shipped().unwrap())));
        let mut blocks = |from: &str, to: &str| {
            coast.blocks(&great_circle(from.parse().unwrap(), to.parse().unwrap())).unwrap()
        };
        assert!(blocks("40.1,2.9", "39.2,2.9"), "Mallorca");
        assert!(!blocks("41.3,2.3", "40.1,2.9"), "the Balearic Sea");
        assert!(blocks("41.3,2.3", "44,-3"), "Spain");
        assert!(!blocks("28,-19", "14,-58"), "the Atlantic");
        assert!(blocks("-16.85,179.8", "-16.85,-179.8"), "Taveuni");
        assert!(!blocks("-17.3,179.8", "-17.3,-179.8"), "south of Taveuni");
    }
}
