//! A WebSocket as a channel of messages, with every way that it can fail given a close code.

use std::time::Duration;

use abeam_protocol::limits;
use abeam_protocol::stream::{CloseCode, Frame, Uplink};
use futures_util::{SinkExt, StreamExt};
use hyper::upgrade::Upgraded;
use hyper_util::rt::TokioIo;
use tokio::io::AsyncWriteExt;
use tokio::time::timeout;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::error::ProtocolError;
use tokio_tungstenite::tungstenite::protocol::CloseFrame;
use tokio_tungstenite::tungstenite::{Error, Message};

/// How long a closing connection is given to read why.
const FAREWELL: Duration = Duration::from_secs(2);
/// The most that a WebSocket close frame holds.
const REASON_BYTES: usize = 123;

pub type WebSocket = WebSocketStream<TokioIo<Upgraded>>;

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
    inner: WebSocket,
    /// How long one write may take.
    patience: Duration,
}

impl Socket {
    pub fn new(inner: WebSocket, patience: Duration) -> Self {
        Self { inner, patience }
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

    pub async fn send(&mut self, frame: impl Into<Frame>) -> Result<(), End> {
        self.write(Message::binary(frame.into().encode())).await
    }

    pub async fn ping(&mut self) -> Result<(), End> {
        self.write(Message::Ping(Default::default())).await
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
            // Dropping a socket with unread input resets it, and the reason would be lost.
            let raw = self.inner.get_mut();
            raw.shutdown().await?;
            tokio::io::copy(raw, &mut tokio::io::sink()).await
        };
        let _ = timeout(FAREWELL, farewell).await;
    }

    async fn write(&mut self, message: Message) -> Result<(), End> {
        match timeout(self.patience, self.inner.send(message)).await {
            Ok(sent) => sent.map_err(|_| End::Left),
            Err(_) => Err(End::because(CloseCode::TIMED_OUT, "the client stopped reading")),
        }
    }
}
