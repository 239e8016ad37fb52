//! Sail numbers: a picture of each letter, and a boat's number as their indices.

use eframe::egui::{self, Color32};

use super::mipmaps::with_mipmaps;
use crate::models::PICTURE_SIDE;

/// The letters are eight to a row of the picture.
const LETTERS: &str = " 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-";
const CELL: usize = PICTURE_SIDE as usize / 8;
/// Every letter has the same room on a sail, so wider ones are squeezed to this.
const WIDEST: usize = 33;

/// Packs ten letters of six bits into two words, followed by how many there are.
pub(super) fn encode(number: &str) -> [u32; 3] {
    let mut words = [0; 3];
    for (place, letter) in number.chars().take(10).enumerate() {
        words[place / 5] |= (LETTERS.find(letter).unwrap_or(0) as u32) << (6 * (place % 5));
        words[2] += 1;
    }
    words
}

pub(super) fn atlas() -> Vec<u8> {
    let context = egui::Context::default();
    let mut glyphs = Vec::new();
    crate::ui::install(&context);
    let mut output = context.run_ui(Default::default(), |ui| {
        let galley =
            ui.painter().layout_no_wrap(LETTERS.into(), crate::ui::font(60.0), Color32::WHITE);
        glyphs =
            galley.rows.iter().flat_map(|row| &row.glyphs).map(|glyph| glyph.uv_rect).collect();
    });
    output.textures_delta.clear();
    let font = context.fonts(|fonts| fonts.image());
    let mut atlas = vec![[0u8; 4]; 64 * CELL * CELL];
    for (index, glyph) in glyphs.into_iter().enumerate() {
        let [left, top] = glyph.min.map(usize::from);
        let [right, bottom] = glyph.max.map(usize::from);
        let width = (right - left).min(WIDEST);
        let [x, y] = [(index % 8, width), (index / 8, bottom - top)]
            .map(|(cell, size)| CELL * cell + (CELL - 3).saturating_sub(size) / 2);
        for (row, column) in
            (top..bottom).flat_map(|row| (0..width).map(move |column| (row, column)))
        {
            let ink = font[(left + column * (right - left) / width, row)].a();
            // Each is stamped several times over, to make it bold.
            for (across, down) in (0..3).flat_map(|across| (0..3).map(move |down| (across, down))) {
                let texel = &mut atlas[(y + row - top + down) * 8 * CELL + x + column + across];
                *texel = [texel[0].max(ink); 4];
            }
        }
    }
    with_mipmaps(atlas.into_flattened())
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn no_two_letters_look_the_same() {
        let atlas = atlas();
        let cell = |index: usize| -> Vec<&[u8]> {
            let rows = atlas.chunks(4 * 8 * CELL).skip(index / 8 * CELL).take(CELL);
            rows.map(|row| &row[4 * CELL * (index % 8)..][..4 * CELL]).collect()
        };
        assert_eq!((0..LETTERS.len()).map(cell).collect::<HashSet<_>>().len(), LETTERS.len());
    }
}
