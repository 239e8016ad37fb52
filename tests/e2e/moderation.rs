//! Reports, rulings, bans and registration, through the API and `abeam admin`.

use abeam_client::{BuoyQuery, BuoySelection, Identity, Stream};
use abeam_protocol::api::{
    BuoyContent, BuoyKind, BuoyState, Credentials, ModerationAction, ModerationQueue, NewLink,
    PasswordConfirmation, Visibility,
};
use abeam_protocol::stream::CloseCode;
use abeam_testkit::Process;
use serde_json::Value;

use crate::club::*;

fn admin_command(club: &Club, arguments: &[&str]) -> std::process::Command {
    let mut command = abeam(&["admin", "--relay", &club.url.to_string()]);
    command.args(arguments).env("ABEAM_PASSWORD", PASSWORD);
    command
}

fn admin(club: &Club, arguments: &[&str]) -> String {
    output_of(&mut admin_command(club, arguments))
}

fn admin_json(club: &Club, arguments: &[&str]) -> Value {
    serde_json::from_str(&output_of(admin_command(club, arguments).arg("--json"))).unwrap()
}

on_both_stores! {
    async fn a_buoy_is_dropped_seen_reported_hidden_and_restored(club) {
        let (ana, moderator) = (club.member("ana").await, club.moderator("mo").await);
        let reporters = [club.member("ben").await, club.member("cai").await, club.member("dora").await];
        let watch = Process::start(&mut abeam(&["watch", &club.url.to_string(), "--at", BARCELONA, "--radius-m", "500"]));
        watch.line_with("watching");
        let mut view = club.visitor().watch_barcelona().await;
        let id = ana.drop_buoy(BARCELONA, BuoyKind::Jellyfish).await.id;
        let picture = ana.add_photo(id, photo()).await.unwrap();
        until(&mut view, |it| it.buoys().count() == 1).await;
        watch.line_with(&format!(r#"{{"event":"buoy","id":"{id}""#));

        for reporter in [&reporters[0], &reporters[0], &reporters[1]] {
            reporter.report_buoy(id, "Not true").await.unwrap();
        }
        assert_eq!(club.visitor().buoy(id).await.unwrap().state, BuoyState::Afloat, "two people are not several");
        reporters[2].report_buoy(id, "Rude").await.unwrap();
        until(&mut view, |it| it.buoys().count() == 0).await;
        watch.line_with(&format!(r#"{{"event":"gone","id":"{id}"}}"#));
        assert_eq!(status(club.visitor().buoy(id).await), 404);
        assert_eq!(ana.buoys(&BuoyQuery::default()).await.unwrap().buoys, []);
        for path in [&picture.path, &picture.thumbnail_path] {
            assert_eq!([status(club.visitor().download(path).await), status(ana.download(path).await)], [404; 2]);
            moderator.download(path).await.unwrap();
        }
        assert!(ana.buoy(id).await.unwrap().moderation.unwrap().reason.starts_with("reported by 3 users"));
        let queue: ModerationQueue = moderator.next_page("/api/v1/admin/queue?limit=1").await.unwrap();
        assert_eq!((queue.cases.len(), queue.cases[0].buoy.id, queue.cases[0].reports.len()), (1, id, 3));
        assert_eq!(moderator.next_page::<ModerationQueue>(&queue.next.unwrap()).await.unwrap().cases, []);

        assert_eq!(status(moderator.restore(&BuoySelection::One(id), " ").await), 400, "it needs a reason");
        moderator.restore(&BuoySelection::One(id), "It is true").await.unwrap();
        until(&mut view, |it| it.buoys().count() == 1).await;
        club.visitor().download(&picture.path).await.unwrap();
        for reporter in &reporters {
            reporter.report_buoy(id, "Again").await.unwrap();
        }
        let restored = club.visitor().buoy(id).await.unwrap();
        assert_eq!((restored.state, restored.moderation), (BuoyState::Afloat, None));
        assert_eq!(moderator.queue().await.unwrap().cases, []);
        assert_eq!(ana.inbox().await.unwrap().notices[0].text, "Your jellyfish buoy was restored: It is true");
        let log = moderator.audit_log().await.unwrap().entries;
        let log: Vec<_> = log.iter().map(|it| (it.moderator.as_deref(), it.action, it.buoy)).collect();
        let made_moderator = (Some("admin"), ModerationAction::SetRole, None);
        assert_eq!(log, [(Some("mo"), ModerationAction::Restore, Some(id)), (None, ModerationAction::Hide, Some(id)), made_moderator]);
    }
}

#[tokio::test]
async fn a_ban_closes_streams_and_stops_keys_until_it_is_lifted() {
    let mut club = Club::open(&[]);
    let (ana, moderator) = (club.member("ana").await, club.moderator("mo").await);
    let tern = ana.launch("Tern", Visibility::Public).await;
    club.report(&tern, place(BARCELONA)).await;
    let link = ana.create_link(tern.id, &NewLink::new()).await.unwrap();
    let mut tracker = Stream::open(&club.url, Identity::tracker(tern.tracker_key.clone()));
    soon(tracker.next()).await.unwrap();
    let (mut own, mut guests) =
        (ana.watch_barcelona().await, club.guest(&link).watch_barcelona().await);
    let mut public = club.visitor().watch_barcelona().await;
    until_boats(&mut public, 1).await;

    assert_eq!(status(moderator.ban("admin", "Mutiny").await), 403);
    moderator.ban("ana", "Spam").await.unwrap();
    assert_eq!(
        [refusal(&mut own).await, refusal(&mut tracker).await],
        [Some(CloseCode::BANNED); 2]
    );
    assert_eq!(refusal(&mut guests).await, Some(CloseCode::BAD_TOKEN));
    until_boats(&mut public, 0).await;

    club.restart().await;
    let login = club.visitor().log_in(&Credentials::new("ana", PASSWORD)).await;
    assert_eq!(login.unwrap_err().to_string(), "this account is banned: Spam");
    let mut tracker = Stream::open(&club.url, Identity::tracker(tern.tracker_key.clone()));
    assert_eq!(refusal(&mut tracker).await, Some(CloseCode::BANNED));
    moderator.unban("ana", "Sorry").await.unwrap();
    club.report(&tern, place(BARCELONA)).await;
    until_boats(&mut ana.watch_barcelona().await, 1).await;
}

#[tokio::test]
async fn the_admin_command_works_the_queue_and_rules_on_a_whole_author() {
    let club = Club::open(&["--logins-per-minute", "0"]);
    let (ana, ben) = (club.member("ana").await, club.member("ben").await);
    let rude = ana
        .create_buoy(&BuoyContent::new(41.37, 2.21, BuoyKind::Note, "Buy\ncheap sails"))
        .await
        .unwrap()
        .id;
    let picture = ana.add_photo(rude, photo()).await.unwrap();
    ana.drop_buoy(BARCELONA, BuoyKind::Hazard).await;
    let bens = ben.drop_buoy(BARCELONA, BuoyKind::Hazard).await;
    ben.report_buoy(rude, "An advert").await.unwrap();
    let afloat = async || ben.buoys(&BuoyQuery::default()).await.unwrap().buoys;

    let queue = admin(&club, &["queue"]);
    let words: Vec<Vec<_>> = queue.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(words[0], ["BUOY", "STATE", "KIND", "AUTHOR", "PHOTOS", "TEXT", "REPORTS"]);
    assert_eq!(
        words[1].join(" "),
        format!("{rude} afloat note ana 1 Buy cheap sails ben: An advert")
    );
    admin(
        &club,
        &[
            "edit",
            &rude.to_string(),
            "--text",
            "Sails",
            "--remove-photos",
            "--reason",
            "No adverts",
        ],
    );
    assert_eq!(
        (afloat().await[2].content.text.as_str(), status(ana.download(&picture.path).await)),
        ("Sails", 404)
    );
    assert_eq!(admin(&club, &["queue"]), "None\n");

    assert_eq!(
        admin(&club, &["hide", "--author", "ana", "--reason", "Checking"]),
        "2 buoys hidden\n"
    );
    assert_eq!(afloat().await, std::slice::from_ref(&bens));
    assert_eq!(admin_json(&club, &["buoys", "ana"])[0]["state"], "hidden");
    assert_eq!(ben.buoys(&BuoyQuery::default().by("ana")).await.unwrap().buoys, []);
    assert_eq!(admin_json(&club, &["restore", "--author", "ana", "--reason", "Fine"])["buoys"], 2);
    admin(&club, &["delete", "--author", "ana", "--reason", "Not fine after all"]);
    assert_eq!(afloat().await, [bens]);
    assert_eq!(
        ana.inbox().await.unwrap().notices[0].text,
        "2 of your buoys were deleted: Not fine after all"
    );

    ana.delete_account(&PasswordConfirmation::new(PASSWORD)).await.unwrap();
    let log = admin_json(&club, &["audit"]);
    assert_eq!((log.as_array().unwrap().len(), &log[6]["user"]), (7, &"ana".into()));
    assert!(
        log[6]["detail"].as_str().unwrap().ends_with("Buy\ncheap sails"),
        "what it said before"
    );
    assert!(
        complaint_of(&mut admin_command(&club, &["queue", "--user", "ben"]))
            .contains("needs the role moderator")
    );
}

#[tokio::test]
async fn the_admin_command_resets_passwords_and_sets_roles() {
    let club = Club::open(&[]);
    let ana = club.member("ana").await;
    let reset = admin_json(&club, &["reset-password", "ana", "--reason", "She asked"]);
    assert_eq!(status(ana.me().await), 401);
    ana.log_in(&Credentials::new("ana", reset["password"].as_str().unwrap())).await.unwrap();

    let token = admin(&club, &["login"]);
    admin(&club, &["role", "ana", "moderator", "--reason", "Elected", "--token", token.trim()]);
    admin(&club, &["ban", "ana", "--reason", "Went rogue"]);
    let users = admin(&club, &["users"]);
    assert!(
        users
            .lines()
            .any(|line| ["ana", "moderator", "Went rogue"].iter().all(|it| line.contains(it))),
        "{users}"
    );
    assert!(
        complaint_of(&mut admin_command(&club, &["role", "admin", "user", "--reason", "Oops"]))
            .contains("another admin")
    );
}

#[tokio::test]
async fn a_forgotten_admin_password_can_be_reset_by_whoever_runs_the_relay() {
    let mut club = Club::open(&[]);
    let before = club.log_in("admin").await;
    club.relay.kill();
    let mut relay = abeam(&["relay", "--reset-admin", "--listen", &club.address(), "--store"]);
    club.relay = Process::start(
        relay.arg(club.folder.path().join("club.db")).env("ABEAM_ADMIN_PASSWORD", "a new password"),
    );
    club.relay.line_with("listening");
    let visitor = club.visitor();
    visitor.log_in(&Credentials::new("admin", "a new password")).await.unwrap();
    assert_eq!(status(visitor.with_token(before.token().cloned()).me().await), 401);
}

#[tokio::test]
async fn registration_can_be_by_invitation_or_closed() {
    let club = Club::open(&["--registration", "invitation"]);
    let register = async |name: &str, code: Option<&str>| {
        let mut credentials = Credentials::new(name, PASSWORD);
        credentials.invitation = code.map(Into::into);
        club.visitor()
            .register(&credentials)
            .await
            .map_or_else(|error| error.status().unwrap(), |_| 201)
    };
    let (code, withdrawn) = (admin(&club, &["invite", "Ana"]), admin_json(&club, &["invite"]));
    admin(&club, &["uninvite", withdrawn["id"].as_str().unwrap()]);
    assert_eq!(register("ana", None).await, 403);
    assert_eq!(register("ana", Some(&format!("{}0", code.trim()))).await, 403);
    assert_eq!(register("ana", withdrawn["code"].as_str()).await, 403);
    assert_eq!(register("not a name", Some(&code)).await, 400, "which does not spend it");
    let (ana, ben) = tokio::join!(register("ana", Some(&code)), register("ben", Some(&code)));
    assert_eq!([ana.min(ben), ana.max(ben)], [201, 403]);
    assert!(admin_json(&club, &["invitations"])[0]["used_by"].is_string());

    let code = admin(&club, &["invite"]);
    assert_eq!(admin(&club, &["registration", "closed"]), "Registration: closed\n");
    assert_eq!(register("cai", Some(&code)).await, 403);
    admin(&club, &["registration", "open"]);
    assert_eq!(register("cai", None).await, 201);
}
