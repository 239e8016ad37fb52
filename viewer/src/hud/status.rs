//! Whether the picture is live, and what is the matter when there is nothing to see.

use abeam_protocol::stream::CloseCode;
use eframe::egui::accesskit::Role;
use eframe::egui::{Rect, Sense, Ui, UiBuilder, pos2, vec2};

use super::layout::Layout;
use crate::format;
use crate::net::StreamStatus;
use crate::pages::{
    BoatListPage, Commands, LoginPage, RegattaListPage, SearchPage, TripPage, open_regatta,
};
use crate::race::RaceView;
use crate::state::{AppState, Mode, ModeCommand, ViewCommand, Viewpoint};
use crate::ui::{self, Button, GAP, Palette, Tone, icons};

pub(super) fn pill(
    ui: &Ui,
    room: Rect,
    state: &AppState,
    commands: &mut Commands,
    is_resting: bool,
) {
    let palette = Palette::of(ui);
    let boats = format::count(state.world.boats.len(), "boat");
    let race_state_text = state.mode.race().map(race_state_text).unwrap_or_default();
    let title = state.mode.trip_data().map_or("A trip".into(), |trip| trip.title());
    let clock = state
        .mode
        .trip_data()
        .map_or("Loading…".into(), |_| state.time_zone.full(state.shown_time()));
    let (colour, headline, detail) = match state.world.stream.status {
        StreamStatus::Connecting => (palette.caution, "Connecting…", "To the relay"),
        StreamStatus::Reconnecting(_) => (palette.caution, "Offline", "Trying again…"),
        StreamStatus::Refused(_) => (palette.danger, "Not connected", "The relay said no"),
        StreamStatus::Live if is_resting => (palette.good, "Saving the battery", "Touch to wake"),
        StreamStatus::Live if state.mode.trip().is_some() => (palette.faint, &*title, &*clock),
        StreamStatus::Live if state.mode.race().is_some() => {
            let colour = if state.mode.is_replay() { palette.faint } else { palette.good };
            (
                colour,
                state.mode.race_info().map_or("A race", |info| &info.race.name),
                &*race_state_text,
            )
        }
        StreamStatus::Live => {
            (palette.good, state.followed_boat().map_or("Live", |boat| &boat.name), &*boats)
        }
    };
    let provenance = state.followed_boat().and_then(format::provenance).filter(|_| detail == boats);
    let tracking = state.tracking.boat().map(|_| "tracking".into());
    let detail = format::joined([provenance, Some(detail.into()), tracking]);
    let name = format!("{headline}, {detail}");
    let [headline, detail] =
        [(headline, ui::strong(14.0), palette.ink), (&detail, ui::font(11.5), palette.faint)]
            .map(|(text, font, colour)| ui::fitted(ui, text, font, colour, room.width() - 44.0));
    let rect = room.with_max_x(
        room.left() + (headline.size().x.max(detail.size().x) / 8.0).ceil() * 8.0 + 44.0,
    );
    ui::card(ui, rect, "status");
    let response = ui.interact(rect, ui.scope_id().with("fleet"), Sense::click());
    ui::describe(&response, Role::Button, &name);
    ui::highlight(ui, &response, 16.0);
    ui.painter().circle_filled(rect.left_center() + vec2(17.0, 0.0), 5.0, colour);
    ui.painter().galley(rect.min + vec2(30.0, 8.0), headline, palette.ink);
    ui.painter().galley(rect.min + vec2(30.0, 26.0), detail, palette.faint);
    if response.clicked() {
        match state.mode {
            Mode::Live => commands.open_page(SearchPage::default()),
            Mode::Race { .. } => open_regatta(state, commands),
            Mode::Trip { .. } => commands.open_page(TripPage::default()),
        }
    }
}

fn race_state_text(race: &RaceView) -> String {
    let state = match race.timeline {
        _ if race.is_loading => "Loading…".into(),
        timeline if timeline.is_paused() => "Paused".into(),
        timeline if !timeline.is_live() => "Replay".into(),
        _ if race.delay_s() > 0.0 => format!("Live, {} behind", format::duration(race.delay_s())),
        _ => "Live".into(),
    };
    let is_simulated =
        race.info().is_some_and(|info| info.race.entries.iter().any(|entry| entry.simulated));
    format::joined([Some(state), is_simulated.then(|| "simulated".into())])
}

