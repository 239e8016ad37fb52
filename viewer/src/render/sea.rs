use super::lattice::{self, Lattice};
use super::program::{Blend, Gpu, Pass, Program};
use crate::Quality;
use crate::scene::{HORIZON_RADIUS_M, Stage, Water};

pub const SEA: Program = Program {
    name: "sea",
    code: include_str!("sea.wgsl"),
    entries: ["vertex", "fragment"],
    buffers: lattice::BUFFERS,
    blend: Blend::Opaque,
};

#[derive(Debug)]
pub struct Sea(pub Lattice);

impl Sea {
    pub fn new(gpu: &Gpu, quality: Quality) -> Self {
        Self(Lattice::new(gpu, quality.sea_cells()))
    }

    pub fn update(&mut self, gpu: &Gpu, stage: &Stage<'_>) {
        let crest_m = 0.3 + 1.1 * stage.scene.conditions.wave_height_m() as f32;
        let horizon_m = (2.0 * HORIZON_RADIUS_M * (stage.view.eye.z.abs() + crest_m)).sqrt();
        let reach_m = if stage.is_submerged { 150.0 } else { 1.2 * horizon_m };
        let finest_m = 0.4 * stage.water.coarseness * Water::NEAREST_M;
        self.0.update(gpu, stage, [finest_m.into(), reach_m.into()], |_, _| {
            Some([-crest_m, crest_m])
        });
    }

    pub fn draw(&self, pass: &mut Pass<'_>) {
        pass.workshop.tally.sea_triangles = self.0.draw(pass, &SEA);
    }
}
