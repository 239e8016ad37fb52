//! The least that any server could do: write one prebuilt frame to each socket at each tick.

use std::time::Duration;

use anyhow::Result;
use tokio::net::TcpListener;
use tokio_tungstenite::tungstenite::protocol::frame::Frame;
use tokio_tungstenite::tungstenite::protocol::frame::coding::{Data, OpCode};

#[derive(Debug, clap::Args)]
pub struct Args {
    bytes: usize,
    hz: f64,
}

pub(crate) async fn run(Args { bytes, hz }: Args) -> Result<()> {
    let (listener, mut sockets, mut frame) =
        (TcpListener::bind("127.0.0.1:0").await?, Vec::new(), Vec::new());
    Frame::message(vec![0; bytes], OpCode::Data(Data::Binary), true).format(&mut frame)?;
    eprintln!("{}", serde_json::json!({"address": listener.local_addr()?}));
    let mut ticks = tokio::time::interval(Duration::from_secs_f64(hz.recip()));
    loop {
        tokio::select! {
            accepted = listener.accept() => {
                let socket = accepted?.0;
                socket.set_nodelay(true)?;
                sockets.push(tokio_tungstenite::accept_async(socket).await?.into_inner());
            }
            _ = ticks.tick() => sockets.retain(|socket| socket.try_write(&frame).is_ok()),
        }
    }
}
