//! What happens in each frame, in order.

use std::sync::Arc;
use std::time::Duration;

use abeam_protocol::stream::Watch;
use eframe::egui::accesskit::Role;
use eframe::egui::{self, Context, Event, Rect, Sense, Ui, UiBuilder};
use eframe::egui_wgpu::{WgpuSetup, WgpuSetupCreateNew};
use web_time::Instant;

use super::controller::Controller;
use super::device_sync::DeviceSync;
use super::keys::handle_keys;
use crate::device::{OutlineEvent, outline};
use crate::hud::{self, Credits, HelmControls, Layout, LayoutInputs, dock_items};
use crate::land::Elevation;
use crate::pages::{Commands, Navigation};
use crate::state::{AppState, ModeCommand, Options};
use crate::views::{ChartView, FramePacing, SceneTexture, SeaView, gpu_of, steer_camera};
use crate::{render, ui};

/// Once it has been hidden for this long, the viewer asks the stream for nothing but the inbox.
const OUT_OF_SIGHT: Duration = Duration::from_secs(10);

/// The interactive viewer, which eframe calls for each frame.
pub(super) struct App {
    controller: Controller,
    sea: SeaView,
    chart: ChartView,
    helm: HelmControls,
    device_sync: DeviceSync,
    options: Options,
    last_input: Instant,
    last_frame: Instant,
    /// Whether a field had the keyboard at the end of the last frame.
    was_typing: bool,
}

/// Returns how eframe must set up wgpu, which is within the limits of WebGL2.
pub(super) fn wgpu_setup() -> WgpuSetup {
    let mut setup = WgpuSetupCreateNew::without_display_handle();
    setup.device_descriptor = Arc::new(render::device_descriptor);
    setup.into()
}

impl App {
    pub(super) fn new(
        creation: &eframe::CreationContext<'_>,
        options: Options,
    ) -> Result<Self, Box<dyn std::error::Error + Send + Sync>> {
        let render_state = creation.wgpu_render_state.clone().ok_or("wgpu did not start")?;
        let context = &creation.egui_ctx;
        let controller = Controller::new(context, &options, Some(gpu_of(&render_state)))?;
        ui::install(context);
        controller.use_theme();
        if controller.device.wants_outline() {
            context.enable_accesskit();
        }
        Ok(Self {
            sea: SeaView::new(SceneTexture::new(render_state), options.elevation.clone()),
            chart: ChartView::new(controller.state.scenery.chart_coast()),
            helm: HelmControls::default(),
            device_sync: DeviceSync::new(),
            last_input: Instant::now(),
            last_frame: Instant::now(),
            was_typing: false,
            controller,
            options,
        })
    }

    /// Moves the state on, and takes up the chart tiles and the heights that the relay names.
    fn advance(&mut self) {
        let elapsed = std::mem::replace(&mut self.last_frame, Instant::now()).elapsed();
        self.controller.advance(elapsed.as_secs_f64());

        let AppState { session, scenery, .. } = &mut self.controller.state;
        if let Some(site) = session.site.value.as_ref().filter(|_| !self.options.is_offline) {
            self.chart.painter.use_layers(&site.charts, self.options.tile_folder.as_deref());
            if self.options.uses_relays_land {
                scenery.elevation = site.elevation_url.as_ref().map(Elevation::new);
                self.sea.elevation.clone_from(&scenery.elevation);
            }
        }
    }

    /// Handles the keys and the files before anything is drawn, so that this frame shows what they
    /// did.
    fn handle_input(&mut self, ui: &Ui) {
        let controller = &mut self.controller;
        if !self.was_typing {
            handle_keys(ui, controller, &mut self.helm);
        }
        let mut commands = Commands::default();
        controller.files.handle(ui, &controller.state, &mut commands, controller.pages.top_mut());
        controller.apply(commands);
    }

    fn pacing(&mut self, ui: &Ui) -> FramePacing {
        let state = &self.controller.state;
        let is_by_user =
            |event: &Event| !matches!(event, Event::WindowFocused(false) | Event::PointerGone);
        if state.preferences.never_rests || ui.input(|input| input.events.iter().any(is_by_user)) {
            self.last_input = Instant::now();
        }
        FramePacing {
            untouched: self.last_input.elapsed(),
            is_software: self.sea.texture.is_software(),
            is_playing: state.mode.is_playing(),
        }
    }

    fn layout(&self, screen: Rect, credits: &Credits) -> Layout {
        let Controller { state, pages, panel, .. } = &self.controller;
        let inputs = LayoutInputs {
            page: pages.top().map(|page| page.height()),
            is_page_raised: panel.is_raised(),
            dock_items: dock_items(state).len(),
            has_helm: HelmControls::boat(state).is_some(),
            racers: state.mode.race_frame().map_or(0, |frame| frame.moment.racers.len()),
            has_timeline: state.mode.playback().is_some(),
            has_inset: !state.preferences.hides_inset,
            credits_height: credits.height(),
        };
        Layout::new(screen, inputs)
    }

