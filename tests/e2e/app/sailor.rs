//! What a member does in a browser, beyond the main path.

use abeam_client::BuoyQuery;
use abeam_nav::Time;
use abeam_protocol::api::{BuoyKind, Placement, Visibility};
use abeam_testkit::eventually;
use serde_json::json;

use super::browser::Browser;
use super::hand::Hand;
use super::*;
use crate::club::*;

async fn ana_on(club: &Club, size: [i32; 2], view: &str) -> (Sailor, Browser) {
    let (ana, browser) =
        (club.member("ana").await, Browser::open(&club.url.join(&format!("/{view}")), size));
    browser.log_in("ana", false);
    (ana, browser)
}

#[tokio::test]
async fn a_phone_sends_its_own_position_and_holds_it_through_an_outage_and_a_reload() {
    let mut club = club_with_app();
    let (ana, phone) = ana_on(&club, PHONE, OFFSHORE).await;
    let permit = |setting| {
        phone.call(
            "Browser.setPermission",
            json!({"permission": {"name": "geolocation"}, "setting": setting}),
        )
    };
    let go_to = |lat: f64| {
        phone.call(
            "Emulation.setGeolocationOverride",
            json!({"latitude": lat, "longitude": 2.24, "accuracy": 5}),
        )
    };
    phone.tap(&["My boats", "Add my boat"]);
    phone.fill("Boat's name", "Θάλασσα Чайка");
    permit("denied");
    phone.tap(&["Save the boat", "Track with this device", "Send my position"]);
    phone.sees("The browser will not give this page your position");
    permit("granted");
    go_to(41.35);
    phone.tap(&["Send my position", "Send my position"]);
    phone.sees("Θάλασσα Чайка on the chart");
    phone.check_targets(PHONE[0]);
    phone.keep_picture("phone-tracking");
    let boat = ana.boats().await.unwrap().boats[0].id;

    phone.evaluate("navigator.serviceWorker.ready.then(() => true)");
    club.relay.kill();
    phone.sees("Offline");
    for lat in [41.35001, 41.35002] {
        go_to(lat);
        phone.until("it to be held", |_| {
            phone
                .evaluate("JSON.stringify(localStorage)")
                .to_string()
                .contains(&lat.to_string())
                .then_some(())
        });
    }
    go_to(41.35003);
    phone.go_to(&phone.address());
    phone.sees("until the relay can be reached");
    phone.keep_picture("phone-holding");

    club.restart().await;
    let ana = club.log_in("ana").await;
    let lats = async || {
        let mut lats: Vec<_> =
            ana.track(boat, Time::MIN..=Time::MAX).await.unwrap().iter().map(|it| it.lat).collect();
        lats.dedup();
        (lats == [41.35, 41.35001, 41.35002, 41.35003]).then_some(())
    };
    poll(lats).await;
    phone.sees("Θάλασσα Чайка, 1 boat · tracking");

    // The key that the page for trackers gives is the boat's.
    phone.tap(&["My boats", "Θάλασσα Чайка", "Connect a phone"]);
    phone.sees("QR code");
    let key = phone.sees("Device identifier, ").name.replace("Device identifier, ", "");
    assert_eq!(
        answer(club.request("GET", &format!("/ingest/osmand?id={key}&lat=41.35&lon=2.24"))).await.0,
        200
    );

    // A session that ends does not end the tracking. Logging out does, and leaves nothing behind.
    ana.log_out_everywhere().await.unwrap();
    phone.sees("Your session has ended");
    phone.tap(&["Close"]);
    phone.sees("tracking");
    phone.log_in("ana", false);
    phone.tap(&["More", "ana", "Log out"]);
    phone.sees_no("tracking");
    assert_eq!(phone.evaluate("Object.keys(localStorage)"), json!([]));
}

