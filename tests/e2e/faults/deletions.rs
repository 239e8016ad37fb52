//! Deleting a boat or an account while its fixes are arriving, or while the relay crashes.

use std::collections::BTreeSet;

use abeam_nav::{Bearing, Fix, Time};
use abeam_protocol::BoatId;
use abeam_protocol::api::{BuoyKind, Credentials, Visibility};
use abeam_testkit::{Mishap, MongoProxy, Mongod};
use futures_util::TryStreamExt;
use mongodb::bson::{Document, doc};
use serde_json::json;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::club::*;

/// An upload that has sent half of its file.
pub(crate) struct HalfUpload {
    socket: TcpStream,
    rest: String,
}

impl HalfUpload {
    pub(crate) async fn begin(club: &Club, owner: &Sailor, path: &str) -> Self {
        let row =
            |fix: Fix| format!("{},{},{}\n", fix.time, fix.position.lat(), fix.position.lon());
        let mut file: String =
            ["time,lat,lon\n".into()].into_iter().chain(track().map(row)).collect();
        let head = format!(
            "POST /api/v1/{path} HTTP/1.1\r\nHost: relay\r\nAuthorization: Bearer {}\r\n\
             Expect: 100-continue\r\nContent-Length: {}\r\n\r\n",
            owner.bearer(),
            file.len()
        );
        let socket = TcpStream::connect(club.address()).await.unwrap();
        let mut upload = Self { socket, rest: file.split_off(file.len() / 2) };
        // The relay asks for the body only once it has accepted the boat.
        assert_eq!(upload.send(&head).await, 100);
        upload.socket.write_all(file.as_bytes()).await.unwrap();
        upload
    }

    /// Sends the rest, and returns the reply's status.
    pub(crate) async fn finish(mut self) -> u16 {
        let rest = std::mem::take(&mut self.rest);
        self.send(&rest).await
    }

    async fn send(&mut self, text: &str) -> u16 {
        self.socket.write_all(text.as_bytes()).await.unwrap();
        let mut head = Vec::new();
        while !head.ends_with(b"\r\n\r\n") {
            head.push(soon(self.socket.read_u8()).await.unwrap());
        }
        String::from_utf8_lossy(&head[9..12]).parse().unwrap()
    }
}

/// Yesterday's fixes, which are late enough to be noted in the logbook.
fn track() -> impl Iterator<Item = Fix> {
    let start = now().plus_seconds(-86_400.0);
    let seconds = (0..600).map(f64::from);
    seconds
        .map(move |s| Fix::new(start.plus_seconds(s), place(BARCELONA).travel(Bearing::NORTH, s)))
}

async fn mongodb(store: &str) -> mongodb::Database {
    mongodb::Client::with_uri_str(store).await.unwrap().database("abeam")
}

/// Reads the store behind the relay's back, for every boat that has fixes or amendments in it.
pub(crate) async fn boats_with_traces(store: &str) -> BTreeSet<BoatId> {
    let of_key = |key: &str| key.split('/').next().unwrap().parse::<BoatId>().unwrap();
    if !store.starts_with("mongodb") {
        let db = rusqlite::Connection::open(store).unwrap();
        let sql =
            "SELECT DISTINCT printf('%016x', boat) FROM fixes UNION SELECT key FROM amendments";
        let mut select = db.prepare(sql).unwrap();
        let keys = select.query_map([], |row| row.get::<_, String>(0)).unwrap();
        return keys.map(|key| of_key(&key.unwrap())).collect();
    }
    let db = mongodb(store).await;
    let all = async |name| -> Vec<Document> {
        db.collection(name).find(doc! {}).await.unwrap().try_collect().await.unwrap()
    };
    let mut boats = BTreeSet::new();
    for batch in all("intake").await {
        let ids = batch.get_array("boats").unwrap().iter();
        boats.extend(ids.map(|id| BoatId(id.as_i64().unwrap().cast_unsigned())));
    }
    for bucket in all("fixes").await {
        let key = bucket.get_binary_generic("_id").unwrap();
        boats.insert(BoatId(u64::from_be_bytes(*key.first_chunk().unwrap())));
    }
    boats.extend(all("amendments").await.iter().map(|found| of_key(found.get_str("_id").unwrap())));
    boats
}

