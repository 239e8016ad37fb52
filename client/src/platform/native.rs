//! The platform on tokio.

use std::time::Duration;

use abeam_protocol::stream::CloseCode;
use futures_util::{SinkExt, StreamExt};
use tokio::net::TcpStream;
use tokio_tungstenite::tungstenite::protocol::WebSocketConfig;
use tokio_tungstenite::tungstenite::{Bytes, Error, Message};
use tokio_tungstenite::{MaybeTlsStream, WebSocketStream};

use crate::connection::Disconnect;

/// The largest frame holds the snapshot of a million boats. A server that sends more is not a
/// relay.
const MOST_FRAME_BYTES: usize = 128 << 20;

/// [`Send`], where there are threads.
pub trait MaybeSend: Send {}

impl<T: Send> MaybeSend for T {}

/// Runs a task in the background.
pub fn spawn(task: impl Future<Output = ()> + Send + 'static) {
    tokio::spawn(task);
}

/// Waits for a time.
pub async fn sleep(duration: Duration) {
    tokio::time::sleep(duration).await;
}

pub(crate) struct Socket(WebSocketStream<MaybeTlsStream<TcpStream>>);

impl Socket {
    pub(crate) async fn connect(url: &str) -> Result<Self, Disconnect> {
        let config = WebSocketConfig::default()
            .read_buffer_size(16 << 10)
            .max_frame_size(Some(MOST_FRAME_BYTES))
            .max_message_size(Some(MOST_FRAME_BYTES));
        let no_delay = true;
        let connected = tokio_tungstenite::connect_async_with_config(url, Some(config), no_delay);
        Ok(Self(connected.await.map_err(disconnect)?.0))
    }

    pub(crate) async fn send(&mut self, bytes: Vec<u8>) -> Result<(), Disconnect> {
        self.0.send(Message::binary(bytes)).await.map_err(disconnect)
    }

    /// Safe to cancel.
    pub(crate) async fn receive(&mut self) -> Result<Bytes, Disconnect> {
        loop {
            match self.0.next().await.transpose().map_err(disconnect)? {
                Some(Message::Binary(bytes)) => return Ok(bytes),
                Some(Message::Close(Some(close))) => {
                    return Err(Disconnect::closed(CloseCode(close.code.into()), &close.reason));
                }
                Some(Message::Close(None)) | None => {
                    return Err(Disconnect::temporary("the relay hung up"));
                }
                Some(_) => {}
            }
        }
    }
}

fn disconnect(error: Error) -> Disconnect {
    match error {
        Error::Http(reply) => Disconnect::answered(reply.status().as_u16()),
        Error::Io(error) => Disconnect::temporary(error),
        Error::Protocol(_) => Disconnect::temporary("the connection broke"),
        other => Disconnect::temporary(other),
    }
}
