//! What holds across the whole API: retries, rate limits and its manual.

use abeam_protocol::api::{BuoyKind, Visibility};
use futures_util::future::join_all;
use serde_json::json;

use crate::club::*;

on_both_stores! {
    async fn a_create_that_is_retried_makes_one_thing_and_gives_one_answer(club) {
        let (ana, admin) = (club.member("ana").await, club.log_in("admin").await);
        let boat = ana.launch("First", Visibility::Private).await.id;
        let buoy = ana.drop_buoy(BARCELONA, BuoyKind::Photo).await.id;
        let circle = json!({"lat": 1, "lon": 2, "radius_m": 300}).to_string();
        let route = json!({"name": "Out", "waypoints": [{"lat": 1, "lon": 2}, {"lat": 1, "lon": 3}]});
        let creates: Vec<(_, _, Vec<u8>)> = vec![
            (&ana, "users".into(), json!({"username": "ben", "password": PASSWORD}).to_string().into()),
            (&ana, "boats".into(), r#"{"name": "Tern"}"#.into()),
            (&ana, "buoys".into(), r#"{"lat": 1, "lon": 2, "kind": "note"}"#.into()),
            (&ana, "routes".into(), route.to_string().into()),
            (&ana, "routes/import".into(), r#"<gpx><wpt lat="1" lon="2"/><wpt lat="1" lon="3"/></gpx>"#.into()),
            (&ana, "zones".into(), circle.clone().into()),
            (&ana, "alerts".into(), circle.into()),
            (&ana, format!("boats/{boat}/links"), "{}".into()),
            (&ana, format!("boats/{boat}/key"), "".into()),
            (&ana, format!("buoys/{buoy}/photos"), photo()),
            (&admin, "admin/invitations".into(), "{}".into()),
        ];
        let post = |club: &Club, (who, path, body): &(&Sailor, String, Vec<u8>)| {
            let request = club.request("POST", &format!("/api/v1/{path}")).bearer_auth(who.bearer());
            answer(request.header("Idempotency-Key", path).body(body.clone()))
        };
        let mut answers = Vec::new();
        for create in &creates {
            let racing = join_all((0..3).map(|_| post(&club, create))).await;
            assert!(racing.iter().all(|it| it.0 == 201 && *it == racing[0]), "{}: {racing:?}", create.1);
            answers.push(racing[0].clone());
        }
        club.restart().await;
        for (create, first) in creates.iter().zip(answers) {
            assert_eq!(post(&club, create).await, first, "{}", create.1);
        }
        let counts = [
            ana.boats().await.unwrap().boats.len() - 1,
            ana.buoys(&Default::default()).await.unwrap().buoys.len() - 1,
            ana.routes().await.unwrap().routes.len() - 1,
            ana.zones().await.unwrap().zones.len(),
            ana.alerts().await.unwrap().alerts.len(),
            ana.links().await.unwrap().links.len(),
            ana.buoy(buoy).await.unwrap().photos.len(),
            admin.invitations().await.unwrap().invitations.len(),
        ];
        assert_eq!(counts, [1; 8]);
        assert_eq!(post(&club, &(&ana, "boats".into(), r#"{"name": "Another"}"#.into())).await.0, 422);
    }
}

/// The statuses of several tries, each of which says when to come back if it is a 429.
async fn statuses(requests: impl IntoIterator<Item = reqwest::RequestBuilder>) -> Vec<u16> {
    let mut statuses = Vec::new();
    for request in requests {
        let response = request.send().await.unwrap();
        let wait_s = response
            .headers()
            .get("retry-after")
            .map(|it| it.to_str().unwrap().parse::<u32>().unwrap());
        assert_eq!(response.status() == 429, wait_s.is_some_and(|seconds| seconds > 0));
        statuses.push(response.status().as_u16());
    }
    statuses
}

#[tokio::test]
async fn logins_registrations_and_writes_are_limited_whatever_address_is_claimed() {
    let club = Club::open(&[
        "--logins-per-minute",
        "2",
        "--registrations-per-hour",
        "3",
        "--writes-per-minute",
        "2",
    ]);
    let (ana, ben) = (club.member("ana").await, club.member("ben").await);
    let post = |path, name: &str, nth: u8| {
        let request =
            club.request("POST", path).header("X-Forwarded-For", format!("192.0.2.{nth}"));
        request.json(&json!({"username": name, "password": "a wrong guess"}))
    };
    assert_eq!(statuses([1, 2].map(|nth| post("/api/v1/sessions", "ANA", nth))).await, [401, 429]);
    assert_eq!(statuses([post("/api/v1/sessions", "ben", 1)]).await, [401]);
    assert_eq!(
        statuses([("cai", 1), ("dora", 2)].map(|(name, nth)| post("/api/v1/users", name, nth)))
            .await,
        [201, 429]
    );

    let write = |who: &Sailor| {
        club.request("POST", "/api/v1/boats").bearer_auth(who.bearer()).body(r#"{"name": "Tern"}"#)
    };
    assert_eq!(statuses([&ana, &ana, &ana, &ben].map(write)).await, [201, 201, 429, 201]);
    assert_eq!(ana.boats().await.unwrap().boats.len(), 2, "reading is not limited");
}

#[tokio::test]
async fn behind_a_proxy_only_the_address_that_it_added_counts() {
    let club = Club::open(&["--logins-per-minute", "1", "--client-ip-header", "X-Forwarded-For"]);
    let log_in = |forwarded| {
        let request = club.request("POST", "/api/v1/sessions").header("X-Forwarded-For", forwarded);
        request.json(&json!({"username": "ana", "password": PASSWORD}))
    };
    let tries = ["192.0.2.1", "198.51.100.7, 192.0.2.1", "192.0.2.1, 192.0.2.2"].map(log_in);
    assert_eq!(statuses(tries).await, [401, 429, 401]);
}

#[tokio::test]
async fn the_browsable_page_loads_only_what_the_relay_serves() {
    let club = Club::open(&[]);
    let page = reqwest::get(club.url.join("/api/v1/docs")).await.unwrap();
    let address = page.url().clone();
    assert!(
        page.headers()["content-security-policy"]
            .to_str()
            .unwrap()
            .starts_with("default-src 'self'")
    );
    let html = page.text().await.unwrap();
    let links = ["src=\"", "href=\""].into_iter().flat_map(|mark| html.split(mark).skip(1));
    let links: Vec<_> =
        links.map(|rest| address.join(rest.split('"').next().unwrap()).unwrap()).collect();
    assert!(links.len() >= 3, "{html}");
    for link in links {
        assert_eq!(link.origin(), address.origin());
        assert_eq!(reqwest::get(link.clone()).await.unwrap().status(), 200, "{link}");
    }
}

#[tokio::test]
async fn the_benchmark_of_buoys_runs_and_cleans_up() {
    let folder = tempfile::tempdir().unwrap();
    let mut bench =
        abeam(&["bench", "buoys", "--few", "100", "--many", "2500", "--rounds", "3", "--store"]);
    let mut bench = abeam_testkit::Process::start(bench.arg(folder.path().join("club.db")));
    // Its exit status is its verdict on the timings, which no test depends on.
    bench.wait();
    bench.line_with("100 buoys in a bay");
    bench.line_with("100 buoys in the whole Earth");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}
