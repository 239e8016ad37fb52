//! The renderer's picture as a texture that egui can show.

use eframe::egui::{Color32, Painter, Pos2, Rect, TextureId, Vec2, pos2};
use eframe::egui_wgpu::RenderState;
use eframe::epaint::RectShape;

use super::governor::Governor;
use crate::Quality;
use crate::render::{Medium, Renderer, Target};
use crate::scene::Scene;

/// What software can draw several times a second.
const MOST_SOFTWARE_PIXELS: f32 = 450_000.0;
/// A phone's screen has three pixels to a point, which is finer than waves need.
const MOST_PIXELS_A_POINT: f32 = 2.0;

pub struct Canvas {
    gpu: RenderState,
    pub governor: Governor,
    /// It is made when it is first needed, which a chart with no inset never does.
    renderer: Option<Renderer>,
    target: Option<(Target, TextureId)>,
}

impl Canvas {
    pub fn new(gpu: RenderState) -> Self {
        let governor = Governor::starting_on(gpu.adapter.get_info().device_type);
        Self { gpu, governor, renderer: None, target: None }
    }

    pub fn is_software(&self) -> bool {
        self.gpu.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    /// With no quality `chosen`, the governor chooses. Gives the one that it drew with.
    pub fn draw(
        &mut self,
        scene: &Scene,
        points: Vec2,
        pixels_a_point: f32,
        chosen: Option<Quality>,
    ) -> Quality {
        let (quality, share) = chosen.map_or(self.governor.setting(), |it| (it, 1.0));
        // A table is cheap to draw, and its small boats need smooth edges.
        let quality =
            quality.max(if scene.table.is_some() { Quality::Medium } else { Quality::Low });
        let mut pixels = points * pixels_a_point.min(MOST_PIXELS_A_POINT) * share;
        if self.is_software() && chosen.is_none() {
            pixels *= (MOST_SOFTWARE_PIXELS / (pixels.x * pixels.y)).sqrt().min(1.0);
        }
        let RenderState { device, queue, adapter, renderer: textures, .. } = &self.gpu;
        let size = [pixels.x, pixels.y]
            .map(|side| (side.round() as u32).clamp(1, device.limits().max_texture_dimension_2d));
        let is_new_quality = self.renderer.take_if(|it| it.medium().quality != quality).is_some();
        let renderer = self
            .renderer
            .get_or_insert_with(|| Renderer::new(device, queue, Medium::of(adapter, quality)));
        if let Some((_, texture)) =
            self.target.take_if(|(target, _)| is_new_quality || target.size() != size)
        {
            textures.write().free_texture(&texture);
        }
        let (target, _) = self.target.get_or_insert_with(|| {
            let target = renderer.target(size);
            let texture = textures.write().register_native_texture(
                device,
                target.picture(),
                wgpu::FilterMode::Linear,
            );
            (target, texture)
        });
        renderer.draw(&scene.stage(points.x / points.y, quality), target);
        quality
    }

    /// Shows what was last drawn.
    pub fn paint(&self, painter: &Painter, rect: Rect, corner: f32, tint: Color32) {
        if let Some((_, texture)) = self.target {
            let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
            painter.add(RectShape::filled(rect, corner, tint).with_texture(texture, whole));
        }
    }
}
