//! The interactive viewer: it turns the stream and the user's hand into each frame.

mod account;
mod beacon;
mod bridge;
mod canvas;
mod climate;
mod connection;
mod courses;
mod files;
mod governor;
mod hud;
mod keys;
mod layout;
mod options;
mod outline;
mod pace;
mod plot_race;
mod plot_trip;
mod plotter;
mod preferences;
mod racing;
mod reliving;
mod remote;
mod rig;
mod seascape;
mod sheet;
mod sight;
mod tabletop;
mod track;
mod viewpoint;

use std::time::Duration;

use abeam_protocol::stream::Watch;
use eframe::egui::accesskit::Role;
use eframe::egui::{self, Context, Event, Sense, Ui, UiBuilder};
use web_time::Instant;

pub use self::account::Account;
pub use self::beacon::Beacon;
pub use self::bridge::{Bridge, Turn};
use self::canvas::Canvas;
pub use self::climate::{Climate, Recalled};
use self::connection::Status;
pub use self::courses::{Course, Courses};
use self::files::Files;
pub use self::hud::Toasts;
use self::hud::{Credits, Helm};
pub use self::keys::SHORTCUTS;
use self::layout::{Layout, Needs};
pub use self::options::Options;
use self::pace::Pace;
pub use self::plot_race::plot_fairway;
use self::plotter::Plotter;
pub use self::plotter::plot_marks;
pub use self::preferences::Preferences;
pub use self::remote::{Call, Errand, Loaded, Remote, explain};
use self::seascape::Seascape;
use self::sheet::Sheet;
pub use self::sight::Sight;
pub use self::tabletop::Tabletop;
pub use self::viewpoint::{JoinCode, TripKey, Viewpoint};
use crate::device::Deed;
use crate::studio::Easel;
use crate::{Elevation, ui, words};

/// Hidden for this long, the viewer asks the stream for nothing but the inbox.
const OUT_OF_SIGHT: Duration = Duration::from_secs(10);
/// Browsers limit how often an address may change.
const ADDRESS_PERIOD: Duration = Duration::from_millis(700);

/// What has last been told to the device, so that it is told only of changes.
#[derive(Debug, Default)]
struct Told {
    title: String,
    fragment: String,
    preferences: Preferences,
}

pub struct App {
    bridge: Bridge,
    seascape: Seascape,
    plotter: Plotter,
    sheet: Sheet,
    helm: Helm,
    files: Files,
    options: Options,
    told: Told,
    touched: Instant,
    drawn: Instant,
    addressed: Instant,
    was_typing: bool,
}

impl App {
    pub fn new(
        context: &eframe::CreationContext<'_>,
        options: Options,
    ) -> Result<Self, Box<dyn std::error::Error + Send + Sync>> {
        let gpu = context.wgpu_render_state.clone().ok_or("wgpu did not start")?;
        let easel = Easel(gpu.adapter.clone(), gpu.device.clone(), gpu.queue.clone());
        let (bridge, now) = (Bridge::new(&context.egui_ctx, &options, easel)?, Instant::now());
        ui::install(&context.egui_ctx);
        dress(&context.egui_ctx, &bridge);
        if bridge.device.wants_outline() {
            context.egui_ctx.enable_accesskit();
        }
        Ok(Self {
            seascape: Seascape::new(Canvas::new(gpu), options.elevation.clone()),
            plotter: Plotter::default(),
            sheet: Sheet::default(),
            helm: Helm::default(),
            files: Files::default(),
            told: Told { preferences: bridge.preferences, ..Told::default() },
            touched: now,
            drawn: now,
            addressed: now,
            was_typing: false,
            bridge,
            options,
        })
    }

