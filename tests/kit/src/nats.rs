use std::process::Command;

use crate::Process;

/// A NATS server of a test's own, on loopback. It wants a password.
#[derive(Debug)]
pub struct Nats {
    pub process: Process,
    port: String,
}

impl Nats {
    pub fn start() -> Self {
        Self::on("-1")
    }

    pub fn restart(&mut self) {
        self.process.kill();
        *self = Self::on(&self.port);
    }

    fn on(port: &str) -> Self {
        let flags = ["--addr", "127.0.0.1", "--port", port, "--user", "abeam", "--pass", "a+b@c"];
        let process = Process::start(Command::new("nats-server").args(flags));
        let port = process
            .line_with("Listening for client connections")
            .rsplit(':')
            .next()
            .unwrap()
            .into();
        Self { process, port }
    }

    pub fn url(&self) -> String {
        format!("nats://abeam:a+b%40c@127.0.0.1:{}", self.port)
    }
}
