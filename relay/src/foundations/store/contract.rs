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

/// Single writes, as the tests make them.
impl Store {
    async fn insert(&self, record: &impl Record) -> Result<bool> {
        self.write(Write::put(record, Expect::Absent)?).await
    }

    async fn put(&self, record: &impl Record) -> Result<bool> {
        self.write(Write::put(record, Expect::Anything)?).await
    }

    async fn replace(&self, record: &impl Record, revision: u64) -> Result<bool> {
        self.write(Write::put(record, Expect::Revision(revision))?).await
    }

    async fn delete(&self, record: &impl Record) -> Result<bool> {
        self.write(Write::delete(record, None)).await
    }
}

impl Place {
    /// A replica set of one member, which has transactions.
    async fn replica_set() -> Self {
        let server =
            Mongod::start_in(&std::env::temp_dir(), &["--replSet", "club", "--oplogSize", "64"]);
        let url = format!("{}/?directConnection=true", server.url());
        let admin = mongodb::Client::with_uri_str(url).await.unwrap().database("admin");
        let members = [doc! { "_id": 0, "host": format!("127.0.0.1:{}", server.port) }];
        admin
            .run_command(doc! { "replSetInitiate": { "_id": "club", "members": &members[..] } })
            .await
            .unwrap();
        server.process.line_with("Transition to primary complete");
        Self::Mongo(server)
    }

