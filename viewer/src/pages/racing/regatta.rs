//! One regatta: its races, and the way to its entries, its series and its rules.

use abeam_protocol::RegattaId;
use abeam_protocol::api::{RaceState, RaceSummary, Regatta};
use eframe::egui::Ui;

use super::Join;
use super::course_editor::CourseEditor;
use super::entries::Entries;
use super::rules::Rules;
use super::series::Series;
use crate::app::{Bridge, Loaded};
use crate::pages::Page;
use crate::pages::links::Shared;
use crate::ui::{self, Button, Palette, Row, icons};
use crate::{race, words};

pub struct RegattaPage {
    id: RegattaId,
    regatta: Loaded<Regatta>,
}

impl RegattaPage {
    pub fn of(id: RegattaId) -> Self {
        Self { id, regatta: Loaded::default() }
    }
}

pub fn when(race: &RaceSummary, bridge: &Bridge) -> String {
    let (to_go_s, start) = (
        race.start_time.seconds_since(bridge.now),
        bridge.device.zone().brief(race.start_time, bridge.now),
    );
    match race.state {
        RaceState::Scheduled if (0.0..3600.0).contains(&to_go_s) => {
            format!("Starts in {}", words::duration(to_go_s))
        }
        RaceState::Racing | RaceState::Postponed => race::words::state(race.state).into(),
        state => format!("{start} · {}", race::words::state(state)),
    }
}

fn invitation(ui: &mut Ui, code: &str, bridge: &mut Bridge) {
    let spaced = format!(
        "Join code {} {}",
        code.get(..4).unwrap_or(code),
        code.get(4..).unwrap_or_default()
    );
    if Row::new(icons::KEY, &spaced).detail("Show sailors its link and QR code").show(ui) {
        bridge.push(Shared {
            url: format!("{}/#join={code}", bridge.public_url()),
            advice: "Sailors open this, or type the code under Races, to enter their boats. Whoever has it can enter.",
            embed: None,
        });
    }
}

pub fn share_race(ui: &mut Ui, bridge: &mut Bridge) {
    if let Some(id) = bridge.race.as_ref().map(|it| it.id)
        && Row::new(icons::SHARE, "Share this race").detail("Spectators need no account").show(ui)
    {
        let relay = bridge.public_url();
        bridge.push(Shared {
            url: format!("{relay}/#race={id}"),
            advice: "Whoever opens it watches the race, live or afterwards, with no account.",
            embed: Some(format!("{relay}/embed#race={id}")),
        });
    }
}

impl Page for RegattaPage {
    fn title(&self) -> String {
        "Regatta".into()
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let id = self.id;
        let Some(regatta) =
            self.regatta.show(ui, &bridge.remote, |api| async move { api.regatta(id).await })
        else {
            return;
        };
        let (rules, watched) = (&regatta.rules, bridge.race.as_ref().map(|it| it.id));
        let handicap = race::words::HANDICAPS
            .iter()
            .skip(1)
            .find(|it| it.0 == rules.handicap)
            .map(|it| it.1.into());
        let delay = (rules.delay_s > 0)
            .then(|| format!("shown {} late", words::duration(rules.delay_s.into())));
        let about = words::joined([Some(format!("By {}", regatta.organiser)), handicap, delay]);
        Row::new(icons::TROPHY, &rules.name).detail(about).inert(true).show(ui);

        regatta.join_code.iter().for_each(|code| invitation(ui, code, bridge));
        if regatta.races.iter().any(|it| Some(it.id) == watched) {
            share_race(ui, bridge);
        }
        if Row::new(icons::BOAT, "Entries")
            .detail(words::count(regatta.entries.len(), "boat"))
            .show(ui)
        {
            bridge.push(Entries::of(id));
        }
        if !regatta.races.is_empty()
            && Row::new(icons::RANKS, "Series").detail("The points of all its races").show(ui)
        {
            bridge.push(Series::of(regatta));
        }
        if regatta.join_code.is_some()
            && Row::new(icons::RULES, "Rules").detail("Handicaps, discards and the delay").show(ui)
        {
            bridge.push(Rules::of(Some(regatta)));
        }

        ui::caption(ui, "Races");
        if regatta.races.is_empty() {
            ui::hint(ui, "None has been added yet.");
        }
        for race in regatta.races.iter().rev() {
            let colour = (Some(race.id) == watched).then(|| Palette::of(ui).accent);
            if Row::new(icons::PLAY, &race.name).colour(colour).detail(when(race, bridge)).show(ui)
            {
                bridge.watch_race(race.id);
            }
        }
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        match self.regatta.value.as_ref().map(|it| it.join_code.is_some()) {
            Some(true) if Button::primary("Add a race").icon(icons::ADD).show(ui) => {
                let editor = CourseEditor::for_new_race(self.id, bridge);
                bridge.push(editor);
            }
            Some(false) if !bridge.is_spectator && Button::plain("Enter with a code").show(ui) => {
                bridge.push(Join::with(String::new()));
            }
            _ => {}
        }
    }
}
