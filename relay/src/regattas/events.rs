//! What is worth telling of a race.

use abeam_protocol::api::RaceEvent;
use abeam_protocol::api::RaceEventKind::*;

use super::tracking::View;

/// Rule 26: so many minutes before the start.
const SEQUENCE: [(f64, &str); 3] =
    [(5.0, "Warning signal"), (4.0, "Preparatory signal"), (1.0, "One minute")];
/// Of the boats at each mark, only so many are told of. All that finish are.
const LEADERS: usize = 3;

/// In time order, up to the view's clock. `name` gives an entry's.
pub(super) fn events(view: &View<'_>, name: impl Fn(u32) -> String) -> Vec<RaceEvent> {
    let signals = view.race.record.log.iter().filter(|it| it.is_signal);
    let mut all: Vec<_> =
        signals.map(|it| RaceEvent::new(it.time, Signal, &it.text, None)).collect();
    if let Some(signal) = view.race.signal().filter(|&it| it <= view.ends()) {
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
                    .for_each(|it| tell(it.time, Early, "has gone back and started"));
            }
            for (element, time) in record.missed().filter(|it| it.0 > 0 || !record.was_early) {
                tell(time, Missed, &format!("has missed {}", view.race.plan.names[element]));
            }
        }
        all.extend(passings(view, &name));
    }
    all.retain(|it| it.time <= view.clock);
    all.sort_by_key(|it| it.time);
    all
}

fn passings(view: &View<'_>, name: impl Fn(u32) -> String) -> Vec<RaceEvent> {
    let (finish, mut all) = (view.analysis.course().elements().len() - 1, Vec::new());
    for element in 1..=finish {
        // A boat that has missed nothing has this element's passing at this index.
        let sound = view.analysis.records().filter_map(|(entry, record)| {
            Some((record.passings.get(element).filter(|it| it.element == element)?.time, entry))
        });
        let mut order: Vec<_> = sound.collect();
        order.sort_unstable();
        for (place, &(time, entry)) in
            (1..).zip(&order).filter(|it| it.0 <= LEADERS || element == finish)
        {
            let (name, mark) = (name(entry), &view.race.plan.names[element]);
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