#[tokio::test]
async fn a_route_across_180_is_edited_warned_of_exported_and_dropped_in_again() {
    let club = club_with_app();
    // Taveuni lies across the middle of the screen.
    let (ana, laptop) = ana_on(&club, LAPTOP, "#chart=9&at=-16.85,179.99").await;
    laptop.tap(&["Routes", "Draw a route"]);
    for at in [[42, 55], [62, 55], [62, 68]] {
        laptop.tap_at(laptop.on_chart(at), 1);
    }
    laptop.sees("The leg from 1 to 2 crosses land");
    laptop.keep_picture("route-over-land");
    laptop.drag(laptop.reach("Insert after 1").middle(), laptop.on_chart([49, 68]));
    laptop.drag(laptop.reach("Waypoint 1").middle(), laptop.on_chart([41, 62]));
    laptop.sees("3 → Waypoint 4");
    laptop.sees_no("crosses land");
    laptop.tap(&["Waypoint 4", "Delete the waypoint"]);
    laptop.sees_no("3 → Waypoint 4");
    laptop.tap(&["Undo"]);
    laptop.sees("3 → Waypoint 4");
    laptop.fill("A name for the route", "Round ../Taveuni");

    // A drawing that is not saved outlasts the page.
    laptop.go_to(&laptop.address());
    laptop.tap(&["Routes", "Go on drawing", "Save the route", "Everyone"]);
    let route = poll(async || {
        ana.routes().await.unwrap().routes.pop().filter(|it| it.visibility == Visibility::Public)
    })
    .await;
    assert!(
        route.waypoints[0].lon > 179.0
            && route.waypoints[3].lon < -178.0
            && route.distance_m < 250e3,
        "{route:?}"
    );

    laptop.call(
        "Browser.setDownloadBehavior",
        json!({"behavior": "allow", "downloadPath": club.folder.path()}),
    );
    laptop.tap(&["Save as GPX"]);
    let file = club.folder.path().join("Round ___Taveuni.gpx");
    eventually("the download", || file.exists().then_some(()));
    laptop.drop_file(&club.file("letter.gpx", "Dear Ana"));
    laptop.until("a refusal", |all| {
        all.iter().any(|it| it.role == "status" && it.name.contains("GPX")).then_some(())
    });
    laptop.drop_file(&file);
    let routes =
        poll(async || Some(ana.routes().await.unwrap().routes).filter(|it| it.len() == 2)).await;
    assert!((routes[0].distance_m - routes[1].distance_m).abs() < 1.0);
}

#[tokio::test]
async fn alerts_zones_photos_and_a_dragged_boat_on_a_phone() {
    let club = club_with_app();
    let (ana, phone) = ana_on(&club, PHONE, OFFSHORE).await;
    phone.tap(&["Buoys", "Alerts", "Add an alert", "Hazard", "Save the alert"]);
    phone.sees("Within 1.1 nmi · Hazard");
    phone.tap(&["Close"]);
    let ben = club.member("ben").await;
    let hazard = ben.drop_buoy("41.352,2.241", BuoyKind::Hazard).await.id;
    phone.tap(&["Inbox", "Alert", "Still there"]);
    phone.sees("1 said still there");
    assert_eq!(
        (ben.buoy(hazard).await.unwrap().still_there, ana.unread().await.unwrap().notices.len()),
        (1, 0)
    );

    phone.call("Page.setInterceptFileChooserDialog", json!({"enabled": true}));
    phone.tap(&["Close", "Buoys", "Drop a buoy", "Photo", "Add a photo"]);
    let chooser = phone.until("the chooser", |_| phone.events("Page.fileChooserOpened").pop());
    phone.call("DOM.setFileInputFiles", json!({"files": [club.file("bay.png", photo())], "backendNodeId": chooser["backendNodeId"]}));
    phone.sees("bay.png");
    phone.check_targets(PHONE[0]);
    phone.tap(&["Drop it here", "Photo"]);
    phone.sees("A photo");
    assert_eq!(
        ana.buoys(&BuoyQuery::default().by("ana")).await.unwrap().buoys[0].photos[0].width,
        400
    );

    let tern = ana.launch_simulated("Tern", Visibility::Private).await.id;
    let mut adrift = Placement::new(41.34, 2.24);
    adrift.throttle = Some(0.0);
    ana.place_boat(tern, &adrift).await.unwrap();
    phone.go_to(&club.url.join("/#chart=14"));
    phone.reach("Turn to port");
    let from = phone.reach("Tern on the chart").middle();
    phone.drag(from, [from[0] + 100, from[1]]);
    let lon =
        poll(async || Some(ana.boat(tern).await.unwrap().position?.lon).filter(|&lon| lon > 2.241))
            .await;
    assert!((lon - 2.2486).abs() < 0.0002, "{lon}");

    phone.tap(&[
        "My boats",
        "Privacy zones",
        "Add a zone",
        "Save the zone",
        "Back",
        "Tern",
        "Everyone",
    ]);
    poll(async || (ana.boat(tern).await.unwrap().visibility == Visibility::Public).then_some(()))
        .await;
    assert_eq!(ana.zones().await.unwrap().zones[0].covers.radius_m, 500.0);
    phone.tap(&["Close", "More", "km/h and km", "Night mode", "Close"]);
    phone.go_to(&club.url.join("/#chart=14"));
    phone.sees("Speed, 0.0 km/h");
    assert!(
        phone.keep_picture("phone-night").pixels().all(|it| it[2] < 170),
        "nothing is bright and blue"
    );
}
