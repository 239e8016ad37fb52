//! A client written from `docs/developer/protocol.md` alone, with a stock WebSocket and MessagePack.

use futures_util::{SinkExt, StreamExt};
use serde_json::{Value, json};
use tokio::net::TcpStream;
use tokio_tungstenite::tungstenite::Message;
use tokio_tungstenite::{MaybeTlsStream, WebSocketStream, connect_async};

use crate::club::{Club, soon};

pub(crate) struct Wire(pub WebSocketStream<MaybeTlsStream<TcpStream>>);

impl Wire {
    pub(crate) async fn connect(club: &Club) -> Self {
        Self(connect_async(club.url.stream()).await.unwrap().0)
    }

    pub(crate) async fn greeted(club: &Club, tracker_key: Option<&str>) -> Self {
        let mut wire = Self::connect(club).await;
        wire.send(json!([0, 1, null, tracker_key])).await;
        assert_eq!(wire.message().await[0], 0, "a welcome");
        wire
    }

    pub(crate) async fn send(&mut self, message: impl serde::Serialize) {
        self.send_raw(Message::binary(rmp_serde::to_vec(&message).unwrap())).await;
    }

    pub(crate) async fn send_raw(&mut self, message: Message) {
        self.0.send(message).await.unwrap();
    }

    /// The first message of the next frame.
    pub(crate) async fn message(&mut self) -> Value {
        loop {
            match soon(self.0.next()).await.unwrap().unwrap() {
                Message::Binary(frame) => {
                    return rmp_serde::from_slice::<Value>(&frame).unwrap()[0].take();
                }
                Message::Close(close) => panic!("closed: {close:?}"),
                _ => {}
            }
        }
    }

    /// The close code and its reason.
    pub(crate) async fn closed(mut self) -> (u16, String) {
        loop {
            if let Message::Close(Some(close)) = soon(self.0.next()).await.unwrap().unwrap() {
                return (close.code.into(), close.reason.to_string());
            }
        }
    }
}
