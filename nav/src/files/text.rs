//! From the bytes that a program saved to UTF-8.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// Enough to hold an XML declaration.
const HEAD_BYTES: u64 = 256;

pub fn decode(mut source: impl Read) -> io::Result<impl BufRead> {
    let mut head = Vec::new();
    source.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
    let decoder = DecodeReaderBytesBuilder::new()
        .encoding(Some(encoding_of(&head)))
        .bom_override(true)
        .strip_bom(true)
        .build(Cursor::new(head).chain(source));
    Ok(BufReader::new(decoder))
}

fn encoding_of(head: &[u8]) -> &'static Encoding {
    match head {
        [1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, ..] => UTF_16BE,
        // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
        _ => declared_encoding(head).filter(|found| found.is_ascii_compatible()).unwrap_or(UTF_8),
    }
}

fn declared_encoding(head: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(head);
    let (declaration, _) = head.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let (_, value) = declaration.split_once("encoding")?;
    Encoding::for_label(value.split(['"', '\'']).nth(1)?.as_bytes())
}
