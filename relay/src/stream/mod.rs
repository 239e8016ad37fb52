//! One client's connection, from its hello to its close.

mod socket;

use abeam_protocol::stream::{
    Ack, Batch, CloseCode, Downlink, Fault, Hello, Pong, Rejection, Retry, Uplink, VERSION, Welcome,
};
use abeam_protocol::{Secret, limits};
use futures_util::future::BoxFuture;
use futures_util::stream::FuturesOrdered;
use futures_util::{FutureExt, StreamExt};
use tokio::time::{Instant, MissedTickBehavior};
use tokio_util::sync::CancellationToken;

use self::socket::{End, Socket, WebSocket};
use crate::accounts::Session;
use crate::app::App;
use crate::fleet::Tracker;
use crate::live::{Frames, Interest, Seat, outlet};
use crate::{clock, ingest};

/// While this many batches await the store, the connection is not read. A sender at 10 Hz fills
/// it no sooner than its first batch times out.
const MOST_UNANSWERED: usize = 256;

/// `header_token` is from the HTTP request. Browsers cannot set one, and send theirs in the hello.
pub async fn serve(app: &App, socket: WebSocket, header_token: Option<Secret>) {
    app.metrics.streams.inc();
    let mut socket = Socket::new(socket, app.config.idle_timeout);
    let end = match greet(app, &mut socket, header_token).await {
        Ok((session, tracker)) => converse(app, &mut socket, session, tracker).await,
        Err(end) => end,
    };
    if let End::Close(CloseCode(code), reason) = &end {
        tracing::debug!(code, reason, "closing a stream");
    }
    socket.close(end).await;
    app.metrics.streams.dec();
}

async fn greet(
    app: &App,
    socket: &mut Socket,
    header_token: Option<Secret>,
) -> Result<(Option<Session>, Option<Tracker>), End> {
    let hello = tokio::select! {
        hello = tokio::time::timeout(limits::HELLO_TIME, first_message(socket)) => {
            hello.map_err(|_| End::because(CloseCode::TIMED_OUT, "no hello came"))??
        }
        () = app.stopping.cancelled() => return Err(shutting_down()),
    };
    if hello.version != VERSION {
        let reason = format!("this relay speaks version {VERSION}, not {}", hello.version);
        return Err(End::because(CloseCode::UNKNOWN_VERSION, reason));
    }
    let session = hello.token.or(header_token).map(|token| app.sessions.authenticate(&token));
    let session = session.transpose().map_err(|error| End::because(CloseCode::BAD_TOKEN, error))?;
    let tracker = hello.tracker_key.map(|key| app.fleet.authenticate(&key));
    let tracker = tracker.transpose().map_err(|error| End::because(CloseCode::BAD_KEY, error))?;

    let [tick_ms, stale_ms] =
        [app.config.tick, app.config.stale_after].map(|it| it.as_millis() as u64);
    let mut welcome = Welcome::new(VERSION, clock::now(), tick_ms, stale_ms);
    let user = session.as_ref().and_then(|session| app.users.get(session.user).ok());
    welcome.username = user.map(|user| user.username.clone());
    welcome.boat = tracker.as_ref().and_then(|tracker| app.fleet.card(tracker.boat));
    socket.send(Downlink::Welcome(welcome)).await?;
    Ok((session, tracker))
}

async fn first_message(socket: &mut Socket) -> Result<Hello, End> {
    loop {
        match socket.receive().await? {
            Some(Uplink::Hello(hello)) => return Ok(hello),
            Some(_) => {
                return Err(End::because(
                    CloseCode::MALFORMED,
                    "the first message must be a hello",
                ));
            }
            None => {}
        }
    }
}

/// Runs the connection for as long as its credentials hold.
async fn converse(
    app: &App,
    socket: &mut Socket,
    session: Option<Session>,
    tracker: Option<Tracker>,
) -> End {
    async fn cancelled(token: Option<&CancellationToken>) {
        match token {
            Some(token) => token.cancelled().await,
            None => std::future::pending().await,
        }
    }
    let (outlet, frames) = outlet();
    let seat = app.hub.join(session.as_ref().map(Session::onlooker).unwrap_or_default(), outlet);
    let answers = FuturesOrdered::new();
    let connection = Connection { app, socket, seat, frames, tracker: tracker.as_ref(), answers };
    tokio::select! {
        biased;
        () = cancelled(session.as_ref().map(|session| &session.ended)) => {
            End::because(CloseCode::BAD_TOKEN, "the session has ended; log in again")
        }
        () = cancelled(tracker.as_ref().map(|tracker| &tracker.revoked)) => {
            End::because(CloseCode::BAD_KEY, "the tracker key no longer works")
        }
        Err(end) = connection.run() => end,
    }
}

