//! What entering a regatta shows of a boat, and what it does not.

use abeam_client::Event;
use abeam_protocol::api::{EntryChanges, NewLink, NewZone, RaceOrder};
use abeam_protocol::stream::Watch;

use super::*;

/// Every place that the replay has the first entry at.
async fn replayed(sailor: &Sailor, race: RaceId, signal: Time) -> Vec<LatLon> {
    let mut places = Vec::new();
    for time in [signal, signal.plus_seconds(400.0)] {
        let moments = sailor.window(race, time, 4).await.unwrap().moments;
        places.extend(moments.iter().filter_map(|it| Some(it.racer(1)?.pose()?.position)));
    }
    places
}

#[tokio::test]
async fn a_delay_holds_on_every_path_to_a_position() {
    let club = Club::open(&[]);
    let (meeting, signal) =
        (Meeting::call(&club, |rules| rules.delay_s = 600).await, minutes_ago(12.0));
    let (race, ana, visitor) =
        (meeting.race(signal).await, club.member("ana").await, club.visitor());
    let tern = ana.launch("Tern", Visibility::Public).await;
    ana.meet(&meeting.organiser).await;
    ana.enter(&meeting.entry(&tern)).await.unwrap();
    let mut link = NewLink::new();
    link.history_from = Some(Time::MIN);
    let guest = club.guest(&ana.create_link(tern.id, &link).await.unwrap());
    let (old, secret) = (at(20.0, 100.0), at(-300.0, 400.0));
    club.upload(
        &tern,
        [
            Fix::new(signal, at(20.0, -5.0)),
            Fix::new(minutes_ago(11.0), old),
            Fix::new(now(), secret),
        ],
    )
    .await;
    let is_old = |lat: f64, lon: f64| LatLon::new(lat, lon).unwrap().distance_m(old) < 25.0;

    assert!(ana.boat(tern.id).await.unwrap().position.is_some(), "its owner is not kept waiting");
    for other in [&visitor, &guest, &meeting.organiser] {
        assert_eq!(other.boat(tern.id).await.unwrap().position, None);
        assert_eq!(other.track(tern.id, Time::MIN..=Time::MAX).await.unwrap().len(), 2);
        let nearby = other.watch(Watch::around(secret, 5000.0).with_friends()).await;
        assert_eq!(nearby.replica().boats().count(), 0);
        let standings = other.standings(race, now()).await.unwrap();
        let position = standings.standings[0].position.clone().unwrap();
        assert!(is_old(position.lat, position.lon) && now().seconds_since(standings.time) >= 600.0);
    }
    let last = *replayed(&visitor, race, signal).await.last().unwrap();
    assert!(is_old(last.lat(), last.lon()));
    assert!(visitor.legs(race, 1, now()).await.unwrap().legs[0].distance_m < 110.0);
    let mut stream = visitor.watch(Watch::of_race(race)).await;
    until_boats(&mut stream, 1).await;
    assert!(stream.replica().boat(tern.id).unwrap().fix.position.distance_m(old) < 0.2);

    let mut rules = meeting.regatta.rules.clone();
    rules.delay_s = 0;
    assert_eq!(status(meeting.organiser.change_regatta(meeting.regatta.id, &rules).await), 409);
    assert_eq!(status(meeting.organiser.order(race, &RaceOrder::Confirm).await), 409);
    let regatta = meeting.organiser.create_regatta(&rules).await.unwrap();
    let undelayed = Meeting { regatta, organiser: club.log_in("olga").await };
    let same_race = undelayed.race(signal).await;
    ana.enter(&undelayed.entry(&tern)).await.unwrap();
    let position =
        visitor.standings(same_race, now()).await.unwrap().standings[0].position.clone().unwrap();
    assert!(is_old(position.lat, position.lon), "another regatta is no way round it");

    // A fix comes out by itself when its time is up.
    let due = Fix::new(now().plus_seconds(-598.0), at(20.0, 200.0));
    club.upload(&tern, [due]).await;
    until(&mut stream, |all| all.boat(tern.id).unwrap().fix.time == due.time).await;
    assert!(now().seconds_since(due.time) >= 600.0);
    let Event::Race(news) = until_event(&mut stream, |it| matches!(it, Event::Race(_))).await
    else {
        unreachable!()
    };
    assert!(now().seconds_since(news.moment.time) >= 600.0);
}

