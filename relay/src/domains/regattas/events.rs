//! The events of a race that spectators are told of.

use abeam_protocol::api::RaceEvent;
use abeam_protocol::api::RaceEventKind::*;

use super::engine::AnalysedRace;

/// The signals of rule 26, each so many minutes before the start.
const SEQUENCE: [(f64, &str); 3] =
    [(5.0, "Warning signal"), (4.0, "Preparatory signal"), (1.0, "One minute")];
/// Only so many boats at each mark make an event. Every boat that finishes makes one.
const LEADERS: usize = 3;

/// Lists the race's events in time order, up to the view's clock. `name` gives an entry's name.
pub(super) fn events(view: &AnalysedRace<'_>, name: impl Fn(u32) -> String) -> Vec<RaceEvent> {
    let signals = view.race.record.log.iter().filter(|line| line.is_signal);
    let mut all: Vec<_> =
        signals.map(|line| RaceEvent::new(line.time, Signal, &line.text, None)).collect();
    if let Some(signal) = view.race.signal().filter(|&signal| signal <= view.ends()) {
        let before = |(minutes, text)| {
            RaceEvent::new(signal.plus_seconds(-60.0 * minutes), Signal, text, None)
        };
        all.extend(SEQUENCE.map(before));
        all.push(RaceEvent::new(signal, Start, "The start", None));
        for (entry, record) in view.analysis.records() {
            let mut tell = |time, kind, what: &str| {
                all.push(RaceEvent::new(
                    time,
                    kind,
                    format!("{} {what}", name(entry)),
                    Some(entry),
                ));
            };
            if record.was_early {
                tell(signal, Early, "is over the line");
                record
                    .passing(0)
                    .into_iter()
                    .for_each(|start| tell(start.time, Early, "has gone back and started"));
            }
            for (element, time) in
                record.missed().filter(|&(element, _)| element > 0 || !record.was_early)
            {
                tell(time, Missed, &format!("has missed {}", view.race.plan.names[element]));
            }
        }
        all.extend(passings(view, &name));
    }
    all.retain(|event| event.time <= view.clock);
    all.sort_by_key(|event| event.time);
    all
}

fn passings(view: &AnalysedRace<'_>, name: impl Fn(u32) -> String) -> Vec<RaceEvent> {
    let finish = view.analysis.course().elements().len() - 1;
    let mut all = Vec::new();
    for element in 1..=finish {
        // A boat that has missed nothing has this element's passing at this index.
        let sound = view.analysis.records().filter_map(|(entry, record)| {
            Some((
                record.passings.get(element).filter(|passing| passing.element == element)?.time,
                entry,
            ))
        });
        let mut order: Vec<_> = sound.collect();
        order.sort_unstable();
        for (place, &(time, entry)) in
            (1..).zip(&order).filter(|&(place, _)| place <= LEADERS || element == finish)
        {
            let name = name(entry);
            let mark = &view.race.plan.names[element];
            let (kind, text) = match (place, element == finish) {
                (1, true) => (Finish, format!("{name} is first home")),
                (_, true) => (Finish, format!("{name} finishes {}", ordinal(place))),
                (1, false) => (Rounding, format!("{name} leads at {mark}")),
                (_, false) => (Rounding, format!("{name} is {} at {mark}", ordinal(place))),
            };
            let mut event = RaceEvent::new(time, kind, text, Some(entry));
            event.is_first = place == 1;
            all.push(event);
        }
    }
    all
}

fn ordinal(place: usize) -> String {
    let ending = match (place % 10, place % 100) {
        (_, 11..=13) => "th",
        (1, _) => "st",
        (2, _) => "nd",
        (3, _) => "rd",
        _ => "th",
    };
    format!("{place}{ending}")
}
