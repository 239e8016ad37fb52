//! Laying a course on the chart: from the windward-leeward template, or mark by mark.

use abeam_nav::{Bearing, LatLon};
use abeam_protocol::RegattaId;
use abeam_protocol::api::{Course, CourseElement, LeaveTo, Order};
use eframe::egui::{Pos2, Ui};

use super::committee::Orders;
use super::course_element::{self, ElementEditor, place_of};
use super::start::Start;
use crate::app::{Bridge, plot_fairway};
use crate::chart::{Map, marks};
use crate::pages::Page;
use crate::pages::route_editor::handle;
use crate::race::Fairway;
use crate::ui::{self, Button, Palette, Tone};
use crate::words;

const MOST_LAPS: f64 = 8.0;
const GATE_M: f64 = 60.0;

#[derive(Debug, Clone, Copy, PartialEq)]
struct Template {
    start: LatLon,
    wind_from: Bearing,
    beat_m: f64,
}

pub struct CourseEditor {
    /// `None` for the race that is being watched.
    regatta: Option<RegattaId>,
    course: Course,
    /// While there is one, the course follows it.
    template: Option<Template>,
    adds_gates: bool,
    /// What was laid by hand before the template was chosen.
    set_aside: Option<Course>,
    chosen: Option<ElementEditor>,
    /// Where the mark that is being dragged is.
    held: Option<LatLon>,
    needs_fitting: bool,
    /// What is on the device, so that closing the page loses nothing, and the next race finds it.
    kept: Option<Course>,
    orders: Orders,
}

impl Template {
    fn here(bridge: &Bridge) -> Self {
        let wind_deg = 5.0 * (bridge.climate.wanted().wind.from.degrees() / 5.0).round();
        Self {
            start: bridge.sight.centre(),
            wind_from: Bearing::from_degrees(wind_deg),
            beat_m: 800.0,
        }
    }

    fn course(self, laps: usize) -> Course {
        Course::windward_leeward(self.start, self.wind_from, self.beat_m, laps)
    }

    fn show(&mut self, ui: &mut Ui, bridge: &Bridge) {
        ui::hint(
            ui,
            "Tap the chart where the start is. Drag any mark to go on from there by hand.",
        );
        let wind = ui::slider(
            ui,
            "Wind from",
            &words::bearing(self.wind_from),
            self.wind_from.degrees(),
            0.0..=355.0,
            5.0,
        );
        self.wind_from = wind.map_or(self.wind_from, Bearing::from_degrees);
        let length = bridge.preferences.units.distance(self.beat_m);
        self.beat_m =
            ui::slider(ui, "Length of the beat", &length, self.beat_m, 100.0..=4000.0, 50.0)
                .unwrap_or(self.beat_m);
    }
}

impl CourseEditor {
    fn of(regatta: Option<RegattaId>, course: Course, template: Option<Template>) -> Self {
        let (adds_gates, set_aside, chosen, held, kept, orders) = Default::default();
        Self {
            regatta,
            course,
            template,
            needs_fitting: true,
            adds_gates,
            set_aside,
            chosen,
            held,
            kept,
            orders,
        }
    }

    pub fn for_new_race(regatta: RegattaId, bridge: &Bridge) -> Self {
        let template = Template::here(bridge);
        match bridge.device.recall::<(RegattaId, Course)>("course").filter(|it| it.0 == regatta) {
            Some((_, last)) if last.course.len() > 1 => Self::of(Some(regatta), last, None),
            _ => Self::of(Some(regatta), template.course(2), Some(template)),
        }
    }

    pub fn for_this_race(bridge: &Bridge) -> Option<Self> {
        let race = &bridge.programme()?.race;
        let unsent = bridge
            .device
            .recall::<(Course, Course)>("course-change")
            .filter(|it| it.0 == race.course && it.1.course.len() > 1);
        Some(Self::of(None, unsent.map_or(race.course.clone(), |it| it.1), None))
    }

    fn places(&self) -> Vec<LatLon> {
        self.course.course.iter().flat_map(CourseElement::places).map(place_of).collect()
    }

