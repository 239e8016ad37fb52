//! The process that is measured: a relay, or the floor.

use std::io::{BufRead, BufReader};
use std::net::SocketAddr;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result};

/// `/proc` counts CPU time in these, on every Linux.
const TICKS_A_SECOND: f64 = 100.0;

/// A server's process, which is killed when this is dropped.
#[derive(Debug)]
pub(crate) struct Server {
    child: Child,
    pub address: SocketAddr,
}

impl Server {
    /// Runs this same program, and waits for it to log its address.
    pub(crate) fn start(arguments: &[&str], store: &str) -> Result<Self> {
        let mut command = Command::new(std::env::current_exe()?);
        for (name, _) in std::env::vars_os()
            .filter(|variable| variable.0.to_string_lossy().starts_with("ABEAM_"))
        {
            command.env_remove(name);
        }
        command
            .args(arguments)
            .env("ABEAM_STORE", store)
            .env("ABEAM_OFFLINE", "1")
            .env("ABEAM_LOG_FORMAT", "json");
        let mut child = command.stderr(Stdio::piped()).spawn()?;
        let mut log =
            BufReader::new(child.stderr.take().context("no log")?).lines().map_while(Result::ok);
        let mut said = String::new();
        let address = log.find_map(|line| {
            said += &line;
            serde_json::from_str::<serde_json::Value>(&line).ok()?["address"].as_str()?.parse().ok()
        });
        std::thread::spawn(|| log.for_each(|line| eprintln!("  {line}")));
        Ok(Self { address: address.with_context(|| format!("it did not start: {said}"))?, child })
    }

    fn read(&self, file: &str) -> Result<String> {
        std::fs::read_to_string(format!("/proc/{}/{file}", self.child.id()))
            .context("this benchmark needs Linux's /proc")
    }

    /// The CPU seconds that the server has used, in the program and in the kernel for it.
    pub(crate) fn cpu_s(&self) -> Result<f64> {
        let stat = self.read("stat")?;
        let times = stat.rsplit(") ").next().unwrap_or_default().split(' ').skip(11).take(2);
        Ok(times.map(str::parse::<f64>).sum::<Result<f64, _>>()? / TICKS_A_SECOND)
    }

    /// The server's resident memory.
    pub(crate) fn memory_kib(&self) -> Result<f64> {
        let status = self.read("status")?;
        let line =
            status.lines().find_map(|line| line.strip_prefix("VmRSS:")).context("it has ended")?;
        Ok(line.trim_end_matches("kB").trim().parse()?)
    }

    pub(crate) async fn metric(&self, name: &str) -> Result<u64> {
        let text = reqwest::get(format!("http://{}/metrics", self.address)).await?.text().await?;
        let value = text
            .lines()
            .find_map(|line| line.strip_prefix("abeam_")?.strip_prefix(name)?.strip_prefix(' '));
        Ok(value.with_context(|| format!("no metric {name}"))?.parse()?)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // Both fail only if it has already been waited for.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