#[tokio::test]
async fn a_private_boat_is_shown_only_on_the_course_from_when_it_entered_and_outside_its_zones() {
    let club = Club::open(&[]);
    let (meeting, signal) =
        (Meeting::call(&club, |rules| rules.unlisted = true).await, minutes_ago(60.0));
    let (race, ana, visitor) =
        (meeting.race(signal).await, club.member("ana").await, club.visitor());
    let (id, tern) = (meeting.regatta.id, ana.launch("Tern", Visibility::Private).await);
    let (yesterday, far_off) =
        (minutes_ago(1440.0), Fix::new(signal.plus_seconds(-300.0), at(0.0, -4000.0)));
    club.upload(
        &tern,
        [track(yesterday, 4.0, 520), vec![far_off], track(signal, 4.0, 520)].concat(),
    )
    .await;
    ana.enter(&NewEntry::new(meeting.regatta.join_code.clone().unwrap(), tern.id)).await.unwrap();
    assert_eq!(replayed(&visitor, race, signal).await, []);

    let mut changes = EntryChanges::new();
    changes.with_past_races = true;
    assert_eq!(status(meeting.organiser.change_entry(id, 1, &changes).await), 403);
    ana.change_entry(id, 1, &changes).await.unwrap();
    assert!(replayed(&visitor, race, signal).await.len() > 70);
    assert_eq!(visitor.standings(race, far_off.time).await.unwrap().standings[0].position, None);
    assert_eq!(
        replayed(&visitor, meeting.race(yesterday).await, yesterday).await,
        [],
        "a race that was made up later"
    );
    assert_eq!(status(visitor.boat(tern.id).await), 404);
    assert_eq!(visitor.regattas().await.unwrap().regattas, []);
    assert_eq!(ana.regattas().await.unwrap().regattas[0].join_code, None);

    let mark = at(0.0, 500.0);
    ana.add_zone(&NewZone::new(mark.lat(), mark.lon(), 150.0)).await.unwrap();
    assert!(replayed(&visitor, race, signal).await.iter().all(|it| it.distance_m(mark) > 149.0));
    club.log_in("admin").await.ban("ana", "For the test").await.unwrap();
    assert_eq!(replayed(&visitor, race, signal).await, []);
    assert_eq!(visitor.race(race).await.unwrap().entries[0].name, "Entry 1");
}

#[tokio::test]
async fn a_race_that_is_backdated_or_moved_shows_nothing_until_the_owner_agrees() {
    let club = Club::open(&[]);
    let (meeting, ana) = (Meeting::call(&club, |_| {}).await, club.member("ana").await);
    let (tern, olga) = (ana.launch("Tern", Visibility::Private).await, &meeting.organiser);
    let race = meeting.race(minutes_ago(1.0)).await;
    ana.enter(&meeting.entry(&tern)).await.unwrap();
    club.upload(&tern, [Fix::new(now(), at(0.0, 60_000.0))]).await;

    let ocean = Course::windward_leeward(at(0.0, 0.0), Bearing::NORTH, 200_000.0, 1);
    let backdated = olga
        .create_race(meeting.regatta.id, &NewRace::new(minutes_ago(0.5), ocean.clone()))
        .await
        .unwrap()
        .id;
    let is_shown =
        async |race| olga.standings(race, now()).await.unwrap().standings[0].position.is_some();
    assert!(!is_shown(backdated).await);
    olga.delete_race(backdated).await.unwrap();
    olga.order(race, &RaceOrder::LayCourse(ocean)).await.unwrap();
    assert!(!is_shown(race).await);
    ana.enter(&meeting.entry(&tern)).await.unwrap();
    assert!(is_shown(race).await);
}
