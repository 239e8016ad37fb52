//! TLS through a real nginx, configured by the files in deploy/nginx.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use abeam_protocol::api::{BoatKey, Visibility};
use abeam_testkit::{Process, eventually, free_port};
use serde_json::json;
use tempfile::TempDir;

use crate::club::*;

const SITE: &str = concat!(
    include_str!("../../deploy/nginx/relays.conf"),
    include_str!("../../deploy/nginx/abeam.conf")
);

/// One process, which keeps the test's user, ends with it, and writes only in its own folder.
const MAIN: &str = "daemon off; master_process off; pid nginx.pid; events {}
    http {
        access_log off;
        client_body_temp_path spool; proxy_temp_path spool;
        fastcgi_temp_path spool; scgi_temp_path spool; uwsgi_temp_path spool;
        include site.conf;
    }";

const GPX: &str = r#"<gpx><trk><trkseg>
    <trkpt lat="41.37" lon="2.21"><time>2024-07-01T02:00:00Z</time></trkpt>
    <trkpt lat="41.3701" lon="2.21"><time>2024-07-01T02:00:01Z</time></trkpt>
    </trkseg></trk></gpx>"#;

struct Proxy {
    nginx: Process,
    port: u16,
    certificate: PathBuf,
    folder: TempDir,
}

impl Proxy {
    fn before(club: &Club) -> Self {
        let mut log = String::new();
        // Another test can take the port between choosing it and binding it.
        for _ in 0..3 {
            let (folder, port) = (TempDir::new().unwrap(), free_port());
            let here = folder.path();
            let certificate = self_signed(here);
            fs::write(here.join("nginx.conf"), MAIN).unwrap();
            fs::write(here.join("site.conf"), site(&club.address(), port, here)).unwrap();
            let nginx = Process::start(
                Command::new("nginx").args(["-e", "stderr", "-c", "nginx.conf", "-p"]).arg(here),
            );
            // It writes this file once it is listening.
            let is_up = || here.join("nginx.pid").exists();
            let has_failed = || nginx.stderr().contains("[emerg]");
            eventually("nginx to start", || (is_up() || has_failed()).then_some(()));
            if is_up() {
                return Self { nginx, port, certificate, folder };
            }
            log = nginx.stderr();
        }
        panic!("nginx did not start:\n{log}");
    }

    fn url(&self, scheme: &str) -> String {
        format!("{scheme}://127.0.0.1:{}", self.port)
    }

    fn request(&self, method: &str, path: &str) -> reqwest::RequestBuilder {
        let pem = fs::read(&self.certificate).unwrap();
        let roots = [reqwest::Certificate::from_pem(&pem).unwrap()];
        let client = reqwest::Client::builder().tls_certs_only(roots).build().unwrap();
        client.request(method.parse().unwrap(), self.url("https") + path)
    }

    fn logs(&self) -> String {
        fs::read_to_string(self.folder.path().join("access.log")).unwrap() + &self.nginx.stderr()
    }
}

fn site(relay: &str, port: u16, folder: &Path) -> String {
    let changes = [
        ("127.0.0.1:8470", relay.to_owned()),
        ("listen 443", format!("listen 127.0.0.1:{port}")),
        ("listen [::]:443", "#".to_owned()),
        ("/etc/abeam/tls", folder.display().to_string()),
        ("/var/log/nginx", folder.display().to_string()),
    ];
    changes.iter().fold(SITE.to_owned(), |site, (from, to)| {
        assert!(site.contains(*from), "deploy/nginx no longer has {from}");
        site.replace(*from, to)
    })
}

/// Makes a key and a certificate for 127.0.0.1, and returns the certificate's path.
fn self_signed(folder: &Path) -> PathBuf {
    output_of(
        Command::new("openssl")
            .args(["req", "-x509", "-nodes", "-days", "2", "-subj", "/CN=club"])
            .args(["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"])
            .args(["-addext", "subjectAltName=IP:127.0.0.1"])
            // rustls does not let an authority's certificate serve as a server's.
            .args(["-addext", "basicConstraints=critical,CA:FALSE"])
            .args(["-keyout", "privkey.pem", "-out", "fullchain.pem"])
            .current_dir(folder),
    );
    folder.join("fullchain.pem")
}

