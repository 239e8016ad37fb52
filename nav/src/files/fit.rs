//! FIT, from sports watches and some plotters.

use std::io::{self, BufReader, Read};

use rustyfit::profile::mesgdef::{Course, CoursePoint, Record};
use rustyfit::profile::typedef::{DateTime, MesgNum};
use rustyfit::{Decoder, DecoderError, DecoderEvent, StreamingIterator};

use super::builder::name;
use super::{DocumentBuilder, Path, Point, ReadError, Result};
use crate::{Speed, Time};

/// A smaller time counts from when the device was switched on.
const FIRST_TRUE_TIME: u32 = 0x1000_0000;

struct FitInput<'a>(BufReader<&'a mut dyn Read>);

impl embedded_io::ErrorType for FitInput<'_> {
    type Error = io::Error;
}

impl embedded_io::Read for FitInput<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

pub(crate) fn read(source: &mut dyn Read, builder: &mut DocumentBuilder<'_>) -> Result<()> {
    let (mut decoder, mut track) = (Decoder::new(), Path::default());
    let mut events = decoder.stream(FitInput(BufReader::new(source)));
    while let Some(event) = events.next() {
        match event {
            Ok(DecoderEvent::Message(message)) if message.num == MesgNum::RECORD => {
                let record = Record::from(message);
                let position = builder
                    .position(record.position_lat_degrees(), record.position_long_degrees())?;
                let sog = record
                    .enhanced_speed_scaled()
                    .or(record.speed_scaled())
                    .and_then(Speed::try_from_mps);
                track.points.extend(position.map(|at| Point {
                    time: time(record.timestamp),
                    sog,
                    ..Point::at(at)
                }));
            }
            Ok(DecoderEvent::Message(message)) if message.num == MesgNum::COURSE_POINT => {
                let mark = CoursePoint::from(message);
                let position =
                    builder.position(mark.position_lat_degrees(), mark.position_long_degrees())?;
                builder
                    .document
                    .waypoints
                    .extend(position.map(|at| Point { name: name(&mark.name), ..Point::at(at) }));
            }
            Ok(DecoderEvent::Message(message)) if message.num == MesgNum::COURSE => {
                track.name = name(&Course::from(message).name)
            }
            Ok(_) => {}
            Err(DecoderError::Io { err }) => return Err(err.into()),
            Err(error) if track.points.is_empty() => {
                return Err(ReadError::Malformed(format!("the FIT file is broken: {error}")));
            }
            Err(DecoderError::ChecksumMismatch { .. }) => {
                builder.note("the file's checksum is wrong, so some of it may be damaged");
                break;
            }
            // A watch whose battery runs out leaves a file that just stops.
            Err(_) => {
                builder.skip("end of the file, which is cut short or damaged");
                break;
            }
        }
    }
    builder.document.tracks.extend(Some(track).filter(|track| !track.points.is_empty()));
    Ok(())
}

fn time(stamp: DateTime) -> Option<Time> {
    stamp
        .unix_timestamp()
        .filter(|_| stamp.0 >= FIRST_TRUE_TIME)
        .map(|seconds| Time::from_unix_ms(1000 * seconds))
}
