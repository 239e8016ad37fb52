//! One client's connection, from its hello to its close.

mod socket;
mod writer;

use std::sync::Arc;
use std::time::Duration;

use abeam_protocol::stream::{
    Ack, Batch, CloseCode, Downlink, Fault, Hello, Pong, Rejection, Retry, Uplink, VERSION, Watch,
    Welcome,
};
use abeam_protocol::{Secret, limits};
use axum::http::StatusCode;
use futures_util::future::{BoxFuture, select_all};
use futures_util::stream::FuturesOrdered;
use futures_util::{FutureExt, StreamExt};
use tokio::time::{Instant, MissedTickBehavior};

use self::socket::Disconnect;
pub(super) use self::socket::Socket;
use crate::domains::fleet::TrackerAccess;
use crate::domains::regattas::RaceSubscription;
use crate::foundations::clock;
use crate::foundations::error::{Error, Result};
use crate::foundations::live::{FrameSink, Interest, ViewerHandle};
use crate::transport::state::RelayState;
use crate::use_cases::authenticate::TokenAccess;
use crate::use_cases::{authenticate, ingest};

/// While this many batches await the store, the connection is not read. A sender at 10 Hz fills
/// it no sooner than its first batch times out.
const MOST_UNANSWERED: usize = 256;
/// A client may send 200 messages a second, or 20 watches, and two seconds of that at once.
const MESSAGE_COST: Duration = Duration::from_millis(5);
const WATCH_COST: Duration = Duration::from_millis(50);
const BURST: Duration = Duration::from_secs(2);

/// `header_token` is from the HTTP request. Browsers cannot set one, and send theirs in the hello.
pub(super) async fn serve(app: &RelayState, mut socket: Socket, header_token: Option<Secret>) {
    app.metrics.streams.inc();

    let end = match greet(app, &mut socket, header_token).await {
        Ok((access, tracker)) => run_until_revoked(app, &mut socket, access, tracker).await,
        Err(end) => end,
    };
    if let Disconnect::Close(CloseCode(code), reason) = &end {
        tracing::debug!(code, reason, "closing a stream");
    }
    socket.close(end).await;
    app.metrics.streams.dec();
}

async fn greet(
    app: &RelayState,
    socket: &mut Socket,
    header_token: Option<Secret>,
) -> Result<(Option<TokenAccess>, Option<TrackerAccess>), Disconnect> {
    let hello = tokio::select! {
        hello = tokio::time::timeout(limits::HELLO_TIME, first_message(socket)) => {
            hello.map_err(|_| Disconnect::because(CloseCode::TIMED_OUT, "no hello came"))??
        }
        () = app.stopping.cancelled() => return Err(shutting_down()),
    };
    if hello.version != VERSION {
        let reason = format!("this relay speaks version {VERSION}, not {}", hello.version);
        return Err(Disconnect::because(CloseCode::UNKNOWN_VERSION, reason));
    }
    let refused = |code| {
        move |error: Error| {
            Disconnect::because(
                if error.status() == StatusCode::FORBIDDEN { CloseCode::BANNED } else { code },
                error,
            )
        }
    };
    let access =
        hello.token.or(header_token).map(|token| authenticate::session_or_link(app, &token));
    let access = access.transpose().map_err(refused(CloseCode::BAD_TOKEN))?;
    let tracker = hello.tracker_key.map(|key| app.fleet.tracker_access(&key));
    let tracker = tracker.transpose().map_err(refused(CloseCode::BAD_KEY))?;

    let [tick_ms, stale_ms] =
        [app.config.tick, app.config.stale_after].map(|period| period.as_millis() as u64);
    let mut welcome = Welcome::new(VERSION, clock::now(), tick_ms, stale_ms);
    let requester = access.as_ref().map(|access| access.requester).unwrap_or_default();
    welcome.username = requester.user().map(|user| app.accounts.name_of(user));
    let boat = tracker.as_ref().map(|tracker| tracker.boat).or(requester.guest_of());
    welcome.boat = boat.and_then(|boat| app.fleet.card(boat));
    socket.writer.send(Downlink::Welcome(welcome));
    Ok((access, tracker))
}