fn shutting_down() -> End {
    End::because(CloseCode::SHUTTING_DOWN, "the relay is shutting down")
}

struct Connection<'a> {
    app: &'a App,
    socket: &'a mut Socket,
    seat: Seat<'a>,
    frames: Frames,
    tracker: Option<&'a Tracker>,
    /// The answers to batches, each ready when the store has them. Frames flow meanwhile.
    answers: FuturesOrdered<BoxFuture<'static, Downlink>>,
}

impl Connection<'_> {
    async fn run(mut self) -> Result<std::convert::Infallible, End> {
        let idle_timeout = self.app.config.idle_timeout;
        let mut checks = tokio::time::interval(idle_timeout / 3);
        checks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let mut heard = Instant::now();
        let mut stopping = std::pin::pin!(self.app.stopping.cancelled());
        loop {
            tokio::select! {
                message = self.socket.receive(), if self.answers.len() < MOST_UNANSWERED => {
                    heard = Instant::now();
                    if let Some(reply) = message?.and_then(|message| self.handle(message)) {
                        self.socket.send(reply).await?;
                    }
                }
                Some(frame) = self.frames.next() => {
                    self.app.metrics.stream_bytes.inc_by(frame.bytes() as u64);
                    self.socket.send(frame).await?;
                }
                Some(answer) = self.answers.next() => self.socket.send(answer).await?,
                _ = checks.tick() => match heard.elapsed() {
                    quiet if quiet >= idle_timeout => {
                        return Err(End::because(CloseCode::TIMED_OUT, "pings went unanswered"));
                    }
                    quiet if quiet >= idle_timeout / 4 => self.socket.ping().await?,
                    _ => {}
                },
                () = &mut stopping => break,
            }
        }
        while let Some(answer) = self.answers.next().await {
            self.socket.send(answer).await?;
        }
        Err(shutting_down())
    }

    /// Returns the reply, if there is one to send at once.
    fn handle(&mut self, message: Uplink) -> Option<Downlink> {
        let outcome = match message {
            Uplink::Ping(ping) => return Some(Downlink::Pong(Pong::new(ping.nonce, clock::now()))),
            Uplink::Watch(watch) => Interest::try_from(&watch).map(|it| self.seat.watch(it)),
            Uplink::Fixes(batch) => self.take(&batch),
            Uplink::Hello(_) => Err("a connection has only one hello".into()),
            _ => Ok(()),
        };
        outcome.err().map(|detail| Downlink::Fault(Fault::new(detail)))
    }

    fn take(&mut self, batch: &Batch) -> Result<(), String> {
        let tracker = self.tracker.ok_or("fixes need a tracker key in the hello")?;
        if batch.reports.len() > limits::BATCH_FIXES {
            return Err(format!("a batch holds at most {} fixes", limits::BATCH_FIXES));
        }
        let (id, now) = (batch.id, clock::now());
        let (mut fixes, mut rejected) = (Vec::new(), Vec::new());
        for (index, report) in batch.reports.iter().enumerate() {
            let fix = report.fix().map_err(|error| error.to_string());
            match fix.and_then(|fix| ingest::check(fix, now).map_err(|error| error.to_string())) {
                Ok(fix) => fixes.push(fix),
                Err(reason) => rejected.push(Rejection::new(index, reason)),
            }
        }
        self.app.metrics.fixes_rejected.inc_by(rejected.len() as u64);
        let answer = self.app.admit(tracker.boat, fixes).map(move |stored| match stored {
            Ok(()) => Downlink::Ack(Ack::new(id, rejected)),
            Err(error) => Downlink::Retry(Retry::new(id, error.to_string())),
        });
        self.answers.push_back(answer.boxed());
        Ok(())
    }
}
