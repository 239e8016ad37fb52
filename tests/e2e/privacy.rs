//! Blocks, zones, share links, keys, and a user's hold on their own data.

use std::io::{Cursor, Read};

use abeam_client::{BuoyQuery, Event, Identity, Stream};
use abeam_nav::{Fix, Time, files};
use abeam_protocol::api::{
    BuoyKind, Credentials, Friendship, NewAlert, NewLink, NewZone, PasswordChange,
    PasswordConfirmation, TrackPage, Verdict, Visibility,
};
use abeam_protocol::stream::{Change, CloseCode, Watch};
use abeam_testkit::Process;
use serde_json::Value;

use crate::club::*;

const HOME: &str = "41.37,2.21";
const OUTSIDE: &str = "41.375,2.21";

fn fixes(places: &[&str]) -> Vec<Fix> {
    let start = now().plus_seconds(-60.0 * places.len() as f64);
    (0..)
        .zip(places)
        .map(|(minute, at)| Fix::new(start.plus_ms(60_000 * minute), place(at)))
        .collect()
}

#[tokio::test]
async fn a_block_hides_even_public_boats_both_ways_and_is_not_announced() {
    let mut club = Club::open(&[]);
    let (ana, eve) = (club.member("ana").await, club.member("eve").await);
    ana.meet(&eve).await;
    let (tern, skua) = (
        ana.launch("Tern", Visibility::Public).await,
        eve.launch("Skua", Visibility::Public).await,
    );
    for boat in [&tern, &skua] {
        club.report(boat, place(HOME)).await;
    }
    let route = ana.plan(Visibility::Public, &[HOME, OUTSIDE]).await;
    ana.add_alert(&NewAlert::new(41.37, 2.21, 500.0, vec![])).await.unwrap();
    let (mut eves_view, mut anas_view) = (eve.watch_barcelona().await, ana.watch_barcelona().await);
    let mut public = club.visitor().watch_barcelona().await;

    ana.block("eve").await.unwrap();
    until(&mut eves_view, |it| it.boats().map(|seen| seen.card.id).eq([skua.id])).await;
    until(&mut anas_view, |it| it.boats().map(|seen| seen.card.id).eq([tern.id])).await;
    eve.drop_buoy(HOME, BuoyKind::Note).await;
    let bens = club.member("ben").await.drop_buoy(HOME, BuoyKind::Note).await;
    let told = until_event(&mut anas_view, |it| matches!(it, Event::Notice(_))).await;
    assert!(matches!(told, Event::Notice(notice) if notice.buoy == Some(bens.id)));
    until(&mut public, |it| it.buoys().count() == 2).await;
    assert_eq!(public.replica().boats().count(), 2);

    club.restart().await;
    assert_eq!([status(eve.boat(tern.id).await), status(eve.route(route.id).await)], [404; 2]);
    assert_eq!(eve.befriend("ana").await.unwrap().status, Friendship::Asked);
    assert_eq!(
        (ana.friends().await.unwrap().friends, ana.blocks().await.unwrap().blocked),
        (vec![], vec!["eve".into()])
    );
    ana.unblock("eve").await.unwrap();
    until_boats(&mut eves_view, 2).await;
}

