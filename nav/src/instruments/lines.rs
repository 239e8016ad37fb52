/// The longest line that is kept whole, which holds any of gpsd's. NMEA's are 82 characters.
pub const MOST_LINE_BYTES: usize = 16 << 10;

/// Cuts a stream of bytes into lines, at CR or LF. A line past the limit is cut short.
#[derive(Debug, Default)]
pub struct LineSplitter {
    partial: Vec<u8>,
}

impl LineSplitter {
    /// The lines that these bytes complete, without the empty ones.
    pub fn push(&mut self, bytes: &[u8]) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, piece) in bytes.split(|byte| b"\r\n".contains(byte)).enumerate() {
            if index > 0 {
                lines.extend(self.finish());
            }
            let room = MOST_LINE_BYTES - self.partial.len();
            self.partial.extend_from_slice(&piece[..piece.len().min(room)]);
        }
        lines
    }

    /// The last line, if it had no end.
    pub fn finish(&mut self) -> Option<String> {
        let line =
            (!self.partial.is_empty()).then(|| String::from_utf8_lossy(&self.partial).into_owned());
        self.partial.clear();
        line
    }
}
