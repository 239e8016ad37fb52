//! From an upload to two clean JPEGs. Only pixels pass, so no place, time or camera comes with them.

use std::io::Cursor;

use abeam_protocol::limits::{PHOTO_PIXELS, PHOTO_SIDE, THUMBNAIL_SIDE};
use axum::http::StatusCode;
use image::codecs::jpeg::JpegEncoder;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, RgbImage};

use crate::foundations::error::{Error, Result};
use crate::foundations::records::Batch;
use crate::foundations::store::Store;

const QUALITY: u8 = 85;

#[derive(Debug)]
pub(crate) struct EncodedPhoto {
    pub width: u32,
    pub height: u32,
    pub full: Vec<u8>,
    pub thumbnail: Vec<u8>,
}

impl EncodedPhoto {
    /// Stores both sizes as blobs under `name`.
    pub(crate) fn add_to(self, batch: &mut Batch, name: &str) {
        batch.put_blob(PhotoSize::Full.key(name), self.full);
        batch.put_blob(PhotoSize::Thumbnail.key(name), self.thumbnail);
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum PhotoSize {
    Full,
    Thumbnail,
}

impl PhotoSize {
    fn key(self, name: &str) -> String {
        format!("{name}/{}", if let Self::Full = self { "full" } else { "thumbnail" })
    }

    pub(crate) async fn fetch(self, store: &Store, name: String) -> Result<Vec<u8>> {
        store.blob(self.key(&name)).await?.ok_or_else(|| Error::no_such("photo"))
    }
}

pub(crate) fn reencode(file: &[u8]) -> Result<EncodedPhoto> {
    let format = format_of(file)?;
    let damaged = |error| Error::invalid("photo", format!("cannot be decoded: {error}"));
    let mut decoder =
        ImageReader::with_format(Cursor::new(file), format).into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    // Deep colour takes more than four bytes a pixel, and so has fewer.
    if u64::from(width) * u64::from(height) > PHOTO_PIXELS
        || decoder.total_bytes() > 4 * PHOTO_PIXELS
    {
        let detail = format!(
            "{width} by {height} is past the limit of {} megapixels",
            PHOTO_PIXELS / 1_000_000
        );
        return Err(Error::new(StatusCode::PAYLOAD_TOO_LARGE, detail).in_field("photo"));
    }
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut photo = shrunk(DynamicImage::from_decoder(decoder).map_err(damaged)?, PHOTO_SIDE);
    photo.apply_orientation(orientation);
    let photo = on_white(photo);
    let width = photo.width();
    let height = photo.height();
    let full = jpeg(&photo)?;
    Ok(EncodedPhoto { width, height, full, thumbnail: jpeg(&shrunk(photo, THUMBNAIL_SIDE))? })
}

/// Tells a file's format by its content, whatever it claims to be.
fn format_of(file: &[u8]) -> Result<ImageFormat> {
    let is_svg = || file.windows(4).take(1024).any(|bytes| bytes == b"<svg");
    let found = match infer::get(file).map(|kind| kind.extension()) {
        Some("jpg") => return Ok(ImageFormat::Jpeg),
        Some("png") => return Ok(ImageFormat::Png),
        Some("webp") => return Ok(ImageFormat::WebP),
        Some("heif") => "HEIC".into(),
        Some("tif") => "TIFF".into(),
        Some("xml" | "html") | None if is_svg() => "SVG".into(),
        Some(other) => other.to_uppercase(),
        None if file.is_empty() => "empty".into(),
        None => "not a picture".into(),
    };
    let detail = format!("a photo must be JPEG, PNG or WebP, and this is {found}");
    Err(Error::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, detail).in_field("photo"))
}

fn shrunk(photo: DynamicImage, side: u32) -> DynamicImage {
    if photo.width().max(photo.height()) > side { photo.thumbnail(side, side) } else { photo }
}

/// JPEG has no transparency.
fn on_white(photo: DynamicImage) -> DynamicImage {
    if !photo.has_alpha() {
        return photo.into_rgb8().into();
    }
    let clear = photo.into_rgba8();
    let over_white = |x, y| {
        let [red, green, blue, alpha] = clear[(x, y)].0.map(u32::from);
        [red, green, blue].map(|ink| (255 - (255 - ink) * alpha / 255) as u8).into()
    };
    RgbImage::from_fn(clear.width(), clear.height(), over_white).into()
}

fn jpeg(photo: &DynamicImage) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    JpegEncoder::new_with_quality(&mut bytes, QUALITY)
        .encode_image(photo)
        .map_err(Error::internal)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use image::{ImageEncoder, RgbaImage};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Red on the left and blue on the right.
    fn flag(width: u32, height: u32) -> RgbImage {
        RgbImage::from_fn(width, height, |x, _| {
            if x < width / 2 { [255, 0, 0] } else { [0, 0, 255] }.into()
        })
    }

