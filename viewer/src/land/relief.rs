//! Real heights, from Terrarium tiles.

use std::collections::HashMap;
use std::io::Cursor;

use abeam_nav::mercator::{self, Tile};
use glam::{DVec2, FloatExt, IVec2};
use image::{ImageFormat, ImageReader, Limits};

const SIDE: i32 = 256;
/// Most land was surveyed at 30 m, so finer tiles show no more.
const FINEST_ZOOM: u8 = 12;
const COARSEST_ZOOM: u8 = 6;
/// Web Mercator ends here.
const MOST_LATITUDE_DEG: f64 = 85.0;

fn holding(pixel: IVec2, zoom: u8) -> Tile {
    Tile::new(zoom, pixel.x.div_euclid(SIDE), pixel.y / SIDE)
}

/// Returns the tiles that cover a box of longitude and latitude.
pub(super) fn covering(
    [south_west, north_east]: [DVec2; 2],
    zoom: u8,
) -> impl Iterator<Item = Tile> {
    let [low, high] = [south_west, north_east]
        .map(|corner| pixel(corner, zoom).as_ivec2().div_euclid(IVec2::splat(SIDE)));
    let row = move |y| (low.x..=high.x).map(move |x| Tile::new(zoom, x, y));
    (high.y..=low.y).flat_map(row).filter(move |_| south_west.y.abs() < MOST_LATITUDE_DEG)
}

/// Returns the zoom whose pixels are about `spacing_m` apart.
pub(super) fn zoom_for(spacing_m: f64, lat_deg: f64) -> u8 {
    let zoom = (156_543.0 * lat_deg.to_radians().cos() / spacing_m).log2().floor();
    (zoom as u8).clamp(COARSEST_ZOOM, FINEST_ZOOM)
}

fn pixel(degrees: DVec2, zoom: u8) -> DVec2 {
    let lat = degrees.y.clamp(-MOST_LATITUDE_DEG, MOST_LATITUDE_DEG);
    mercator::from_degrees(degrees.with_y(lat)) * f64::from(SIDE << zoom)
}

/// Returns a tile's heights in metres, row by row from the north, or `None` if the file is not such
/// a tile.
pub(super) fn decode(png: &[u8]) -> Option<Vec<f32>> {
    let mut reader = ImageReader::with_format(Cursor::new(png), ImageFormat::Png);
    let mut limits = Limits::default();
    limits.max_image_width = Some(SIDE as u32);
    limits.max_image_height = Some(SIDE as u32);
    reader.limits(limits);
    let picture = reader.decode().ok()?.into_rgb8();
    let metres = |[red, green, blue]: [f32; 3]| 256.0 * red + green + blue / 256.0 - 32_768.0;
    // The sea is sometimes a depth and sometimes 0, so its depths are not used.
    let heights = picture.pixels().map(|pixel| metres(pixel.0.map(f32::from)).clamp(0.0, 9000.0));
    (picture.dimensions() == (SIDE as u32, SIDE as u32)).then(|| heights.collect())
}

#[derive(Debug, Default)]
pub(super) struct ElevationTiles(pub HashMap<Tile, Vec<f32>>);

impl ElevationTiles {
    /// Returns the height from a tile of that zoom, or else from the finest coarser tile that has
    /// come.
    pub(super) fn height_m(&self, degrees: DVec2, zoom: u8) -> Option<f32> {
        let at_zoom = |zoom| {
            let place = pixel(degrees, zoom) - 0.5;
            let corner = place.floor().as_ivec2();
            let inside = place.fract_gl().as_vec2();
            let at = |x, y| {
                let pixel = corner + IVec2::new(x, y);
                let within = pixel.rem_euclid(IVec2::splat(SIDE));
                Some(self.0.get(&holding(pixel, zoom))?[(within.y * SIDE + within.x) as usize])
            };
            let row = |y| Some(at(0, y)?.lerp(at(1, y)?, inside.x));
            Some(row(0)?.lerp(row(1)?, inside.y))
        };
        (COARSEST_ZOOM..=zoom).rev().filter(|_| !self.0.is_empty()).find_map(at_zoom)
    }
}
