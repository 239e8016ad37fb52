//! A WebSocket as a channel of messages, with every way that it can fail given a close code.

use std::sync::Arc;
use std::time::Duration;

use abeam_protocol::limits;
use abeam_protocol::stream::{CloseCode, Uplink};
use futures_util::{SinkExt, StreamExt};
use prometheus_client::metrics::counter::Counter;
use tokio::io::Join;
use tokio::net::TcpStream;
use tokio::net::tcp::OwnedReadHalf;
use tokio::time::timeout;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::error::ProtocolError;
use tokio_tungstenite::tungstenite::protocol::{CloseFrame, Role, WebSocketConfig};
use tokio_tungstenite::tungstenite::{Error, Message};

use super::wire::{Controls, Wire};

/// How long a closing connection is given to read why.
const FAREWELL: Duration = Duration::from_secs(2);
/// The most that a WebSocket close frame holds.
const REASON_BYTES: usize = 123;

/// How a connection ends.
#[derive(Debug)]
pub enum End {
    /// The client closed it, or vanished.
    Left,
    Close(CloseCode, String),
}

impl End {
    pub fn because(code: CloseCode, reason: impl ToString) -> Self {
        Self::Close(code, reason.to_string())
    }
}

#[derive(Debug)]
pub struct Socket {
    inner: WebSocketStream<Join<OwnedReadHalf, Controls>>,
    pub wire: Arc<Wire>,
}

impl Socket {
    /// `unread` came in with the HTTP request.
    pub async fn new(socket: TcpStream, unread: Vec<u8>, sent_bytes: Counter) -> Self {
        // The defaults take 128 KiB for every connection, and accept messages of 64 MiB.
        let config = WebSocketConfig::default()
            .read_buffer_size(1024)
            .write_buffer_size(0)
            .max_frame_size(Some(limits::CLIENT_MESSAGE_BYTES))
            .max_message_size(Some(limits::CLIENT_MESSAGE_BYTES));
        let (reader, writer) = socket.into_split();
        let wire = Arc::new(Wire::new(writer, sent_bytes));
        let both = tokio::io::join(reader, Controls(Arc::clone(&wire)));
        Self {
            inner: WebSocketStream::from_partially_read(both, unread, Role::Server, Some(config))
                .await,
            wire,
        }
    }

    /// `None` is a WebSocket ping or pong: a sign of life, and no more.
    pub async fn receive(&mut self) -> Result<Option<Uplink>, End> {
        let not_binary =
            || End::because(CloseCode::NOT_BINARY, "messages are MessagePack, in binary frames");
        match self.inner.next().await.ok_or(End::Left)? {
            Ok(Message::Binary(bytes)) => Uplink::decode(&bytes)
                .map(Some)
                .map_err(|error| End::because(CloseCode::MALFORMED, error)),
            Ok(Message::Text(_)) | Err(Error::Utf8(_)) => Err(not_binary()),
            Ok(Message::Close(_)) => Err(End::Left),
            Ok(_) => Ok(None),
            Err(Error::Capacity(_)) => {
                let limit = limits::CLIENT_MESSAGE_BYTES >> 10;
                Err(End::because(CloseCode::TOO_LARGE, format!("a message is at most {limit} KiB")))
            }
            Err(Error::Protocol(error)) if error != ProtocolError::ResetWithoutClosingHandshake => {
                Err(End::because(CloseCode::MALFORMED, error))
            }
            Err(_) => Err(End::Left),
        }
    }

    pub async fn ping(&mut self) -> Result<(), End> {
        self.inner.send(Message::Ping(Default::default())).await.map_err(|_| End::Left)
    }

    pub async fn close(mut self, end: End) {
        let frame = match end {
            End::Left => None,
            End::Close(CloseCode(code), mut reason) => {
                reason.truncate(reason.floor_char_boundary(REASON_BYTES));
                Some(CloseFrame { code: code.into(), reason: reason.into() })
            }
        };
        let farewell = async {
            // After the client's own close frame this fails, and the flush sends the reply.
            let _ = self.inner.close(frame).await;
            let _ = self.inner.flush().await;
            self.wire.finish().await?;
            // Dropping a socket with unread input resets it, and the reason would be lost.
            tokio::io::copy(self.inner.get_mut(), &mut tokio::io::sink()).await
        };
        let _ = timeout(FAREWELL, farewell).await;
    }
}
