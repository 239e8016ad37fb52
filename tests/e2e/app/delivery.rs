//! How the app gets to a browser.

use abeam_protocol::api::{Placement, Visibility};
use abeam_testkit::WebService;
use serde_json::json;

use super::browser::Browser;
use super::hand::Hand;
use super::*;
use crate::club::*;

#[tokio::test]
async fn the_first_visit_downloads_under_4_mib_and_the_next_next_to_nothing() {
    let (club, phone) = (club_with_app(), Browser::start(PHONE, &[]));
    let downloaded = || {
        phone.go_to(&club.url.to_string());
        phone.sees("Nobody is out");
        let all = "performance.getEntries().reduce((sum, it) => sum + (it.transferSize ?? 0), 0)";
        phone.evaluate(all).as_u64().unwrap()
    };
    let first = downloaded();
    assert!((1 << 20..=4 << 20).contains(&first), "{first}");
    assert_eq!(phone.evaluate("progress.position"), 1);
    assert!(downloaded() < 50_000);
    phone.until("it to be installable", |_| {
        (phone.call("Page.getInstallabilityErrors", json!({}))["installabilityErrors"] == json!([]))
            .then_some(())
    });

    let page = club.request("GET", "/").send().await.unwrap();
    assert!(
        page.headers()["content-security-policy"]
            .to_str()
            .unwrap()
            .starts_with("default-src 'none'; script-src 'self' 'wasm-unsafe-eval';")
    );
    let build = page
        .text()
        .await
        .unwrap()
        .split("app/")
        .nth(1)
        .unwrap()
        .split('/')
        .next()
        .unwrap()
        .to_owned();
    let plain = club.request("GET", &format!("/app/{build}/viewer_bg.wasm")).send().await.unwrap();
    assert!(plain.headers()["cache-control"].to_str().unwrap().ends_with("immutable"));
    assert!(plain.bytes().await.unwrap().starts_with(b"\0asm"));
    for path in [
        "/app/0/viewer.js".into(),
        format!("/app/{build}/..%2Fbundle%2Fviewer.js"),
        "/api/v1/coast/1/360/0".into(),
    ] {
        assert_eq!(answer(club.request("GET", &path)).await.0, 404, "{path}");
    }
}

#[tokio::test]
async fn a_clubs_site_can_frame_the_spectators_page_and_not_the_one_with_a_login() {
    let club = club_with_app();
    let ana = club.member("ana").await;
    for (name, visibility) in [("Tern", Visibility::Public), ("Secret", Visibility::Private)] {
        let boat = ana.launch_simulated(name, visibility).await.id;
        ana.place_boat(boat, &Placement::new(41.35, 2.24)).await.unwrap();
    }
    let laptop = Browser::open(&club.url.join(&format!("/{OFFSHORE}")), LAPTOP);
    laptop.log_in("ana", false);
    laptop.sees("2 boats");
    laptop.go_to(&club.url.join("/embed#chart=14"));
    laptop.sees("Tern, simulated · 1 boat");
    laptop.sees_no("Log in");

    let page = format!(
        r#"<!doctype html><iframe src="{0}/embed#chart=14" width=600 height=400></iframe><iframe src="{0}/"></iframe>"#,
        club.url
    );
    laptop.go_to(&WebService::start(move |_| (200, page.clone().into())).url);
    let refusals = || {
        laptop
            .events("Log.entryAdded")
            .iter()
            .filter(|it| it.to_string().contains("frame-ancestors 'none'"))
            .count()
    };
    abeam_testkit::eventually("the boat in its frame", || {
        laptop.text_of_frame(0).filter(|it| it.contains("Tern on the chart") && refusals() == 1)
    });
}

#[tokio::test]
async fn a_relay_with_no_bundle_says_how_to_get_one_and_a_wrong_one_is_named() {
    let club = Club::open(&[]);
    let page = club.request("GET", "/").send().await.unwrap().text().await.unwrap();
    assert!(page.contains("deploy/bundle") && page.contains("--web"), "{page}");
    assert_eq!(club.visitor().site().await.unwrap().charts, [], "it is offline");
    let complaint =
        complaint_of(abeam(&["relay", "--store", ":memory:", "--web"]).arg(club.folder.path()));
    assert!(complaint.contains("it has no file named build"), "{complaint}");
    assert!(
        complaint_of(&mut abeam(&["relay", "--chart-url", "file:///{z}/{x}/{y}"]))
            .contains("expected off, or a URL")
    );
}
