//! Reading a buoy, and saying whether it is still true.

use abeam_nav::LatLon;
use abeam_protocol::BuoyId;
use abeam_protocol::api::{self, BuoyState, Verdict};
use eframe::egui::{Pos2, Ui};

use super::editor::BuoyEditorPage;
use super::reason::{ActionWithReason, ReasonPage};
use crate::chart::MapViewport;
use crate::format;
use crate::net::Fetched;
use crate::pages::account::LoginPage;
use crate::pages::command::Commands;
use crate::pages::page::Page;
use crate::pages::widgets::PhotoCache;
use crate::state::{AppState, ViewCommand};
use crate::ui::{self, Button, Palette, Tone, icons};

pub(crate) struct BuoyPage {
    id: BuoyId,
    buoy: Fetched<api::Buoy>,
    photos: PhotoCache,
    /// The revision that the stream last had, if it had the buoy.
    streamed: Option<Option<u64>>,
    must_go_there: bool,
}

impl BuoyPage {
    pub(crate) fn of(id: BuoyId) -> Self {
        Self {
            id,
            buoy: Fetched::default(),
            photos: PhotoCache::default(),
            streamed: None,
            must_go_there: false,
        }
    }

    /// Makes a page that also brings the buoy into view on the chart.
    pub(crate) fn going_to(id: BuoyId) -> Self {
        Self { must_go_there: true, ..Self::of(id) }
    }

    fn place(&self) -> Option<LatLon> {
        self.buoy
            .value
            .as_ref()
            .and_then(|buoy| LatLon::new(buoy.content.lat, buoy.content.lon).ok())
    }
}

/// Shows what a buoy says, who says so, and when.
pub(super) fn show_buoy(ui: &mut Ui, buoy: &api::Buoy, photos: &mut PhotoCache, state: &AppState) {
    let content = &buoy.content;
    if !content.text.is_empty() {
        ui::paragraph(ui, &content.text);
    }
    let ratings =
        [("Swimming", content.swimming), ("Diving", content.diving), ("Fishing", content.fishing)];
    let usual = content.compared_to_usual.map(|comparison| match comparison {
        api::Comparison::Same => "The same as usual".into(),
        other => format!("{} than usual", format::heading(other.as_str())),
    });
    let ratings = format::joined(
        [usual]
            .into_iter()
            .chain(ratings.map(|(name, score)| Some(format!("{name} {}/10", score?)))),
    );
    if !ratings.is_empty() {
        ui::paragraph(ui, &ratings);
    }
    let age = format::ago(state.now().seconds_since(content.observed.unwrap_or(buoy.created)));
    let place = LatLon::new(content.lat, content.lon).unwrap_or_default();
    let votes = [(buoy.still_there, "still there"), (buoy.gone, "gone")]
        .map(|(count, word)| (count > 0).then(|| format!("{count} said {word}")));
    ui::hint(
        ui,
        &format::joined([Some(format!("By {}, {age}", buoy.author))].into_iter().chain(votes)),
    );
    ui::hint(ui, &format::joined([Some(format::position(place)), state.whereabouts(place)]));
    photos.show(ui, &buoy.photos, state.relay());
}

impl Page for BuoyPage {
    fn title(&self) -> String {
        let content = self.buoy.value.as_ref().map(|buoy| &buoy.content);
        format::buoy_title(
            content.map(|content| content.kind),
            content.and_then(|content| content.reading()).as_deref(),
        )
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn draw_on_chart(
        &mut self,
        ui: &Ui,
        map: &MapViewport,
        _: Option<Pos2>,
        _: &AppState,
        _: &mut Commands,
    ) {
        if let Some(place) = self.place() {
            ui.painter().circle_stroke(map.locate(place), 22.0, (2.5, Palette::of(ui).accent));
        }
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let id = self.id;
        let streamed = state.world.stream.buoys.get(&self.id).map(|(_, card)| card.revision);
        if self.streamed.replace(streamed).is_some_and(|before| before != streamed) {
            self.buoy.invalidate();
        }
        self.buoy.get(state.relay(), |api| async move { api.buoy(id).await });
        if self.buoy.is_gone() {
            return ui::empty(
                ui,
                icons::BUOY,
                "This buoy is gone",
                "Its author or a moderator has taken it away.",
            );
        }
        if let Some(place) = self.place().filter(|_| std::mem::take(&mut self.must_go_there)) {
            commands.add(ViewCommand::Fit(vec![place]));
        }
        let Some(buoy) = self.buoy.value_or_status(ui, state.relay()) else { return };
        match (buoy.state, &buoy.moderation) {
            (BuoyState::Afloat, _) => {}
            (BuoyState::Hidden, Some(ruling)) => {
                ui::notice(ui, Tone::Caution, &format!("It is hidden: {}", ruling.reason))
            }
            (state, _) => {
                ui::notice(ui, Tone::Caution, &format!("It is {state}, so it is not on the chart."))
            }
        }
        show_buoy(ui, buoy, &mut self.photos, state);
        if state.session.is_logged_in() && !state.account().is(&buoy.author) {
            let (action, name, icon) = match (state.account().may_moderate(), buoy.state) {
                (true, BuoyState::Hidden) => {
                    (ActionWithReason::Restore(id), "Restore", icons::UNDO)
                }
                (true, _) => (ActionWithReason::Hide(id), "Hide", icons::HIDE),
                (false, _) => {
                    (ActionWithReason::Report(id), "Report to the moderators", icons::FLAG)
                }
            };
            if Button::plain(name).icon(icon).show(ui) {
                commands.push_page(ReasonPage::of(action));
            }
        }
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let Some(buoy) = self.buoy.value.as_ref().filter(|_| !state.session.is_spectator) else {
            return;
        };
        let id = self.id;
        if state.account().is(&buoy.author) {
            match ui::buttons(
                ui,
                [
                    Button::plain("Edit").icon(icons::EDIT),
                    Button::drastic("Delete").icon(icons::DELETE),
                ],
            ) {
                [true, _] => commands.push_page(BuoyEditorPage::editing(buoy)),
                [_, true] => {
                    state.relay().submit("The buoy is deleted", |api| async move {
                        api.delete_buoy(id).await
                    });
                    commands.back();
                }
                _ => {}
            }
            return;
        }
        let verdict = match ui::buttons(
            ui,
            [
                Button::primary("Still there").icon(icons::DONE),
                Button::plain("Gone").icon(icons::CLOSE),
            ],
        ) {
            [false, false] => return,
            [true, _] => Verdict::StillThere,
            [false, true] => Verdict::Gone,
        };
        match state.session.is_logged_in() {
            true => state
                .relay()
                .submit("Thank you", |api| async move { api.confirm_buoy(id, verdict).await }),
            false => commands.push_page(LoginPage::default()),
        }
    }
}
