//! Running races, and scoring them.

use abeam_client::Event;
use abeam_protocol::api::{
    Correction, EntryChanges, Handicap, RaceOrder, RaceState, RaceStatus, ScoreCode,
};
use abeam_protocol::stream::Watch;
use serde_json::json;

use super::*;

async fn scores(sailor: &Sailor, race: RaceId) -> Vec<(u32, Option<ScoreCode>, f64)> {
    let results = sailor.results(race).await.unwrap().results;
    results.iter().map(|it| (it.entry, it.code, it.points.unwrap())).collect()
}

on_both_stores! {
    async fn results_follow_the_tracks_until_they_are_confirmed_and_outlast_a_restart(club) {
        let meeting = Meeting::call(&club, |rules| rules.handicap = Handicap::Portsmouth).await;
        let (olga, id, signals) = (&meeting.organiser, meeting.regatta.id, [120.0, 60.0].map(minutes_ago));
        let races = [meeting.race(signals[0]).await, meeting.race(signals[1]).await];
        let mut boats = Vec::new();
        for name in ["=Fast", "Slow", "Sly", "Absent"] {
            boats.push(meeting.enter(name).await);
        }
        for signal in signals {
            for (boat, (mps, top_m)) in boats.iter().zip([(4.0, 520), (2.0, 520), (4.0, 400)]) {
                club.upload(boat, track(signal, mps, top_m)).await;
            }
        }
        let pending = olga.results(races[1]).await.unwrap().results;
        assert!(pending.iter().any(|it| it.entry == 3 && it.points.is_none()), "it may yet go back");
        let refusal = olga.order(races[0], &RaceOrder::Confirm).await.unwrap_err().to_string();
        assert_eq!(refusal, "=Fast has finished, and has no rating");
        for (entry, rating) in [(1, 500.0), (2, 1100.0), (3, 1000.0)] {
            let mut changes = EntryChanges::new();
            changes.rating = Some(rating);
            olga.change_entry(id, entry, &changes).await.unwrap();
        }
        let (nsc, dnc) = (Some(ScoreCode::Nsc), Some(ScoreCode::Dnc));
        assert_eq!(scores(olga, races[0]).await, [(2, None, 1.0), (1, None, 2.0), (4, dnc, 5.0), (3, nsc, 5.0)]);
        olga.order(races[0], &RaceOrder::Confirm).await.unwrap();
        olga.delete_track(boats[1].id, Time::MIN..=signals[1].plus_ms(-1)).await.unwrap();
        assert_eq!(status(olga.order(races[0], &RaceOrder::Abandon).await), 409);

        let mut correction = Correction::new(2, "Port and starboard");
        correction.code = Some(ScoreCode::Dne);
        olga.order(races[1], &RaceOrder::Correct(correction)).await.unwrap();
        let mut correction = Correction::new(3, "Seen to round the mark");
        correction.finish_time = Some(signals[1].plus_seconds(300.0));
        olga.order(races[1], &RaceOrder::Correct(correction)).await.unwrap();
        olga.order(races[1], &RaceOrder::End).await.unwrap();

        club.restart().await;
        let visitor = club.visitor();
        let log = visitor.race(races[1]).await.unwrap().log;
        assert_eq!((&*log[0].by, &*log[0].text), ("olga", "Slow is scored DNE: Port and starboard"));
        let csv = String::from_utf8(visitor.results_as(races[0], "csv").await.unwrap()).unwrap();
        assert!(csv.contains("\r\n1,\"Slow\",,1100,550,500,,1,confirmed\r\n2,\"'=Fast\",,500,275,550,,2,"), "{csv}");
        let series = visitor.series(id).await.unwrap();
        let row = |it: &abeam_protocol::api::SeriesPlacing| format!("{} {} {} {}", it.name, it.scores[0], it.scores[1], it.points);
        let rows: Vec<_> = series.standings.iter().map(row).collect();
        assert_eq!(rows, ["Sly (5 NSC) 1 1", "=Fast (2) 2 2", "Slow (1) 5 DNE 5", "Absent (5 DNC) 5 DNC 5"]);
        assert!(series.provisional);
        let csv = String::from_utf8(visitor.series_as(id, "csv").await.unwrap()).unwrap();
        assert!(csv.contains("1,\"Sly\",,5,NSC dropped,1,,1,provisional"), "{csv}");

        club.log_in("olga").await.order(races[0], &RaceOrder::Reopen).await.unwrap();
        assert_eq!(scores(&visitor, races[0]).await[0], (1, None, 1.0), "the deleted track now counts");
    }
}