on_both_stores! {
    async fn no_position_in_a_privacy_zone_reaches_anyone_else(club) {
        let (ana, ben) = (club.member("ana").await, club.member("ben").await);
        ana.meet(&ben).await;
        let tern = ana.launch("Tern", Visibility::Public).await;
        let day = fixes(&[HOME, HOME, HOME, OUTSIDE, "41.371,2.21", "41.376,2.21", HOME]);
        club.upload(&tern, day[..3].to_vec()).await;
        let mut link = NewLink::new();
        link.history_from = Some(Time::MIN);
        let guest = club.guest(&ana.create_link(tern.id, &link).await.unwrap());
        let follow = || Watch::following(tern.id, 5000.0).with_friends();
        let mut views = [ben.watch(follow()).await, guest.watch(follow()).await, club.visitor().watch_barcelona().await];

        let zone = ana.add_zone(&NewZone::new(41.37, 2.21, 300.0)).await.unwrap();
        for view in &mut views {
            until_boats(view, 0).await;
        }
        for fix in &day[3..] {
            club.upload(&tern, [*fix]).await;
            let is_outside = fix.position.lat() > 41.374;
            for view in &mut views {
                let Event::Changed(changes) = until_event(view, |it| matches!(it, Event::Changed(_))).await else { unreachable!() };
                match &changes[..] {
                    [Change::Boat(seen)] => assert!(is_outside && seen.fix.time == fix.time),
                    other => assert!(!is_outside && other == [Change::BoatGone(tern.id)]),
                }
            }
        }
        club.restart().await;
        for other in [&ben, &guest, &club.visitor()] {
            assert_eq!(other.boat(tern.id).await.unwrap().position, None);
            let track = other.track(tern.id, Time::MIN..=Time::MAX).await.unwrap();
            assert_eq!(track, [day[3].into(), day[5].into()]);
            let page: TrackPage = other.next_page(&format!("/api/v1/boats/{}/track?limit=1", tern.id)).await.unwrap();
            assert!(page.fixes == track[..1] && page.next.unwrap().contains(&day[5].time.to_string()));
        }
        assert_eq!(ana.track(tern.id, Time::MIN..=Time::MAX).await.unwrap().len(), 7);
        until_boats(&mut ana.watch_barcelona().await, 1).await;
        ana.delete_zone(zone.id).await.unwrap();
        until_boats(&mut views[0], 1).await;
    }

    async fn an_export_holds_everything_and_deleting_the_account_leaves_nothing(club) {
        let (ana, ben) = (club.member("ana").await, club.member("ben").await);
        ana.meet(&ben).await;
        let (tern, day) = (ana.launch("Tern", Visibility::Public).await, fixes(&[HOME, OUTSIDE]));
        club.upload(&tern, day.clone()).await;
        ana.add_zone(&NewZone::new(41.37, 2.21, 300.0)).await.unwrap();
        ana.add_alert(&NewAlert::new(41.37, 2.21, 300.0, vec![])).await.unwrap();
        ana.block(&club.member("eve").await.name).await.unwrap();
        let regatta = ana.create_regatta(&abeam_protocol::api::RegattaRules::new("Cup")).await.unwrap();
        let guest = club.guest(&ana.create_link(tern.id, &NewLink::new()).await.unwrap());
        let route = ana.plan(Visibility::Public, &[HOME, OUTSIDE]).await;
        let (own, bens) = (ana.drop_buoy(HOME, BuoyKind::Photo).await, ben.drop_buoy(HOME, BuoyKind::Note).await);
        let picture = ana.add_photo(own.id, photo()).await.unwrap();
        ana.confirm_buoy(bens.id, Verdict::StillThere).await.unwrap();
        ana.report_buoy(bens.id, "Dull").await.unwrap();
        poll(async || ana.inbox().await.unwrap().notices.pop()).await;

        let trip = ana.trips().await.unwrap().trips[0].id;
        let on_trip = ana.add_trip_photo(trip, photo(), &Default::default()).await.unwrap().photo;
        let mut archive = zip::ZipArchive::new(Cursor::new(ana.export().await.unwrap())).unwrap();
        let mut file = |name: String| {
            let mut bytes = Vec::new();
            archive.by_name(&name).unwrap().read_to_end(&mut bytes).unwrap();
            bytes
        };
        let account: Value = serde_json::from_slice(&file("account.json".into())).unwrap();
        for (part, items) in account.as_object().unwrap().iter().filter(|(part, _)| *part != "user") {
            assert_eq!(items.as_array().unwrap().len(), 1, "{part}");
        }
        assert!(account.as_object().unwrap().len() == 15 && !account.to_string().contains("argon2"));
        let track = files::read(&file(format!("tracks/{}.gpx", tern.id))[..]).unwrap().tracks.remove(0);
        assert!(track.points.iter().filter_map(|point| point.fix()).eq(day));
        assert_eq!(file(format!("photos/{}.jpg", on_trip.id)), ana.download(&on_trip.path).await.unwrap());
        assert_eq!(file(format!("photos/{}.jpg", picture.id)), ana.download(&picture.path).await.unwrap());

        let (mut own_view, mut bens_view) = (ana.watch_barcelona().await, ben.watch_barcelona().await);
        until(&mut bens_view, |it| (it.boats().count(), it.buoys().count()) == (1, 2)).await;
        assert_eq!(status(ana.delete_account(&PasswordConfirmation::new("not her password")).await), 403);
        ana.delete_account(&PasswordConfirmation::new(PASSWORD)).await.unwrap();
        assert_eq!(refusal(&mut own_view).await, Some(CloseCode::BAD_TOKEN));
        until(&mut bens_view, |it| (it.boats().count(), it.buoys().count()) == (0, 1)).await;

        club.restart().await;
        let gone = [status(ben.boat(tern.id).await), status(ben.route(route.id).await), status(ben.download(&picture.path).await)];
        assert_eq!((gone, status(guest.boat(tern.id).await), status(ben.regatta(regatta.id).await)), ([404; 3], 401, 404));
        assert_eq!(ben.buoys(&BuoyQuery::default()).await.unwrap().buoys[0].still_there, 0);
        let newcomer = club.member("ana").await;
        assert_eq!((newcomer.friends().await.unwrap().friends, ben.friends().await.unwrap().friends), (vec![], vec![]));
        assert_eq!(club.log_in("admin").await.queue().await.unwrap().cases[0].reports[0].reporter, "");
    }
}

