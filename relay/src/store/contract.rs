//! What the relay relies on in a store. Every test here runs on both engines.

use abeam_nav::{Bearing, LatLon, Speed};
use abeam_testkit::Mongod;
use futures_util::future::join_all;
use mongodb::bson::{Document, doc};
use serde::Deserialize;
use tempfile::TempDir;

use super::*;

enum Place {
    Sqlite(TempDir),
    Mongo(Mongod),
}

impl Place {
    async fn open(&self) -> Result<Store> {
        Store::open(&match self {
            Self::Sqlite(folder) => StoreLocation::Sqlite(folder.path().join("club.db")),
            Self::Mongo(server) => server.url().parse().unwrap(),
        })
        .await
    }

    /// Changes what is stored behind the relay's back.
    async fn tamper(&self, sql: &str, command: Document) {
        match self {
            Self::Sqlite(folder) => {
                let db = rusqlite::Connection::open(folder.path().join("club.db")).unwrap();
                db.execute_batch(sql).unwrap();
            }
            Self::Mongo(server) => {
                let client = mongodb::Client::with_uri_str(server.url()).await.unwrap();
                client.database("abeam").run_command(command).await.unwrap();
            }
        }
    }
}

macro_rules! on_both_engines {
    ($(async fn $name:ident($place:ident) $body:block)*) => {
        $(async fn $name($place: Place) $body)*

        mod on_sqlite {
            use super::*;
            $(#[tokio::test]
            async fn $name() {
                super::$name(Place::Sqlite(TempDir::new().unwrap())).await;
            })*
        }

        mod on_mongodb {
            use super::*;
            $(#[tokio::test]
            async fn $name() {
                super::$name(Place::Mongo(Mongod::start())).await;
            })*
        }
    };
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Note {
    key: String,
    owner: UserId,
    text: String,
    expires: Option<Time>,
}

impl Record for Note {
    const KIND: Kind = Kind::Sessions;

    fn key(&self) -> String {
        self.key.clone()
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.owner)
    }

    fn expires(&self) -> Option<Time> {
        self.expires
    }
}

fn note(key: &str, owner: u64) -> Note {
    let text = "'); DROP TABLE sessions; -- {\"$gt\": \"\"} \0 Ærø ⛵".into();
    Note { key: key.into(), owner: UserId(owner), text, expires: None }
}

async fn keys(store: &Store, scan: Scan, limit: usize) -> Vec<String> {
    store.page::<Note>(scan, limit).await.unwrap().into_iter().map(|note| note.key).collect()
}

const BOAT: BoatId = BoatId(u64::MAX - 1);
const OTHER_BOAT: BoatId = BoatId(u64::MAX);

fn at(ms: i64) -> Time {
    Time::from_unix_ms(ms)
}

fn fix(ms: i64, lat: f64) -> Fix {
    Fix::new(at(ms), LatLon::new(lat, -179.999_999_9).unwrap())
}

async fn append(store: &Store, boat: BoatId, fixes: &[Fix]) {
    store.append_fixes(fixes.iter().map(|&fix| (boat, fix)).collect()).await.unwrap();
}

async fn whole_track(store: &Store, boat: BoatId) -> Vec<Fix> {
    store.track(boat, Time::MIN, Time::MAX, 1000).await.unwrap()
}

