//! The connection to NATS, and what is said on it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use abeam_protocol::stream::{AisTarget, RawFix};
use abeam_protocol::{BoatId, RaceId, UserId};
use async_nats::connection::State;
use async_nats::{Client, ConnectOptions, Event, ServerAddr, Subscriber};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use tokio::sync::mpsc;

use super::subjects::{AddressPart, Subject};
use crate::foundations::access::Audiences;

/// The queue holds two seconds of 10,000 boats at 1 Hz.
const MOST_UNSENT: usize = 20_000;
/// Three pings that go unanswered end a connection.
const PING_PERIOD: Duration = Duration::from_secs(2);

/// What relays tell each other, as MessagePack with each kind by its name. The names are fixed, so that
/// relays of two releases can run side by side. A relay skips a kind that it does not know.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Message {
    /// A boat's newest fix, and who the sender holds may see that.
    Boat(BoatId, RawFix, Audiences),
    Vessel(UserId, AisTarget),
    /// An encoded message for a user's connections.
    #[serde(rename = "Tell")]
    ToUser(UserId, ByteBuf),
    RaceFixes(Vec<(BoatId, RawFix)>),
    /// The boats that a race shows, and its encoded news once a second.
    #[serde(rename = "Bulletin")]
    RaceSnapshot(RaceId, Vec<(BoatId, RawFix)>, Option<ByteBuf>),
    /// The sender has viewers for a race that the receiver drives.
    #[serde(rename = "Wanted")]
    RaceWanted(RaceId),
    /// The sender has begun to listen for these addresses, and wants their boats sent again.
    #[serde(rename = "RollCall")]
    RepeatBoats(Vec<AddressPart>),
}

#[derive(Debug)]
pub(crate) struct Bus {
    client: Client,
    unsent: mpsc::Sender<(Subject, Vec<u8>)>,
    /// This count rises whenever a message to or from this relay may have been lost.
    lapses: Arc<AtomicU64>,
}

/// Sends what the [`Bus`] has queued.
#[derive(Debug)]
pub(crate) struct Publisher(Client, mpsc::Receiver<(Subject, Vec<u8>)>);

impl Bus {
    /// Returns at once, without waiting for a server to answer.
    pub(crate) async fn open(urls: &str) -> Result<(Self, Publisher), String> {
        // The parser's own error could repeat a password.
        let servers =
            urls.split(',').map(|url| url.trim().parse()).collect::<Result<Vec<ServerAddr>, _>>();
        let servers =
            servers.map_err(|_| "--nats takes URLs such as nats://user:password@host:4222")?;
        let lapses = Arc::<AtomicU64>::default();
        let counted = Arc::clone(&lapses);
        let mut options = ConnectOptions::new()
            .name("abeam")
            .no_echo()
            .ping_interval(PING_PERIOD)
            .retry_on_initial_connect()
            .event_callback(move |event| {
                counted.fetch_add(
                    matches!(event, Event::Connected | Event::SlowConsumer(_)).into(),
                    Ordering::Relaxed,
                );
                match event {
                    Event::Connected => tracing::info!("NATS is connected"),
                    Event::SlowConsumer(_) => {}
                    event => tracing::warn!(%event, "NATS"),
                }
                async {}
            });
        if let Some((user, password)) =
            servers.first().and_then(|server| server.username().zip(server.password()))
        {
            let [user, password] = [user, password].map(percent_decoded);
            options = options.user_and_password(user, password);
        }
        let client = options.connect(servers).await.map_err(|error| error.to_string())?;
        let (unsent, to_send) = mpsc::channel(MOST_UNSENT);
        Ok((Self { client: client.clone(), unsent, lapses }, Publisher(client, to_send)))
    }

    pub(crate) fn is_connected(&self) -> bool {
        self.client.connection_state() == State::Connected
    }

    pub(crate) fn lapses(&self) -> u64 {
        self.lapses.load(Ordering::Relaxed)
    }

    pub(crate) fn publish(&self, subject: Subject, message: &Message) {
        if self.is_connected()
            && !rmp_serde::to_vec(message)
                .is_ok_and(|bytes| self.unsent.try_send((subject, bytes)).is_ok())
        {
            self.lapses.fetch_add(1, Ordering::Relaxed);
        }
    }

    pub(crate) async fn subscribe(&self, subject: Subject) -> Option<Subscriber> {
        self.client.subscribe(subject.to_string()).await.ok()
    }
}

fn percent_decoded(text: &str) -> String {
    let as_form = text.replace('+', "%2B").replace('&', "%26").replace('=', "%3D");
    form_urlencoded::parse(as_form.as_bytes()).map(|(name, _)| name).collect()
}

impl Publisher {
    pub(crate) async fn send_all(mut self) {
        while let Some((subject, bytes)) = self.1.recv().await {
            if let Err(error) = self.0.publish(subject.to_string(), bytes.into()).await {
                tracing::warn!(%error, "a message was not published");
            }
        }
    }
}
