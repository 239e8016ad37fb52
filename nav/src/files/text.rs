//! From the bytes that a program saved to UTF-8.

use std::io::{self, Cursor, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::{DocumentBuilder, Hint};

/// How much of a file its encoding is judged by.
const HEAD_BYTES: u64 = 256 << 10;

/// A file's text as valid UTF-8. A byte that is not valid is read as Windows-1252, where such
/// strays come from.
pub(crate) struct Decoded<'a> {
    source: Box<dyn Read + 'a>,
    /// The start of a character whose end has not come.
    partial: Vec<u8>,
    ready: Cursor<Vec<u8>>,
    strays: usize,
}

pub(crate) fn decode<'a>(
    source: &'a mut dyn Read,
    builder: &mut DocumentBuilder<'_>,
) -> io::Result<Decoded<'a>> {
    let (head, whole) = super::peek(source, HEAD_BYTES)?;
    let stated = Encoding::for_bom(&head)
        .map(|(encoding, _)| encoding)
        .or(builder.options.encoding.map(|page| page.0));
    let encoding = stated.or_else(|| evident(&head)).unwrap_or_else(|| {
        let guess = guess(&head);
        builder.note(format!(
            "the text is not Unicode, and is read as {}; {} names another",
            guess.name(),
            builder.word(Hint::Encoding)
        ));
        guess
    });
    let mut decoder = DecodeReaderBytesBuilder::new();
    decoder
        .encoding(Some(encoding).filter(|&encoding| encoding != UTF_8))
        .utf8_passthru(true)
        .bom_override(true)
        .strip_bom(true);
    Ok(Decoded {
        source: Box::new(decoder.build(whole)),
        partial: Vec::new(),
        ready: Cursor::default(),
        strays: 0,
    })
}

fn evident(head: &[u8]) -> Option<&'static Encoding> {
    let (mut wide, mut invalid) = (0, 0);
    for chunk in head.utf8_chunks() {
        wide += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    // The head can end in the middle of a character.
    let is_utf8 = wide >= invalid
        || std::str::from_utf8(head)
            .is_err_and(|error| error.error_len().is_none() && head.len() as u64 == HEAD_BYTES);
    match head {
        [1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, ..] => Some(UTF_16BE),
        // An editor that saves as UTF-8 leaves the old declaration, and other text is never valid UTF-8.
        _ if wide > 0 && invalid == 0 => Some(UTF_8),
        _ => declared(head)
            .filter(|encoding| encoding.is_ascii_compatible() && *encoding != UTF_8)
            .or(is_utf8.then_some(UTF_8)),
    }
}

fn declared(head: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&head[..head.len().min(256)]);
    let (declaration, _) = head.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let (_, value) = declaration.split_once("encoding")?;
    value.split(['"', '\'']).nth(1)?.parse().ok().map(|page: super::CodePage| page.0)
}

fn guess(head: &[u8]) -> &'static Encoding {
    // A few odd bytes among Latin letters are too little to go on, and are nearly always Western.
    if !head.windows(3).any(|run| !run[0].is_ascii() && !run[1..].is_ascii()) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(head, false);
    detector.guess(None, Utf8Detection::Deny)
}

impl Decoded<'_> {
    pub(crate) fn report(&self, builder: &mut DocumentBuilder<'_>) {
        if self.strays > 0 {
            builder.note(format!(
                "{} bytes are not UTF-8, and are read as windows-1252; {} names another",
                self.strays,
                builder.word(Hint::Encoding)
            ));
        }
    }

    /// Decodes more of the file, and returns false at its end.
    fn refill(&mut self) -> io::Result<bool> {
        let mut bytes = std::mem::take(&mut self.partial);
        let is_last = self.source.by_ref().take(64 << 10).read_to_end(&mut bytes)? == 0;
        let (mut text, mut chunks) =
            (Vec::with_capacity(bytes.len()), bytes.utf8_chunks().peekable());
        while let Some(chunk) = chunks.next() {
            text.extend_from_slice(chunk.valid().as_bytes());
            if chunks.peek().is_none() && !is_last {
                self.partial = chunk.invalid().to_vec();
            } else {
                self.strays += chunk.invalid().len();
                text.extend_from_slice(
                    WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0.as_bytes(),
                );
            }
        }
        self.ready = Cursor::new(text);
        Ok(!bytes.is_empty())
    }
}

impl Read for Decoded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.position() == self.ready.get_ref().len() as u64 && self.refill()? {}
        self.ready.read(buffer)
    }
}
