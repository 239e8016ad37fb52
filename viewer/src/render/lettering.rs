//! Sail numbers: a picture of each letter, and a boat's number as their indices.

use eframe::egui::{self, Color32, FontId};

use super::bindings::with_mipmaps;
use crate::models::PICTURE_SIDE;

/// Eight to a row of the picture.
const LETTERS: &str = " 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-";
const CELL: usize = PICTURE_SIDE as usize / 8;

/// Ten letters of six bits in two words, and then how many there are.
pub fn encode(number: &str) -> [u32; 3] {
    let mut words = [0; 3];
    for (place, letter) in number.chars().take(10).enumerate() {
        words[place / 5] |= (LETTERS.find(letter).unwrap_or(0) as u32) << (6 * (place % 5));
        words[2] += 1;
    }
    words
}

pub fn atlas() -> Vec<u8> {
    let (context, mut glyphs) = (egui::Context::default(), Vec::new());
    let mut output = context.run_ui(Default::default(), |ui| {
        let galley =
            ui.painter().layout_no_wrap(LETTERS.into(), FontId::monospace(60.0), Color32::WHITE);
        glyphs =
            galley.rows.iter().flat_map(|row| &row.glyphs).map(|glyph| glyph.uv_rect).collect();
    });
    output.textures_delta.clear();
    let (font, mut atlas) =
        (context.fonts(|fonts| fonts.image()), vec![[0u8; 4]; 64 * CELL * CELL]);
    for (index, glyph) in glyphs.into_iter().enumerate() {
        let ([left, top], [right, bottom]) =
            (glyph.min.map(usize::from), glyph.max.map(usize::from));
        let [x, y] = [(index % 8, right - left), (index / 8, bottom - top)]
            .map(|(cell, size)| CELL * cell + (CELL - 3).saturating_sub(size) / 2);
        for (row, column) in (top..bottom).flat_map(|row| (left..right).map(move |it| (row, it))) {
            // Each is stamped several times over, to make it bold.
            for (across, down) in (0..4).flat_map(|across| (0..4).map(move |down| (across, down))) {
                let texel =
                    &mut atlas[(y + row - top + down) * 8 * CELL + x + column - left + across];
                *texel = [texel[0].max(font[(column, row)].a()); 4];
            }
        }
    }
    with_mipmaps(atlas.into_flattened())
}
