//! The renderer's picture as a texture that egui can show.

use eframe::egui::{Color32, Painter, Pos2, Rect, TextureId, pos2};
use eframe::egui_wgpu::RenderState;

use super::governor::Governor;
use crate::Quality;
use crate::render::{Medium, Renderer, Target};
use crate::scene::{Scene, Stage};

pub struct Canvas {
    gpu: RenderState,
    /// With none, the governor chooses.
    pub chosen: Option<Quality>,
    governor: Governor,
    renderer: Renderer,
    target: Option<(Target, TextureId)>,
}

impl Canvas {
    pub fn new(gpu: RenderState, chosen: Option<Quality>) -> Self {
        let governor = Governor::starting_on(gpu.adapter.get_info().device_type);
        let renderer = renderer(&gpu, chosen.unwrap_or(governor.setting().0));
        Self { gpu, chosen, governor, renderer, target: None }
    }

    pub fn paint<'a>(&mut self, painter: &Painter, picture: Rect, scene: &'a Scene) -> Stage<'a> {
        if self.chosen.is_none() {
            self.governor.observe(painter.ctx().input(|input| input.unstable_dt));
        }
        let (quality, share) = self.chosen.map_or(self.governor.setting(), |it| (it, 1.0));
        let (pixels, most) = (
            picture.size() * painter.pixels_per_point() * share,
            self.gpu.device.limits().max_texture_dimension_2d,
        );
        let size = [pixels.x, pixels.y].map(|side| (side.round() as u32).clamp(1, most));
        let is_new_quality = self.renderer.medium().quality != quality;
        if is_new_quality {
            self.renderer = renderer(&self.gpu, quality);
        }
        let mut textures = self.gpu.renderer.write();
        if let Some((_, texture)) =
            self.target.take_if(|(target, _)| is_new_quality || target.size() != size)
        {
            textures.free_texture(&texture);
        }
        let (target, texture) = self.target.get_or_insert_with(|| {
            let target = self.renderer.target(size);
            let texture = textures.register_native_texture(
                &self.gpu.device,
                target.picture(),
                wgpu::FilterMode::Linear,
            );
            (target, texture)
        });
        let stage = scene.stage(picture.width().max(1.0) / picture.height().max(1.0), quality);
        self.renderer.draw(&stage, target);
        painter.image(
            *texture,
            picture,
            Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
            Color32::WHITE,
        );
        stage
    }
}

fn renderer(gpu: &RenderState, quality: Quality) -> Renderer {
    Renderer::new(&gpu.device, &gpu.queue, Medium::of(&gpu.adapter, quality))
}
