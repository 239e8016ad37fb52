//! The `abeam` command: arguments in, and the crates wired together.

mod admin;
mod backup;
mod coast;
mod convert;
mod demo;
mod feed;
mod files;
#[cfg(feature = "viewer")]
mod gallery;
mod inspect;
mod process;
mod race;
mod relay;
#[cfg(feature = "viewer")]
mod render;
#[cfg(feature = "viewer")]
mod scenery;
mod site;
#[cfg(feature = "viewer")]
mod video;
#[cfg(feature = "viewer")]
mod view;
mod watch;

use std::io;
use std::process::ExitCode;

use anyhow::Result;
use clap::builder::FalseyValueParser;
use clap::{Parser, Subcommand};
use tokio::runtime::Runtime;

/// See your friends' boats beside your own, in 3D. Not for navigation.
///
/// With no command, it runs the demo.
#[derive(Debug, Parser)]
#[command(name = "abeam", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,

    /// Contact no outside service
    #[arg(long, global = true, env = "ABEAM_OFFLINE", value_parser = FalseyValueParser::new())]
    offline: bool,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Start a relay with a simulated fleet off Barcelona, and a viewer on it
    Demo(demo::Args),
    /// Run the server
    Relay(relay::Args),
    /// Open the 3D viewer on a relay
    #[cfg(feature = "viewer")]
    View(view::Args),
    /// Send a boat's positions to a relay
    Feed(feed::Args),
    /// Print what happens near a place, as a line of JSON for each change
    Watch(watch::Args),
    /// Show what a track file holds
    Inspect(inspect::Args),
    /// Write a file's tracks as GPX, GeoJSON or CSV
    Convert(convert::Args),
    /// Work out a race from files
    #[command(subcommand)]
    Race(race::Args),
    /// Draw one picture to a PNG file, with no window
    #[cfg(feature = "viewer")]
    Render(render::Args),
    /// Make the film of a track file or a stored trip
    #[cfg(feature = "viewer")]
    Video(video::Args),
    /// Draw the pictures in the manual
    #[cfg(feature = "viewer")]
    Gallery(gallery::Args),
    /// Install a finer shoreline
    #[command(subcommand)]
    Coast(coast::Args),
    /// Moderate buoys and users on a relay
    Admin(admin::Args),
    /// Copy a store to a file, even while a relay is using it
    Backup(backup::Args),
    /// Copy a backup into an empty store of either kind
    Restore(backup::Args),
    /// Run a benchmark
    #[command(subcommand)]
    Bench(abeam_bench::Benchmark),
}

fn main() -> ExitCode {
    let Cli { command, offline } = Cli::parse();
    match run(command.unwrap_or_else(|| Command::Demo(demo::Args::parse_from(["abeam"]))), offline)
    {
        Ok(()) => ExitCode::SUCCESS,
        // Whatever was reading the output, such as `head`, has had enough.
        Err(error) if is_broken_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("abeam: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(command: Command, is_offline: bool) -> Result<()> {
    match &command {
        Command::Relay(args) => process::start_log(args.log_level, args.log_format),
        _ => process::start_log(tracing::Level::WARN, process::LogFormat::Text),
    }
    process::allow_many_files();
    let runtime = Runtime::new()?;
    // A window must be on the main thread, which `block_on` is.
    let outcome = runtime.block_on(async {
        match command {
            Command::Demo(args) => demo::run(args, is_offline).await,
            Command::Relay(args) => relay::run(args, is_offline).await,
            #[cfg(feature = "viewer")]
            Command::View(args) => view::run(args, is_offline),
            Command::Feed(args) => feed::run(args).await,
            Command::Watch(args) => watch::run(args).await,
            Command::Admin(args) => admin::run(args).await,
            Command::Backup(args) => backup::back_up(args).await,
            Command::Restore(args) => backup::restore(args).await,
            Command::Bench(benchmark) => abeam_bench::run(benchmark).await,
            #[cfg(feature = "viewer")]
            Command::Gallery(args) => gallery::run(args).await,
            Command::Coast(args) => coast::run(args, is_offline),
            Command::Convert(args) => convert::run(&args),
            Command::Inspect(args) => inspect::run(&args),
            Command::Race(args) => race::run(args),
            #[cfg(feature = "viewer")]
            Command::Render(args) => render::run(args, is_offline).await,
            #[cfg(feature = "viewer")]
            Command::Video(args) => video::run(args, is_offline).await,
        }
    });
    runtime.shutdown_background();
    outcome
}

fn is_broken_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