    fn saved(picture: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
        let mut file = Cursor::new(Vec::new());
        picture.into().write_to(&mut file, format).unwrap();
        file.into_inner()
    }

    fn opened(jpeg: &[u8]) -> RgbImage {
        image::load_from_memory_with_format(jpeg, ImageFormat::Jpeg).unwrap().into_rgb8()
    }

    #[test]
    fn a_photo_taken_on_its_side_comes_upright_and_without_its_metadata() {
        // One entry: orientation 6, which is a quarter turn clockwise. The text rides along after it.
        let exif = b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0 my home port";
        let mut file = Vec::new();
        let mut camera = JpegEncoder::new(&mut file);
        camera.set_exif_metadata(exif.to_vec()).unwrap();
        camera.encode_image(&flag(64, 32)).unwrap();
        let has = |file: &[u8], text: &[u8]| file.windows(text.len()).any(|bytes| bytes == text);
        assert!(has(&file, b"home port"));

        let encoded = reencode(&file).unwrap();
        let photo = opened(&encoded.full);
        assert_eq!([photo.dimensions(), (encoded.width, encoded.height)], [(32, 64); 2]);
        assert!(photo[(16, 8)][0] > 200 && photo[(16, 56)][2] > 200, "red is at the top");
        assert!(
            [encoded.full, encoded.thumbnail]
                .iter()
                .all(|jpeg| !has(jpeg, b"Exif") && !has(jpeg, b"home port"))
        );
    }

    #[test]
    fn each_format_is_shrunk_to_fit() {
        for format in [ImageFormat::Jpeg, ImageFormat::Png, ImageFormat::WebP] {
            let encoded = reencode(&saved(flag(4096, 64), format)).unwrap();
            let sizes = [encoded.full, encoded.thumbnail].map(|jpeg| opened(&jpeg).dimensions());
            assert_eq!(sizes, [(2048, 32), (320, 5)], "{format:?}");
        }
    }

    #[test]
    fn what_is_transparent_turns_white() {
        let encoded = reencode(&saved(RgbaImage::new(8, 8), ImageFormat::Png)).unwrap();
        assert_eq!(opened(&encoded.full)[(4, 4)].0, [255; 3]);
    }

    #[test]
    fn anything_else_is_refused_by_name() {
        for (file, name) in [
            (&b"GIF89a\x01\0\x01\0"[..], "GIF"),
            (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic\0\0\0\0", "HEIC"),
            (b"%PDF-1.7", "PDF"),
            (b"<?xml version='1.0'?><svg onload='alert(1)'/>", "SVG"),
            (b"", "empty"),
            (b"ahoy", "not a picture"),
        ] {
            let refusal = reencode(file).unwrap_err().to_string();
            assert!(refusal.ends_with(name), "{refusal}");
        }
    }

    #[test]
    fn a_small_file_that_claims_a_huge_picture_is_refused_before_it_is_decoded() {
        let mut file = saved(flag(16, 16), ImageFormat::Jpeg);
        let frame = file.windows(2).position(|bytes| bytes == [0xff, 0xc0]).unwrap();
        file[frame + 5..frame + 9].copy_from_slice(&[0x3e, 0x80, 0x3e, 0x80]);
        assert!(
            reencode(&file)
                .unwrap_err()
                .to_string()
                .starts_with("16000 by 16000 is past the limit")
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(4), ..Default::default() })]

        #[test]
        fn a_file_that_is_cut_short_gives_a_photo_or_a_clear_error(
            format in prop::sample::select(&[ImageFormat::Jpeg, ImageFormat::Png, ImageFormat::WebP][..]),
            cut in any::<prop::sample::Index>(),
        ) {
            let file = saved(flag(24, 16), format);
            match reencode(&file[..cut.index(file.len())]) {
                Ok(encoded) => prop_assert_eq!(opened(&encoded.full).dimensions(), (24, 16)),
                Err(error) => prop_assert!(error.to_string().contains("photo"), "{}", error),
            }
        }
    }
}
