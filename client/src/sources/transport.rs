//! Gets lines from wherever a source is, and goes on trying.

use std::convert::Infallible;
use std::io;
use std::time::Duration;

use abeam_nav::instruments::LineSplitter;
use abeam_protocol::Secret;
use futures_util::{SinkExt, StreamExt};
use serde_json::json;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpStream, UdpSocket};
use tokio::sync::mpsc;
use tokio_tungstenite::tungstenite::Message;
use tokio_tungstenite::tungstenite::client::IntoClientRequest;
use tokio_tungstenite::tungstenite::protocol::WebSocketConfig;

use super::Address;

/// How long the relay may be silent, which is four unanswered pings. It is also the time allowed to
/// connect, and to send one message.
const SILENCE: Duration = Duration::from_secs(40);
/// The source is on the same boat, and has no crowd to be spared.
const RETRY: Duration = Duration::from_secs(2);

const GPSD_WATCH: &[u8] =
    b"?WATCH={\"enable\":true,\"json\":true,\"scaled\":true,\"split24\":true}\n";

#[derive(Debug)]
pub(crate) enum TransportEvent {
    Connected,
    Line(String),
    Lost(String),
}

struct EventSender(mpsc::Sender<TransportEvent>);

impl EventSender {
    async fn send(&self, event: TransportEvent) {
        // Whoever drops the other end also stops this task.
        let _ = self.0.send(event).await;
    }

    async fn send_lines(&self, lines: impl IntoIterator<Item = String>) {
        for line in lines {
            self.send(TransportEvent::Line(line)).await;
        }
    }
}

pub(crate) async fn run(address: Address, events: mpsc::Sender<TransportEvent>) {
    let sender = EventSender(events);
    loop {
        let Err(error) = listen(&address, &sender).await;
        if address == Address::StandardInput {
            return;
        }
        sender.send(TransportEvent::Lost(error.to_string())).await;
        tokio::time::sleep(RETRY).await;
    }
}

async fn listen(address: &Address, sender: &EventSender) -> io::Result<Infallible> {
    match address {
        Address::StandardInput => read(tokio::io::stdin(), Duration::MAX, sender).await,
        Address::Tcp(host) => {
            read(within(SILENCE, TcpStream::connect(host)).await?, SILENCE, sender).await
        }
        Address::Serial { device, baud } => {
            read(serial2_tokio::SerialPort::open(device, *baud)?, SILENCE, sender).await
        }
        Address::Gpsd(host) => {
            let mut socket = within(SILENCE, TcpStream::connect(host)).await?;
            socket.write_all(GPSD_WATCH).await?;
            read(socket, SILENCE, sender).await
        }
        Address::Udp(local) => {
            let (socket, mut datagram) = (UdpSocket::bind(local).await?, vec![0; 1 << 16]);
            sender.send(TransportEvent::Connected).await;
            loop {
                let (length, mut lines) =
                    (socket.recv(&mut datagram).await?, LineSplitter::default());
                sender
                    .send_lines(lines.push(&datagram[..length]).into_iter().chain(lines.finish()))
                    .await;
            }
        }
        Address::SignalK { url, token } => signal_k(url, token.as_ref(), sender).await,
    }
}

async fn read(
    mut source: impl AsyncRead + Unpin,
    timeout: Duration,
    sender: &EventSender,
) -> io::Result<Infallible> {
    sender.send(TransportEvent::Connected).await;
    let (mut lines, mut buffer) = (LineSplitter::default(), vec![0; 8192]);
    loop {
        let length = within(timeout, source.read(&mut buffer)).await?;
        if length == 0 {
            // A line that a lost connection cut short has lost its checksum too, and cannot be trusted.
            sender.send_lines(lines.finish().filter(|_| timeout == Duration::MAX)).await;
            return Err(io::Error::other("it hung up"));
        }
        sender.send_lines(lines.push(&buffer[..length])).await;
    }
}

async fn signal_k(
    url: &str,
    token: Option<&Secret>,
    sender: &EventSender,
) -> io::Result<Infallible> {
    let mut request = url.into_client_request().map_err(io::Error::other)?;
    if let Some(token) = token {
        let bearer = format!("Bearer {}", token.expose()).parse().map_err(io::Error::other)?;
        request.headers_mut().insert("authorization", bearer);
    }
    let config = Some(WebSocketConfig::default().max_message_size(Some(4 << 20)));
    let connect = async {
        tokio_tungstenite::connect_async_with_config(request, config, true)
            .await
            .map_err(io::Error::other)
    };
    let (mut socket, _) = within(SILENCE, connect).await?;
    // The empty path has each vessel's name.
    let paths = ["navigation.*", "environment.*", "name", ""]
        .map(|path| json!({"path": path, "policy": "instant"}));
    let subscription = json!({"context": "vessels.*", "subscribe": paths});
    socket.send(Message::text(subscription.to_string())).await.map_err(io::Error::other)?;
    sender.send(TransportEvent::Connected).await;
    loop {
        match within(SILENCE, async { socket.next().await.transpose().map_err(io::Error::other) })
            .await?
        {
            Some(Message::Text(delta)) => {
                sender.send(TransportEvent::Line(delta.to_string())).await
            }
            Some(Message::Close(_)) | None => return Err(io::Error::other("it hung up")),
            Some(_) => {}
        }
    }
}

async fn within<T>(timeout: Duration, work: impl Future<Output = io::Result<T>>) -> io::Result<T> {
    tokio::time::timeout(timeout, work)
        .await
        .map_err(|_| io::Error::other("it has fallen silent"))?
}
