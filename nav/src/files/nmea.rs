//! A log of NMEA 0183: the boat's own track, and the vessels that it heard.

use std::collections::BTreeMap;
use std::io::BufRead;

use super::{DocumentBuilder, Path, Point, Result, VesselTrack};
use crate::Time;
use crate::instruments::{Dialect, InstrumentDecoder, LineSplitter, Observation, TimeKnown};

/// What has been read of an NMEA log so far.
#[derive(Default)]
struct NmeaLog {
    /// Each vessel's track, by MMSI. The boat's own track has no MMSI.
    paths: BTreeMap<Option<u32>, Path>,
    /// The points that came before any date, as their path and their index in it.
    undated: Vec<(Option<u32>, usize)>,
    last_undated: Option<Time>,
}

pub(crate) fn read(source: &mut dyn BufRead, builder: &mut DocumentBuilder<'_>) -> Result<()> {
    let (mut decoder, mut lines, mut log) =
        (InstrumentDecoder::new(Dialect::Nmea), LineSplitter::default(), NmeaLog::default());
    loop {
        let bytes = source.fill_buf()?;
        let length = bytes.len();
        for line in
            if length == 0 { lines.finish().into_iter().collect() } else { lines.push(bytes) }
        {
            decoder
                .hear(&line)
                .into_iter()
                .try_for_each(|observation| log.add(observation, builder))?;
        }
        if length == 0 {
            break;
        }
        source.consume(length);
    }
    decoder.flush().into_iter().try_for_each(|observation| log.add(observation, builder))?;
    log.date_the_first_points(|| builder.first_day()?.midnight_utc());

    let document = &mut builder.document;
    document.skipped.append(&mut decoder.skipped);
    document.tracks.extend(log.paths.remove(&None));
    document.traffic.extend(
        log.paths.into_iter().filter_map(|(mmsi, path)| Some(VesselTrack { mmsi: mmsi?, path })),
    );
    Ok(())
}

impl NmeaLog {
    fn add(&mut self, observation: Observation, builder: &mut DocumentBuilder<'_>) -> Result<()> {
        builder.count()?;
        let (mmsi, name, fix, dating) = match observation {
            Observation::Fix(fix, dating) => (None, None, Some(fix), dating),
            Observation::Vessel(vessel, dating) => {
                (Some(vessel.mmsi), vessel.name, vessel.fix, dating)
            }
        };
        let path = self.paths.entry(mmsi).or_default();
        path.name = name.or(path.name.take());
        let Some(fix) = fix else { return Ok(()) };
        // A transponder that spoke before the GPS did is the boat's only position if there is no GPS.
        if mmsi.is_none()
            && dating == TimeKnown::Dated
            && matches!(path.points[..], [Point { time: None, .. }])
        {
            path.points.clear();
            builder.skip("position with no time, before the first that has one");
        }
        path.points.push(Point {
            time: Some(fix.time).filter(|_| dating != TimeKnown::Untimed),
            ..fix.into()
        });
        match (dating, self.last_undated) {
            (TimeKnown::TimeOfDay, _) => {
                self.undated.push((mmsi, path.points.len() - 1));
                self.last_undated = Some(fix.time);
            }
            (TimeKnown::Dated, Some(last)) => {
                let dated = fix.time.nearest_with_time_of_day(last.millisecond_of_day());
                self.date_the_first_points(|| Some(dated.plus_ms(-last.unix_ms())));
            }
            _ => {}
        }
        Ok(())
    }

    /// `midnight` gives the start of the log's first day.
    fn date_the_first_points(&mut self, mut midnight: impl FnMut() -> Option<Time>) {
        self.last_undated = None;
        for (mmsi, index) in self.undated.drain(..) {
            if let Some(point) =
                self.paths.get_mut(&mmsi).and_then(|path| path.points.get_mut(index))
            {
                point.time = midnight()
                    .zip(point.time)
                    .map(|(midnight, time)| midnight.plus_ms(time.unix_ms()));
            }
        }
    }
}
