//! A file that the user has chosen or dropped.

use abeam_protocol::limits;

#[derive(Debug, Clone)]
pub(crate) struct UserFile {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl UserFile {
    /// The extensions of the pictures that can be read.
    pub(crate) const PICTURES: &[&str] = &["jpg", "jpeg", "png", "webp"];
    /// Refuses a file that is larger than a track may be, as the relay takes nothing larger.
    pub(super) fn check_size(name: &str, bytes: u64) -> Result<(), String> {
        let too_large = || {
            format!(
                "{name} is over {} MB, which is the most that can be sent.",
                limits::TRACK_FILE_BYTES >> 20
            )
        };
        (bytes <= limits::TRACK_FILE_BYTES as u64).then_some(()).ok_or_else(too_large)
    }
}
