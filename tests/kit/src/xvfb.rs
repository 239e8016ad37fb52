use std::process::Command;

use tempfile::TempDir;

use crate::Process;

/// An X display of a test's own.
#[derive(Debug)]
pub struct Xvfb {
    _process: Process,
    display: String,
    screen: TempDir,
    size: (u32, u32),
}

impl Xvfb {
    pub fn start(width: u32, height: u32) -> Self {
        let screen = TempDir::new().unwrap();
        let process = Process::start(
            Command::new("Xvfb")
                .args(["-displayfd", "1", "-nolisten", "tcp", "-noreset"])
                .args(["-screen", "0", &format!("{width}x{height}x24"), "-fbdir"])
                .arg(screen.path()),
        );
        let number = crate::eventually("Xvfb", || process.stdout().trim().parse::<u32>().ok());
        Self { _process: process, display: format!(":{number}"), screen, size: (width, height) }
    }

    /// The value for `DISPLAY`.
    pub fn display(&self) -> &str {
        &self.display
    }

    /// Moves the pointer, clicks or types, and returns what `xdotool` printed.
    pub fn xdotool(&self, arguments: &[&str]) -> String {
        let mut xdotool =
            Process::start(Command::new("xdotool").args(arguments).env("DISPLAY", &self.display));
        xdotool.wait();
        xdotool.stdout().trim().to_owned()
    }

    /// The screen's pixels as RGB, row by row.
    pub fn screenshot(&self) -> Vec<u8> {
        // The screen is mapped to an XWD file, which ends with its pixels as BGRX.
        let dump = std::fs::read(self.screen.path().join("Xvfb_screen0")).unwrap();
        let pixels = &dump[dump.len() - 4 * (self.size.0 * self.size.1) as usize..];
        pixels.chunks_exact(4).flat_map(|pixel| [pixel[2], pixel[1], pixel[0]]).collect()
    }
}