    /// Shows the main view, and then the other as its inset.
    ///
    /// A drag or a pinch moves the view before it is drawn, and not by a command, so that it never
    /// trails the finger.
    fn show_views(
        &mut self,
        ui: &mut Ui,
        layout: &Layout,
        pacing: FramePacing,
        commands: &mut Commands,
    ) {
        let Controller { state, pages, .. } = &mut self.controller;
        let page = pages.top_mut();
        let preview = page.as_ref().and_then(|page| page.preview_boat());
        let mut taken = layout.taken();
        taken.extend(page.is_some().then_some(layout.page));

        let view = ui.new_child(UiBuilder::new().id_salt("view").max_rect(layout.picture));
        let gesture = view.interact(layout.picture, view.scope_id(), Sense::CLICK | Sense::DRAG);
        let is_chart = state.view.is_chart && preview.is_none();
        let name = match (is_chart, state.mode.table()) {
            (true, _) => "The chart",
            (false, Some(_)) => "The sea on a table",
            (false, None) => "The sea in 3D",
        };
        ui::describe(&gesture, Role::Canvas, name);

        state.view.frame_chart(layout.picture, layout.open);
        if is_chart {
            state.view.steer_chart(&view, &gesture);
            if state.mode.race_frame().is_none() && state.mode.trip().is_none() {
                state.fetch_stored_tracks();
            }
            self.chart.show(&view, &gesture, state, commands, page, taken);
            ui.ctx().request_repaint_after(pacing.chart_gap());
        } else {
            self.sea.paint(
                &view,
                layout.picture,
                0.0,
                state,
                preview.as_ref(),
                pacing.sea_gap(false),
            );
            if preview.is_some() {
                return self.sea.turn_preview(&gesture);
            }
            steer_camera(&view, &gesture, state);
            let holds_work = page.is_some_and(|page| page.holds_work());
            self.sea.show_overlay(&view, &gesture, state, commands, taken, holds_work);
        }
        hud::inset(ui, layout.inset, is_chart, commands, |ui, rect| match is_chart {
            true => self.sea.paint(ui, rect, 12.0, state, None, pacing.sea_gap(true)),
            false => self.chart.paint_inset(ui, rect, state),
        });
    }

    /// Shows the controls, the page and the toasts over the views.
    fn show_controls(
        &mut self,
        ui: &mut Ui,
        layout: &Layout,
        pacing: FramePacing,
        credits: Credits,
        commands: &mut Commands,
    ) {
        let Controller { state, pages, panel, .. } = &mut self.controller;
        if !layout.is_hidden && pages.top().is_none_or(|page| page.preview_boat().is_none()) {
            hud::show_controls(
                ui,
                layout,
                state,
                commands,
                pages.root_title(),
                pacing.is_resting(),
            );
            self.helm.show(ui, layout.helm, state, commands);
            credits.show(ui, layout.credits);
        }
        panel.show(ui, layout, pages, state, commands);
        hud::show_toasts(ui, layout, state, commands);
    }

    fn sync_device(&mut self) {
        let Controller { device, state, .. } = &self.controller;
        self.device_sync.update_title(device, state);
        if let Some(view) = self.device_sync.update_address(device, state) {
            self.controller.apply(ModeCommand::FollowLink(view));
        }
    }
}

impl eframe::App for App {
    fn raw_input_hook(&mut self, context: &Context, input: &mut egui::RawInput) {
        for event in self.controller.device.take_outline_events() {
            self.last_input = Instant::now();
            match event {
                OutlineEvent::Press(id) => input.events.push(outline::press(id)),
                OutlineEvent::Type { id, text, is_entered } => {
                    ui::Field::receive(context, id, text, is_entered)
                }
                OutlineEvent::Focus(has_keyboard) => {
                    self.controller.panel.has_keyboard = has_keyboard
                }
                OutlineEvent::Back => self.controller.apply(Navigation::Back),
            }
        }
    }

    fn logic(&mut self, context: &Context, _: &mut eframe::Frame) {
        self.controller.poll_relay();
        let Controller { state, pages, .. } = &mut self.controller;
        let is_hidden = context.input(|input| input.viewport().visible() == Some(false));
        let watch = match is_hidden && self.last_frame.elapsed() > OUT_OF_SIGHT {
            true => Watch::new(1.0),
            false => state.watch(pages.top().is_some_and(|page| page.needs_all_boats())),
        };
        state.world.stream.watch(watch);
        context.request_repaint_after(OUT_OF_SIGHT / 2);
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.advance();
        self.handle_input(ui);

        let pacing = self.pacing(ui);
        let screen = ui.ctx().content_rect();
        let credits = Credits::of(
            ui,
            screen.width(),
            &self.controller.state,
            &self.chart.painter,
            self.sea.has_measured_land(),
        );
        let layout = self.layout(screen, &credits);
        let mut commands = Commands::default();
        self.show_views(ui, &layout, pacing, &mut commands);
        self.show_controls(ui, &layout, pacing, credits, &mut commands);
        self.was_typing = ui.ctx().text_edit_focused();

        self.controller.apply(commands);
        if ui.input(|input| input.pointer.any_released()) {
            ui.ctx().request_repaint();
        }
        self.sync_device();
    }

    fn output_hook(&mut self, _: &Context, output: &mut egui::FullOutput) {
        if let Some(update) = output.platform_output.accesskit_update.take() {
            self.controller.device.show_outline(outline::json(&update));
        }
    }
}