async fn first_message(socket: &mut Socket) -> Result<Hello, Disconnect> {
    loop {
        match socket.receive().await? {
            Some(Uplink::Hello(hello)) => return Ok(hello),
            Some(_) => {
                return Err(Disconnect::because(
                    CloseCode::MALFORMED,
                    "the first message must be a hello",
                ));
            }
            None => {}
        }
    }
}

/// Runs the connection for as long as its credentials hold.
async fn run_until_revoked(
    app: &RelayState,
    socket: &mut Socket,
    access: Option<TokenAccess>,
    tracker: Option<TrackerAccess>,
) -> Disconnect {
    let mut endings = Vec::new();
    let banned = (CloseCode::BANNED, "this account is banned");
    if let Some(TokenAccess { requester, grant, user }) = &access {
        let link_ended = (CloseCode::BAD_TOKEN, "this share link has ended");
        let (ended, on_ban) = match requester.user() {
            Some(_) => ((CloseCode::BAD_TOKEN, "the session has ended; log in again"), banned),
            None => (link_ended, link_ended),
        };
        endings.extend([(&grant.ended, ended), (&user.ban_signal, on_ban)]);
    }
    if let Some(TrackerAccess { owner, revoked, .. }) = &tracker {
        let rotated = (CloseCode::BAD_KEY, "the tracker key no longer works");
        endings.extend([(revoked, rotated), (&owner.ban_signal, banned)]);
    }
    let ending = async {
        let (_, first, _) =
            select_all(endings.iter().map(|(signal, _)| Box::pin(signal.cancelled()))).await;
        endings[first].1
    };

    let viewer = app.world.join(
        access.as_ref().map(|access| access.requester).unwrap_or_default(),
        socket.writer.clone(),
    );
    let answers = FuturesOrdered::new();
    let connection = Connection {
        app,
        socket,
        viewer,
        race: None,
        busy_until: Instant::now(),
        tracker: tracker.as_ref(),
        answers,
    };
    tokio::select! {
        biased;
        (code, reason) = ending, if !endings.is_empty() => Disconnect::because(code, reason),
        Err(end) = connection.run() => end,
    }
}

fn shutting_down() -> Disconnect {
    Disconnect::because(CloseCode::SHUTTING_DOWN, "the relay is shutting down")
}

struct Connection<'a> {
    app: &'a RelayState,
    socket: &'a mut Socket,
    viewer: ViewerHandle<'a>,
    /// This keeps the race that it watches on the stream.
    race: Option<RaceSubscription>,
    /// Each message adds its cost to this. While it is over a [`BURST`] ahead, the connection is not read.
    busy_until: Instant,
    tracker: Option<&'a TrackerAccess>,
    /// The answers to batches, each ready when the store has them. Frames flow meanwhile.
    answers: FuturesOrdered<BoxFuture<'static, Downlink>>,
}

