//! What has happened in the race, to jump to.

use eframe::egui::Ui;

use crate::format;
use crate::pages::command::Commands;
use crate::pages::page::Page;
use crate::playback::PlaybackCommand;
use crate::state::{AppState, ViewCommand};
use crate::ui::{self, Palette, Row, icons};

#[derive(Default)]
pub(crate) struct RaceEventsPage;

impl Page for RaceEventsPage {
    fn title(&self) -> String {
        "Events".into()
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let Some((info, span)) =
            state.mode.race_info().zip(state.mode.race().and_then(|race| race.span))
        else {
            return;
        };
        let race = &info.race;
        let zone = state.time_zone;
        let mut tapped = None;
        let mut events: Vec<_> = race.events.iter().collect();
        if events.is_empty() {
            ui::empty(
                ui,
                icons::HISTORY,
                "Nothing has happened yet",
                "Signals, roundings and finishes appear here.",
            );
        }
        let current = events.iter().rfind(|event| event.time <= state.shown_time()).copied();
        // While the race is on, the newest is what is looked for.
        if span.is_open {
            events.reverse();
        }
        for event in events {
            let text = zone.within(&event.text, event.time);
            let is_shown = (span.from..=span.until).contains(&event.time);
            let clock =
                is_shown.then(|| format::race_time(event.time.seconds_since(race.start_time)));
            let row = Row::new(format::event_icon(event.kind), &text)
                .colour((Some(event) == current).then(|| Palette::of(ui).accent));
            if row
                .detail(format::joined([clock, Some(zone.brief(event.time, state.now()))]))
                .inert(!is_shown)
                .show(ui)
            {
                tapped = Some((event.time, event.entry.and_then(|entry| info.entry(entry)?.boat)));
            }
        }
        if let Some((time, boat)) = tapped {
            commands.add(PlaybackCommand::PlayEvent(time));
            match boat {
                Some(boat) => commands.add(ViewCommand::Follow(boat)),
                None => commands.add(ViewCommand::FindBoat),
            }
            commands.close_pages();
        }
    }
}
