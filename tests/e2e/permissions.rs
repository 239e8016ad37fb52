//! Walks every route of the OpenAPI document as every kind of caller, against `permissions.txt`.

use std::collections::BTreeSet;

use abeam_client::BuoySelection;
use abeam_protocol::api::{
    BuoyKind, Handicap, NewAlert, NewEntry, NewInvitation, NewLink, NewNote, NewRace, NewTrip,
    NewZone, PhotoHints, Placement, Regatta, RegattaRules, TripChanges, Visibility,
};
use abeam_protocol::{BoatId, Secret};

use serde_json::json;

use crate::club::*;
use crate::regattas::up_and_down;

const CALLERS: [&str; 8] =
    ["anonymous", "stranger", "friend", "owner", "moderator", "banned", "guest", "admin"];

struct Row {
    method: &'static str,
    path: &'static str,
    statuses: Vec<u16>,
    body: String,
}

fn table() -> Vec<Row> {
    let lines = include_str!("permissions.txt")
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'));
    let row = |line: &'static str| {
        let mut words = line.split_whitespace();
        let (method, path) = (words.next().unwrap(), words.next().unwrap());
        let statuses =
            words.by_ref().take(CALLERS.len()).map(|word| word.parse().unwrap()).collect();
        Row { method, path, statuses, body: words.collect::<Vec<_>>().join(" ") }
    };
    lines.map(row).collect()
}

struct Cast {
    /// In the order of `CALLERS`, with a tracker key. The guest's link is made with each boat.
    callers: Vec<Option<(Sailor, Secret)>>,
    bystander: Sailor,
}

impl Cast {
    async fn gather(club: &Club, round: usize) -> Self {
        let mut callers = Vec::new();
        for role in CALLERS {
            let sailor = match role {
                "anonymous" | "guest" => None,
                "admin" => Some(club.log_in("admin").await),
                "moderator" => Some(club.moderator(&format!("moderator{round}")).await),
                _ => Some(club.member(&format!("{role}{round}")).await),
            };
            callers.push(match sailor {
                Some(sailor) => {
                    let key = sailor.launch("Own", Visibility::Private).await.tracker_key;
                    Some((sailor, key))
                }
                None => None,
            });
        }
        let cast = Self { callers, bystander: club.member(&format!("bystander{round}")).await };
        cast.get("owner").meet(cast.get("friend")).await;
        cast.get("owner").meet(cast.get("banned")).await;
        cast.get("admin").ban(&cast.get("banned").name, "For the test").await.unwrap();
        cast
    }

    fn get(&self, role: &str) -> &Sailor {
        &self.callers[CALLERS.iter().position(|&it| it == role).unwrap()].as_ref().unwrap().0
    }

    async fn link_to(&self, boat: BoatId) -> abeam_protocol::api::ShareLink {
        self.get("owner").create_link(boat, &NewLink::new()).await.unwrap()
    }

    async fn regatta(&self) -> Regatta {
        let (friend, mut rules) = (self.get("friend"), RegattaRules::new("Cup"));
        rules.handicap = Handicap::Portsmouth;
        let regatta = self.get("owner").create_regatta(&rules).await.unwrap();
        let boat = friend.launch("Entered", Visibility::Private).await.id;
        friend.enter(&NewEntry::new(regatta.join_code.clone().unwrap(), boat)).await.unwrap();
        regatta
    }

    /// Makes afresh what the path names, so that no caller meets what another has done.
    async fn fill(&self, club: &Club, path: &str, boat: BoatId) -> String {
        let (owner, admin) = (self.get("owner"), self.get("admin"));
        let buoy = async || owner.drop_buoy(BARCELONA, BuoyKind::Note).await.id;
        let mut path = path
            .replace("{username}", &self.bystander.name)
            .replace("{file}", "index.html")
            .replace("{build}", "0")
            .replace("{degrees}/{column}/{row}", "1/182/131")
            .replace("{entry}", "1")
            .replace("/replay", "/replay?time=2020-01-01T00:00:00Z&step_s=1")
            .replace("{format}", "csv");
        if path.contains("{token}") {
            return path.replace("{token}", self.link_to(boat).await.token.unwrap().expose());
        }
        let Some((collection, _)) = path.split_once("/{id}") else { return path };
        let id = match collection.rsplit('/').next().unwrap() {
            "boats" => {
                if path.ends_with("/simulation") {
                    owner.place_boat(boat, &Placement::new(1.0, 2.0)).await.unwrap();
                }
                boat.to_string()
            }
            "regattas" => self.regatta().await.id.to_string(),
            "races" => {
                let race = NewRace::new(now(), up_and_down());
                owner.create_race(self.regatta().await.id, &race).await.unwrap().id.to_string()
            }
            "trips" => {
                let (trip, mut changes) =
                    (owner.start_trip(boat, &NewTrip::new()).await.unwrap().id, TripChanges::new());
                changes.shared_with_friends = Some(true);
                owner.change_trip(trip, &changes).await.unwrap();
                if path.contains("{photo}") {
                    let added =
                        owner.add_trip_photo(trip, photo(), &PhotoHints::new()).await.unwrap();
                    path = path.replace("{photo}", &added.photo.id.to_string());
                }
                path = path.replace(
                    "{note}",
                    &owner.add_note(trip, &NewNote::new("Flat calm")).await.unwrap().id.to_string(),
                );
                trip.to_string()
            }
            "links" => self.link_to(boat).await.id.to_string(),
            "routes" => owner.plan(Visibility::Friends, &["1,2", "1,3"]).await.id.to_string(),
            "zones" => owner.add_zone(&NewZone::new(5.0, 5.0, 100.0)).await.unwrap().id.to_string(),
            "alerts" => owner
                .add_alert(&NewAlert::new(5.0, 5.0, 100.0, vec![]))
                .await
                .unwrap()
                .id
                .to_string(),
            "invitations" => admin.invite(&NewInvitation::new()).await.unwrap().id.to_string(),
            "sessions" => {
                club.log_in(&owner.name).await.sessions().await.unwrap().sessions[0].id.to_string()
            }
            "inbox" => {
                admin.hide(&BuoySelection::One(buoy().await), "For the test").await.unwrap();
                owner.inbox().await.unwrap().notices[0].id.to_string()
            }
            "buoys" => {
                let buoy = buoy().await;
                if path.contains("{photo}") {
                    path = path.replace(
                        "{photo}",
                        &owner.add_photo(buoy, photo()).await.unwrap().id.to_string(),
                    );
                }
                buoy.to_string()
            }
            other => panic!("the test cannot make one of {other}"),
        };
        path.replace("{id}", &id)
    }

