//! The platform in a web page.

use std::time::Duration;

use abeam_protocol::stream::CloseCode;
use futures_util::{SinkExt, StreamExt};
use gloo_net::websocket::futures::WebSocket;
use gloo_net::websocket::{Message, WebSocketError};

use crate::connection::Disconnect;

/// A browser does not tell a page why a connection failed.
const BROKEN: &str = "the relay cannot be reached";

/// [`Send`], where there are threads.
pub trait MaybeSend {}

impl<T> MaybeSend for T {}

/// Runs a task in the background.
pub fn spawn(task: impl Future<Output = ()> + 'static) {
    wasm_bindgen_futures::spawn_local(task);
}

/// Waits for a time.
pub async fn sleep(duration: Duration) {
    gloo_timers::future::sleep(duration).await;
}

pub(crate) struct Socket(WebSocket);

impl Socket {
    pub(crate) async fn connect(url: &str) -> Result<Self, Disconnect> {
        let mut socket = WebSocket::open(url).map_err(Disconnect::temporary)?;
        let opened = std::future::poll_fn(|context| socket.poll_ready_unpin(context));
        opened.await.map_err(disconnect)?;
        Ok(Self(socket))
    }

    pub(crate) async fn send(&mut self, bytes: Vec<u8>) -> Result<(), Disconnect> {
        self.0.send(Message::Bytes(bytes)).await.map_err(disconnect)
    }

    /// Safe to cancel.
    pub(crate) async fn receive(&mut self) -> Result<Vec<u8>, Disconnect> {
        loop {
            match self.0.next().await.transpose().map_err(disconnect)? {
                Some(Message::Bytes(bytes)) => return Ok(bytes),
                Some(Message::Text(_)) => {}
                None => return Err(Disconnect::temporary(BROKEN)),
            }
        }
    }
}

fn disconnect(error: WebSocketError) -> Disconnect {
    match error {
        WebSocketError::ConnectionClose(close) if !close.reason.is_empty() => {
            Disconnect::closed(CloseCode(close.code), &close.reason)
        }
        _ => Disconnect::temporary(BROKEN),
    }
}
