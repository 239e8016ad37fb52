//! What has happened in the race, to jump to.

use eframe::egui::Ui;

use crate::app::Bridge;
use crate::pages::Page;
use crate::race::words;
use crate::ui::{self, Palette, Row, icons};

pub struct Events;

impl Page for Events {
    fn title(&self) -> String {
        "Events".into()
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let Some((programme, span)) =
            bridge.programme().zip(bridge.race.as_ref().and_then(|it| it.span))
        else {
            return;
        };
        let (race, zone, mut tapped) = (&programme.race, bridge.device.zone(), None);
        let mut events: Vec<_> = race.events.iter().collect();
        if events.is_empty() {
            ui::empty(
                ui,
                icons::HISTORY,
                "Nothing has happened yet",
                "Signals, roundings and finishes appear here.",
            );
        }
        let current = events.iter().rfind(|it| it.time <= bridge.shown_time()).copied();
        // While the race is on, the newest is what is looked for.
        if span.is_open {
            events.reverse();
        }
        for event in events {
            let (text, is_shown) = (
                zone.within(&event.text, event.time),
                (span.from..=span.until).contains(&event.time),
            );
            let clock =
                is_shown.then(|| words::race_time(event.time.seconds_since(race.start_time)));
            let row = Row::new(words::event_icon(event.kind), &text)
                .colour((Some(event) == current).then(|| Palette::of(ui).accent));
            if row
                .detail(crate::words::joined([clock, Some(zone.brief(event.time, bridge.now))]))
                .inert(!is_shown)
                .show(ui)
            {
                tapped = Some((event.time, event.entry.and_then(|it| programme.entry(it)?.boat)));
            }
        }
        if let Some(((time, boat), race)) = tapped.zip(bridge.race.as_mut()) {
            race.deck().into_iter().for_each(|mut it| it.watch(time));
            match boat {
                Some(boat) => bridge.sight.follow(boat),
                None => bridge.sight.find_a_boat(),
            }
            bridge.close();
        }
    }
}