#[tokio::test]
async fn the_committee_postpones_recalls_moves_a_mark_shortens_and_abandons() {
    let club = Club::open(&[]);
    let meeting = Meeting::call(&club, |_| {}).await;
    let (olga, race, signal) =
        (&meeting.organiser, meeting.race(minutes_ago(-4.0)).await, minutes_ago(20.0));
    let order = async |order| olga.order(race, &order).await.unwrap();
    let standing = async || olga.standings(race, Time::MAX).await.unwrap().standings.remove(0);
    assert_eq!(status(olga.order(race, &RaceOrder::GeneralRecall { time: None }).await), 409);
    assert_eq!(order(RaceOrder::Postpone).await.state, RaceState::Postponed);
    assert_eq!(order(RaceOrder::Start { time: Some(signal) }).await.state, RaceState::Racing);
    club.upload(&meeting.enter("Tern").await, track(signal, 4.0, 400)).await;
    assert_eq!(standing().await.status, RaceStatus::Racing);

    let to = at(0.0, 380.0);
    let moved =
        order(RaceOrder::MoveMark { mark: 2, lat: to.lat(), lon: to.lon(), time: Some(signal) })
            .await;
    assert_eq!((moved.state, standing().await.elapsed_s), (RaceState::Finished, Some(215.0)));
    assert!(moved.events.iter().any(|it| it.text == "Tern is first home"), "{:?}", moved.events);
    order(RaceOrder::Shorten { element: 1 }).await;
    assert_eq!(standing().await.elapsed_s, Some(100.0));

    let recalled = order(RaceOrder::GeneralRecall { time: None }).await;
    assert!((355.0..=360.0).contains(&recalled.start_time.seconds_since(now())));
    assert_eq!(
        (recalled.state, standing().await.status),
        (RaceState::Scheduled, RaceStatus::Waiting)
    );
    assert_eq!(order(RaceOrder::Abandon).await.log.len(), 6);
    assert_eq!(olga.results(race).await.unwrap().results, []);
}

#[tokio::test]
async fn a_live_race_streams_its_boats_and_ranks_round_a_mark_that_is_a_boat() {
    let club = Club::open(&[]);
    let (meeting, signal) = (Meeting::call(&club, |_| {}).await, minutes_ago(2.0));
    let (olga, mut course) = (&meeting.organiser, up_and_down());
    let rib = olga.launch("RIB", Visibility::Private).await;
    course.course[1].mark.as_mut().unwrap().boat = Some(rib.id);
    let race =
        olga.create_race(meeting.regatta.id, &NewRace::new(signal, course)).await.unwrap().id;
    let (slow, fast) = (meeting.enter("Slow").await, meeting.enter("Fast").await);
    let mut stream = club.visitor().watch(Watch::of_race(race)).await;

    club.upload(&rib, [Fix::new(signal, at(0.0, 380.0))]).await;
    for (boat, mps) in [(&slow, 2.0), (&fast, 4.0)] {
        club.upload(boat, track(signal, mps, 400).into_iter().filter(|it| it.time < now())).await;
    }
    let is_round =
        |event: &Event| matches!(event, Event::Race(it) if it.moment.racers[0].next == 2);
    let Event::Race(news) = until_event(&mut stream, is_round).await else { unreachable!() };
    let [first, second] = news.moment.racers[..] else { panic!("{news:?}") };
    assert_eq!((first.entry, second.entry, second.next), (2, 1, 1));
    assert!(
        news.moment.marks()[2].distance_m(at(0.0, 380.0)) < 0.2
            && second.gap_s.unwrap().abs_diff(62) < 8
    );
    until_boats(&mut stream, 2).await;

    club.report(&slow, at(20.0, 250.0)).await;
    until(&mut stream, |all| {
        all.boat(slow.id).unwrap().fix.position.distance_m(at(20.0, 250.0)) < 0.2
    })
    .await;
    olga.withdraw(meeting.regatta.id, 1).await.unwrap();
    until_boats(&mut stream, 1).await;
    olga.order(race, &RaceOrder::End).await.unwrap();
    until_boats(&mut stream, 0).await;
    stream.watch(Watch::of_race(RaceId(1)));
    until_event(&mut stream, |event| *event == Event::Fault("there is no such race".into())).await;
}

