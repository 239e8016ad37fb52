//! The chart: a slippy map of the coast, with servers' tiles over it, and the marks that go on it.

mod glide;
mod layer;
mod map;
pub mod marks;
mod mosaic;
mod shores;

use std::path::Path;
use std::time::Duration;

use abeam_protocol::api::{ChartLayer, Credit};
use eframe::egui::{Color32, Ui};
use web_time::Instant;

pub use self::glide::Glide;
use self::layer::Layer;
pub use self::layer::decode;
pub use self::map::Map;
use self::mosaic::Mosaic;
pub use self::shores::Shores;
use crate::ui::Palette;

/// How much of a frame may go on drawing the coast, or a third of it where frames are slow anyway.
const DRAWING_TIME: Duration = Duration::from_millis(10);
/// Servers' tiles are made for daylight.
const NIGHT_TINT: Color32 = Color32::from_rgb(70, 36, 30);

pub struct Chart {
    pub shores: Option<Shores>,
    /// With the colours that it is in.
    coast: (Mosaic, Option<Palette>),
    layers: Vec<Layer>,
    /// Whether some of what was last painted as sea may be land.
    pub lacks_coast: bool,
}

impl Chart {
    pub fn new(shores: Option<Shores>) -> Self {
        Self { shores, coast: Default::default(), layers: Vec::new(), lacks_coast: false }
    }

    pub fn use_layers(&mut self, sources: &[ChartLayer], folder: Option<&Path>) {
        if !self.layers.iter().map(|layer| &layer.source).eq(sources) {
            self.layers = sources.iter().filter_map(|source| Layer::new(source, folder)).collect();
        }
    }

    pub fn credits(&self) -> impl Iterator<Item = &Credit> {
        self.layers.iter().map(|layer| &layer.source.credit)
    }

    pub fn paint_coast(&mut self, ui: &Ui, map: &Map) {
        let (painter, palette, started) = (ui.painter(), Palette::of(ui), Instant::now());
        if self.coast.1 != Some(palette) {
            self.coast = (Mosaic::default(), Some(palette));
        }
        self.lacks_coast = false;
        painter.rect_filled(map.rect, 0.0, palette.sea);
        let (Some(shores), (mosaic, _)) = (&mut self.shores, &mut self.coast) else { return };
        let side = if ui.pixels_per_point() > 1.4 { 512 } else { 256 };
        let allowed = DRAWING_TIME
            .max(Duration::from_secs_f32(ui.input(|input| input.stable_dt.min(0.3)) / 3.0));
        // A few coarse tiles come first, so that land is never shown as sea while the rest are drawn.
        let zoom = (map.zoom() + 0.25).round() as u8;
        let tiles = map.tiles(zoom);
        let coarse =
            tiles.iter().any(|it| !mosaic.has(it.0)).then(|| map.tiles(zoom.saturating_sub(3)));
        for &(tile, _) in coarse.iter().flatten().chain(&tiles) {
            if !mosaic.has(tile) {
                match (started.elapsed() < allowed).then(|| shores.picture(tile, side, &palette)) {
                    Some(Some(picture)) => mosaic.add(painter, tile, Some(picture)),
                    Some(None) => self.lacks_coast = true,
                    None => ui.ctx().request_repaint(),
                }
            }
        }
        tiles
            .into_iter()
            .for_each(|(tile, rect)| mosaic.paint(painter, tile, rect, Color32::WHITE));
    }

    pub fn paint_layers(&mut self, ui: &Ui, map: &Map, is_settled: bool) {
        let tint = if ui.visuals().dark_mode { NIGHT_TINT } else { Color32::WHITE };
        self.layers.iter_mut().for_each(|layer| layer.paint(ui.painter(), map, tint, is_settled));
    }
}
