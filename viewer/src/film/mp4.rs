//! H.264 frames into an MP4 file that has its index at the front.

use std::num::NonZeroU32;

use shiguredo_mp4::TrackKind;
use shiguredo_mp4::bitstream::h264::{
    H264SampleEntryConfig, LengthSize, annexb_to_length_prefixed, build_avc1_box_from_annexb,
};
use shiguredo_mp4::boxes::SampleEntry;
use shiguredo_mp4::mux::{
    Mp4FileMuxer, Mp4FileMuxerOptions, Sample, estimate_maximum_moov_box_size,
};

use super::FRAMES_A_SECOND;
use super::error::{Result, encoder_error};

const TICKS_A_FRAME: u32 = 512;
const TICKS_A_SECOND: NonZeroU32 =
    NonZeroU32::new(TICKS_A_FRAME * FRAMES_A_SECOND).expect("a film has frames");

/// The file is its head, and then each frame as [`Muxer::add`] gives it.
pub(super) struct Muxer {
    muxer: Mp4FileMuxer,
    /// The head has room for the index, and so never changes its length.
    head: Vec<u8>,
    length: u64,
}

impl Muxer {
    pub(super) fn new(frames: u32) -> Result<Self> {
        let reserved_moov_box_size = 1024 + estimate_maximum_moov_box_size(&[frames as usize]);
        let muxer = Mp4FileMuxer::with_options(Mp4FileMuxerOptions {
            reserved_moov_box_size,
            ..Default::default()
        });
        let muxer = muxer.map_err(encoder_error)?;
        let head = muxer.initial_boxes_bytes().to_vec();
        Ok(Self { muxer, length: head.len() as u64, head })
    }

    /// Returns the bytes to append for a frame in Annex B form. The first frame has the stream's
    /// parameters with it.
    pub(super) fn add(&mut self, frame: &[u8], is_key: bool) -> Result<Vec<u8>> {
        let length_size = LengthSize::FourBytes;
        let describe = || {
            build_avc1_box_from_annexb(frame, &H264SampleEntryConfig { length_size })
                .map(SampleEntry::Avc1)
        };
        let bytes = annexb_to_length_prefixed(frame, length_size).map_err(encoder_error)?;
        let sample = Sample {
            track_kind: TrackKind::Video,
            sample_entry: (self.length == self.head.len() as u64)
                .then(describe)
                .transpose()
                .map_err(encoder_error)?,
            keyframe: is_key,
            timescale: TICKS_A_SECOND,
            duration: TICKS_A_FRAME,
            composition_time_offset: None,
            data_offset: self.length,
            data_size: bytes.len(),
        };
        self.muxer.append_sample(&sample).map_err(encoder_error)?;
        self.length += bytes.len() as u64;
        Ok(bytes)
    }

    /// Returns the head of the file, with the index in it.
    pub(super) fn finish(mut self) -> Result<Vec<u8>> {
        for (offset, bytes) in
            self.muxer.finalize().map_err(encoder_error)?.offset_and_bytes_pairs()
        {
            let room = self.head.get_mut(offset as usize..offset as usize + bytes.len());
            room.ok_or_else(|| encoder_error("its index does not fit at the front"))?
                .copy_from_slice(bytes);
        }
        Ok(self.head)
    }
}
