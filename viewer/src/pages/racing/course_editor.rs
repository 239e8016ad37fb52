//! Laying a course on the chart: from the windward-leeward template, or mark by mark.

use abeam_nav::{Bearing, LatLon};
use abeam_protocol::RegattaId;
use abeam_protocol::api::{Course, CourseElement, LeaveTo, RaceOrder};
use eframe::egui::{Pos2, Ui};

use super::course_element::{self, CourseElementEditor, place_of};
use super::orders::OrderSender;
use super::start::StartTimePage;
use crate::chart::{MapViewport, marks};
use crate::format;
use crate::pages::command::Commands;
use crate::pages::page::Page;
use crate::race::{LaidCourse, draw_course};
use crate::state::{AppState, DraftCommand, ViewCommand};
use crate::ui::{self, Button, Palette, Tone};

const MOST_LAPS: f64 = 8.0;
const GATE_M: f64 = 60.0;

#[derive(Debug, Clone, Copy, PartialEq)]
struct CourseTemplate {
    start: LatLon,
    wind_from: Bearing,
    beat_m: f64,
}

pub(super) struct CourseEditorPage {
    /// The regatta of a new race, or `None` for the race that is being watched.
    regatta: Option<RegattaId>,
    course: Course,
    /// While there is a template, the course follows it.
    template: Option<CourseTemplate>,
    adds_gates: bool,
    /// What was laid by hand before the template was chosen.
    set_aside: Option<Course>,
    chosen: Option<CourseElementEditor>,
    /// Where the mark that is being dragged is.
    held: Option<LatLon>,
    needs_fitting: bool,
    /// The course as it is stored on the device, so that closing the page loses nothing, and the
    /// next race finds it.
    kept: Option<Course>,
    orders: OrderSender,
}

impl CourseTemplate {
    fn here(state: &AppState) -> Self {
        let wind_deg = 5.0 * (state.world.weather.wanted().wind.from.degrees() / 5.0).round();
        Self {
            start: state.view.centre(),
            wind_from: Bearing::from_degrees(wind_deg),
            beat_m: 800.0,
        }
    }

    fn course(self, laps: usize) -> Course {
        Course::windward_leeward(self.start, self.wind_from, self.beat_m, laps)
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState) {
        ui::hint(
            ui,
            "Tap the chart where the start is. Drag any mark to go on from there by hand.",
        );
        let wind = ui::slider(
            ui,
            "Wind from",
            &format::bearing(self.wind_from),
            self.wind_from.degrees(),
            0.0..=355.0,
            5.0,
        );
        self.wind_from = wind.map_or(self.wind_from, Bearing::from_degrees);
        let length = state.preferences.units.distance(self.beat_m);
        self.beat_m =
            ui::slider(ui, "Length of the beat", &length, self.beat_m, 100.0..=4000.0, 50.0)
                .unwrap_or(self.beat_m);
    }
}

impl CourseEditorPage {
    fn of(regatta: Option<RegattaId>, course: Course, template: Option<CourseTemplate>) -> Self {
        Self {
            regatta,
            course,
            template,
            needs_fitting: true,
            adds_gates: false,
            set_aside: None,
            chosen: None,
            held: None,
            kept: None,
            orders: OrderSender::default(),
        }
    }

    pub(super) fn for_new_race(regatta: RegattaId, state: &AppState) -> Self {
        let template = CourseTemplate::here(state);
        match state.drafts.course_for(regatta) {
            Some(last) => Self::of(Some(regatta), last, None),
            _ => Self::of(Some(regatta), template.course(2), Some(template)),
        }
    }

    pub(super) fn for_this_race(state: &AppState) -> Option<Self> {
        let race = &state.mode.race_info()?.race;
        let unsent = state.drafts.change_to(&race.course);
        Some(Self::of(None, unsent.unwrap_or_else(|| race.course.clone()), None))
    }

    fn places(&self) -> Vec<LatLon> {
        self.course.course.iter().flat_map(CourseElement::places).map(place_of).collect()
    }

    /// Adds a mark or a gate before the finish. A gate lies square to the leg that leads to it.
    fn add(&mut self, place: LatLon) {
        let elements = &mut self.course.course;
        let index = elements.len() - 1;
        let along = elements[index - 1]
            .places()
            .next()
            .map_or(Bearing::NORTH, |previous| place_of(previous).bearing_to(place));
        let kind = if self.adds_gates { "Gate" } else { "Mark" };
        let mut names = (1..).map(|number| format!("{kind} {number}"));
        let name = names
            .find(|name| elements.iter().all(|element| element.name != *name))
            .unwrap_or_default();
        elements.insert(
            index,
            match self.adds_gates {
                true => CourseElement::between(
                    &name,
                    [-90.0, 90.0].map(|side| place.travel(along.turned(side), GATE_M / 2.0)),
                ),
                false => CourseElement::round(&name, place, LeaveTo::Port),
            },
        );
        self.chosen = None;
    }