#[tokio::test]
async fn a_share_link_shows_one_boat_until_it_is_revoked_or_expires() {
    let club = Club::open(&[]);
    let ana = club.member("ana").await;
    let (tern, other) = (
        ana.launch("<b>Tern</b>", Visibility::Private).await,
        ana.launch("Skua", Visibility::Private).await,
    );
    let day = fixes(&[HOME, HOME, OUTSIDE]);
    for boat in [&tern, &other] {
        club.upload(boat, day.clone()).await;
    }
    let link = ana.create_link(tern.id, &NewLink::new()).await.unwrap();
    let (guest, url) = (club.guest(&link), link.url.as_ref().unwrap().expose());
    let mut view = guest.watch(Watch::around(place("0,0"), 1.0)).await;
    assert!(view.replica().boats().map(|seen| seen.card.id).eq([tern.id]));
    assert_eq!(
        [
            status(guest.boat(other.id).await),
            status(guest.track(tern.id, Time::MIN..=Time::MAX).await)
        ],
        [404, 403]
    );
    let page = reqwest::get(url).await.unwrap().text().await.unwrap();
    assert!(
        page.contains("&lt;b&gt;Tern") && page.contains("41.37500") && !page.contains("<b>"),
        "{page}"
    );
    let mut watch = Process::start(&mut abeam(&["watch", url, "--at", HOME]));
    watch.line_with("Tern");

    ana.revoke_link(link.id).await.unwrap();
    assert_eq!(refusal(&mut view).await, Some(CloseCode::BAD_TOKEN));
    assert!(!watch.wait().success() && watch.stderr().contains("this share link has ended"));
    assert_eq!(reqwest::get(url).await.unwrap().status(), 404);

    let mut brief = NewLink::new();
    (brief.expires_in_s, brief.history_from) = (Some(4), Some(day[1].time));
    let guest = club.guest(&ana.create_link(tern.id, &brief).await.unwrap());
    assert_eq!(guest.track(tern.id, Time::MIN..=Time::MAX).await.unwrap().len(), 2);
    assert_eq!(
        refusal(&mut Stream::open(&club.url, Identity::user(guest.token().cloned()))).await,
        Some(CloseCode::BAD_TOKEN)
    );
    assert_eq!(ana.links().await.unwrap().links, []);
}

#[tokio::test]
async fn a_new_key_or_password_shuts_out_whoever_had_the_old() {
    let club = Club::open(&[]);
    let (ana, thief) = (club.member("ana").await, club.log_in("ana").await);
    let tern = ana.launch("Tern", Visibility::Private).await;
    let mut old_tracker = Stream::open(&club.url, Identity::tracker(tern.tracker_key.clone()));
    soon(old_tracker.next()).await.unwrap();
    club.report(&ana.rotate_key(tern.id).await.unwrap(), place(HOME)).await;
    assert_eq!(refusal(&mut old_tracker).await, Some(CloseCode::BAD_KEY));

    assert_eq!(
        status(ana.change_password(&PasswordChange::new("a wrong guess", "a new password")).await),
        403
    );
    ana.change_password(&PasswordChange::new(PASSWORD, "a new password")).await.unwrap();
    assert_eq!(
        [status(thief.me().await), status(ana.log_in(&Credentials::new("ana", PASSWORD)).await)],
        [401; 2]
    );
    ana.me().await.unwrap();
    ana.log_in(&Credentials::new("ana", "a new password")).await.unwrap();
}

#[tokio::test]
async fn neither_a_route_nor_a_live_link_tells_where_a_boat_was() {
    let club = Club::open(&[]);
    let ana = club.member("ana").await;
    let tern = ana.launch("Tern", Visibility::Private).await;
    club.upload(&tern, [Fix::new(now().plus_seconds(-86_400.0), place(BARCELONA))]).await;
    let link = ana.create_link(tern.id, &NewLink::new()).await.unwrap();
    let guest = club.guest(&link);
    assert_eq!(guest.boat(tern.id).await.unwrap().position, None);

    club.report(&tern, place(BARCELONA)).await;
    let route = ana.plan(Visibility::Public, &["41.3,2.2", "41.2,2.2"]).await;
    ana.activate_route(tern.id, &abeam_protocol::api::RouteActivation::new(route.id))
        .await
        .unwrap();
    let progress = async |who: &Sailor| who.boat(tern.id).await.unwrap().progress.unwrap();
    assert!(progress(&ana).await.cross_track_m.is_some());
    assert_eq!(progress(&guest).await.cross_track_m, None);

    let url = link.url.unwrap();
    abeam_testkit::Process::start(&mut abeam(&["watch", url.expose()]))
        .line_with(r#""name":"Tern""#);
    let typo =
        club.request("PATCH", &format!("/api/v1/boats/{}", tern.id)).bearer_auth(ana.bearer());
    let (status, problem) = answer(typo.body(r#"{"visiblity":"private"}"#)).await;
    assert_eq!((status, &problem["field"]), (400, &"visiblity".into()));
}
