//! Routes, and boats that follow them.

use abeam_client::{Event, Stream};
use abeam_nav::{Bearing, Fix};
use abeam_protocol::RouteId;
use abeam_protocol::api::{
    HelmOrder, NewRoute, Placement, Propulsion, RouteActivation, RouteChanges, Visibility, Waypoint,
};
use abeam_protocol::stream::Watch;

use crate::club::*;

async fn route_news(stream: &mut Stream) -> (RouteId, Option<u64>) {
    let Event::Route(news) = until_event(stream, |it| matches!(it, Event::Route(_))).await else {
        unreachable!()
    };
    (news.id, news.revision)
}

on_both_stores! {
    async fn two_people_cannot_overwrite_each_others_edits(club) {
        let (ana, ben) = (club.member("ana").await, club.member("ben").await);
        ana.meet(&ben).await;
        let mut bens_stream = ben.watch(Watch::new(1.0)).await;
        let route = ana.plan(Visibility::Private, &["0,179.5", "0,-179.5", "1,-179.5"]).await;
        let legs: Vec<_> = route.legs.iter().map(|leg| (leg.distance_m, leg.bearing_deg)).collect();
        assert_eq!((legs, route.distance_m), (vec![(111_319.5, 90.0), (110_574.4, 0.0)], 221_893.9));
        assert_eq!(ben.routes().await.unwrap().routes, []);

        let mut share = RouteChanges::new(1);
        (share.visibility, share.friends_may_edit) = (Some(Visibility::Friends), Some(true));
        let shared = ana.change_route(route.id, &share).await.unwrap();
        assert_eq!(route_news(&mut bens_stream).await, (route.id, Some(2)), "nothing while it was private");
        assert_eq!(ben.routes().await.unwrap().routes, [shared]);

        let rename = async |editor: &Sailor| {
            let mut changes = RouteChanges::new(2);
            changes.name = Some(editor.name.clone());
            editor.change_route(route.id, &changes).await
        };
        let ((Ok(won), lost @ Err(_)) | (lost @ Err(_), Ok(won))) = tokio::join!(rename(&ana), rename(&ben)) else {
            panic!("exactly one edit must win");
        };
        assert_eq!((status(lost), ana.route(route.id).await.unwrap()), (409, won));

        let mut publish = RouteChanges::new(3);
        publish.visibility = Some(Visibility::Public);
        assert_eq!(status(ben.change_route(route.id, &publish).await), 403);
        ana.change_route(route.id, &publish).await.unwrap();
        assert_eq!(club.visitor().routes_within("179,-1,180,1".parse().unwrap()).await.unwrap().routes.len(), 1);
        ana.delete_route(route.id).await.unwrap();
        for revision in [Some(3), Some(4), None] {
            assert_eq!(route_news(&mut bens_stream).await, (route.id, revision));
        }
    }

    async fn the_relay_guides_a_boat_along_its_route_through_a_restart(club) {
        let (ana, ben) = (club.member("ana").await, club.member("ben").await);
        ana.meet(&ben).await;
        let (tern, start) = (ana.launch("Tern", Visibility::Public).await, now().plus_seconds(-1000.0));
        let sail = async |club: &Club, seconds, at| club.upload(&tern, [Fix::new(start.plus_seconds(seconds), place(at))]).await;
        let route = ben.plan(Visibility::Friends, &["0,10", "0,10.02", "0.02,10.02"]).await;
        ana.activate_route(tern.id, &RouteActivation::new(route.id)).await.unwrap();
        let mut view = ana.watch(Watch::following(tern.id, 1000.0)).await;
        sail(&club, 0.0, "0,10").await;
        sail(&club, 300.0, "-0.001,10.01").await;
        let progress = ana.boat(tern.id).await.unwrap().progress.unwrap();
        assert_eq!((progress.next_waypoint, progress.cross_track_m, progress.remaining_m), (Some(1), Some(110.6), Some(3330.2)));
        assert_eq!(progress.next_eta.unwrap().seconds_since(start), 603.0);
        until_event(&mut view, |it| matches!(it, Event::Steering(told) if told.cross_track_m == 110.6)).await;
        assert_eq!(club.visitor().boat(tern.id).await.unwrap().progress, None, "the route is for friends");

        sail(&club, 600.0, "0,10.0199").await;
        until(&mut view, |it| it.boat(tern.id).and_then(|seen| seen.card.route).is_some_and(|it| it.next == 2)).await;
        sail(&club, 700.0, "0.005,10.019").await;
        club.relay.signal("TERM");
        club.relay.wait();
        club.restart().await;
        assert_eq!(ana.boat(tern.id).await.unwrap().progress.unwrap().next_waypoint, Some(2));

        let mut shorter = RouteChanges::new(1);
        shorter.waypoints = Some(route.waypoints[1..].to_vec());
        ben.change_route(route.id, &shorter).await.unwrap();
        assert_eq!(ana.boat(tern.id).await.unwrap().progress.unwrap().next_waypoint, Some(1));
        sail(&club, 990.0, "0.02,10.02").await;
        assert_eq!(ana.boat(tern.id).await.unwrap().progress.unwrap().next_waypoint, None);
        ben.unfriend("ana").await.unwrap();
        assert_eq!(ana.boat(tern.id).await.unwrap().progress, None);
    }
}

