//! What wakes, crowds and quality cost, each against a picture without them.

use std::io::Cursor;
use std::time::Instant;

use abeam_nav::coast::Pack;
use abeam_viewer::{Backdrop, CameraMode, Effects, Quality, Still};
use anyhow::{Result, ensure};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = picture_size)]
    size: [u32; 2],

    /// How many frames of each picture are timed
    #[arg(long, value_name = "N", default_value = "12", value_parser = clap::value_parser!(u16).range(1..))]
    frames: u16,
}

/// Reads `--size`, for this benchmark and for the commands that draw.
pub fn picture_size(text: &str) -> Result<[u32; 2], String> {
    let most = Still::MOST_PIXELS_A_SIDE;
    let side = |text: &str| text.parse().ok().filter(|side| (1..=most).contains(side));
    let sides = text.split_once(['x', 'X']).and_then(|(w, h)| Some([side(w)?, side(h)?]));
    sides.ok_or(format!("expected WIDTHxHEIGHT, each from 1 to {most}"))
}

pub(crate) async fn run(args: Args) -> Result<()> {
    let mut open_sea = Still::new("40,5".parse()?, "2026-06-21T11:00:00Z".parse()?);
    open_sea.size = args.size;
    let with = |boats, buoys, quality| {
        let mut still = open_sea.clone();
        (still.simulated_boats, still.simulated_buoys, still.quality) = (boats, buoys, quality);
        still
    };
    let mut coastal = with(35, 0, Quality::Medium);
    (coastal.at, coastal.coast) = ("41.36,2.24".parse()?, Some(Pack::shipped()?.into()));
    let mut room = Cursor::new(Vec::new());
    image::RgbImage::from_fn(960, 540, |x, y| [x as u8, y as u8, (x ^ y) as u8].into())
        .write_to(&mut room, image::ImageFormat::Png)?;
    let room = Backdrop::read(room.get_ref())?;
    let table = |effects| {
        let mut still = with(12, 0, Quality::Medium);
        (still.backdrop, still.effects) = (Some(room.clone()), effects);
        still
    };
    let cases = [
        ("empty sea", with(0, 0, Quality::Medium), true),
        ("35 boats, no wakes", with(35, 0, Quality::Medium), false),
        ("35 boats", with(35, 0, Quality::Medium), true),
        ("1,000 boats, 10,000 buoys", with(1000, 10_000, Quality::Medium), true),
        ("3,000 boats, 30,000 buoys", with(3000, 30_000, Quality::Medium), true),
        ("35 boats, low", with(35, 0, Quality::Low), true),
        ("35 boats, high", with(35, 0, Quality::High), true),
        ("35 boats off a coast", coastal, true),
        ("a table, no effects", table(Effects::NONE), true),
        ("a table", table(Effects::ALL), true),
    ];
    let mut runs = Vec::new();
    for (name, still, has_wakes) in cases {
        let mut rehearsal = still.prepare(has_wakes).await?;
        // The first frame compiles the shaders.
        runs.push((name, rehearsal.frame()?, rehearsal, Vec::new()));
    }
    // In turns, so that whatever else the machine does falls on all alike.
    for _ in 0..args.frames {
        for (_, _, rehearsal, times_ms) in &mut runs {
            let start = Instant::now();
            rehearsal.frame()?;
            times_ms.push(1000.0 * start.elapsed().as_secs_f64());
        }
    }
    println!(
        "Quickest of {} frames at {}x{}, medium unless named",
        args.frames, args.size[0], args.size[1]
    );
    let mut costs_ms = Vec::new();
    for (name, tally, _, times_ms) in &runs {
        // Whatever else runs can only slow a frame.
        let least_ms = times_ms.iter().copied().fold(f64::INFINITY, f64::min);
        println!(
            "{name:26} {least_ms:7.1} ms {:4} draw calls {:8} triangles",
            tally.draw_calls, tally.triangles
        );
        costs_ms.push(least_ms);
    }

    let mut sea_triangles = 0;
    for camera in [CameraMode::Orbit, CameraMode::Overhead, CameraMode::Helm, CameraMode::Masthead]
    {
        let mut still = with(1, 0, Quality::Medium);
        (still.camera, still.size, still.heading) =
            (camera, [210, 90], abeam_nav::Bearing::from_degrees(45.0));
        sea_triangles = sea_triangles.max(still.prepare(true).await?.frame()?.sea_triangles);
    }
    let verdicts = [
        ("with wakes over without", costs_ms[2] / costs_ms[1], 1.15),
        ("crowd over empty sea", costs_ms[3] / costs_ms[0], 2.0),
        (
            "draw calls, tripled crowd",
            f64::from(runs[4].1.draw_calls) / f64::from(runs[3].1.draw_calls),
            1.0,
        ),
        ("low over high", costs_ms[5] / costs_ms[6], 1.0 / 3.0),
        ("table's effects over none", costs_ms[9] / costs_ms[8], 1.25),
        ("sea's thousand triangles", f64::from(sea_triangles) / 1000.0, 300.0),
    ];
    println!();
    verdicts
        .iter()
        .for_each(|(name, value, most)| println!("{name:26} {value:7.2}  at most {most:.2}"));
    ensure!(verdicts.iter().all(|(_, value, most)| value <= most), "a target was missed");
    Ok(())
}
