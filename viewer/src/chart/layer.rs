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

use super::Map;
use super::mosaic::Mosaic;
use crate::tiles::TileServer;

const AT_ONCE: usize = 4;
/// The least that OpenStreetMap's policy allows.
const FRESH_FOR: Duration = Duration::from_hours(24 * 7);
/// How long a tile that has failed is left alone.
const RETRY: Duration = Duration::from_secs(30);

type Arrival = (Tile, Result<Option<ColorImage>, String>);

pub struct Layer {
    pub source: ChartLayer,
    server: TileServer,
    mosaic: Mosaic,
    /// `None` for those on their way, and for the rest when they failed.
    asked: HashMap<Tile, Option<Instant>>,
    arrivals: (mpsc::UnboundedSender<Arrival>, mpsc::UnboundedReceiver<Arrival>),
}

impl Layer {
    pub fn new(source: &ChartLayer, folder: Option<&Path>) -> Option<Self> {
        let mut name = DefaultHasher::new();
        source.url.hash(&mut name);
        let folder = folder.map(|it| it.join(format!("{:016x}", name.finish())));
        Some(Self {
            server: TileServer::new(&source.url, folder, FRESH_FOR)?,
            source: source.clone(),
            mosaic: Mosaic::default(),
            asked: HashMap::new(),
            arrivals: mpsc::unbounded_channel(),
        })
    }

    /// The zooms that a hand only passes through are not asked for.
    pub fn paint(&mut self, painter: &Painter, map: &Map, tint: Color32, is_settled: bool) {
        while let Ok((tile, outcome)) = self.arrivals.1.try_recv() {
            self.asked.insert(tile, Some(Instant::now()));
            if let Ok(picture) = outcome {
                self.mosaic.add(painter, tile, picture);
            }
        }
        self.asked.retain(|&tile, ended| {
            ended.is_none_or(|at| at.elapsed() < RETRY && !self.mosaic.has(tile))
        });
        let zoom = map.zoom().round() as u8;
        if zoom < self.source.min_zoom {
            return;
        }
        for (tile, rect) in map.tiles(zoom.min(self.source.max_zoom)) {
            self.mosaic.paint(painter, tile, rect, tint);
            let has_room = self.asked.values().filter(|it| it.is_none()).count() < AT_ONCE;
            if is_settled && has_room && !self.mosaic.has(tile) && !self.asked.contains_key(&tile) {
                self.asked.insert(tile, None);
                let (server, arrivals, context) =
                    (self.server.clone(), self.arrivals.0.clone(), painter.ctx().clone());
                platform::spawn(async move {
                    let _ =
                        arrivals.send((tile, server.fetch(tile, |file| decode(file, 512)).await));
                    context.request_repaint();
                });
            }
        }
    }
}

/// A PNG or a JPEG that is no larger than a photo of ours, shrunk to `most_pixels` a side.
pub fn decode(file: &[u8], most_pixels: u32) -> Option<ColorImage> {
    let (mut reader, mut limits) =
        (ImageReader::new(Cursor::new(file)).with_guessed_format().ok()?, Limits::default());
    let most = Some(abeam_protocol::limits::PHOTO_SIDE);
    (limits.max_image_width, limits.max_image_height) = (most, most);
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