    fn handles(&mut self, ui: &Ui, map: &MapViewport) {
        let mut seen = Vec::new();
        let mut taken = Vec::new();
        for (index, element) in self.course.course.iter().enumerate() {
            for (end, place) in element.places().map(place_of).enumerate() {
                let at = map.locate(place);
                if seen.contains(&place) || !map.rect.contains(at) {
                    continue;
                }
                seen.push(place);
                let is_chosen = self.chosen.as_ref().is_some_and(|editor| editor.index == index);
                ui.painter().circle_stroke(
                    at,
                    12.0,
                    (if is_chosen { 3.0 } else { 1.5 }, Palette::of(ui).ink),
                );
                if end == 0 {
                    marks::name(ui, at, &element.name, &mut taken);
                }
                let response = marks::handle(ui, at, &format!("Mark {} of the course", seen.len()));
                if response.clicked() || response.drag_started() && ui.multi_touch().is_none() {
                    self.template = None;
                    self.chosen = Some(CourseElementEditor::of(index));
                    self.held = response.drag_started().then_some(place);
                }
            }
        }
    }

    fn by_hand(&mut self, ui: &mut Ui, state: &AppState) {
        ui::hint(ui, "Drag the marks, and tap the chart to add one before the finish.");
        let tools = [(false, "Add marks"), (true, "Add gates")];
        self.adds_gates = ui::chips(ui, &tools, |adds_gates| adds_gates == self.adds_gates)
            .unwrap_or(self.adds_gates);
        for index in 0..self.course.course.len() {
            let is_chosen = self.chosen.as_ref().is_some_and(|editor| editor.index == index);
            if course_element::row(ui, &self.course, index, is_chosen).show(ui) {
                self.chosen = (!is_chosen).then(|| CourseElementEditor::of(index));
            }
            if let Some(editor) = self.chosen.as_mut().filter(|_| is_chosen)
                && editor.show(ui, &mut self.course, state)
            {
                // The list has changed under the loop.
                return self.chosen = None;
            }
        }
    }
}

impl Page for CourseEditorPage {
    fn title(&self) -> String {
        "Lay the course".into()
    }

    fn takes_chart_taps(&self) -> bool {
        true
    }

    fn hides_course(&self) -> bool {
        true
    }

    fn draw_on_chart(
        &mut self,
        ui: &Ui,
        map: &MapViewport,
        tap: Option<Pos2>,
        _: &AppState,
        commands: &mut Commands,
    ) {
        if std::mem::take(&mut self.needs_fitting) {
            commands.add(ViewCommand::Fit(self.places()));
        }
        match (tap.map(|at| map.place(at)), &mut self.template) {
            (Some(place), Some(template)) => template.start = place,
            (Some(place), None) => self.add(place),
            (None, _) => {}
        }
        self.held
            .take_if(|_| ui.multi_touch().is_some() || !ui.input(|input| input.pointer.any_down()));
        let pointer =
            ui.input(|input| input.pointer.interact_pos()).map(|at| map.place(map.rect.clamp(at)));
        if let Some((held, to)) = self.held.as_mut().zip(pointer) {
            course_element::move_mark(&mut self.course, std::mem::replace(held, to), to);
        }
        if let Ok(plan) = self.course.plan() {
            draw_course(ui, map, &LaidCourse::of(&plan.course, Vec::new()));
        }
        self.handles(ui, map);
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let kinds = [(true, "Windward-leeward"), (false, "By hand")];
        if let Some(is_template) =
            ui::chips(ui, &kinds, |is_template| is_template == self.template.is_some())
        {
            match (is_template, self.template.is_some()) {
                (true, false) => {
                    self.template = Some(CourseTemplate::here(state));
                    self.set_aside = Some(self.course.clone());
                }
                (false, true) => {
                    self.template = None;
                    self.course = self.set_aside.take().unwrap_or(self.course.clone());
                }
                _ => {}
            }
            self.chosen = None;
        }
        match &mut self.template {
            Some(template) => {
                template.show(ui, state);
                self.course = template.course(self.course.laps);
            }
            None => self.by_hand(ui, state),
        }
        let laps = self.course.laps;
        self.course.laps =
            ui::slider(ui, "Laps", &laps.to_string(), laps as f64, 1.0..=MOST_LAPS, 1.0)
                .map_or(laps, |count| count as usize);

        if self.held.is_none()
            && self.template.is_none()
            && self.kept.as_ref() != Some(&self.course)
        {
            let course = self.kept.insert(self.course.clone()).clone();
            commands.add(match self.regatta {
                Some(regatta) => DraftCommand::KeepCourse(regatta, course),
                None => DraftCommand::KeepCourseChange {
                    laid: state.mode.race_info().map(|info| info.race.course.clone()),
                    changed: course,
                },
            });
        }
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let plan = self.course.plan();
        if let Err(fault) = &plan {
            ui::notice(ui, Tone::Caution, &course_element::describe_fault(fault, &self.course));
        }
        let length = plan
            .as_ref()
            .map(|plan| format!(", {}", state.preferences.units.distance(plan.course.length_m())));
        let name = format!("Lay this course{}", length.unwrap_or_default());
        let Some(regatta) = self.regatta else {
            return self.orders.conclude(
                ui,
                state,
                commands,
                Button::primary(&name),
                plan.is_ok().then(|| RaceOrder::LayCourse(self.course.clone())),
            );
        };
        if Button::primary(&name).enabled(plan.is_ok()).show(ui) {
            commands.add(DraftCommand::KeepCourse(regatta, self.course.clone()));
            commands.push_page(StartTimePage::of_new_race(regatta, self.course.clone(), state));
        }
    }
}