on_both_engines! {
    async fn what_was_written_is_there_after_reopening(place) {
        let full = fix(1000, 53.545_123_4)
            .with_sog(Speed::from_mps(3.125))
            .with_cog(Bearing::from_degrees(359.99))
            .with_heading(Bearing::from_degrees(0.5));
        let fixes = [fix(-1, -90.0), full, fix(2000, 1.0).with_heading(Bearing::NORTH)];
        let store = place.open().await.unwrap();
        store.put(&note("a", 1)).await.unwrap();
        append(&store, BOAT, &fixes).await;
        drop(store);

        let store = place.open().await.unwrap();
        store.ping().await.unwrap();
        assert_eq!(store.all::<Note>(Scan::everything()).await.unwrap(), [note("a", 1)]);
        assert_eq!(whole_track(&store, BOAT).await, fixes);
    }

    async fn one_of_many_inserts_wins_and_a_put_replaces_it(place) {
        let store = place.open().await.unwrap();
        let rivals: Vec<_> = (0..8).map(|owner| note("ana", owner)).collect();
        let won = join_all(rivals.iter().map(|rival| store.insert(rival))).await;
        let winners = rivals.into_iter().zip(won).filter(|(_, won)| *won.as_ref().unwrap());
        let winners: Vec<_> = winners.map(|(note, _)| note).collect();
        assert_eq!(store.all::<Note>(Scan::everything()).await.unwrap(), winners);

        store.put(&note("ana", 99)).await.unwrap();
        assert_eq!(keys(&store, Scan::owned_by(UserId(99)), 9).await, ["ana"]);
        for _ in 0..2 {
            store.delete(&note("ana", 99)).await.unwrap();
        }
        assert!(keys(&store, Scan::everything(), 9).await.is_empty());
    }

    async fn scans_page_in_the_order_of_keys(place) {
        let store = place.open().await.unwrap();
        for (key, owner) in [("d", 1), ("b", 2), ("a", 1), ("c", 1)] {
            store.put(&note(key, owner)).await.unwrap();
        }
        let after_a = |scan| Scan { after: Some("a".into()), ..scan };
        assert_eq!(keys(&store, Scan::everything(), 3).await, ["a", "b", "c"]);
        assert_eq!(keys(&store, after_a(Scan::everything()), 2).await, ["b", "c"]);
        assert_eq!(keys(&store, after_a(Scan::owned_by(UserId(1))), 9).await, ["c", "d"]);
    }

    async fn only_what_has_expired_is_purged(place) {
        let store = place.open().await.unwrap();
        for (key, expires) in [("past", Some(at(999))), ("soon", Some(at(1001))), ("never", None)] {
            store.put(&Note { expires, ..note(key, 1) }).await.unwrap();
        }
        store.purge(at(1000)).await.unwrap();
        assert_eq!(keys(&store, Scan::everything(), 9).await, ["never", "soon"]);
    }

    async fn late_fixes_fill_in_and_a_resend_changes_nothing(place) {
        let store = place.open().await.unwrap();
        append(&store, BOAT, &[fix(120_000, 3.0), fix(59_999, 1.0), fix(59_999, 8.0)]).await;
        append(&store, BOAT, &[fix(60_000, 2.0), fix(120_000, 9.0), fix(9, 0.0)]).await;
        let expected = [fix(9, 0.0), fix(59_999, 1.0), fix(60_000, 2.0), fix(120_000, 3.0)];
        assert_eq!(whole_track(&store, BOAT).await, expected);
        assert_eq!(store.newest_fix(BOAT).await.unwrap(), Some(expected[3]));
        assert_eq!(store.track(BOAT, at(10), at(60_000), 9).await.unwrap(), expected[1..3]);
        assert_eq!(store.track(BOAT, at(9), at(120_000), 3).await.unwrap(), expected[..3]);
    }

    async fn deleting_a_track_leaves_its_neighbour(place) {
        let store = place.open().await.unwrap();
        append(&store, BOAT, &[fix(1, 1.0)]).await;
        append(&store, OTHER_BOAT, &[fix(1, 2.0)]).await;
        store.delete_fixes(BOAT).await.unwrap();
        assert_eq!(store.newest_fix(BOAT).await.unwrap(), None);
        assert_eq!(whole_track(&store, OTHER_BOAT).await, [fix(1, 2.0)]);
    }

    async fn a_newer_format_is_refused_and_left_as_it_is(place) {
        drop(place.open().await.unwrap());
        let update = doc! { "q": { "_id": "format" }, "u": { "$set": { "version": 99 } } };
        place.tamper("PRAGMA user_version = 99", doc! { "update": "abeam", "updates": [update] }).await;
        for _ in 0..2 {
            let refusal = place.open().await.unwrap_err().to_string();
            assert!(refusal.contains("format version 99") && refusal.contains("upgrade"), "{refusal}");
        }
    }

    async fn the_database_of_another_program_is_refused(place) {
        place.tamper("CREATE TABLE users (name)", doc! { "create": "users" }).await;
        assert!(matches!(place.open().await, Err(StoreError::Foreign)));
    }
}

#[tokio::test]
async fn two_relays_cannot_share_a_file() {
    let place = Place::Sqlite(TempDir::new().unwrap());
    let _first = place.open().await.unwrap();
    assert!(matches!(place.open().await, Err(StoreError::InUse)));
}