fn start_trusting(certificate: &Path, command: &mut Command) -> Process {
    Process::start(command.env("SSL_CERT_FILE", certificate).env_remove("SSL_CERT_DIR"))
}

fn feed(club: &Club, url: &str, boat: &BoatKey) -> Command {
    let mut feed = abeam(&["feed", "--relay", url, "--key", boat.tracker_key.expose()]);
    feed.arg(club.file("day.gpx", GPX));
    feed
}

#[tokio::test]
async fn a_boat_is_fed_and_watched_through_tls() {
    let club = Club::open(&[]);
    let proxy = Proxy::before(&club);
    let tern = club.member("ana").await.launch("Tern", Visibility::Public).await;
    let watches = ["https", "wss"].map(|scheme| {
        let mut watch = abeam(&["watch", &proxy.url(scheme), "--at", BARCELONA]);
        let watch = start_trusting(&proxy.certificate, &mut watch);
        watch.line_with("watching");
        watch
    });

    let mut feed = start_trusting(&proxy.certificate, &mut feed(&club, &proxy.url("https"), &tern));
    assert!(feed.wait().success(), "{}", feed.stderr());
    feed.line_with("2 fixes stored");
    for watch in watches {
        assert!(watch.line_with(r#""lat":41.3701"#).contains("Tern"));
    }
}

#[tokio::test]
async fn a_certificate_that_is_not_trusted_is_refused() {
    let club = Club::open(&[]);
    let proxy = Proxy::before(&club);
    let tern = club.member("ana").await.launch("Tern", Visibility::Public).await;
    let (another, url) = (self_signed(club.folder.path()), proxy.url("https"));
    for mut command in [abeam(&["watch", &url, "--at", BARCELONA]), feed(&club, &url, &tern)] {
        start_trusting(&another, &mut command).line_with("invalid peer certificate");
    }
    assert_eq!(proxy.logs(), "", "no request was sent");
}

#[tokio::test]
async fn the_proxy_keeps_metrics_private_and_keys_out_of_its_logs() {
    let mut club = Club::open(&[]);
    let proxy = Proxy::before(&club);
    for path in ["/metrics", "/metrics?all", "//metrics", "/%6detrics"] {
        assert_eq!(answer(proxy.request("GET", path)).await.0, 403, "{path}");
    }

    let tern = club.member("ana").await.launch("Tern", Visibility::Private).await;
    let key = tern.tracker_key.expose();
    let report = format!("/ingest/osmand?id={key}&lat=41.37&lon=2.21");
    assert_eq!(answer(proxy.request("GET", &report)).await.0, 200);
    club.relay.kill();
    assert_eq!(answer(proxy.request("GET", &report)).await.0, 502);
    let logs = poll(async || Some(proxy.logs()).filter(|logs| logs.contains("GET 502"))).await;
    assert!(!logs.contains(key), "{logs}");
}

#[tokio::test]
async fn a_client_cannot_choose_its_address() {
    let club = Club::open(&["--logins-per-minute", "1", "--client-ip-header", "X-Forwarded-For"]);
    let proxy = Proxy::before(&club);
    for (claimed, expected) in [("192.0.2.1", 401), ("192.0.2.2", 429)] {
        let request = proxy.request("POST", "/api/v1/sessions").header("X-Forwarded-For", claimed);
        let request = request.json(&json!({"username": "ana", "password": PASSWORD}));
        assert_eq!(answer(request).await.0, expected);
    }
}

#[tokio::test]
async fn the_largest_track_file_passes() {
    let club = Club::open(&[]);
    let proxy = Proxy::before(&club);
    let ana = club.member("ana").await;
    let tern = ana.launch("Tern", Visibility::Private).await;
    let file = GPX.to_owned() + &" ".repeat((32 << 20) - GPX.len());
    let upload = proxy.request("POST", &format!("/api/v1/boats/{}/track", tern.id));
    assert_eq!(answer(upload.bearer_auth(ana.bearer()).body(file)).await.0, 200);
}
