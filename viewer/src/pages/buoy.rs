//! Reading a buoy, and saying whether it is still true.

use abeam_nav::LatLon;
use abeam_protocol::BuoyId;
use abeam_protocol::api::{self, BuoyState, Verdict};
use eframe::egui::{Pos2, Ui};

use super::photos::Photos;
use super::reason::{Deed, Reason};
use super::{BuoyForm, Login, Page};
use crate::app::{Bridge, Loaded};
use crate::chart::Map;
use crate::ui::{self, Button, Palette, Tone, icons};
use crate::words;

pub struct BuoyPage {
    id: BuoyId,
    buoy: Loaded<api::Buoy>,
    photos: Photos,
    /// The revision that the stream last had, if it had the buoy.
    streamed: Option<Option<u64>>,
    must_go_there: bool,
}

impl BuoyPage {
    pub fn of(id: BuoyId) -> Self {
        Self {
            id,
            buoy: Loaded::default(),
            photos: Photos::default(),
            streamed: None,
            must_go_there: false,
        }
    }

    /// It is shown on the chart too.
    pub fn going_to(id: BuoyId) -> Self {
        Self { must_go_there: true, ..Self::of(id) }
    }

    fn place(&self) -> Option<LatLon> {
        self.buoy.value.as_ref().and_then(|it| LatLon::new(it.content.lat, it.content.lon).ok())
    }
}

/// What it says, who says so, and when.
pub fn describe(ui: &mut Ui, buoy: &api::Buoy, photos: &mut Photos, bridge: &Bridge) {
    let content = &buoy.content;
    if !content.text.is_empty() {
        ui::paragraph(ui, &content.text);
    }
    let ratings =
        [("Swimming", content.swimming), ("Diving", content.diving), ("Fishing", content.fishing)];
    let usual = content.compared_to_usual.map(|it| match it {
        api::Comparison::Same => "The same as usual".into(),
        other => format!("{} than usual", words::heading(other.as_str())),
    });
    let ratings = words::joined(
        [usual].into_iter().chain(ratings.map(|(name, it)| Some(format!("{name} {}/10", it?)))),
    );
    if !ratings.is_empty() {
        ui::paragraph(ui, &ratings);
    }
    let age = words::ago(bridge.now.seconds_since(content.observed.unwrap_or(buoy.created)));
    let place = LatLon::new(content.lat, content.lon).unwrap_or_default();
    let votes = [(buoy.still_there, "still there"), (buoy.gone, "gone")]
        .map(|(count, word)| (count > 0).then(|| format!("{count} said {word}")));
    ui::hint(
        ui,
        &words::joined([Some(format!("By {}, {age}", buoy.author))].into_iter().chain(votes)),
    );
    ui::hint(ui, &words::joined([Some(words::position(place)), bridge.whereabouts(place)]));
    photos.show(ui, &buoy.photos, &bridge.remote);
}

impl Page for BuoyPage {
    fn title(&self) -> String {
        let content = self.buoy.value.as_ref().map(|buoy| &buoy.content);
        words::buoy_title(content.map(|it| it.kind), content.and_then(|it| it.reading()).as_deref())
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn plot(&mut self, ui: &Ui, map: &Map, _: Option<Pos2>, _: &mut Bridge) {
        if let Some(place) = self.place() {
            ui.painter().circle_stroke(map.locate(place), 22.0, (2.5, Palette::of(ui).accent));
        }
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let (id, streamed) =
            (self.id, bridge.connection.buoys.get(&self.id).map(|it| it.1.revision));
        if self.streamed.replace(streamed).is_some_and(|before| before != streamed) {
            self.buoy.outdate();
        }
        self.buoy.get(&bridge.remote, |api| async move { api.buoy(id).await });
        if self.buoy.is_gone() {
            return ui::empty(
                ui,
                icons::BUOY,
                "This buoy is gone",
                "Its author or a moderator has taken it away.",
            );
        }
        if let Some(place) = self.place().filter(|_| std::mem::take(&mut self.must_go_there)) {
            bridge.sight.fit(vec![place]);
        }
        let Some(buoy) = self.buoy.shown(ui, &bridge.remote) else { return };
        match (buoy.state, &buoy.moderation) {
            (BuoyState::Afloat, _) => {}
            (BuoyState::Hidden, Some(ruling)) => {
                ui::notice(ui, Tone::Caution, &format!("It is hidden: {}", ruling.reason))
            }
            (state, _) => {
                ui::notice(ui, Tone::Caution, &format!("It is {state}, so it is not on the chart."))
            }
        }
        describe(ui, buoy, &mut self.photos, bridge);
        if bridge.is_member() && !bridge.account.is(&buoy.author) {
            let (deed, name, icon) = match (bridge.account.may_moderate(), buoy.state) {
                (true, BuoyState::Hidden) => (Deed::Restore(id), "Restore", icons::UNDO),
                (true, _) => (Deed::Hide(id), "Hide", icons::HIDE),
                (false, _) => (Deed::Report(id), "Report to the moderators", icons::FLAG),
            };
            if Button::plain(name).icon(icon).show(ui) {
                bridge.push(Reason::of(deed));
            }
        }
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let (Some(buoy), id) = (self.buoy.value.as_ref().filter(|_| !bridge.is_spectator), self.id)
        else {
            return;
        };
        if bridge.account.is(&buoy.author) {
            match ui::buttons(
                ui,
                [
                    Button::plain("Edit").icon(icons::EDIT),
                    Button::drastic("Delete").icon(icons::DELETE),
                ],
            ) {
                [true, _] => bridge.push(BuoyForm::editing(buoy)),
                [_, true] => {
                    bridge
                        .remote
                        .act("The buoy is deleted", |api| async move { api.delete_buoy(id).await });
                    bridge.back();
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
        match bridge.is_member() {
            true => bridge
                .remote
                .act("Thank you", |api| async move { api.confirm_buoy(id, verdict).await }),
            false => bridge.push(Login::default()),
        }
    }
}
