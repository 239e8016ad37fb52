//! The main path, with no command line: two newcomers meet, sail and report, and a moderator steps in.

use abeam_protocol::api::{BuoyState, Model};

use super::browser::Browser;
use super::hand::Hand;
use super::window::Window;
use super::*;
use crate::club::*;

fn launch(user: &impl Hand, name: &str, model: &str, at: [i32; 2]) {
    user.tap(&["My boats", "Simulate one"]);
    user.fill("Boat's name", name);
    user.tap(&[model, "Red hull", "Save the boat"]);
    user.sees("Where shall it sail?");
    user.tap_at(user.on_chart(at), 1);
    user.tap(&["Start here"]);
    user.reach("Turn to port");
}

async fn voyage(mut club: Club, ana: &impl Hand, ben: &impl Hand, pictures: &str) {
    ana.log_in("ana", true);
    ben.log_in("ben", true);
    ana.tap(&["Friends"]);
    ana.fill("A friend's username", "ben");
    ana.tap(&["Ask to be friends"]);
    ana.sees("ben, Has not answered yet");
    ana.tap(&["Close"]);
    ben.tap(&["Friends", "Accept"]);
    ben.sees("ana, Not out");
    ben.tap(&["Close"]);

    launch(ben, "Gull", "Dinghy", [45, 45]);
    ben.tap(&["Show the chart"]);
    launch(ana, "Tern", "Racer", [55, 45]);
    ana.tap(&["Routes", "Draw a route"]);
    for (number, at) in (1..).zip([[70, 35], [80, 50], [65, 70]]) {
        ana.tap_at(ana.on_chart(at), 1);
        ana.reach(&format!("Waypoint {number}"));
    }
    ana.sees("2 → Waypoint 3");
    ana.tap(&["Save the route"]);
    ana.tap(&["Activate on Tern"]);
    ana.reach("Stop following the route");
    ana.sees("Waypoint 1, ");
    let api = club.log_in("ana").await;
    let tern = async || api.boats().await.unwrap().boats.remove(0);
    assert_eq!(
        (tern().await.look.model, tern().await.progress.unwrap().next_waypoint),
        (Some(Model::Racer), Some(0))
    );
    ana.keep_picture(&format!("{pictures}-route"));
    ana.press("ArrowDown");
    ana.tap(&["Turn to port"]);
    poll(async || tern().await.helm.filter(|helm| !helm.autopilot && helm.throttle < 1.0)).await;

    ["m", "-", "-"].into_iter().for_each(|key| ana.press(key));
    ana.sees("Gull on the chart");
    ben.tap(&["Friends"]);
    assert!(ben.sees("ana, Tern").name.contains(" at "), "its range and bearing");
    ben.tap(&["ana"]);
    ben.sees("Tern, simulated · 2 boats");

    ben.tap(&["Zoom out"]);
    ben.double_tap_for(ben.on_chart([45, 30]), "Drop a buoy");
    ben.tap(&["Jellyfish", "Many"]);
    ben.fill("What should others know?", "Buy my watches");
    ben.tap(&["Drop it here"]);
    ana.tap(&["Jellyfish buoy"]);
    ana.sees("Buy my watches");
    ana.keep_picture(&format!("{pictures}-buoy"));
    ana.tap(&["Report to the moderators"]);
    ana.fill("The reason", "Spam");
    ana.tap(&["Report the buoy"]);
    ana.sees("Jellyfish: many");
    ana.tap(&["Close"]);
    ben.sees("Jellyfish buoy");

    ana.tap(&["More", "ana", "Log out"]);
    ana.sees_no("Gull");
    ana.log_in("admin", false);
    ana.tap(&["More", "Moderation"]);
    ana.sees("ana: Spam");
    ana.keep_picture(&format!("{pictures}-queue"));
    ana.tap(&["Hide"]);
    ana.fill("The reason", "No advertising");
    ana.tap(&["Hide the buoy"]);
    ana.sees("Nothing is waiting");
    ben.sees_no("Jellyfish buoy");
    ana.tap(&["Audit log"]);
    let entry = ana.sees("Hide · ben's buoy");
    ana.keep_picture(&format!("{pictures}-log"));
    let hidden = club.log_in("admin").await.audit_log().await.unwrap().entries[0].buoy.unwrap();
    assert_eq!(
        club.log_in("ben").await.buoy(hidden).await.unwrap().state,
        BuoyState::Hidden,
        "{entry:?}"
    );
    ben.tap(&["Inbox"]);
    ben.sees("No advertising");
    ben.tap(&["Close", "Go to the boat"]);

    club.relay.kill();
    ben.sees("Offline");
    club.restart().await;
    ben.sees("Tern, simulated · 2 boats");
    club.log_in("ana").await.delete_boat(api.boats().await.unwrap().boats[0].id).await.unwrap();
    ben.sees("That boat is not out");
}

#[tokio::test]
async fn in_two_browsers() {
    let club = club_with_app();
    let [ana, ben] =
        [LAPTOP, PHONE].map(|size| Browser::open(&club.url.join(&format!("/{OFFSHORE}")), size));
    voyage(club, &ana, &ben, "browser").await;
}

#[tokio::test]
async fn in_two_windows() {
    let club = Club::open(&[]);
    let [ana, ben] =
        [(); 2].map(|()| Window::open(&["view", &club.url.join(&format!("/{OFFSHORE}"))]));
    voyage(club, &ana, &ben, "window").await;
}
