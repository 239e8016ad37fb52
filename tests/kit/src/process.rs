use std::io::{BufRead, BufReader, Read};
use std::net::TcpListener;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// How long anything is waited for. It is reached only when a test fails.
pub const PATIENCE: Duration = Duration::from_secs(90);

/// Polls until `check` gives something.
#[track_caller]
pub fn eventually<T>(what: &str, mut check: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(value) = check() {
            return value;
        }
        assert!(started.elapsed() < PATIENCE, "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(20));
    }
}

pub fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

/// A child process whose output is gathered. Dropping it is `kill -9`.
#[derive(Debug)]
pub struct Process {
    child: Child,
    stdout: Output,
    stderr: Output,
}

#[derive(Debug)]
struct Output {
    text: Arc<Mutex<String>>,
    reader: JoinHandle<()>,
}

impl Output {
    fn gather(pipe: impl Read + Send + 'static) -> Self {
        let text = Arc::<Mutex<String>>::default();
        let gathered = Arc::clone(&text);
        let reader = thread::spawn(move || {
            for line in BufReader::new(pipe).lines().map_while(Result::ok) {
                *gathered.lock().unwrap() += &(line + "\n");
            }
        });
        Self { text, reader }
    }
}

impl Process {
    pub fn start(command: &mut Command) -> Self {
        Self::start_reading(command, Stdio::null())
    }

    pub fn start_reading(command: &mut Command, input: impl Into<Stdio>) -> Self {
        let piped = command.stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = piped.spawn().unwrap_or_else(|error| {
            panic!("cannot start {:?}, which ./test sets up: {error}", command.get_program())
        });
        let stdout = Output::gather(child.stdout.take().unwrap());
        let stderr = Output::gather(child.stderr.take().unwrap());
        Self { child, stdout, stderr }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// The whole lines printed so far.
    pub fn stdout(&self) -> String {
        self.stdout.text.lock().unwrap().clone()
    }

    pub fn stderr(&self) -> String {
        self.stderr.text.lock().unwrap().clone()
    }

    /// The first line on either output that holds `text`, or `None` if the process ends without one.
    pub fn try_line_with(&self, text: &str) -> Option<String> {
        eventually(&format!("a line with {text:?}"), || {
            let ended = self.has_said_all();
            let all = self.stdout() + &self.stderr();
            let line = all.lines().find(|line| line.contains(text)).map(str::to_owned);
            (ended || line.is_some()).then_some(line)
        })
    }

    #[track_caller]
    pub fn line_with(&self, text: &str) -> String {
        let line = self.try_line_with(text);
        line.unwrap_or_else(|| panic!("it ended without printing {text:?}:\n{}", self.stderr()))
    }

    /// Sends a signal, such as `TERM` or `STOP`.
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    pub fn memory_mib(&self) -> u64 {
        let pages = std::fs::read_to_string(format!("/proc/{}/statm", self.child.id())).unwrap();
        pages.split(' ').nth(1).unwrap().parse::<u64>().unwrap() / 256
    }

    pub fn wait(&mut self) -> ExitStatus {
        eventually("the process to end", || {
            self.child.try_wait().unwrap().filter(|_| self.has_said_all())
        })
    }

    pub fn kill(&mut self) {
        // Both fail only if the process has already been waited for.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }

    fn has_said_all(&self) -> bool {
        self.stdout.reader.is_finished() && self.stderr.reader.is_finished()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}
