use std::process::Command;

use tempfile::TempDir;

use crate::{Process, free_port};

/// A MongoDB server of a test's own, on loopback.
#[derive(Debug)]
pub struct Mongod {
    pub process: Process,
    port: u16,
    _data: TempDir,
}

impl Mongod {
    pub fn start() -> Self {
        let mut log = String::new();
        // Another test can take the port between choosing it and binding it.
        for _ in 0..3 {
            let (data, port) = (TempDir::new().unwrap(), free_port());
            let process = Process::start(
                Command::new("mongod")
                    .args(["--bind_ip", "127.0.0.1", "--port", &port.to_string(), "--nounixsocket"])
                    .args(["--wiredTigerCacheSizeGB", "1", "--quiet"])
                    .args(["--setParameter", "diagnosticDataCollectionEnabled=false", "--dbpath"])
                    .arg(data.path()),
            );
            if process.try_line_with("Waiting for connections").is_some() {
                return Self { process, port, _data: data };
            }
            log = process.stdout() + &process.stderr();
        }
        panic!("mongod did not start:\n{log}");
    }

    pub fn url(&self) -> String {
        format!("mongodb://127.0.0.1:{}", self.port)
    }
}