#[tokio::test]
async fn a_route_survives_gpx_and_a_bad_one_names_its_fault() {
    let club = Club::open(&[]);
    let ana = club.member("ana").await;
    let waypoints = vec![
        Waypoint::new(41.3851234, 2.2, "Port Olímpic"),
        Waypoint::new(39.5, 2.6, "<Palma> & \"back\""),
    ];
    let mut new = NewRoute::new("Night \"passage\"; to ⛵", waypoints.clone());
    let route = ana.create_route(&new).await.unwrap();
    let response = club
        .request("GET", &format!("/api/v1/routes/{}/gpx", route.id))
        .bearer_auth(ana.bearer())
        .send()
        .await
        .unwrap();
    assert_eq!(
        response.headers()["content-disposition"],
        r#"attachment; filename="Night--passage---to--.gpx""#
    );
    let imported = ana.import_routes(ana.route_as_gpx(route.id).await.unwrap()).await.unwrap();
    assert_eq!(
        (&imported.routes[0].name, &imported.routes[0].waypoints),
        (&route.name, &waypoints)
    );

    let mixed = r#"<gpx><wpt lat="1" lon="1"/><rte><rtept lat="1" lon="1"/></rte>
        <rte><rtept lat="1" lon="1"/><rtept lat="99" lon="1"/><rtept lat="2" lon="1"/></rte></gpx>"#;
    let imported = ana.import_routes(mixed.into()).await.unwrap();
    assert_eq!((imported.routes.len(), imported.skipped.len()), (1, 3), "{imported:?}");
    assert!(ana.import_routes("<gpx/>".into()).await.unwrap_err().to_string().contains("no route"));
    new.waypoints[1].lon = 181.0;
    assert!(ana.create_route(&new).await.unwrap_err().to_string().starts_with("waypoints[1].lon"));
}

#[tokio::test]
async fn a_simulated_motor_boat_obeys_its_helm_then_its_autopilot_and_survives_a_restart() {
    let mut club = Club::open(&[]);
    let ana = club.member("ana").await;
    let mut placement = Placement::new(41.37, 2.21);
    (placement.propulsion, placement.heading_deg, placement.throttle) =
        (Some(Propulsion::Motor), Some(70.0), Some(1.0));
    let real = ana.launch("Tern", Visibility::Public).await;
    assert_eq!(status(ana.place_boat(real.id, &placement).await), 409);

    let rib = ana.launch_simulated("Rib", Visibility::Public).await;
    let mut view = club.visitor().watch_barcelona().await;
    ana.place_boat(rib.id, &placement).await.unwrap();
    let mut order = HelmOrder::new();
    order.heading_deg = Some(90.0);
    ana.steer_boat(rib.id, &order).await.unwrap();
    let heads_east =
        |fix: Fix| fix.heading == Some(Bearing::from_degrees(90.0)) && fix.position.lon() > 2.2101;
    until(&mut view, |it| {
        it.boat(rib.id).is_some_and(|seen| seen.card.simulated && heads_east(seen.fix))
    })
    .await;
    let report = format!("/ingest/osmand?id={}&lat=1&lon=2", rib.tracker_key.expose());
    answer(club.request("GET", &report)).await;
    assert!(
        ana.boat(rib.id).await.unwrap().position.unwrap().lat > 41.0,
        "a tracker cannot move it"
    );

    order = HelmOrder::new();
    order.autopilot = Some(true);
    assert_eq!(status(ana.steer_boat(rib.id, &order).await), 409, "it has no route");
    let route = ana.plan(Visibility::Private, &["41.37,2.211", "41.3703,2.2117"]).await;
    ana.activate_route(rib.id, &RouteActivation::new(route.id)).await.unwrap();
    ana.steer_boat(rib.id, &order).await.unwrap();
    club.restart().await;
    let arrived = poll(async || {
        ana.boat(rib.id)
            .await
            .ok()
            .filter(|it| it.progress.as_ref().unwrap().next_waypoint.is_none())
    })
    .await;
    let position = Fix::try_from(&arrived.position.unwrap()).unwrap().position;
    assert!(position.distance_m(place("41.3703,2.2117")) < 55.0);
    assert_eq!(club.visitor().boat(rib.id).await.unwrap().helm, None);
}

#[tokio::test]
async fn an_import_that_is_larger_than_one_mongodb_document_is_stored_whole() {
    let club = Club::on_mongodb(&[]);
    let ana = club.member("ana").await;
    let line = format!(
        "<Placemark><LineString><coordinates>{}</coordinates></LineString></Placemark>",
        "2,41 3,42 ".repeat(500)
    );
    let file = format!("<kml><Document>{}</Document></kml>", line.repeat(400));
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packed, file.as_bytes()).unwrap();
    let packed = packed.finish().unwrap();
    let import = || {
        let request = club.request("POST", "/api/v1/routes/import").bearer_auth(ana.bearer());
        answer(request.header("idempotency-key", "the-large-import").body(packed.clone()))
    };
    // A debug build on a busy machine outlasts the time for a request, and the relay then asks for a retry.
    let (mut status, mut reply) = import().await;
    for _ in 0..8 {
        if reply["detail"].as_str().is_some_and(|detail| detail.contains("taking too long")) {
            (status, reply) = import().await;
        }
    }
    assert_eq!((status, reply["routes"].as_array().map(Vec::len)), (201, Some(400)));
}
