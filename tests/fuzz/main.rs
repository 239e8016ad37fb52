//! No input may make a parser panic, hang or take much memory. `run`, beside this, drives it.

#![no_main]

use std::sync::LazyLock;

use abeam_nav::coast::{Pack, TileId};
use abeam_nav::files::{self, Format};
use abeam_nav::instruments::{Dialect, InstrumentDecoder};
use abeam_nav::plausibility::without_spikes;
use abeam_protocol::stream::{Frame, Replica, Uplink};

static TARGET: LazyLock<fn(&[u8])> =
    LazyLock::new(|| match std::env::var("ABEAM_FUZZ").unwrap_or_default().as_str() {
        "frames" => frames,
        "files" => track_file,
        "instruments" => instruments,
        "phones" => abeam_relay::bench::read_as_phones,
        "coast" => coast,
        _ => {
            eprintln!("the targets are frames, files, instruments, phones and coast");
            std::process::exit(2)
        }
    });

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET(bytes));

/// MessagePack never uses the byte 0xc1, so it parts one frame from the next.
fn frames(bytes: &[u8]) {
    let mut replica = Replica::default();
    for frame in bytes.split(|&it| it == 0xc1).filter_map(|it| Frame::decode(it).ok()) {
        let _ = replica.apply(&frame);
    }
    if let Ok(message) = Uplink::decode(bytes) {
        assert!(Uplink::decode(&message.encode()).is_ok(), "{message:?} cannot be read back");
        if let Uplink::Fixes(batch) = message {
            without_spikes(batch.reports.iter().filter_map(|it| it.fix().ok()));
        }
    }
}

/// What was read can also be written, and read again.
fn track_file(bytes: &[u8]) {
    let Some(fixes) = files::read(bytes).ok().and_then(|mut it| it.fixes().ok()) else { return };
    let mut gpx = Vec::new();
    let written = Format::Gpx.writer(&mut gpx).and_then(|mut file| {
        file.begin_track("")?;
        fixes.iter().try_for_each(|&fix| file.point(&fix.into()))?;
        file.finish()
    });
    assert!(written.is_ok() && files::read(&*gpx).is_ok());
    without_spikes(fixes);
}

/// Each line is also tried with a right checksum, which a fuzzer would hardly find.
fn instruments(bytes: &[u8]) {
    for dialect in [Dialect::Nmea, Dialect::Gpsd, Dialect::SignalK] {
        let mut listener = InstrumentDecoder::new(dialect);
        for line in String::from_utf8_lossy(bytes).lines() {
            let body = line.split('*').next().unwrap_or_default();
            let sum = body.bytes().skip(1).fold(0, |sum, it| sum ^ it);
            listener.hear(line);
            listener.hear(&format!("{body}*{sum:02X}"));
        }
        listener.flush();
    }
}

fn coast(bytes: &[u8]) {
    let tile = TileId { degrees: 1, column: 182, row: 131 };
    let _ = tile.land(bytes);
    let _ = Pack::open(bytes.to_vec()).and_then(|pack| pack.tile(tile));
}