/// A button that may mend the matter: its label, and what it does.
type SuggestedAction = (&'static str, fn(&mut Commands));

fn problem(state: &AppState) -> Option<(char, &'static str, String, Option<SuggestedAction>)> {
    let is_unseen = state.world.stream.has_answered_watch
        && state.followed_boat().is_none()
        && state.view.is_pinned;
    let nobody =
        |advice: &str, suggestion| Some((icons::BOAT, "Nobody is out", advice.into(), suggestion));
    match &state.world.stream.status {
        StreamStatus::Refused(refusal) if refusal.code == Some(CloseCode::BAD_TOKEN) => Some((
            icons::LINK,
            "This link has ended",
            "Ask the skipper for a new one.".into(),
            None,
        )),
        StreamStatus::Refused(refusal) => Some((
            icons::OFFLINE,
            "The relay cannot be used",
            format::sentence(&refusal.reason),
            None,
        )),
        StreamStatus::Reconnecting(why) if state.world.boats.is_empty() && !state.view.is_chart => {
            let advice = format!(
                "{} Check the connection. Abeam keeps trying by itself.",
                format::sentence(why)
            );
            Some((icons::OFFLINE, "No connection", advice, None))
        }
        _ if state.mode.race().is_some_and(|race| race.info.is_gone()) => {
            let others: SuggestedAction = ("Show other races", |commands| {
                commands.add(ModeCommand::FollowLink(Viewpoint::default()));
                commands.open_page(RegattaListPage::default());
            });
            Some((
                icons::TROPHY,
                "There is no such race",
                "It has been deleted, or the link is not whole.".into(),
                Some(others),
            ))
        }
        _ if state.mode.race().is_some_and(RaceView::has_failed) => Some((
            icons::OFFLINE,
            "This part has not loaded",
            "Abeam keeps trying by itself.".into(),
            None,
        )),
        _ if state.mode.trip_data().is_some()
            && state.world.boats.is_empty()
            && !state.view.is_chart =>
        {
            Some((
                icons::ZONE,
                "Nothing to show here",
                "This part of the trip is private, or has no positions.".into(),
                None,
            ))
        }
        _ if !state.mode.is_live() => None,
        StreamStatus::Live if is_unseen && state.view.boat().is_some() => {
            let advice = "It is not reporting its position just now, or you may not see it. It will appear here by itself.";
            let others: SuggestedAction =
                ("Show other boats", |commands| commands.add(ViewCommand::FindBoat));
            Some((
                icons::BOAT,
                "That boat is not out",
                advice.into(),
                Some(others).filter(|_| !state.world.stream.is_guest()),
            ))
        }
        StreamStatus::Live if !is_unseen || !state.view.is_seeking() || state.view.is_chart => None,
        StreamStatus::Live if state.session.is_spectator => {
            nobody("Boats appear here as soon as they report a position.", None)
        }
        StreamStatus::Live if state.session.is_logged_in() => nobody(
            "Your boats and your friends' appear here as soon as they report a position.",
            Some(("Get a boat on the water", |commands| commands.open_page(BoatListPage))),
        ),
        StreamStatus::Live => nobody(
            "Log in to see your friends' boats, or to sail your own.",
            Some(("Log in", |commands| commands.open_page(LoginPage::default()))),
        ),
        _ => None,
    }
}

pub(super) fn explanation(ui: &mut Ui, layout: &Layout, state: &AppState, commands: &mut Commands) {
    let tracking = state.tracking.status();
    if let Some((tone @ (Tone::Caution | Tone::Trouble), text)) = tracking {
        return card_under_instruments(ui, layout, |ui| ui::notice(ui, tone, &text));
    }
    let Some((icon, title, advice, suggestion)) = problem(state) else { return };
    card_under_instruments(ui, layout, |ui| {
        ui::empty(ui, icon, title, &advice);
        if let Some((name, suggestion)) = suggestion
            && Button::primary(name).show(ui)
        {
            suggestion(commands);
        }
    });
}

fn card_under_instruments(ui: &mut Ui, layout: &Layout, fill: impl FnOnce(&mut Ui)) {
    let id = ui.scope_id().with("matter");
    let width = 320f32.min(layout.clear.width() - 2.0 * GAP);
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
