//! One mark or line of a course that is being laid.

use abeam_nav::LatLon;
use abeam_nav::files::position;
use abeam_protocol::api::{Course, CourseElement, CourseFault, LeaveTo, MarkPlace};
use abeam_protocol::limits;
use eframe::egui::Ui;

use crate::format;
use crate::state::AppState;
use crate::ui::{self, Button, Field, Palette, Row, icons};

/// How far a finish is put from the start when they are parted.
const PARTING_M: f64 = 120.0;

pub(super) fn place_of(mark: &MarkPlace) -> LatLon {
    LatLon::new(mark.lat, mark.lon).unwrap_or_default()
}

/// Returns every use of the mark that is at a place.
fn uses(course: &mut Course, place: LatLon) -> impl Iterator<Item = &mut MarkPlace> {
    course
        .course
        .iter_mut()
        .flat_map(CourseElement::places_mut)
        .filter(move |mark| place_of(mark) == place)
}

pub(super) fn move_mark(course: &mut Course, from: LatLon, to: LatLon) {
    uses(course, from).for_each(|mark| (mark.lat, mark.lon) = (to.lat(), to.lon()));
}

/// Says what is wrong with a course, with the element's name in place of its index.
pub(super) fn describe_fault(fault: &CourseFault, course: &Course) -> String {
    let mut elements = course.course.iter().enumerate();
    let named = elements.find(|(index, _)| fault.field == format!("course[{}]", index));
    format::sentence(
        &named.map_or(fault.cause.clone(), |(_, element)| {
            format!("{}: {}", element.name, fault.cause)
        }),
    )
}

pub(super) fn row<'a>(ui: &Ui, course: &'a Course, index: usize, is_chosen: bool) -> Row<'a> {
    let element = &course.course[index];
    let (icon, kind) = match element.leave_to {
        Some(LeaveTo::Port) => (icons::TO_PORT, "Left to port"),
        Some(_) => (icons::TO_STARBOARD, "Left to starboard"),
        None if index == 0 => (icons::TIMER, "The start line"),
        None if index + 1 == course.course.len() => (icons::FINISH, "The finish line"),
        None => (icons::LINE, "A gate"),
    };
    let notes = [
        Some(kind),
        element.not_on_last_lap.then_some("not on the last lap"),
        element.places().any(|mark| mark.boat.is_some()).then_some("tracked"),
    ];
    let detail = format::joined(notes.map(|note| note.map(Into::into)));
    Row::new(icon, &element.name).detail(detail).colour(is_chosen.then(|| Palette::of(ui).accent))
}

pub(super) struct CourseElementEditor {
    pub index: usize,
    /// For each end, the place that its field stands for, and what is typed there.
    typed: [(Option<LatLon>, String); 2],
}

impl CourseElementEditor {
    pub(super) fn of(index: usize) -> Self {
        Self { index, typed: Default::default() }
    }

    /// Returns whether elements have been added, removed or reordered.
    pub(super) fn show(&mut self, ui: &mut Ui, course: &mut Course, state: &AppState) -> bool {
        let index = self.index;
        let last = course.course.len() - 1;
        let element = &mut course.course[index];
        Field::new("Its name", &mut element.name, *limits::NAME_CHARS.end()).show(ui);
        if element.mark.is_some() {
            let sides = [(LeaveTo::Port, "To port"), (LeaveTo::Starboard, "To starboard")];
            element.leave_to =
                ui::chips(ui, &sides, |side| Some(side) == element.leave_to).or(element.leave_to);
        }
        let ends: Vec<_> = element.places().copied().collect();
        for (end, mark) in ends.iter().enumerate() {
            let whose = if ends.len() == 1 { "The mark" } else { ["End A", "End B"][end] };
            self.end(ui, course, (end, mark, whose), state);
        }

        if index == last {
            let start = course.course[0].line;
            let finish = &mut course.course[last].line;
            let mut is_shared = start == *finish;
            if ui::switch(ui, "The same line as the start", &mut is_shared) {
                let parted = |end: MarkPlace| {
                    place_of(&end).travel(abeam_nav::Bearing::from_degrees(180.0), PARTING_M).into()
                };
                *finish = start.map(|ends| if is_shared { ends } else { ends.map(parted) });
            }
        }
        if !(1..last).contains(&index) {
            return false;
        }
        let elements = &mut course.course;
        ui::switch(ui, "Not on the last lap", &mut elements[index].not_on_last_lap);
        let buttons = [
            Button::plain("Sooner").enabled(index > 1),
            Button::plain("Pass it again"),
            Button::bare(icons::DELETE, "Take it out"),
        ];
        match ui::buttons(ui, buttons) {
            [true, ..] => elements.swap(index, index - 1),
            [_, true, _] => elements.insert(last, elements[index].clone()),
            [.., true] => drop(elements.remove(index)),
            _ => return false,
        }
        true
    }

    fn end(
        &mut self,
        ui: &mut Ui,
        course: &mut Course,
        (end, mark, whose): (usize, &MarkPlace, &str),
        state: &AppState,
    ) {
        let place = place_of(mark);
        let (shown, typed) = &mut self.typed[end];
        if shown.replace(place) != Some(place) {
            *typed = format::exact_position(place);
        }
        ui::caption(ui, whose);
        let before = typed.clone();
        Field::new(&format!("{whose}'s position"), typed, 60).show(ui);

        let own = state.account().own_boats().map(|boat| (Some(boat.id), boat.name.as_str()));
        let boats: Vec<_> = [(None, "Fixed")].into_iter().chain(own.take(8)).collect();
        if boats.len() > 1
            && let Some(boat) = ui::chips(ui, &boats, |boat| boat == mark.boat)
        {
            uses(course, place).for_each(|used| used.boat = boat);
        }
        if mark.boat.is_some() {
            ui::hint(ui, "It is wherever that boat's tracker is, which spectators then see.");
        }
        // Half-typed, it may be where another mark is, and the two would become one.
        if let Some(to) =
            position(typed).filter(|&to| *typed != before && uses(course, to).next().is_none())
        {
            move_mark(course, place, *shown.insert(to));
        }
    }
}
