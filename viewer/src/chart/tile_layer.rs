//! A layer of tiles from a web server. Only what is on the screen is ever asked for.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Cursor;
use std::path::Path;
use std::time::Duration;

use abeam_client::platform;
use abeam_nav::mercator::Tile;
use abeam_protocol::api::ChartLayer;
use eframe::egui::{Color32, ColorImage, Painter};
use image::{ImageReader, Limits};
use tokio::sync::mpsc;
use web_time::Instant;

use super::map::MapViewport;
use super::tile_textures::TileTextures;
use crate::land::TileServer;

const AT_ONCE: usize = 4;
/// Tiles are kept for the least time that OpenStreetMap's policy allows.
const FRESH_FOR: Duration = Duration::from_hours(24 * 7);
/// How long a tile that has failed is left alone.
const RETRY: Duration = Duration::from_secs(30);

type TileResult = (Tile, Result<Option<ColorImage>, String>);

/// The tiles of one server.
pub(super) struct TileLayer {
    pub source: ChartLayer,
    server: TileServer,
    textures: TileTextures,
    /// When the request for each tile ended, or `None` while it is on its way.
    asked: HashMap<Tile, Option<Instant>>,
    arrivals: (mpsc::UnboundedSender<TileResult>, mpsc::UnboundedReceiver<TileResult>),
}

impl TileLayer {
    pub(super) fn new(source: &ChartLayer, folder: Option<&Path>) -> Option<Self> {
        let mut name = DefaultHasher::new();
        source.url.hash(&mut name);
        let folder = folder.map(|root| root.join(format!("{:016x}", name.finish())));
        Some(Self {
            server: TileServer::new(&source.url, folder, FRESH_FOR)?,
            source: source.clone(),
            textures: TileTextures::default(),
            asked: HashMap::new(),
            arrivals: mpsc::unbounded_channel(),
        })
    }

    /// Paints the tiles, and asks for those that are missing. It asks for none until the zoom
    /// `is_settled`.
    pub(super) fn paint(
        &mut self,
        painter: &Painter,
        map: &MapViewport,
        tint: Color32,
        is_settled: bool,
    ) {
        while let Ok((tile, outcome)) = self.arrivals.1.try_recv() {
            self.asked.insert(tile, Some(Instant::now()));
            if let Ok(picture) = outcome {
                self.textures.add(painter, tile, picture);
            }
        }
        self.asked.retain(|&tile, ended| {
            ended.is_none_or(|at| at.elapsed() < RETRY && !self.textures.has(tile))
        });
        let zoom = map.zoom().round() as u8;
        if zoom < self.source.min_zoom {
            return;
        }
        for (tile, rect) in map.tiles(zoom.min(self.source.max_zoom)) {
            self.textures.paint(painter, tile, rect, tint);
            let has_room = self.asked.values().filter(|ended| ended.is_none()).count() < AT_ONCE;
            if is_settled && has_room && !self.textures.has(tile) && !self.asked.contains_key(&tile)
            {
                self.asked.insert(tile, None);
                let server = self.server.clone();
                let arrivals = self.arrivals.0.clone();
                let context = painter.ctx().clone();
                platform::spawn(async move {
                    let _ =
                        arrivals.send((tile, server.fetch(tile, |file| decode(file, 512)).await));
                    context.request_repaint();
                });
            }
        }
    }
}

/// Decodes a PNG or a JPEG that is no larger than a photo of ours, and shrinks it to `most_pixels`
/// a side.
pub(crate) fn decode(file: &[u8], most_pixels: u32) -> Option<ColorImage> {
    let mut reader = ImageReader::new(Cursor::new(file)).with_guessed_format().ok()?;
    let mut limits = Limits::default();
    let most = Some(abeam_protocol::limits::PHOTO_SIDE);
    limits.max_image_width = most;
    limits.max_image_height = most;
    reader.limits(limits);
    let mut picture = reader.decode().ok()?.into_rgba8();
    let shrinking = picture.width().max(picture.height()).div_ceil(most_pixels);
    if shrinking > 1 {
        let [width, height] =
            [picture.width(), picture.height()].map(|side| side.div_ceil(shrinking));
        picture = image::imageops::thumbnail(&picture, width, height);
    }
    Some(ColorImage::from_rgba_unmultiplied(
        [picture.width() as usize, picture.height() as usize],
        &picture,
    ))
}
