use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

/// Stands in for an outside web service, on loopback, until the test binary ends.
#[derive(Debug)]
pub struct WebService {
    pub url: String,
    requests: Arc<Mutex<Vec<String>>>,
}

impl WebService {
    /// `answer` is given each request's path and query, and gives its status and body.
    pub fn start(answer: impl Fn(&str) -> (u16, Vec<u8>) + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let service = Self {
            url: format!("http://{}", listener.local_addr().unwrap()),
            requests: Arc::default(),
        };
        let requests = Arc::clone(&service.requests);
        std::thread::spawn(move || {
            for mut socket in listener.incoming().flatten() {
                let lines = BufReader::new(&socket).lines().map_while(Result::ok);
                let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
                let Some(path) = head.first().and_then(|line| line.split(' ').nth(1)) else {
                    continue;
                };
                requests.lock().unwrap().push(path.into());
                let (status, body) = answer(path);
                let head = format!(
                    "HTTP/1.1 {status} \r\nContent-Length: {}\r\nAccess-Control-Allow-Origin: *\r\nConnection: close\r\n\r\n",
                    body.len()
                );
                // The client may have had enough.
                let _ = socket.write_all(&[head.as_bytes(), &body].concat());
            }
        });
        service
    }

    pub fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }
}
