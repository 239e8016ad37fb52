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

use super::writer::{ControlFrames, SocketWriter};
use crate::foundations::error::Result;

/// How long a closing connection is given to read why.
const CLOSE_TIME: Duration = Duration::from_secs(2);
/// The most that a WebSocket close frame holds.
const REASON_BYTES: usize = 123;

/// How a connection ends.
#[derive(Debug)]
pub(crate) enum Disconnect {
    /// The client closed it, or vanished.
    Left,
    Close(CloseCode, String),
}

impl Disconnect {
    pub(crate) fn because(code: CloseCode, reason: impl ToString) -> Self {
        Self::Close(code, reason.to_string())
    }
}

#[derive(Debug)]
pub(crate) struct Socket {
    inner: WebSocketStream<Join<OwnedReadHalf, ControlFrames>>,
    pub writer: Arc<SocketWriter>,
}

impl Socket {
    /// `unread` came in with the HTTP request.
    pub(crate) async fn new(socket: TcpStream, unread: Vec<u8>, sent_bytes: Counter) -> Self {
        // The defaults take 128 KiB for every connection, and accept messages of 64 MiB.
        let config = WebSocketConfig::default()
            .read_buffer_size(1024)
            .write_buffer_size(0)
            .max_frame_size(Some(limits::CLIENT_MESSAGE_BYTES))
            .max_message_size(Some(limits::CLIENT_MESSAGE_BYTES));
        let (reader, writer) = socket.into_split();
        let writer = Arc::new(SocketWriter::new(writer, sent_bytes));
        let both = tokio::io::join(reader, ControlFrames(Arc::clone(&writer)));
        Self {
            inner: WebSocketStream::from_partially_read(both, unread, Role::Server, Some(config))
                .await,
            writer,
        }
    }

    /// `None` is a WebSocket ping or pong: a sign of life, and no more.
    pub(crate) async fn receive(&mut self) -> Result<Option<Uplink>, Disconnect> {
        let not_binary = || {
            Disconnect::because(CloseCode::NOT_BINARY, "messages are MessagePack, in binary frames")
        };
        match self.inner.next().await.ok_or(Disconnect::Left)? {
            Ok(Message::Binary(bytes)) => Uplink::decode(&bytes)
                .map(Some)
                .map_err(|error| Disconnect::because(CloseCode::MALFORMED, error)),
            Ok(Message::Text(_)) | Err(Error::Utf8(_)) => Err(not_binary()),
            Ok(Message::Close(_)) => Err(Disconnect::Left),
            Ok(_) => Ok(None),
            Err(Error::Capacity(_)) => {
                let limit = limits::CLIENT_MESSAGE_BYTES >> 10;
                Err(Disconnect::because(
                    CloseCode::TOO_LARGE,
                    format!("a message is at most {limit} KiB"),
                ))
            }
            Err(Error::Protocol(error)) if error != ProtocolError::ResetWithoutClosingHandshake => {
                Err(Disconnect::because(CloseCode::MALFORMED, error))
            }
            Err(_) => Err(Disconnect::Left),
        }
    }

    pub(crate) async fn ping(&mut self) -> Result<(), Disconnect> {
        self.inner.send(Message::Ping(Default::default())).await.map_err(|_| Disconnect::Left)
    }

    pub(crate) async fn close(mut self, end: Disconnect) {
        let frame = match end {
            Disconnect::Left => None,
            Disconnect::Close(CloseCode(code), mut reason) => {
                reason.truncate(reason.floor_char_boundary(REASON_BYTES));
                Some(CloseFrame { code: code.into(), reason: reason.into() })
            }
        };
        let closing = async {
            // After the client's own close frame this fails, and the flush sends the reply.
            let _ = self.inner.close(frame).await;
            let _ = self.inner.flush().await;
            self.writer.finish().await?;
            // Dropping a socket with unread input resets it, and the reason would be lost.
            tokio::io::copy(self.inner.get_mut(), &mut tokio::io::sink()).await
        };
        let _ = timeout(CLOSE_TIME, closing).await;
    }
}
