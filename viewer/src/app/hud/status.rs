//! Whether the picture is live, and what is the matter when there is nothing to see.

use abeam_protocol::stream::CloseCode;
use eframe::egui::accesskit::Role;
use eframe::egui::{Rect, Sense, Ui, UiBuilder, pos2, vec2};

use crate::app::Bridge;
use crate::app::connection::Status;
use crate::app::layout::Layout;
use crate::pages;
use crate::race::Spectacle;
use crate::ui::{self, Button, GAP, Palette, Tone, icons};
use crate::words;

pub fn pill(ui: &Ui, room: Rect, bridge: &mut Bridge, is_resting: bool) {
    let (palette, boats) = (Palette::of(ui), words::count(bridge.boats.len(), "boat"));
    let viewing = bridge.race.as_ref().map(viewing).unwrap_or_default();
    let title = bridge.voyage().map_or("A trip".into(), |it| it.title());
    let clock = bridge
        .voyage()
        .map_or("Loading…".into(), |_| bridge.device.zone().full(bridge.shown_time()));
    let (colour, state, detail) = match bridge.connection.status {
        Status::Connecting => (palette.caution, "Connecting…", "To the relay"),
        Status::Reconnecting(_) => (palette.caution, "Offline", "Trying again…"),
        Status::Refused(_) => (palette.danger, "Not connected", "The relay said no"),
        Status::Live if is_resting => (palette.good, "Saving the battery", "Touch to wake"),
        Status::Live if bridge.trip.is_some() => (palette.faint, &*title, &*clock),
        Status::Live if bridge.race.is_some() => {
            let colour = if bridge.is_replaying() { palette.faint } else { palette.good };
            (colour, bridge.programme().map_or("A race", |it| &it.race.name), &*viewing)
        }
        Status::Live => {
            (palette.good, bridge.followed().map_or("Live", |boat| &boat.name), &*boats)
        }
    };
    let provenance = bridge.followed().and_then(words::provenance).filter(|_| detail == boats);
    let tracking = bridge.beacon.as_ref().map(|_| "tracking".into());
    let detail = words::joined([provenance, Some(detail.into()), tracking]);
    let name = format!("{state}, {detail}");
    let [state, detail] =
        [(state, ui::strong(14.0), palette.ink), (&detail, ui::font(11.5), palette.faint)]
            .map(|(text, font, colour)| ui::fitted(ui, text, font, colour, room.width() - 44.0));
    let rect = room
        .with_max_x(room.left() + (state.size().x.max(detail.size().x) / 8.0).ceil() * 8.0 + 44.0);
    ui::card(ui, rect, "status");
    let response = ui.interact(rect, ui.scope_id().with("fleet"), Sense::click());
    ui::describe(&response, Role::Button, &name);
    ui::highlight(ui, &response, 16.0);
    ui.painter().circle_filled(rect.left_center() + vec2(17.0, 0.0), 5.0, colour);
    ui.painter().galley(rect.min + vec2(30.0, 8.0), state, palette.ink);
    ui.painter().galley(rect.min + vec2(30.0, 26.0), detail, palette.faint);
    match (response.clicked(), bridge.race.is_some()) {
        (true, _) if bridge.trip.is_some() => bridge.open(pages::logbook::TripPage::default()),
        (true, true) => pages::racing::open_regatta(bridge),
        (true, false) => bridge.open(pages::Search::default()),
        (false, _) => {}
    }
}

fn viewing(race: &Spectacle) -> String {
    let state = match race.timeline {
        _ if race.is_loading => "Loading…".into(),
        it if it.is_paused() => "Paused".into(),
        it if !it.is_live() => "Replay".into(),
        _ if race.delay_s() > 0.0 => format!("Live, {} behind", words::duration(race.delay_s())),
        _ => "Live".into(),
    };
    let is_simulated =
        race.programme().is_some_and(|it| it.race.entries.iter().any(|it| it.simulated));
    words::joined([Some(state), is_simulated.then(|| "simulated".into())])
}