    /// Before the finish. A gate lies square to the leg that leads to it.
    fn add(&mut self, place: LatLon) {
        let elements = &mut self.course.course;
        let index = elements.len() - 1;
        let along = elements[index - 1]
            .places()
            .next()
            .map_or(Bearing::NORTH, |it| place_of(it).bearing_to(place));
        let kind = if self.adds_gates { "Gate" } else { "Mark" };
        let mut names = (1..).map(|number| format!("{kind} {number}"));
        let name =
            names.find(|name| elements.iter().all(|it| it.name != *name)).unwrap_or_default();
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

    fn handles(&mut self, ui: &Ui, map: &Map) {
        let (mut seen, mut taken) = (Vec::new(), Vec::new());
        for (index, element) in self.course.course.iter().enumerate() {
            for (end, place) in element.places().map(place_of).enumerate() {
                let at = map.locate(place);
                if seen.contains(&place) || !map.rect.contains(at) {
                    continue;
                }
                seen.push(place);
                let is_chosen = self.chosen.as_ref().is_some_and(|it| it.index == index);
                ui.painter().circle_stroke(
                    at,
                    12.0,
                    (if is_chosen { 3.0 } else { 1.5 }, Palette::of(ui).ink),
                );
                if end == 0 {
                    marks::name(ui, at, &element.name, &mut taken);
                }
                let response = handle(ui, at, &format!("Mark {} of the course", seen.len()));
                if response.clicked() || response.drag_started() && ui.multi_touch().is_none() {
                    (self.template, self.chosen) = (None, Some(ElementEditor::of(index)));
                    self.held = response.drag_started().then_some(place);
                }
            }
        }
    }

    fn by_hand(&mut self, ui: &mut Ui, bridge: &Bridge) {
        ui::hint(ui, "Drag the marks, and tap the chart to add one before the finish.");
        let tools = [(false, "Add marks"), (true, "Add gates")];
        self.adds_gates =
            ui::chips(ui, &tools, |it| it == self.adds_gates).unwrap_or(self.adds_gates);
        for index in 0..self.course.course.len() {
            let is_chosen = self.chosen.as_ref().is_some_and(|it| it.index == index);
            if course_element::row(ui, &self.course, index, is_chosen).show(ui) {
                self.chosen = (!is_chosen).then(|| ElementEditor::of(index));
            }
            if let Some(editor) = self.chosen.as_mut().filter(|_| is_chosen)
                && editor.show(ui, &mut self.course, bridge)
            {
                // The list has changed under the loop.
                return self.chosen = None;
            }
        }
    }
}

impl Page for CourseEditor {
    fn title(&self) -> String {
        "Lay the course".into()
    }

    fn takes_taps(&self) -> bool {
        true
    }

    fn hides_course(&self) -> bool {
        true
    }

    fn plot(&mut self, ui: &Ui, map: &Map, tap: Option<Pos2>, bridge: &mut Bridge) {
        if std::mem::take(&mut self.needs_fitting) {
            bridge.sight.fit(self.places());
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
            plot_fairway(ui, map, &Fairway::of(&plan.course, Vec::new()));
        }
        self.handles(ui, map);
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let kinds = [(true, "Windward-leeward"), (false, "By hand")];
        if let Some(is_template) = ui::chips(ui, &kinds, |it| it == self.template.is_some()) {
            match (is_template, self.template.is_some()) {
                (true, false) => {
                    (self.template, self.set_aside) =
                        (Some(Template::here(bridge)), Some(self.course.clone()))
                }
                (false, true) => {
                    (self.template, self.course) =
                        (None, self.set_aside.take().unwrap_or(self.course.clone()))
                }
                _ => {}
            }
            self.chosen = None;
        }
        match &mut self.template {
            Some(template) => {
                template.show(ui, bridge);
                self.course = template.course(self.course.laps);
            }
            None => self.by_hand(ui, bridge),
        }
        let laps = self.course.laps;
        self.course.laps =
            ui::slider(ui, "Laps", &laps.to_string(), laps as f64, 1.0..=MOST_LAPS, 1.0)
                .map_or(laps, |it| it as usize);

        if self.held.is_none()
            && self.template.is_none()
            && self.kept.as_ref() != Some(&self.course)
        {
            let course = self.kept.insert(self.course.clone());
            match (self.regatta, bridge.programme()) {
                (Some(regatta), _) => bridge.device.remember("course", &(regatta, course)),
                (None, laid) => bridge
                    .device
                    .remember("course-change", &laid.map(|it| (&it.race.course, course))),
            }
        }
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let plan = self.course.plan();
        if let Err(fault) = &plan {
            ui::notice(ui, Tone::Caution, &course_element::explain(fault, &self.course));
        }
        let length = plan
            .as_ref()
            .map(|it| format!(", {}", bridge.preferences.units.distance(it.course.length_m())));
        let name = format!("Lay this course{}", length.unwrap_or_default());
        let Some(regatta) = self.regatta else {
            return self.orders.conclude(
                ui,
                bridge,
                Button::primary(&name),
                plan.is_ok().then(|| Order::LayCourse(self.course.clone())),
            );
        };
        if Button::primary(&name).enabled(plan.is_ok()).show(ui) {
            bridge.device.remember("course", &(regatta, &self.course));
            bridge.push(Start::of_new_race(regatta, self.course.clone(), bridge));
        }
    }
}
