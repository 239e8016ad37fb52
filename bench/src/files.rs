//! That reading a track file takes time in proportion to its size.

use std::io::Write;
use std::time::Instant;

use abeam_nav::Time;
use abeam_nav::files::{self, Format};
use anyhow::{Result, ensure};

use super::circling_fixes;

const MOST_RATIO: f64 = 12.0;
const ROUNDS: usize = 5;
const START_MS: i64 = 1_780_000_000_000;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// How many points the smaller file has
    #[arg(long, default_value = "50000", value_parser = clap::value_parser!(u32).range(1..=500_000))]
    points: u32,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let (counts, mut worst) = ([args.points as usize, 10 * args.points as usize], 0f64);
    println!("Quickest of {ROUNDS} readings of {} and {} points", counts[0], counts[1]);
    for kind in ["gpx", "geojson", "csv", "kml", "nmea"] {
        let files = [file(kind, counts[0])?, file(kind, counts[1])?];
        let mut seconds = [f64::INFINITY; 2];
        for side in (0..2 * ROUNDS).map(|turn| turn % 2) {
            let started = Instant::now();
            let document = files::read(&files[side][..])?;
            seconds[side] = seconds[side].min(started.elapsed().as_secs_f64());
            ensure!(
                document.tracks.iter().map(|track| track.points.len()).eq([counts[side]]),
                "{kind} was misread"
            );
        }
        let (ratio, megabytes) = (seconds[1] / seconds[0], files[1].len() as f64 / 1e6);
        println!(
            "{kind:8} {:.3} s and {:.3} s for {megabytes:.0} MB, ratio {ratio:.1}",
            seconds[0], seconds[1]
        );
        worst = worst.max(ratio);
    }
    ensure!(worst <= MOST_RATIO, "a ratio is above the target of {MOST_RATIO}");
    Ok(())
}

fn file(kind: &str, count: usize) -> Result<Vec<u8>> {
    let (mut file, fixes) = (Vec::new(), || circling_fixes(Time::from_unix_ms(START_MS), count));
    match kind {
        "kml" => {
            write!(file, "<kml><Placemark><gx:Track>")?;
            fixes().try_for_each(|fix| writeln!(file, "<when>{}</when>", fix.time))?;
            fixes().try_for_each(|fix| {
                writeln!(
                    file,
                    "<gx:coord>{} {} 0</gx:coord>",
                    fix.position.lon(),
                    fix.position.lat()
                )
            })?;
            write!(file, "</gx:Track></Placemark></kml>")?;
        }
        "nmea" => {
            let packed = |degrees: f64| 100.0 * degrees.trunc() + 60.0 * degrees.fract();
            for fix in fixes() {
                let (t, [lat, lon]) =
                    (fix.time.to_string(), [fix.position.lat(), fix.position.lon()].map(packed));
                let (clock, date) =
                    (t[11..19].replace(':', ""), [&t[8..10], &t[5..7], &t[2..4]].concat());
                writeln!(
                    file,
                    "$GPRMC,{clock},A,{lat:.4},N,{lon:010.4},E,6.0,90.0,{date},,\n$HCHDM,88.0,M\n$WIMWV,40,R,15,N,A"
                )?;
            }
        }
        _ => {
            let mut writer = kind.parse::<Format>()?.writer(&mut file)?;
            writer.begin_track("Bench")?;
            fixes().try_for_each(|fix| writer.point(&fix.into()))?;
            writer.finish()?;
        }
    }
    Ok(file)
}
