use std::collections::VecDeque;
use std::time::Duration;

use abeam_protocol::Secret;
use abeam_protocol::stream::{
    Ack, AisTarget, Batch, Change, CloseCode, Downlink, Hello, LocalWeather, NewNotice, RaceUpdate,
    Replica, Retry, RouteUpdate, Steering, Uplink, VERSION, Watch, Welcome,
};
use tokio::sync::mpsc;
use tokio::sync::mpsc::error::TryRecvError;

use crate::connection::{Command, Connection, ConnectionEvent};
use crate::{Clock, RelayUrl, platform};

/// How many frames may wait for the reader before the socket is left unread.
const UNREAD_FRAMES: usize = 64;

/// Who is connecting to a stream. By default it is nobody, who sees only what is public.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Identity {
    /// A session's token or a share link's, which decides what is seen.
    pub token: Option<Secret>,
    /// A boat's tracker key, which is needed to send its fixes.
    pub tracker_key: Option<Secret>,
}

impl Identity {
    /// Connects as a user or a link's guest, or with `None` as nobody.
    pub fn user(token: impl Into<Option<Secret>>) -> Self {
        Self { token: token.into(), ..Self::default() }
    }

    /// Connects as the tracker of the boat whose key this is.
    pub fn tracker(key: Secret) -> Self {
        Self { tracker_key: Some(key), ..Self::default() }
    }
}

/// What has happened on a [`Stream`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// The stream has connected, for the first time or again.
    Connected(Welcome),
    /// The connection is lost. The stream will connect again by itself, and until then the replica
    /// keeps what it had.
    Disconnected {
        /// The cause, in words for the user.
        reason: String,
        /// How long the stream waits before it tries again.
        retry_in: Duration,
    },
    /// The replica has changed.
    Changed(Vec<Change>),
    /// The replica now answers the latest watch that the relay has seen.
    Watching,
    /// The relay has dealt with a batch of fixes.
    Ack(Ack),
    /// The relay could not store a batch of fixes, which should be sent again.
    Retry(Retry),
    /// Something is in the user's inbox. These are not sent again, so read it after [`Event::Watching`].
    Notice(NewNotice),
    /// A route that the user may see has changed.
    Route(RouteUpdate),
    /// The way to the next waypoint, for one of the user's own boats.
    Steering(Steering),
    /// The weather where the watch is, if it asked for that.
    Outlook(LocalWeather),
    /// The standings of the race that is watched, once a second.
    Race(RaceUpdate),
    /// The relay refused a message, for this reason.
    Fault(String),
}

/// The relay will not have this client, and trying again would not help.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
#[non_exhaustive]
pub struct Refusal {
    /// The code with which the relay closed the stream, if it was the relay that did.
    pub code: Option<CloseCode>,
    /// The cause, in words for the user.
    pub reason: String,
}

/// A connection to a relay's stream that mends itself, and the [`Replica`] that it keeps current.
#[derive(Debug)]
pub struct Stream {
    commands: mpsc::UnboundedSender<Command>,
    news: mpsc::Receiver<ConnectionEvent>,
    events: VecDeque<Event>,
    /// The boats and buoys in the stream, as of the last frame that was read.
    replica: Replica,
    /// The replica could not apply a frame, and takes no more until the next connection.
    out_of_step: bool,
    /// The relay's clock, which the stream keeps in step.
    clock: Clock,
    refusal: Option<Refusal>,
}

impl Stream {
    /// Starts connecting in the background. Dropping the stream closes it.
    pub fn open(relay: &RelayUrl, identity: Identity) -> Self {
        let (commands, for_connection) = mpsc::unbounded_channel();
        let (from_connection, news) = mpsc::channel(UNREAD_FRAMES);
        let mut hello = Hello::new(VERSION);
        (hello.token, hello.tracker_key) = (identity.token, identity.tracker_key);
        let (url, clock) = (relay.stream(), Clock::default());
        let connection = Connection {
            url,
            hello,
            clock: clock.clone(),
            commands: for_connection,
            news: from_connection,
            watch: None,
            watch_timeout: None,
        };
        platform::spawn(connection.run());
        Self {
            commands,
            news,
            events: VecDeque::new(),
            replica: Replica::default(),
            out_of_step: false,
            clock,
            refusal: None,
        }
    }