    async fn call(&self, club: &Club, row: &Row, caller: usize) -> u16 {
        let owner = self.get("owner");
        let boat = owner.launch_simulated("Shared", Visibility::Friends).await.id;
        let mut path = self.fill(club, row.path, boat).await;
        let (name, key) = self.callers[caller]
            .as_ref()
            .map_or(("nobody", "none"), |(it, key)| (&it.name, key.expose()));
        if (row.method, path.ends_with("/track")) == ("DELETE", true) {
            path += "?from=2020-01-01T00:00:00Z&to=2020-01-02T00:00:00Z";
        }
        if path.starts_with("/ingest") || path.ends_with("/conditions") {
            path += &format!("?id={key}&lat=1&lon=2");
        }
        let mut body = row
            .body
            .replace("<self>", name)
            .replace("<password>", PASSWORD)
            .replace("<new>", &boat.to_string());
        if body.contains("<route>") {
            body = body.replace(
                "<route>",
                &owner.plan(Visibility::Friends, &["1,2", "1,3"]).await.id.to_string(),
            );
        }
        let body = match &*body {
            "<entry>" => {
                json!(NewEntry::new(self.regatta().await.join_code.unwrap(), boat)).to_string()
            }
            "<race>" => json!(NewRace::new(now(), up_and_down())).to_string(),
            _ => body,
        };
        let mut request = club.request(row.method, &path).body(if body == "<photo>" {
            photo()
        } else {
            body.into()
        });
        let token = match CALLERS[caller] {
            "guest" => self.link_to(boat).await.token,
            _ => self.callers[caller].as_ref().and_then(|(sailor, _)| sailor.token().cloned()),
        };
        if path.starts_with("/ingest/owntracks") {
            request = request.basic_auth(name, Some(key));
        } else if let Some(token) = token {
            request = request.bearer_auth(token.expose());
        }
        if path.ends_with("/stream") {
            request = request.header("connection", "upgrade").header("upgrade", "websocket");
            request = request
                .header("sec-websocket-version", "13")
                .header("sec-websocket-key", "AAAAAAAAAAAAAAAAAAAAAA==");
        }
        let status = request.send().await.unwrap().status().as_u16();
        // It is already gone if the row was about deleting it.
        let _ = owner.delete_boat(boat).await;
        status
    }
}

#[tokio::test]
async fn every_route_answers_every_caller_as_the_table_says() {
    let unlimited =
        ["--logins-per-minute", "0", "--registrations-per-hour", "0", "--writes-per-minute", "0"];
    let (club, table) = (Club::open(&unlimited), table());
    let (_, document) = answer(club.request("GET", "/api/v1/openapi.json")).await;
    let paths = document["paths"].as_object().unwrap().iter();
    let documented = paths.flat_map(|(path, it)| {
        it.as_object()
            .unwrap()
            .keys()
            .map(move |method| format!("{} {path}", method.to_uppercase()))
    });
    let listed: BTreeSet<_> =
        table.iter().map(|row| format!("{} {}", row.method, row.path)).collect();
    let odd: Vec<_> =
        documented.collect::<BTreeSet<_>>().symmetric_difference(&listed).cloned().collect();
    assert!(odd.is_empty(), "these are in only one of the OpenAPI document and the table: {odd:?}");

    let (mut cast, mut wrong) = (Cast::gather(&club, 0).await, Vec::new());
    for (round, row) in (1..).zip(&table) {
        // The owner goes last, because some routes end their session or their account.
        for caller in [0, 1, 2, 4, 5, 6, 7, 3] {
            let (status, expected) = (cast.call(&club, row, caller).await, row.statuses[caller]);
            if status != expected {
                wrong.push(format!(
                    "{} {} as {}: {status}, not {expected}",
                    row.method, row.path, CALLERS[caller]
                ));
            }
        }
        if cast.get("owner").me().await.is_err() {
            cast = Cast::gather(&club, round).await;
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
