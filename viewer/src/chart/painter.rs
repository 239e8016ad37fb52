//! Paints the coast, and the servers' tiles over it.

use std::path::Path;
use std::time::Duration;

use abeam_protocol::api::{ChartLayer, Credit};
use eframe::egui::{Color32, Ui};
use web_time::Instant;

use super::coast::ChartCoast;
use super::map::MapViewport;
use super::tile_layer::TileLayer;
use super::tile_textures::TileTextures;
use crate::ui::Palette;

/// How much of a frame may go on drawing the coast, or a third of it where frames are slow anyway.
const DRAWING_TIME: Duration = Duration::from_millis(10);
/// Servers' tiles are made for daylight, so at night they are multiplied by this.
const NIGHT_TINT: Color32 = Color32::from_rgb(70, 36, 30);

/// Paints the chart's background, and keeps its tiles as textures.
pub(crate) struct ChartPainter {
    pub coast: Option<ChartCoast>,
    /// The coast's tiles, with the colours that they were drawn in.
    coast_tiles: (TileTextures, Option<Palette>),
    layers: Vec<TileLayer>,
    /// Whether some of what was last painted as sea may be land.
    pub lacks_coast: bool,
}

impl ChartPainter {
    pub(crate) fn new(coast: Option<ChartCoast>) -> Self {
        Self { coast, coast_tiles: Default::default(), layers: Vec::new(), lacks_coast: false }
    }

    pub(crate) fn use_layers(&mut self, sources: &[ChartLayer], folder: Option<&Path>) {
        if !self.layers.iter().map(|layer| &layer.source).eq(sources) {
            self.layers =
                sources.iter().filter_map(|source| TileLayer::new(source, folder)).collect();
        }
    }

    pub(crate) fn credits(&self) -> impl Iterator<Item = &Credit> {
        self.layers.iter().map(|layer| &layer.source.credit)
    }

    pub(crate) fn paint_coast(&mut self, ui: &Ui, map: &MapViewport) {
        let painter = ui.painter();
        let palette = Palette::of(ui);
        let started = Instant::now();
        if self.coast_tiles.1 != Some(palette) {
            self.coast_tiles = (TileTextures::default(), Some(palette));
        }
        self.lacks_coast = false;
        painter.rect_filled(map.rect, 0.0, palette.sea);
        let Some(coast) = &mut self.coast else { return };
        let (textures, _) = &mut self.coast_tiles;
        let side = if ui.pixels_per_point() > 1.4 { 512 } else { 256 };
        let allowed = DRAWING_TIME
            .max(Duration::from_secs_f32(ui.input(|input| input.stable_dt.min(0.3)) / 3.0));
        // A few coarse tiles come first, so that land is never shown as sea while the rest are
        // drawn.
        let zoom = (map.zoom() + 0.25).round() as u8;
        let tiles = map.tiles(zoom);
        let coarse = tiles
            .iter()
            .any(|&(tile, _)| !textures.has(tile))
            .then(|| map.tiles(zoom.saturating_sub(3)));
        for &(tile, _) in coarse.iter().flatten().chain(&tiles) {
            if !textures.has(tile) {
                match (started.elapsed() < allowed).then(|| coast.picture(tile, side, &palette)) {
                    Some(Some(picture)) => textures.add(painter, tile, Some(picture)),
                    Some(None) => self.lacks_coast = true,
                    None => ui.ctx().request_repaint(),
                }
            }
        }
        tiles
            .into_iter()
            .for_each(|(tile, rect)| textures.paint(painter, tile, rect, Color32::WHITE));
    }

    pub(crate) fn paint_layers(&mut self, ui: &Ui, map: &MapViewport, is_settled: bool) {
        let tint = if ui.visuals().dark_mode { NIGHT_TINT } else { Color32::WHITE };
        self.layers.iter_mut().for_each(|layer| layer.paint(ui.painter(), map, tint, is_settled));
    }
}
