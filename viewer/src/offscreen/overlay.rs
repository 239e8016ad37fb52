//! Text and flat shapes over a picture that has no window.

use eframe::{egui, egui_wgpu};

use crate::render::{FrameTextures, PICTURE_FORMAT};

pub(super) struct UiOverlay {
    pub context: egui::Context,
    painter: egui_wgpu::Renderer,
}

impl UiOverlay {
    pub(super) fn new(device: &wgpu::Device) -> Self {
        let context = egui::Context::default();
        crate::ui::install(&context);
        Self {
            context,
            painter: egui_wgpu::Renderer::new(device, PICTURE_FORMAT, Default::default()),
        }
    }

    /// Draws over the picture. `paint` is given the whole of it, in points.
    pub(super) fn draw(
        &mut self,
        (device, queue): (&wgpu::Device, &wgpu::Queue),
        (textures, pixels_per_point): (&FrameTextures, f32),
        paint: impl Fn(&egui::Ui, egui::Rect),
    ) {
        let Self { context, painter } = self;
        let size = textures.size();
        let points = egui::vec2(size[0] as f32, size[1] as f32) / pixels_per_point;
        let picture = egui::Rect::from_min_size(egui::Pos2::ZERO, points);
        let mut input = egui::RawInput { screen_rect: Some(picture), ..Default::default() };
        input.viewports.entry(input.viewport_id).or_default().native_pixels_per_point =
            Some(pixels_per_point);
        let mut output = context.run_ui(input, |ui| paint(ui, picture));

        for (&id, changes) in &output.textures_delta.set {
            changes.iter().for_each(|change| painter.update_texture(device, queue, id, change));
        }
        let shapes = context.tessellate(std::mem::take(&mut output.shapes), pixels_per_point);
        let screen = egui_wgpu::ScreenDescriptor { size_in_pixels: size, pixels_per_point };
        let mut encoder = device.create_command_encoder(&Default::default());
        painter.update_buffers(device, queue, &mut encoder, &shapes, &screen);
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("overlay"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: textures.picture(),
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store },
            })],
            ..Default::default()
        });
        painter.render(&mut pass.forget_lifetime(), &shapes, &screen);
        queue.submit([encoder.finish()]);
        output.textures_delta.free.iter().for_each(|id| painter.free_texture(id));
        output.textures_delta.clear();
    }
}

impl std::fmt::Debug for UiOverlay {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Overlay")
    }
}