fn delete_account(club: &Club, sailor: &Sailor) -> reqwest::RequestBuilder {
    club.request("DELETE", "/api/v1/me")
        .bearer_auth(sailor.bearer())
        .json(&json!({ "password": PASSWORD }))
}

on_both_stores! {
    async fn an_upload_that_outlives_its_boat_or_account_is_refused_and_leaves_nothing(club) {
        let ana = club.member("ana").await;
        let ben = club.member("ben").await;
        let kept = ben.launch("Kept", Visibility::Private).await.id;
        let tern = ben.launch("Tern", Visibility::Private).await.id;
        let skua = ana.launch("Skua", Visibility::Private).await.id;
        let to_kept = HalfUpload::begin(&club, &ben, &format!("boats/{kept}/track")).await;
        let to_tern = HalfUpload::begin(&club, &ben, &format!("boats/{tern}/track")).await;
        let to_skua = HalfUpload::begin(&club, &ana, &format!("boats/{skua}/trips/import")).await;

        ben.delete_boat(tern).await.unwrap();
        assert_eq!(answer(delete_account(&club, &ana)).await.0, 204);
        assert_eq!([to_tern.finish().await, to_skua.finish().await, to_kept.finish().await], [404, 404, 200]);
        assert_eq!(boats_with_traces(club.store()).await, [kept].into());
    }

    async fn fixes_that_have_no_boat_are_deleted_when_the_relay_starts(club) {
        let ana = club.member("ana").await;
        let kept = ana.launch("Kept", Visibility::Private).await;
        let gone = ana.launch("Gone", Visibility::Private).await;
        for boat in [&kept, &gone] {
            club.upload(boat, track()).await;
        }
        club.relay.kill();
        let key = gone.id.to_string();
        if club.mongod.is_some() {
            let boats = mongodb(club.store()).await.collection::<Document>("boats");
            boats.delete_one(doc! { "_id": key }).await.unwrap();
        } else {
            let db = rusqlite::Connection::open(club.store()).unwrap();
            db.execute("DELETE FROM boats WHERE key = ?", [key]).unwrap();
        }
        assert_eq!(boats_with_traces(club.store()).await, [kept.id, gone.id].into());

        club.restart().await;
        club.relay.line_with("deleted fixes that had no boat");
        assert_eq!(boats_with_traces(club.store()).await, [kept.id].into());
        assert_eq!(ana.at(&club).track(kept.id, Time::MIN..=Time::MAX).await.unwrap().len(), 600);
    }
}

#[tokio::test]
async fn an_account_whose_deletion_a_crash_cuts_short_is_deleted_with_no_help() {
    let mongod = Mongod::start();
    let proxy = MongoProxy::start(mongod.port);
    let mut club = Club::open(&["--store", &proxy.url()]);
    let ana = club.member("ana").await;
    club.upload(&ana.launch("Tern", Visibility::Public).await, track()).await;
    ana.drop_buoy(BARCELONA, BuoyKind::Note).await;

    proxy.arrange(&["delete", "fixes"], Mishap::LoseReplyAndGoDown);
    assert_eq!(answer(delete_account(&club, &ana)).await.0, 503);
    club.relay.kill();
    proxy.mend();
    club.restart().await;

    club.relay.line_with("deleted their account");
    assert_eq!(status(club.visitor().log_in(&Credentials::new("ana", PASSWORD)).await), 401);
    assert_eq!(answer(club.request("GET", "/api/v1/buoys")).await.1["buoys"], json!([]));
    let store = mongod.url();
    poll(async || boats_with_traces(&store).await.is_empty().then_some(())).await;
}