type Remedy = (&'static str, fn(&mut Bridge));

fn matter(bridge: &Bridge) -> Option<(char, &'static str, String, Option<Remedy>)> {
    let is_unseen =
        bridge.connection.has_looked && bridge.followed().is_none() && bridge.sight.is_pinned;
    let nobody = |advice: &str, remedy| Some((icons::BOAT, "Nobody is out", advice.into(), remedy));
    match &bridge.connection.status {
        Status::Refused(refusal) if refusal.code == Some(CloseCode::BAD_TOKEN) => Some((
            icons::LINK,
            "This link has ended",
            "Ask the skipper for a new one.".into(),
            None,
        )),
        Status::Refused(refusal) => Some((
            icons::OFFLINE,
            "The relay cannot be used",
            words::sentence(&refusal.reason),
            None,
        )),
        Status::Reconnecting(why) if bridge.boats.is_empty() && !bridge.sight.is_chart => {
            let advice = format!(
                "{} Check the connection. Abeam keeps trying by itself.",
                words::sentence(why)
            );
            Some((icons::OFFLINE, "No connection", advice, None))
        }
        _ if bridge.race.as_ref().is_some_and(|it| it.programme.is_gone()) => {
            let others: Remedy = ("Show other races", |it| {
                it.go_to(crate::Viewpoint::default());
                it.open(pages::racing::Regattas::default());
            });
            Some((
                icons::TROPHY,
                "There is no such race",
                "It has been deleted, or the link is not whole.".into(),
                Some(others),
            ))
        }
        _ if bridge.race.as_ref().is_some_and(Spectacle::has_failed) => Some((
            icons::OFFLINE,
            "This part has not loaded",
            "Abeam keeps trying by itself.".into(),
            None,
        )),
        _ if bridge.voyage().is_some() && bridge.boats.is_empty() && !bridge.sight.is_chart => {
            Some((
                icons::ZONE,
                "Nothing to show here",
                "This part of the trip is private, or has no positions.".into(),
                None,
            ))
        }
        _ if bridge.is_away() => None,
        Status::Live if is_unseen && bridge.sight.boat().is_some() => {
            let advice = "It is not reporting its position just now, or you may not see it. It will appear here by itself.";
            let others: Remedy = ("Show other boats", |it| it.sight.find_a_boat());
            Some((
                icons::BOAT,
                "That boat is not out",
                advice.into(),
                Some(others).filter(|_| !bridge.connection.is_guest()),
            ))
        }
        Status::Live if !is_unseen || !bridge.sight.is_seeking() || bridge.sight.is_chart => None,
        Status::Live if bridge.is_spectator => {
            nobody("Boats appear here as soon as they report a position.", None)
        }
        Status::Live if bridge.is_member() => nobody(
            "Your boats and your friends' appear here as soon as they report a position.",
            Some(("Get a boat on the water", |it| it.open(pages::Boats))),
        ),
        Status::Live => nobody(
            "Log in to see your friends' boats, or to sail your own.",
            Some(("Log in", |it| it.open(pages::Login::default()))),
        ),
        _ => None,
    }
}

pub fn explanation(ui: &mut Ui, layout: &Layout, bridge: &mut Bridge) {
    let tracking = bridge.beacon.as_ref().map(|it| it.status());
    if let Some((tone @ (Tone::Caution | Tone::Trouble), text)) = tracking {
        return card_under_instruments(ui, layout, |ui| ui::notice(ui, tone, &text));
    }
    let Some((icon, title, advice, remedy)) = matter(bridge) else { return };
    card_under_instruments(ui, layout, |ui| {
        ui::empty(ui, icon, title, &advice);
        if let Some((name, remedy)) = remedy
            && Button::primary(name).show(ui)
        {
            remedy(bridge);
        }
    });
}

fn card_under_instruments(ui: &mut Ui, layout: &Layout, fill: impl FnOnce(&mut Ui)) {
    let (id, width) = (ui.scope_id().with("matter"), 320f32.min(layout.clear.width() - 2.0 * GAP));
    let top = layout.instruments.unwrap_or(layout.status).bottom() + GAP;
    let height = ui.data(|data| data.get_temp(id)).unwrap_or(0.0);
    let rect =
        Rect::from_min_size(pos2(layout.clear.center().x - width / 2.0, top), vec2(width, height));
    ui::card(ui, rect, "matter card");
    let inside =
        Rect::from_min_size(rect.min + vec2(12.0, 12.0), vec2(width - 24.0, f32::INFINITY));
    let mut child = ui.new_child(UiBuilder::new().id_salt("matter").max_rect(inside));
    fill(&mut child);
    if child.min_rect().height() + 24.0 != height {
        ui.data_mut(|data| data.insert_temp(id, child.min_rect().height() + 24.0));
        ui.ctx().request_repaint();
    }
}
