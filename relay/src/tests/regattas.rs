use abeam_protocol::api::Visibility::Public;
use abeam_protocol::api::{EntryChanges, NewEntry, RaceOrder, RaceState, RegattaRules, ScoreCode};
use abeam_protocol::{RaceId, RegattaId};
use serde_json::json;

use super::*;
use crate::foundations::access::Requester::{Anyone, User};

const REGATTA: RegattaId = RegattaId(100);
const RACE: RaceId = RaceId(101);

/// A regatta whose one race starts in a minute, and runs 900 m north from a line at `at(0, 0)`.
struct Club {
    relay: TestRelay,
    organiser: UserId,
    ana: UserId,
    tern: BoatId,
}

impl Club {
    async fn with_delay(delay_s: u32) -> Self {
        let relay = TestRelay::start().await;
        let organiser = relay.user("olga").await;
        let ana = relay.user("ana").await;
        let tern = relay.boat(ana, Public).await;
        let mut rules = RegattaRules::new("Evening series");
        rules.delay_s = delay_s;
        relay.regattas.create(organiser, REGATTA, rules).await.unwrap();
        let line = |name, north_m| {
            let ends = [-100.0, 100.0].map(|east_m| at(north_m, east_m));
            json!({ "name": name, "line": ends.map(|end| json!({ "lat": end.lat(), "lon": end.lon() })) })
        };
        let race = json!({
            "start_time": relay.now() + minutes(1),
            "time_limit_s": 3600,
            "course": [line("Start", 0.0), line("Finish", 900.0)],
        });
        let race = serde_json::from_value(race).unwrap();
        relay.regattas.create_race(organiser, REGATTA, RACE, race, relay.now()).await.unwrap();
        Self { relay, organiser, ana, tern }
    }

    async fn enter(&self) {
        let now = self.relay.now();
        let regatta = self.relay.regattas.read(User(self.organiser), REGATTA, now).unwrap();
        let entry = NewEntry::new(regatta.join_code.unwrap(), self.tern);
        self.relay.regattas.enter(self.ana, entry, now).await.unwrap();
    }

    /// The boat crosses the start 10 s after the signal, and the finish 300 s after that.
    async fn sail_the_race(&self) {
        self.relay.sail(self.tern, -210.0, minutes(7)).await;
    }

    async fn state(&self) -> RaceState {
        self.relay.regattas.read_race(RACE, self.relay.now()).await.unwrap().state
    }

    async fn result(&self) -> (Option<ScoreCode>, Option<u32>) {
        let (_, results) = self.relay.regattas.results(RACE, self.relay.now()).await.unwrap();
        (results.results[0].code, results.results[0].elapsed_s)
    }

    async fn order(&self, order: RaceOrder) -> Result<(), String> {
        let given = self.relay.regattas.give_order(self.organiser, RACE, order, self.relay.now());
        given.await.map_err(|error| error.to_string())
    }
}

#[tokio::test]
async fn a_race_starts_at_its_signal_and_a_boat_still_out_at_the_time_limit_does_not_finish() {
    let club = Club::with_delay(0).await;
    club.enter().await;
    assert_eq!(club.state().await, RaceState::Scheduled);
    club.relay.sail(club.tern, -210.0, minutes(3)).await;
    assert_eq!((club.state().await, club.result().await), (RaceState::Racing, (None, None)));
    assert!(club.order(RaceOrder::Postpone).await.unwrap_err().contains("has started"));

    club.relay.pass(minutes(59));
    assert_eq!(
        (club.state().await, club.result().await),
        (RaceState::Finished, (Some(ScoreCode::Dnf), None))
    );
}

#[tokio::test]
async fn a_delay_holds_back_the_position_the_finish_and_the_confirmation_until_it_is_up() {
    let club = Club::with_delay(300).await;
    club.enter().await;
    club.sail_the_race().await;
    let last = club.relay.now();
    assert_eq!(
        [Anyone, User(club.ana)].map(|who| club.relay.shown(who, club.tern)),
        [None, Some(last)]
    );
    assert_eq!(club.result().await, (None, None));
    assert!(club.order(RaceOrder::Confirm).await.unwrap_err().contains("the delay"));

    club.relay.pass(minutes(5));
    assert_eq!(club.relay.shown(Anyone, club.tern), Some(last));
    assert_eq!(club.result().await, (None, Some(310)));
}

#[tokio::test]
async fn a_race_that_was_sailed_before_a_boat_entered_shows_it_only_once_its_owner_agrees() {
    let club = Club::with_delay(0).await;
    club.sail_the_race().await;
    club.relay.pass(minutes(60));
    club.enter().await;
    assert_eq!(club.result().await, (Some(ScoreCode::Dnc), None));

    let mut changes = EntryChanges::new();
    changes.with_past_races = true;
    club.relay
        .regattas
        .change_entry(club.ana, (REGATTA, 1), changes, club.relay.now())
        .await
        .unwrap();
    assert_eq!(club.result().await, (None, Some(310)));
}

#[tokio::test]
async fn a_confirmed_result_outlasts_its_boat_and_a_restart() {
    let mut club = Club::with_delay(0).await;
    club.enter().await;
    club.sail_the_race().await;
    club.order(RaceOrder::Confirm).await.unwrap();
    crate::use_cases::delete_boat::delete_boat(&club.relay, club.ana, club.tern).await.unwrap();

    club.relay = club.relay.restarted().await;
    assert_eq!(
        (club.state().await, club.result().await),
        (RaceState::Confirmed, (None, Some(310)))
    );
}

#[tokio::test]
async fn withdrawing_lifts_the_delay_from_a_boat() {
    let club = Club::with_delay(300).await;
    club.enter().await;
    club.sail_the_race().await;
    assert_eq!(club.relay.shown(Anyone, club.tern), None);
    club.relay.regattas.withdraw(club.ana, (REGATTA, 1)).await.unwrap();
    assert_eq!(club.relay.shown(Anyone, club.tern), Some(club.relay.now()));
}
