//! One client's connection, from its hello to its close.

mod socket;
mod wire;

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

use self::socket::End;
pub use self::socket::Socket;
use crate::accounts::Pass;
use crate::app::App;
use crate::clock;
use crate::error::Error;
use crate::fleet::Tracker;
use crate::live::{Interest, Outlet, Seat};
use crate::regattas::Ticket;

/// While this many batches await the store, the connection is not read. A sender at 10 Hz fills
/// it no sooner than its first batch times out.
const MOST_UNANSWERED: usize = 256;
/// A client may send 200 messages a second, or 20 watches, and two seconds of that at once.
const MESSAGE_COST: Duration = Duration::from_millis(5);
const WATCH_COST: Duration = Duration::from_millis(50);
const BURST: Duration = Duration::from_secs(2);

/// `header_token` is from the HTTP request. Browsers cannot set one, and send theirs in the hello.
pub async fn serve(app: &App, mut socket: Socket, header_token: Option<Secret>) {
    app.metrics.streams.inc();

    let end = match greet(app, &mut socket, header_token).await {
        Ok((pass, tracker)) => converse(app, &mut socket, pass, tracker).await,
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
) -> Result<(Option<Pass>, Option<Tracker>), End> {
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
    let refused = |code| {
        move |error: Error| {
            End::because(
                if error.status() == StatusCode::FORBIDDEN { CloseCode::BANNED } else { code },
                error,
            )
        }
    };
    let pass = hello.token.or(header_token).map(|token| app.pass(&token));
    let pass = pass.transpose().map_err(refused(CloseCode::BAD_TOKEN))?;
    let tracker = hello.tracker_key.map(|key| app.tracker(&key));
    let tracker = tracker.transpose().map_err(refused(CloseCode::BAD_KEY))?;

    let [tick_ms, stale_ms] =
        [app.config.tick, app.config.stale_after].map(|it| it.as_millis() as u64);
    let mut welcome = Welcome::new(VERSION, clock::now(), tick_ms, stale_ms);
    let onlooker = pass.as_ref().map(|pass| pass.onlooker).unwrap_or_default();
    welcome.username = onlooker.user().map(|user| app.users.name_of(user));
    let boat = tracker.as_ref().map(|tracker| tracker.boat).or(onlooker.guest_of());
    welcome.boat = boat.and_then(|boat| app.boat_card(boat));
    socket.wire.send(Downlink::Welcome(welcome));
    Ok((pass, tracker))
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
    pass: Option<Pass>,
    tracker: Option<Tracker>,
) -> End {
    let (mut endings, banned) = (Vec::new(), (CloseCode::BANNED, "this account is banned"));
    if let Some(Pass { onlooker, lease, sponsor }) = &pass {
        let link_ended = (CloseCode::BAD_TOKEN, "this share link has ended");
        let (ended, ousted) = match onlooker.user() {
            Some(_) => ((CloseCode::BAD_TOKEN, "the session has ended; log in again"), banned),
            None => (link_ended, link_ended),
        };
        endings.extend([(&lease.ended, ended), (&sponsor.ousted, ousted)]);
    }
    if let Some(Tracker { owner, revoked, .. }) = &tracker {
        let rotated = (CloseCode::BAD_KEY, "the tracker key no longer works");
        endings.extend([(revoked, rotated), (&owner.ousted, banned)]);
    }
    let ending = async {
        let (_, first, _) = select_all(endings.iter().map(|it| Box::pin(it.0.cancelled()))).await;
        endings[first].1
    };

    let seat = app
        .hub
        .join(pass.as_ref().map(|pass| pass.onlooker).unwrap_or_default(), socket.wire.clone());
    let answers = FuturesOrdered::new();
    let connection = Connection {
        app,
        socket,
        seat,
        ticket: None,
        busy_until: Instant::now(),
        tracker: tracker.as_ref(),
        answers,
    };
    tokio::select! {
        biased;
        (code, reason) = ending, if !endings.is_empty() => End::because(code, reason),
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
    /// For the race that it watches.
    ticket: Option<Ticket>,
    /// Each message adds its cost to this. While it is over a [`BURST`] ahead, the connection is not read.
    busy_until: Instant,
    tracker: Option<&'a Tracker>,
    /// The answers to batches, each ready when the store has them. Frames flow meanwhile.
    answers: FuturesOrdered<BoxFuture<'static, Downlink>>,
}

impl<'a> Connection<'a> {
    async fn run(mut self) -> Result<std::convert::Infallible, End> {
        let idle_timeout = self.app.config.idle_timeout;
        let mut checks = tokio::time::interval(idle_timeout / 3);
        checks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let (mut heard, wire) = (Instant::now(), Arc::clone(&self.socket.wire));
        let mut stopping = std::pin::pin!(self.app.stopping.cancelled());
        loop {
            let is_hasty =
                self.busy_until > heard + BURST && self.busy_until > Instant::now() + BURST;
            let may_read = !is_hasty
                && self.answers.len() < MOST_UNANSWERED
                && !wire.queue().lock().is_swamped();
            let busy_until = self.busy_until;
            let rested = async move { tokio::time::sleep_until(busy_until - BURST / 2).await };
            tokio::select! {
                message = self.socket.receive(), if may_read => {
                    heard = Instant::now();
                    self.busy_until = self.busy_until.max(heard) + MESSAGE_COST;
                    message?.and_then(|message| self.handle(message)).into_iter().for_each(|reply| wire.send(reply));
                }
                // A ping may be behind a large snapshot, so taking that in is a sign of life too.
                sent = wire.unstick() => heard = sent.map(|()| Instant::now()).map_err(|_| End::Left)?,
                Some(answer) = self.answers.next() => wire.send(answer),
                () = rested, if is_hasty => {}
                _ = checks.tick() => match (heard.elapsed(), wire.is_clear()) {
                    (quiet, true) if quiet >= idle_timeout => {
                        return Err(End::because(CloseCode::TIMED_OUT, "pings went unanswered"));
                    }
                    (quiet, false) if quiet >= idle_timeout => {
                        return Err(End::because(CloseCode::TIMED_OUT, "the client stopped reading"));
                    }
                    (quiet, _) if quiet >= idle_timeout / 4 => self.socket.ping().await?,
                    _ => {}
                },
                () = &mut stopping => break,
            }
        }
        while let Some(answer) = self.answers.next().await {
            wire.send(answer);
        }
        Err(shutting_down())
    }

    /// Returns the reply, if there is one to send at once.
    fn handle(&mut self, message: Uplink) -> Option<Downlink> {
        let outcome = match message {
            Uplink::Ping(ping) => return Some(Downlink::Pong(Pong::new(ping.nonce, clock::now()))),
            Uplink::Watch(watch) => self.watch(&watch),
            Uplink::Fixes(batch) => self.take(&batch),
            Uplink::Vessel(target) => {
                self.tracker().and_then(|it| self.app.sight_vessel(it.owner.id, &target))
            }
            Uplink::Hello(_) => Err("a connection has only one hello".into()),
            _ => Ok(()),
        };
        outcome.err().map(|detail| Downlink::Fault(Fault::new(detail)))
    }

    fn watch(&mut self, watch: &Watch) -> Result<(), String> {
        self.busy_until += WATCH_COST - MESSAGE_COST;
        let (interest, ticket) =
            (Interest::try_from(watch)?, watch.race.map(|race| self.app.spectate(race)));
        self.ticket = ticket.transpose().map_err(|error| error.to_string())?;
        self.seat.watch(interest);
        Ok(())
    }

    fn tracker(&self) -> Result<&'a Tracker, String> {
        self.tracker.ok_or_else(|| "that needs a tracker key in the hello".into())
    }

    fn take(&mut self, batch: &Batch) -> Result<(), String> {
        let tracker = self.tracker()?;
        if batch.reports.len() > limits::BATCH_FIXES {
            return Err(format!("a batch holds at most {} fixes", limits::BATCH_FIXES));
        }
        let (id, now) = (batch.id, clock::now());
        let (mut fixes, mut rejected) = (Vec::new(), Vec::new());
        for (index, report) in batch.reports.iter().enumerate() {
            let fix = report.fix().map_err(|error| error.to_string());
            match fix.and_then(|fix| {
                self.app.check_fix(tracker.boat, fix, now).map_err(|error| error.to_string())
            }) {
                Ok(fix) => fixes.push(fix),
                Err(reason) => rejected.push(Rejection::new(index, reason)),
            }
        }
        let answer = self.app.admit(tracker.boat, fixes).1.map(move |stored| match stored {
            Ok(()) => Downlink::Ack(Ack::new(id, rejected)),
            Err(error) => Downlink::Retry(Retry::new(id, error.to_string())),
        });
        self.answers.push_back(answer.boxed());
        Ok(())
    }
}
