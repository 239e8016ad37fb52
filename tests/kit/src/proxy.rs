//! A proxy between a relay and MongoDB, which can lose a reply, hold a request or go down.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Condvar, Mutex};
use std::thread;

use crate::eventually;

/// What the proxy does to the request that it was waiting for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mishap {
    /// MongoDB carries the request out, and the connection breaks before the reply.
    LoseReply,
    /// The same, and every connection then fails until [`MongoProxy::mend`].
    LoseReplyAndGoDown,
    /// The request waits until [`MongoProxy::mend`].
    Hold,
    /// The relay's connection breaks at once, and the request arrives only after [`MongoProxy::mend`].
    ArriveLate,
}

#[derive(Debug, Default)]
struct State {
    /// The next request that holds all of these words meets the mishap.
    awaited: Option<(Vec<String>, Mishap)>,
    is_holding: bool,
    is_down: bool,
    is_dropped: bool,
    connections: Vec<TcpStream>,
}

#[derive(Debug, Default)]
struct Shared {
    state: Mutex<State>,
    mended: Condvar,
}

#[derive(Debug)]
pub struct MongoProxy {
    port: u16,
    shared: Arc<Shared>,
}

impl MongoProxy {
    /// Listens on loopback, in front of the `mongod` on a port of loopback.
    pub fn start(mongod_port: u16) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = listener.local_addr().unwrap().port();
        let shared = Arc::<Shared>::default();
        let accepting = Arc::clone(&shared);
        thread::spawn(move || {
            for client in listener.incoming().flatten() {
                if accepting.state.lock().unwrap().is_dropped {
                    return;
                }
                let shared = Arc::clone(&accepting);
                thread::spawn(move || shared.serve(&client, mongod_port));
            }
        });
        Self { port, shared }
    }

    /// The driver is kept from finding its way round the proxy, and from mending a lost reply itself.
    pub fn url(&self) -> String {
        let options = "directConnection=true&retryWrites=false&serverSelectionTimeoutMS=1000";
        format!("mongodb://127.0.0.1:{}/?{options}", self.port)
    }

    /// Has a mishap befall the next request that holds all of these words, such as a command and its collection.
    pub fn arrange(&self, words: &[&str], mishap: Mishap) {
        let words = words.iter().map(ToString::to_string).collect();
        self.shared.state.lock().unwrap().awaited = Some((words, mishap));
    }

    pub fn has_struck(&self) -> bool {
        self.shared.state.lock().unwrap().awaited.is_none()
    }

    /// Breaks every connection, and refuses new ones until [`MongoProxy::mend`].
    pub fn go_down(&self) {
        self.shared.go_down();
    }

    pub fn mend(&self) {
        let mut state = self.shared.state.lock().unwrap();
        state.is_down = false;
        state.is_holding = false;
        self.shared.mended.notify_all();
    }
}

impl Drop for MongoProxy {
    fn drop(&mut self) {
        self.shared.state.lock().unwrap().is_dropped = true;
        self.go_down();
        self.mend();
        // This wakes the thread that accepts, which then ends.
        let _ = TcpStream::connect(("127.0.0.1", self.port));
    }
}

impl Shared {
    fn serve(&self, client: &TcpStream, mongod_port: u16) -> io::Result<()> {
        let server = TcpStream::connect(("127.0.0.1", mongod_port))?;
        for socket in [client, &server] {
            socket.set_nodelay(true)?;
            let mut state = self.state.lock().unwrap();
            if state.is_down {
                return Ok(());
            }
            state.connections.push(socket.try_clone()?);
        }
        let lost_reply = Mutex::new(None);
        let hang_up = || [client, &server].map(|socket| socket.shutdown(Shutdown::Both));
        thread::scope(|scope| {
            scope.spawn(|| (self.pass_replies(&server, client, &lost_reply), hang_up()));
            let _ = (self.pass_requests(client, &server, &lost_reply), hang_up());
        });
        Ok(())
    }

    fn pass_requests(
        &self,
        client: &TcpStream,
        mut server: &TcpStream,
        lost_reply: &Mutex<Option<Mishap>>,
    ) -> io::Result<()> {
        loop {
            let request = read_message(client)?;
            let mut state = self.state.lock().unwrap();
            let holds =
                |word: &String| request.windows(word.len()).any(|part| part == word.as_bytes());
            let mishap = state.awaited.take_if(|(words, _)| words.iter().all(holds));
            let mishap = mishap.map(|(_, mishap)| mishap);
            if matches!(mishap, Some(Mishap::Hold | Mishap::ArriveLate)) {
                if mishap == Some(Mishap::ArriveLate) {
                    client.shutdown(Shutdown::Write)?;
                }
                state.is_holding = true;
                state = self.mended.wait_while(state, |state| state.is_holding).unwrap();
            }
            drop(state);
            *lost_reply.lock().unwrap() = mishap.filter(|&mishap| mishap != Mishap::Hold);
            server.write_all(&request)?;
            // MongoDB drops the work of a client that has hung up, so the reply is waited for.
            if mishap == Some(Mishap::ArriveLate) {
                eventually("the late reply", || lost_reply.lock().unwrap().is_none().then_some(()));
            }
        }
    }

    fn pass_replies(
        &self,
        server: &TcpStream,
        mut client: &TcpStream,
        lost_reply: &Mutex<Option<Mishap>>,
    ) -> io::Result<()> {
        loop {
            let reply = read_message(server)?;
            match lost_reply.lock().unwrap().take() {
                None => client.write_all(&reply)?,
                Some(Mishap::LoseReplyAndGoDown) => break,
                Some(_) => return Ok(()),
            }
        }
        self.go_down();
        Ok(())
    }

    fn go_down(&self) {
        let mut state = self.state.lock().unwrap();
        state.is_down = true;
        for socket in state.connections.drain(..) {
            let _ = socket.shutdown(Shutdown::Both);
        }
    }
}

/// Each message of MongoDB's protocol begins with its own length.
fn read_message(mut socket: &TcpStream) -> io::Result<Vec<u8>> {
    let mut length = [0; 4];
    socket.read_exact(&mut length)?;
    let mut message = length.to_vec();
    message.resize(u32::from_le_bytes(length) as usize, 0);
    socket.read_exact(&mut message[4..])?;
    Ok(message)
}
