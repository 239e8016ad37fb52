//! One layer's tiles as textures. While one is missing, those of other zooms stand in.

use std::collections::HashMap;

use abeam_nav::mercator::Tile;
use eframe::egui::{Color32, ColorImage, Mesh, Painter, Rect, TextureHandle, TextureOptions, pos2};

/// The cache holds twice the tiles that the largest screens show at once.
const MOST_TILES: usize = 256;
/// A tile from more zoom levels up than this would be only a blur.
const MOST_ANCESTORS: usize = 6;

#[derive(Default)]
pub(super) struct TileTextures {
    /// A tile with nothing on it has no texture. Each has the pass in which it was last painted.
    tiles: HashMap<Tile, (Option<TextureHandle>, u64)>,
}

impl TileTextures {
    pub(super) fn has(&self, tile: Tile) -> bool {
        self.tiles.contains_key(&tile)
    }

    pub(super) fn add(&mut self, painter: &Painter, tile: Tile, picture: Option<ColorImage>) {
        let context = painter.ctx();
        let pass = painter.ctx().cumulative_pass_nr();
        let oldest = self.tiles.iter().map(|(&tile, &(_, painted))| (painted, tile)).min();
        if let Some((_, tile)) =
            oldest.filter(|&(painted, _)| self.tiles.len() >= MOST_TILES && painted + 1 < pass)
        {
            self.tiles.remove(&tile);
        }
        let texture =
            picture.map(|image| context.load_texture("tile", image, TextureOptions::LINEAR));
        self.tiles.insert(tile, (texture, pass));
    }

    pub(super) fn paint(&mut self, painter: &Painter, tile: Tile, rect: Rect, tint: Color32) {
        let family = std::iter::successors(Some(tile), |child| child.parent());
        let nearest = family.take(1 + MOST_ANCESTORS).find(|&ancestor| self.has(ancestor));
        if let Some(source) = nearest {
            self.paint_from(painter, source, tile, rect, tint);
        }
        if nearest != Some(tile) {
            for (x, y) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
                let child = Tile::new(tile.zoom + 1, 2 * tile.x + x, 2 * tile.y + y);
                let corner = rect.lerp_inside([x as f32 / 2.0, y as f32 / 2.0]);
                self.paint_from(
                    painter,
                    child,
                    child,
                    Rect::from_min_size(corner, rect.size() / 2.0),
                    tint,
                );
            }
        }
    }

    fn paint_from(
        &mut self,
        painter: &Painter,
        source: Tile,
        part: Tile,
        rect: Rect,
        tint: Color32,
    ) {
        let Some((texture, painted)) = self.tiles.get_mut(&source) else { return };
        *painted = painter.ctx().cumulative_pass_nr();
        let Some(texture) = texture else { return };
        let corner = ((part.north_west() - source.north_west()) / source.side()).as_vec2();
        let uv = Rect::from_min_size(
            pos2(corner.x, corner.y),
            [(part.side() / source.side()) as f32; 2].into(),
        );
        // A mesh has no soft edges, which would show as seams.
        let mut mesh = Mesh::with_texture(texture.id());
        mesh.add_rect_with_uv(rect, uv, tint);
        painter.add(mesh);
    }
}
