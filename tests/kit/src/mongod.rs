use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::{Process, free_port};

/// A MongoDB server of a test's own, on loopback.
#[derive(Debug)]
pub struct Mongod {
    pub process: Process,
    pub port: u16,
    flags: Vec<String>,
    data: TempDir,
}

impl Mongod {
    pub fn start() -> Self {
        Self::start_in(&std::env::temp_dir(), &[])
    }

    pub fn start_in(folder: &Path, flags: &[&str]) -> Self {
        let flags: Vec<_> = flags.iter().map(ToString::to_string).collect();
        let mut log = String::new();
        // Another test can take the port between choosing it and binding it.
        for _ in 0..3 {
            let (data, port) = (TempDir::new_in(folder).unwrap(), free_port());
            match run(port, &flags, data.path().into()) {
                Ok(process) => return Self { process, port, flags, data },
                Err(said) => log = said,
            }
        }
        panic!("mongod did not start:\n{log}");
    }

    /// Kills it, if it is still running, and starts it on the same port and data.
    pub fn restart(&mut self) {
        self.process.kill();
        self.process = run(self.port, &self.flags, self.data.path().into()).unwrap();
    }

    pub fn url(&self) -> String {
        format!("mongodb://127.0.0.1:{}", self.port)
    }
}

fn run(port: u16, flags: &[String], data: PathBuf) -> Result<Process, String> {
    let process = Process::start(
        Command::new("mongod")
            .args(["--bind_ip", "127.0.0.1", "--port", &port.to_string(), "--nounixsocket"])
            .args(["--wiredTigerCacheSizeGB", "1", "--quiet"])
            .args(flags)
            .args(["--setParameter", "diagnosticDataCollectionEnabled=false", "--dbpath"])
            .arg(data),
    );
    match process.try_line_with("Waiting for connections") {
        Some(_) => Ok(process),
        None => Err(process.stdout() + &process.stderr()),
    }
}
