//! The task behind a [`Stream`](crate::Stream): it connects, keeps time, and connects again.

use std::convert::Infallible;
use std::pin::pin;
use std::time::Duration;

use abeam_protocol::stream::{CloseCode, Downlink, Frame, Hello, Ping, Uplink, Watch};
use tokio::sync::mpsc;

use crate::backoff::Backoff;
use crate::platform::{Socket, sleep};
use crate::{Clock, Refusal};

const PING_PERIOD: Duration = Duration::from_secs(5);
/// How long the relay may be silent, which is four unanswered pings. It is also the time allowed to
/// connect, and to send one message.
const SILENCE: Duration = Duration::from_secs(20);
/// The longest wait for the answer to a watch, which allows for a megabyte of snapshot at 25
/// kbit/s.
const LONGEST_WATCH_TIMEOUT: Duration = Duration::from_secs(320);

/// What a [`Stream`](crate::Stream) asks of its connection's task.
#[derive(Debug)]
pub(crate) enum Command {
    Watch(Watch),
    /// A message, which is dropped if there is no connection.
    Send(Uplink),
    Reconnect(String),
}

/// What the connection's task tells its [`Stream`](crate::Stream).
#[derive(Debug)]
pub(crate) enum ConnectionEvent {
    Frame(Vec<Downlink>),
    Lost { reason: String, retry_in: Duration },
    Refused(Refusal),
}

/// Why a connection ended.
#[derive(Debug)]
pub(crate) enum Disconnect {
    Temporary(String),
    Final(Refusal),
}

impl Disconnect {
    pub(crate) fn temporary(reason: impl ToString) -> Self {
        Self::Temporary(reason.to_string())
    }

    pub(crate) fn closed(code: CloseCode, reason: &str) -> Self {
        if code.is_final() {
            Self::Final(Refusal { code: Some(code), reason: reason.into() })
        } else {
            Self::temporary(reason)
        }
    }

    /// An HTTP reply came in place of a WebSocket.
    #[cfg(not(target_arch = "wasm32"))]
    pub(crate) fn answered(status: u16) -> Self {
        if matches!(status, 408 | 429 | 500..) {
            return Self::Temporary(format!("the server answered {status}"));
        }
        let reason = format!("no Abeam relay is at this URL: the server answered {status}");
        Self::Final(Refusal { code: None, reason })
    }
}

/// The task that keeps one stream connected.
pub(crate) struct Connection {
    pub url: String,
    pub hello: Hello,
    pub clock: Clock,
    pub commands: mpsc::UnboundedReceiver<Command>,
    pub news: mpsc::Sender<ConnectionEvent>,
    /// The latest watch, which is sent again on each new connection.
    pub watch: Option<Watch>,
    /// While a watch is unanswered, how long that may take. The answer can be a very large frame.
    pub watch_timeout: Option<Duration>,
}

impl Connection {
    /// Runs until the relay refuses for good, or the stream is dropped.
    pub(crate) async fn run(mut self) {
        let news = self.news.clone();
        let mut backoff = Backoff::new(fastrand::Rng::new());
        let connecting = async {
            loop {
                let began_s = self.clock.local_s();
                let Err(disconnect) = self.run_once().await;
                // Only an attempt that lasted counts as a success, or one that fails at once would spin.
                if self.clock.local_s() - began_s > PING_PERIOD.as_secs_f64() {
                    backoff.reset();
                }
                let reason = match disconnect {
                    Disconnect::Temporary(reason) => reason,
                    Disconnect::Final(refusal) => {
                        return self.emit(ConnectionEvent::Refused(refusal)).await;
                    }
                };
                let retry_in = backoff.next_wait();
                self.emit(ConnectionEvent::Lost { reason, retry_in }).await;
                sleep(retry_in).await;
            }
        };
        tokio::select! {
            () = connecting => {}
            () = news.closed() => {}
        }
    }

    async fn connect(&mut self) -> Result<Socket, Disconnect> {
        let mut socket = Socket::connect(&self.url).await?;
        let sent_s = self.clock.local_s();
        socket.send(Uplink::Hello(self.hello.clone()).encode()).await?;
        let frame = Frame::decode(&socket.receive().await?).map_err(Disconnect::temporary)?;
        let Some(Downlink::Welcome(welcome)) = frame.first() else {
            return Err(Disconnect::temporary("the relay sent no welcome"));
        };
        self.clock.observe(sent_s, welcome.time);

        // Of what was meant for the last connection, only the watch still holds.
        while let Ok(command) = self.commands.try_recv() {
            if let Command::Watch(watch) = command {
                self.watch = Some(watch);
            }
        }
        if let Some(watch) = &self.watch {
            self.watch_timeout.get_or_insert(SILENCE);
            socket.send(Uplink::Watch(watch.clone()).encode()).await?;
        }
        self.emit(ConnectionEvent::Frame(frame)).await;
        Ok(socket)
    }

    async fn run_once(&mut self) -> Result<Infallible, Disconnect> {
        let mut socket = in_time(self.connect()).await?;
        let mut ping_due = pin!(sleep(Duration::ZERO));
        let mut unanswered = Duration::ZERO;
        loop {
            let outgoing = tokio::select! {
                bytes = socket.receive() => {
                    unanswered = Duration::ZERO;
                    self.take_frame(&bytes?).await?;
                    continue;
                }
                Some(command) = self.commands.recv() => match command {
                    Command::Watch(watch) => Uplink::Watch(self.watch.insert(watch).clone()),
                    Command::Send(message) => message,
                    Command::Reconnect(reason) => return Err(Disconnect::Temporary(reason)),
                },
                () = &mut ping_due => {
                    if unanswered >= self.watch_timeout.unwrap_or(SILENCE) {
                        let doubled = |timeout: Duration| (2 * timeout).min(LONGEST_WATCH_TIMEOUT);
                        self.watch_timeout = self.watch_timeout.map(doubled);
                        return Err(Disconnect::temporary("the relay stopped answering"));
                    }
                    unanswered += PING_PERIOD;
                    ping_due.set(sleep(PING_PERIOD));
                    Uplink::Ping(Ping::new((self.clock.local_s() * 1e6) as u64))
                }
            };
            if matches!(outgoing, Uplink::Watch(_)) {
                self.watch_timeout.get_or_insert(SILENCE);
            }
            in_time(socket.send(outgoing.encode())).await?;
        }
    }

    async fn take_frame(&mut self, bytes: &[u8]) -> Result<(), Disconnect> {
        let frame = Frame::decode(bytes).map_err(Disconnect::temporary)?;
        for message in &frame {
            match message {
                Downlink::Pong(pong) => self.clock.observe(pong.nonce as f64 / 1e6, pong.time),
                Downlink::Watching | Downlink::Fault(_) => self.watch_timeout = None,
                _ => {}
            }
        }
        self.emit(ConnectionEvent::Frame(frame)).await;
        Ok(())
    }

    /// Waits for a reader that is slow. The relay then sees a slow viewer, and catches it up later.
    async fn emit(&self, news: ConnectionEvent) {
        let _ = self.news.send(news).await;
    }
}

async fn in_time<T>(work: impl Future<Output = Result<T, Disconnect>>) -> Result<T, Disconnect> {
    tokio::select! {
        outcome = work => outcome,
        () = sleep(SILENCE) => Err(Disconnect::temporary("the relay is not answering")),
    }
}