    async fn open(&self) -> Result<Store> {
        let location = match self {
            Self::Sqlite(folder) => StoreLocation::Sqlite(folder.path().join("club.db")),
            Self::Mongo(server) => server.url().parse().unwrap(),
        };
        Store::open(&location, None).await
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

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Mark {
    key: String,
    at: Option<String>,
    revision: u64,
}

impl Record for Mark {
    const KIND: Kind = Kind::Buoys;

    fn key(&self) -> String {
        self.key.clone()
    }

    fn owner(&self) -> Option<UserId> {
        None
    }

    fn tag(&self) -> Option<&'static str> {
        Some(if self.revision.is_multiple_of(2) { "even" } else { "odd" })
    }

    fn place(&self) -> Option<LatLon> {
        self.at.as_ref().map(|at| at.parse().unwrap())
    }
}

fn mark(key: &str, at: &str, revision: u64) -> Mark {
    Mark { key: key.into(), at: Some(at.into()), revision }
}

/// The keys of one page, run together.
async fn marks(store: &Store, scan: Scan, limit: usize) -> String {
    store.page::<Mark>(scan, limit).await.unwrap().into_iter().map(|mark| mark.key).collect()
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

async fn commits_whole_or_not_at_all(place: Place) {
    let store = place.open().await.unwrap();
    let [a, b] = [mark("a", "0,0", 1), mark("b", "0,0", 1)];
    store.seed(&[a.clone(), b.clone()]).await.unwrap();
    let good = vec![
        Write::put(&note("n", 1), Expect::Absent).unwrap(),
        Write::PutBlob { key: "a/1".into(), bytes: vec![7] },
        Write::delete(&b, Some(1)),
    ];
    let check = |revision| Write::Check { kind: Kind::Buoys, key: "a".into(), revision };
    for bad in [
        Write::put(&a, Expect::Absent).unwrap(),
        Write::put(&a, Expect::Revision(0)).unwrap(),
        Write::put(&a, Expect::Revision(2)).unwrap(),
        Write::delete(&a, Some(2)),
        check(2),
    ] {
        let outcome = store.commit(1, [good.clone(), vec![bad.clone()]].concat()).await.unwrap();
        assert!(matches!(outcome, Commit::Conflict), "{bad:?} gave {outcome:?}");
        assert_eq!(marks(&store, Scan::everything(), 9).await, "ab");
        assert_eq!(store.get::<Note>("n").await.unwrap(), None);
        assert_eq!(store.blob("a/1".into()).await.unwrap(), None);
    }

    let outcome = store.commit(2, [vec![check(1)], good].concat()).await.unwrap();
    assert!(matches!(outcome, Commit::Written), "{outcome:?}");
    assert_eq!(store.all::<Mark>(Scan::everything()).await.unwrap(), [a]);
    assert_eq!(store.blob("a/1".into()).await.unwrap(), Some(vec![7]));
    let read_back = store.read_back(Kind::Sessions, "n").await.unwrap();
    assert_eq!(read_back.record().unwrap(), Some(note("n", 1)));
}

#[tokio::test]
async fn a_commit_is_made_whole_or_not_at_all_on_a_replica_set() {
    commits_whole_or_not_at_all(Place::replica_set().await).await;
}

on_both_engines! {
    async fn what_was_written_is_there_after_reopening(place) {
        let full = fix(1000, 53.545_123_4)
            .with_sog(Speed::from_mps(3.125))
            .with_cog(Bearing::from_degrees(359.99))
            .with_heading(Bearing::from_degrees(0.5))
            .with_readings(abeam_nav::Readings::from_numbers([215.5, 6.25, 4.2, -1.5, -12.25].map(Some)))
            .with_pace(40.0);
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

    async fn scans_narrow_by_parent_owners_and_expiry(place) {
        let store = place.open().await.unwrap();
        for (key, owner) in [("a/1", 1), ("a/2", 2), ("ab/1", 3), ("a", 1)] {
            store.put(&Note { expires: Some(at(owner as i64)), ..note(key, owner) }).await.unwrap();
        }
        assert_eq!(keys(&store, Scan::under("a").newest_first(), 9).await, ["a/2", "a/1"]);
        let owners = Scan { owners: Some(vec![UserId(2), UserId(3)]), ..Scan::everything() };
        assert_eq!(keys(&store, owners, 9).await, ["a/2", "ab/1"]);
        let expired = Scan { expired_by: Some(at(1)), ..Scan::everything() };
        assert_eq!(keys(&store, expired, 9).await, ["a", "a/1"]);
        assert_eq!(store.get::<Note>("a").await.unwrap().unwrap().key, "a");
        assert_eq!(store.keys::<Note>(Scan::under("a"), 9).await.unwrap(), ["a/1", "a/2"]);
        assert_eq!(store.get::<Note>("b").await.unwrap(), None);
    }

    async fn areas_are_paged_in_order_whether_sparse_or_dense(place) {
        let store = place.open().await.unwrap();
        let places = ["-17,179.5", "-17,-179.5", "-16,180", "41.37,2.21", "90,0", "-17,-180", "-18,179"];
        let all: Vec<_> = (0..).zip("abcdefg".chars().zip(places)).map(|(n, (key, at))| mark(&key.to_string(), at, n)).collect();
        store.seed(&all).await.unwrap();
        let within = |area: &str| Scan::within(area.parse().unwrap()).newest_first();
        let after = |key: &str, scan| Scan { after: Some(key.into()), ..scan };

        assert_eq!(marks(&store, within("179,-18,-179,-16"), 9).await, "gfcba");
        assert_eq!(marks(&store, after("f", within("179,-18,-179,-16")), 2).await, "cb");
        assert_eq!(marks(&store, within("179,-18,-179,-16").tagged(["odd"]), 9).await, "fb");
        assert_eq!(marks(&store, within("2.21,41.37,2.21,41.37"), 9).await, "d");
        assert_eq!(marks(&store, within("2.2100001,41,3,42"), 9).await, "");
        assert_eq!(marks(&store, after("g", within("-180,-90,180,90")), 4).await, "fedc");
        assert_eq!(marks(&store, within("-180,-90,180,90").tagged(["even"]), 9).await, "geca");

        store.put(&mark("a", "41.5,2.5", 0)).await.unwrap();
        store.put(&Mark { at: None, ..all[3].clone() }).await.unwrap();
        store.delete(&all[1]).await.unwrap();
        assert_eq!(marks(&store, within("2,41,3,42"), 9).await, "a");
        assert_eq!(marks(&store, within("179,-18,-179,-16"), 9).await, "gfc");
    }

    async fn one_of_many_edits_of_a_revision_wins(place) {
        let store = place.open().await.unwrap();
        assert!(!store.replace(&mark("a", "0,0", 2), 1).await.unwrap(), "it does not exist");
        store.put(&mark("a", "0,0", 1)).await.unwrap();
        let rivals: Vec<_> = (0..8).map(|lat| mark("a", &format!("{lat},0"), 2)).collect();
        let won = join_all(rivals.iter().map(|rival| store.replace(rival, 1))).await;
        let winners = rivals.iter().zip(won).filter_map(|(rival, won)| won.unwrap().then_some(rival));
        assert!(winners.eq(&store.get::<Mark>("a").await.unwrap()));
    }

    async fn a_commit_is_made_whole_or_not_at_all(place) {
        commits_whole_or_not_at_all(place).await;
    }

    async fn revision_0_is_a_new_record_or_one_that_has_no_revision(place) {
        let store = place.open().await.unwrap();
        assert!(store.replace(&mark("new", "0,0", 1), 0).await.unwrap());
        assert!(!store.replace(&mark("new", "1,1", 1), 0).await.unwrap());
        store.put(&note("old", 1)).await.unwrap();
        assert!(store.replace(&note("old", 2), 0).await.unwrap());
        assert_eq!(store.get("old").await.unwrap(), Some(note("old", 2)));
    }

    async fn the_boats_that_have_fixes_are_found_whether_folded_or_not(place) {
        let store = place.open().await.unwrap();
        assert_eq!(store.boats_with_fixes().await.unwrap(), []);
        for boat in [BoatId(1), BOAT, OTHER_BOAT] {
            append(&store, boat, &[fix(1, 1.0), fix(600_000, 1.0)]).await;
        }
        store.fold_fixes(Time::MAX).await.unwrap();
        append(&store, BoatId(2), &[fix(1, 1.0)]).await;
        let mut found = store.boats_with_fixes().await.unwrap();
        found.sort();
        assert_eq!(found, [BoatId(1), BoatId(2), BOAT, OTHER_BOAT]);
    }

    async fn blobs_are_kept_and_go_with_their_parent(place) {
        let store = place.open().await.unwrap();
        let photo: Vec<u8> = (0..3_000_000).map(|index| (index % 251) as u8).collect();
        for key in ["a/1", "ab/1"] {
            store.write(Write::PutBlob { key: key.into(), bytes: photo.clone() }).await.unwrap();
        }
        store.write(Write::DeleteBlobs { parent: "a".into() }).await.unwrap();
        assert!(store.blob("a/1".into()).await.unwrap().is_none());
        assert!(store.blob("ab/1".into()).await.unwrap() == Some(photo));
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
        store.fold_fixes(Time::MAX).await.unwrap();
        append(&store, BOAT, &[fix(60_000, 7.0)]).await;
        assert_eq!(whole_track(&store, BOAT).await, expected);
        assert_eq!(store.last_fixes(BOAT, at(120_000), 2).await.unwrap(), expected[1..3]);
        assert_eq!(store.last_fixes(BOAT, Time::MAX, 9).await.unwrap(), expected);
        assert_eq!(store.track(BOAT, at(10), at(60_000), 9).await.unwrap(), expected[1..3]);
        assert_eq!(store.track(BOAT, at(9), at(120_000), 3).await.unwrap(), expected[..3]);
    }

    async fn deleting_a_track_leaves_its_neighbour(place) {
        let store = place.open().await.unwrap();
        append(&store, BOAT, &[fix(1, 1.0)]).await;
        append(&store, OTHER_BOAT, &[fix(1, 2.0)]).await;
        store.delete_fixes(BOAT, Time::MIN..=Time::MAX).await.unwrap();
        assert_eq!(whole_track(&store, BOAT).await, []);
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