    /// Says what to stream, on this connection and every later one.
    pub fn watch(&self, watch: Watch) {
        self.command(Command::Watch(watch));
    }

    /// Sends a batch if there is a connection. [`Feed`](crate::Feed) resends until it is stored.
    pub fn send(&self, batch: Batch) {
        self.command(Command::Send(Uplink::Fixes(batch)));
    }

    /// Tells of an AIS vessel, if there is a connection.
    pub fn sight(&self, target: AisTarget) {
        self.command(Command::Send(Uplink::Vessel(target)));
    }

    /// The boats and buoys in the stream, as of the last frame that was read.
    pub fn replica(&self) -> &Replica {
        &self.replica
    }

    /// The relay's clock, which the stream keeps in step.
    pub fn clock(&self) -> &Clock {
        &self.clock
    }

    /// Waits for the next event, and is safe to cancel. After a refusal, every call returns that
    /// again.
    pub async fn next(&mut self) -> Result<Event, Refusal> {
        loop {
            if let Some(event) = self.pop()? {
                return Ok(event);
            }
            let news = self.news.recv().await;
            self.take(news);
        }
    }

    /// [`Stream::next`] for a loop that cannot wait, such as a renderer's.
    pub fn try_next(&mut self) -> Result<Option<Event>, Refusal> {
        // Polling `next` would not do: tokio stops answering a task that never yields.
        loop {
            if let Some(event) = self.pop()? {
                return Ok(Some(event));
            }
            match self.news.try_recv() {
                Err(TryRecvError::Empty) => return Ok(None),
                news => self.take(news.ok()),
            }
        }
    }

    fn pop(&mut self) -> Result<Option<Event>, Refusal> {
        match (self.events.pop_front(), &self.refusal) {
            (None, Some(refusal)) => Err(refusal.clone()),
            (event, _) => Ok(event),
        }
    }

    fn take(&mut self, news: Option<ConnectionEvent>) {
        match news {
            Some(ConnectionEvent::Frame(frame)) => self.take_frame(frame),
            Some(ConnectionEvent::Lost { reason, retry_in }) => {
                self.events.push_back(Event::Disconnected { reason, retry_in })
            }
            Some(ConnectionEvent::Refused(refusal)) => self.refusal = Some(refusal),
            None => {
                self.refusal =
                    Some(Refusal { code: None, reason: "the runtime has stopped".into() })
            }
        }
    }

    fn take_frame(&mut self, frame: Vec<Downlink>) {
        self.out_of_step &= !matches!(frame.first(), Some(Downlink::Welcome(_)));
        if self.out_of_step {
            return;
        }
        match self.replica.apply(&frame) {
            Ok(changes) if changes.is_empty() => {}
            Ok(changes) => self.events.push_back(Event::Changed(changes)),
            Err(error) => {
                self.out_of_step = true;
                return self.command(Command::Reconnect(error.to_string()));
            }
        }
        self.events.extend(frame.into_iter().filter_map(|message| match message {
            Downlink::Welcome(welcome) => Some(Event::Connected(welcome)),
            Downlink::Watching => Some(Event::Watching),
            Downlink::Ack(ack) => Some(Event::Ack(ack)),
            Downlink::Retry(retry) => Some(Event::Retry(retry)),
            Downlink::Notice(notice) => Some(Event::Notice(notice)),
            Downlink::Route(news) => Some(Event::Route(news)),
            Downlink::Steering(steering) => Some(Event::Steering(steering)),
            Downlink::Outlook(outlook) => Some(Event::Outlook(outlook)),
            Downlink::Race(news) => Some(Event::Race(news)),
            Downlink::Fault(fault) => Some(Event::Fault(fault.detail)),
            _ => None,
        }));
    }

    fn command(&self, command: Command) {
        // The task is gone only after a refusal, which `next` reports.
        let _ = self.commands.send(command);
    }
}