    /// Moves the camera and the weather on, and takes up what the relay has said of itself.
    fn advance(&mut self) {
        let (bridge, elapsed) =
            (&mut self.bridge, std::mem::replace(&mut self.drawn, Instant::now()).elapsed());
        bridge.refresh(elapsed.as_secs_f64());
        if let Some(pose) = bridge.followed().map(|boat| boat.pose) {
            bridge.sight.rig.track(pose.position, pose.heading, elapsed.as_secs_f64());
        }
        let measured = bridge.connection.measured_wind(bridge.sight.centre());
        bridge.climate.hear(bridge.connection.outlook.as_ref(), measured);
        bridge.sight.is_searching = false;
        if let Some(site) = bridge.site.value.as_ref().filter(|_| !self.options.is_offline) {
            bridge.chart.use_layers(&site.charts, self.options.tile_folder.as_deref());
            if self.options.uses_relays_land {
                bridge.elevation = site.elevation_url.as_ref().map(Elevation::new);
                self.seascape.elevation.clone_from(&bridge.elevation);
            }
        }
    }

    fn pace(&mut self, ui: &Ui) -> Pace {
        let is_by_hand =
            |event: &Event| !matches!(event, Event::WindowFocused(false) | Event::PointerGone);
        if self.bridge.preferences.never_rests
            || ui.input(|input| input.events.iter().any(is_by_hand))
        {
            self.touched = Instant::now();
        }
        Pace {
            untouched: self.touched.elapsed(),
            is_software: self.seascape.canvas.is_software(),
            is_playing: self
                .bridge
                .race
                .as_ref()
                .is_some_and(|it| it.picture.is_some() && !it.timeline.is_paused())
                || self.bridge.trip.as_ref().is_some_and(|it| !it.timeline.is_paused())
                || self.bridge.table.is_some(),
        }
    }

    /// The larger view, and then the other as its inset.
    fn views(&mut self, ui: &mut Ui, layout: &Layout, pace: Pace) {
        let (bridge, page) = (&mut self.bridge, self.sheet.page());
        let on_show = page.as_ref().and_then(|page| page.boat_on_show());
        let mut taken = layout.taken();
        taken.extend(page.is_some().then_some(layout.page));
        let view = ui.new_child(UiBuilder::new().id_salt("view").max_rect(layout.picture));
        let hand = view.interact(layout.picture, view.scope_id(), Sense::CLICK | Sense::DRAG);
        let is_chart = bridge.sight.is_chart && on_show.is_none();
        ui::describe(
            &hand,
            Role::Canvas,
            match (is_chart, &bridge.table) {
                (true, _) => "The chart",
                (false, Some(_)) => "The sea on a table",
                (false, None) => "The sea in 3D",
            },
        );
        bridge.sight.frame_chart(layout.picture, layout.open);
        if is_chart {
            self.plotter.show(&view, &hand, bridge, page, taken);
            ui.ctx().request_repaint_after(pace.chart_gap());
        } else {
            self.seascape.paint(
                &view,
                layout.picture,
                0.0,
                bridge,
                on_show.as_ref(),
                pace.sea_gap(false),
            );
            if on_show.is_some() {
                return self.seascape.turn_show(&hand);
            }
            self.seascape.handle(
                &view,
                &hand,
                bridge,
                taken,
                page.is_some_and(|it| it.holds_work()),
            );
        }
        hud::inset(ui, layout.inset, bridge, |ui, rect, bridge| match is_chart {
            true => self.seascape.paint(ui, rect, 12.0, bridge, None, pace.sea_gap(true)),
            false => self.plotter.paint_inset(ui, rect, bridge),
        });
    }