impl<'a> Connection<'a> {
    async fn run(mut self) -> Result<std::convert::Infallible, Disconnect> {
        let idle_timeout = self.app.config.idle_timeout;
        let mut checks = tokio::time::interval(idle_timeout / 3);
        checks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let mut heard = Instant::now();
        let writer = Arc::clone(&self.socket.writer);
        let mut stopping = std::pin::pin!(self.app.stopping.cancelled());
        loop {
            let is_over_rate =
                self.busy_until > heard + BURST && self.busy_until > Instant::now() + BURST;
            let may_read = !is_over_rate
                && self.answers.len() < MOST_UNANSWERED
                && !writer.queue().lock().is_swamped();
            let busy_until = self.busy_until;
            let rested = async move { tokio::time::sleep_until(busy_until - BURST / 2).await };
            tokio::select! {
                message = self.socket.receive(), if may_read => {
                    heard = Instant::now();
                    self.busy_until = self.busy_until.max(heard) + MESSAGE_COST;
                    message?.and_then(|message| self.handle(message)).into_iter().for_each(|reply| writer.send(reply));
                }
                // A ping may be behind a large snapshot, so taking that in is a sign of life too.
                sent = writer.unstick() => heard = sent.map(|()| Instant::now()).map_err(|_| Disconnect::Left)?,
                Some(answer) = self.answers.next() => writer.send(answer),
                () = rested, if is_over_rate => {}
                _ = checks.tick() => match (heard.elapsed(), writer.is_clear()) {
                    (quiet, true) if quiet >= idle_timeout => {
                        return Err(Disconnect::because(CloseCode::TIMED_OUT, "pings went unanswered"));
                    }
                    (quiet, false) if quiet >= idle_timeout => {
                        return Err(Disconnect::because(CloseCode::TIMED_OUT, "the client stopped reading"));
                    }
                    (quiet, _) if quiet >= idle_timeout / 4 => self.socket.ping().await?,
                    _ => {}
                },
                () = &mut stopping => break,
            }
        }
        while let Some(answer) = self.answers.next().await {
            writer.send(answer);
        }
        Err(shutting_down())
    }

    /// Returns the reply, if there is one to send at once.
    fn handle(&mut self, message: Uplink) -> Option<Downlink> {
        let outcome = match message {
            Uplink::Ping(ping) => return Some(Downlink::Pong(Pong::new(ping.nonce, clock::now()))),
            Uplink::Watch(watch) => self.watch(&watch),
            Uplink::Fixes(batch) => self.take_batch(&batch),
            Uplink::Vessel(target) => self.tracker().and_then(|tracker| {
                self.app.traffic.report(tracker.owner.id, &target, clock::now())
            }),
            Uplink::Hello(_) => Err("a connection has only one hello".into()),
            _ => Ok(()),
        };
        outcome.err().map(|detail| Downlink::Fault(Fault::new(detail)))
    }

    fn watch(&mut self, watch: &Watch) -> Result<(), String> {
        self.busy_until += WATCH_COST - MESSAGE_COST;
        let interest = Interest::try_from(watch)?;
        let race = watch.race.map(|race| self.app.regattas.subscribe(race, clock::now()));
        self.race = race.transpose().map_err(|error| error.to_string())?;
        self.viewer.watch(interest);
        Ok(())
    }

    fn tracker(&self) -> Result<&'a TrackerAccess, String> {
        self.tracker.ok_or_else(|| "that needs a tracker key in the hello".into())
    }

    fn take_batch(&mut self, batch: &Batch) -> Result<(), String> {
        let tracker = self.tracker()?;
        if batch.reports.len() > limits::BATCH_FIXES {
            return Err(format!("a batch holds at most {} fixes", limits::BATCH_FIXES));
        }
        let id = batch.id;
        let now = clock::now();
        let mut fixes = Vec::new();
        let mut rejected = Vec::new();
        for (index, report) in batch.reports.iter().enumerate() {
            let fix = report.fix().map_err(|error| error.to_string());
            match fix.and_then(|fix| {
                self.app.fleet.check_fix(tracker.boat, fix, now).map_err(|error| error.to_string())
            }) {
                Ok(fix) => fixes.push(fix),
                Err(reason) => rejected.push(Rejection::new(index, reason)),
            }
        }
        let (_, stored) =
            ingest::admit(self.app, tracker.boat, fixes, now).map_err(|error| error.to_string())?;
        let answer = stored.map(move |stored| match stored {
            Ok(()) => Downlink::Ack(Ack::new(id, rejected)),
            Err(error) => Downlink::Retry(Retry::new(id, error.to_string())),
        });
        self.answers.push_back(answer.boxed());
        Ok(())
    }
}