#[tokio::test]
async fn a_bad_course_rating_code_or_order_is_refused_by_name() {
    let club = Club::open(&[]);
    let meeting = Meeting::call(&club, |rules| rules.handicap = Handicap::Irc).await;
    let (olga, race) = (&meeting.organiser, meeting.race(now()).await);
    let (own, others) = (
        meeting.enter("Tern").await,
        club.member("ben").await.launch("Skua", Visibility::Public).await,
    );
    let (races, orders) =
        (format!("regattas/{}/races", meeting.regatta.id), format!("races/{race}/orders"));
    let course = |pointer: &str, value| {
        let mut race = serde_json::to_value(NewRace::new(now(), up_and_down())).unwrap();
        *race.pointer_mut(pointer).unwrap() = value;
        race
    };
    let code = meeting.regatta.join_code.clone().unwrap().to_lowercase();
    for (path, body, cause) in [
        (&*races, course("/course/1/mark/lat", json!(91)), "course[1]: latitude 91"),
        (&races, course("/course/1/leave_to", json!(null)), "course[1]: a mark needs leave_to"),
        (
            &races,
            course("/course/1/mark", json!({"lat": 1, "lon": 2, "boat": others.id})),
            "boat of your own",
        ),
        (&races, course("/laps", json!(u64::MAX)), "laps: "),
        (&races, course("/course", json!([])), "begins with a start line"),
        ("entries", json!({"join_code": "NOPE", "boat": own.id}), "no regatta has that code"),
        ("entries", json!({"join_code": code, "boat": own.id, "rating": 1.0255}), "three decimals"),
        (
            "regattas",
            json!({"name": "Late", "delay_s": 999_999}),
            "delay_s: must be from 0 to 86400",
        ),
        (&orders, json!({"order": "shorten", "element": 0}), "element: must be from 1 to 2"),
        (
            &orders,
            json!({"order": "correct", "entry": 1, "reason": "Why", "code": "RDG"}),
            "points: ",
        ),
        (&orders, json!({"order": "scuttle"}), "general_recall"),
    ] {
        let request = club.request("POST", &format!("/api/v1/{path}")).bearer_auth(olga.bearer());
        let (status, problem) = answer(request.json(&body)).await;
        assert!(
            status == 400 && problem["detail"].as_str().unwrap().contains(cause),
            "{body}: {problem}"
        );
    }
}

#[tokio::test]
async fn no_penalty_withdrawal_restart_or_stray_crossing_gives_a_boat_a_place_that_it_has_not_won()
{
    let club = Club::open(&[]);
    let (meeting, signal) = (Meeting::call(&club, |_| {}).await, minutes_ago(120.0));
    let (olga, race) = (&meeting.organiser, meeting.race(signal).await);
    let [fair, sly, late] =
        [meeting.enter("Fair").await, meeting.enter("Sly").await, meeting.enter("Late").await];
    let correct = async |entry, code, finish_time| {
        let mut correction = Correction::new(entry, "Seen");
        (correction.code, correction.finish_time) = (code, finish_time);
        olga.order(race, &RaceOrder::Correct(correction)).await.unwrap();
    };
    club.upload(&fair, track(signal, 4.0, 520)).await;
    club.upload(&late, track(minutes_ago(30.0), 4.0, 520).into_iter().take(5)).await;
    assert_eq!(olga.race(race).await.unwrap().state, RaceState::Finished);

    club.upload(&sly, track(signal, 5.0, 400)).await;
    olga.order(race, &RaceOrder::End).await.unwrap();
    correct(2, Some(ScoreCode::Scp), None).await;
    assert!(scores(olga, race).await.contains(&(2, Some(ScoreCode::Nsc), 4.0)));

    correct(2, Some(ScoreCode::Dne), None).await;
    olga.withdraw(meeting.regatta.id, 2).await.unwrap();
    olga.enter(&meeting.entry(&sly)).await.unwrap();
    assert!(scores(olga, race).await.contains(&(2, Some(ScoreCode::Dne), 4.0)));

    correct(1, None, Some(signal.plus_seconds(200.0))).await;
    let restarted = olga.order(race, &RaceOrder::GeneralRecall { time: None }).await.unwrap();
    assert_eq!(restarted.corrections.iter().map(|it| it.entry).collect::<Vec<_>>(), [2]);
}