    /// Keeps the title, the address and what is stored in step.
    fn tell_device(&mut self, context: &Context) {
        let (bridge, told) = (&mut self.bridge, &mut self.told);
        let state = match bridge.connection.status {
            Status::Live => words::count(bridge.boats.len(), "boat"),
            _ => "Not connected".into(),
        };
        let subject =
            bridge.programme().map(|it| &it.race.name).or(bridge.followed().map(|it| &it.name));
        let title = format!(
            "{}{state} - Abeam",
            subject.map_or(String::new(), |name| format!("{name} - "))
        );
        if told.title != title {
            bridge.device.set_title(&title);
            told.title = title;
        }
        if std::mem::replace(&mut told.preferences, bridge.preferences) != bridge.preferences {
            bridge.device.remember("preferences", &bridge.preferences);
            dress(context, bridge);
            context.request_repaint();
        }
        if self.addressed.elapsed() > ADDRESS_PERIOD {
            let fragment = bridge.viewpoint(false).to_string();
            let typed = bridge.device.swap_fragment(&told.fragment, &fragment);
            if let Some(typed) = &typed {
                bridge.go_to(Viewpoint::read(typed));
                context.request_repaint();
            }
            (told.fragment, self.addressed) = (typed.unwrap_or(fragment), Instant::now());
        }
    }
}

fn dress(context: &Context, bridge: &Bridge) {
    ui::dress(context, bridge.preferences.is_night);
    bridge.device.set_night(bridge.preferences.is_night);
}

impl eframe::App for App {
    fn raw_input_hook(&mut self, context: &Context, input: &mut egui::RawInput) {
        for deed in self.bridge.device.take_deeds() {
            self.touched = Instant::now();
            match deed {
                Deed::Press(id) => input.events.push(outline::press(id)),
                Deed::Type { id, text, is_entered } => {
                    ui::Field::hear(context, id, text, is_entered)
                }
                Deed::Focus(has_keyboard) => self.sheet.has_keyboard = has_keyboard,
                Deed::Back => self.bridge.back(),
            }
        }
    }

    fn logic(&mut self, context: &Context, _: &mut eframe::Frame) {
        let bridge = &mut self.bridge;
        bridge.listen();
        let is_hidden = context.input(|input| input.viewport().visible() == Some(false));
        let watch = match &bridge.race {
            _ if is_hidden && self.drawn.elapsed() > OUT_OF_SIGHT => Watch::new(1.0),
            Some(race) => Watch::of_race(race.id),
            None => bridge.sight.watch(bridge.connection.has_looked),
        };
        bridge.connection.watch(watch);
        context.request_repaint_after(OUT_OF_SIGHT / 2);
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.advance();
        keys::obey(ui, &mut self.bridge, &mut self.helm, self.was_typing);
        self.files.handle(ui, &mut self.bridge, self.sheet.page());
        self.sheet.turn(ui, &mut self.bridge);

        let (pace, screen) = (self.pace(ui), ui.ctx().content_rect());
        let credits =
            Credits::of(ui, screen.width(), &self.bridge, self.seascape.has_measured_land());
        let needs = Needs {
            page: self.sheet.page().map(|page| page.height()),
            is_page_raised: self.sheet.is_raised(),
            dock_items: hud::dock_items(&self.bridge).len(),
            has_helm: Helm::boat(&self.bridge).is_some(),
            racers: self.bridge.picture().map_or(0, |it| it.moment.racers.len()),
            has_timeline: self.bridge.deck().is_some(),
            has_inset: !self.bridge.preferences.hides_inset,
            credits_height: credits.height(),
        };
        let layout = Layout::new(screen, needs);
        self.views(ui, &layout, pace);
        if !layout.is_hidden && self.sheet.page().is_none_or(|page| page.boat_on_show().is_none()) {
            hud::show(ui, &layout, &mut self.bridge, self.sheet.root(), pace.is_resting());
            self.helm.show(ui, layout.helm, &mut self.bridge);
            credits.show(ui, layout.credits);
        }
        self.sheet.show(ui, &layout, &mut self.bridge);
        hud::toasts(ui, &layout, &mut self.bridge);
        if !self.bridge.turns.is_empty() || ui.input(|input| input.pointer.any_released()) {
            ui.ctx().request_repaint();
        }
        self.was_typing = ui.ctx().text_edit_focused();
        self.tell_device(ui.ctx());
    }

    fn output_hook(&mut self, _: &Context, output: &mut egui::FullOutput) {
        if let Some(update) = output.platform_output.accesskit_update.take() {
            self.bridge.device.show_outline(outline::json(&update));
        }
    }
}
