use super::pipeline::{Shader, Workshop};

pub const SHADER: Shader = Shader { name: "sky", code: include_str!("sky.wgsl") };

#[derive(Debug)]
pub struct Sky(wgpu::RenderPipeline);

impl Sky {
    pub fn new(workshop: &Workshop<'_>) -> Self {
        Self(workshop.pipeline(SHADER, &[]))
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.0);
        pass.draw(0..3, 0..1);
    }
}
