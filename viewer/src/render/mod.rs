//! Draws a [`Stage`] into a texture, within WebGL2's limits.
//!
//! Each drawable thing has a file, with its shader beside it. They share one set of bindings, and
//! the shader code in `shared`. A picture is drawn through the sheets that [`Sheet`] lists.

mod bindings;
mod drops;
mod frame;
mod lamps;
mod lattice;
mod lettering;
mod patterns;
mod program;
mod ribbons;
mod ripples;
mod sea;
mod sheets;
mod sky;
mod solids;
mod table;
mod terrain;
mod wakes;

use self::bindings::Bindings;
use self::frame::Uniforms;
use self::lamps::Lamps;
pub use self::program::Tally;
use self::program::{Gpu, Pass, Program, Variant, Workshop};
use self::ribbons::Ribbons;
use self::sea::Sea;
pub use self::sheets::PICTURE_FORMAT;
use self::sheets::Sheet;
pub use self::sheets::{Medium, Target};
use self::sky::Sky;
use self::solids::Solids;
use self::table::Setting;
use self::terrain::Terrain;
use self::wakes::Wakes;
use crate::Quality;
use crate::scene::Stage;

const FINISH: &str = include_str!("finish.wgsl");
const GLOW: Program = Program::covering("glow", FINISH, "glow");
const HALO: Program = Program::covering("halo", FINISH, "halo");
const PICTURE: Program = Program::covering("picture", FINISH, "picture");

/// Asks for no more than WebGL2 has, so that what works here works in a browser.
pub fn device_descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
    let limits = wgpu::Limits::downlevel_webgl2_defaults().using_resolution(adapter.limits());
    wgpu::DeviceDescriptor { label: Some("abeam"), required_limits: limits, ..Default::default() }
}

#[derive(Debug)]
pub struct Renderer {
    gpu: Gpu,
    bindings: Bindings,
    workshop: Workshop,
    sky: Sky,
    sea: Sea,
    terrain: Terrain,
    solids: Solids,
    wakes: Wakes,
    lamps: Lamps,
    ribbons: Ribbons,
    setting: Option<Setting>,
    /// Off only to measure what they cost.
    pub has_wakes: bool,
}

impl Renderer {
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, medium: Medium) -> Self {
        let (gpu, bindings) = (Gpu(device.clone(), queue.clone()), Bindings::new(device, queue));
        Self {
            workshop: Workshop::new(device, medium, &bindings.layouts),
            sky: Sky::new(&gpu),
            sea: Sea::new(&gpu, medium.quality),
            terrain: Terrain::new(&gpu, medium.quality),
            solids: Solids::new(&gpu),
            wakes: Wakes::new(&gpu),
            lamps: Lamps::new(&gpu),
            ribbons: Ribbons::new(&gpu),
            setting: None,
            has_wakes: true,
            bindings,
            gpu,
        }
    }

    pub fn medium(&self) -> Medium {
        self.workshop.medium
    }

    pub fn target(&self, size: [u32; 2]) -> Target {
        Target::new(&self.gpu.0, &self.bindings.layouts[1], self.medium(), size)
    }

    pub fn draw(&mut self, stage: &Stage<'_>, target: &Target) -> Tally {
        let Self {
            gpu,
            bindings,
            workshop,
            sky,
            sea,
            terrain,
            solids,
            wakes,
            lamps,
            ribbons,
            setting,
            has_wakes,
        } = self;
        let light = sky.update(gpu, stage, &bindings.clear_sky);
        let (height, shadow_side) =
            (target.size()[1], target.sheet(Sheet::Shadow).view.texture().width());
        let uniforms = Uniforms::of(stage, &light, height, shadow_side);
        gpu.1.write_buffer(&bindings.uniforms, 0, bytemuck::bytes_of(&uniforms));
        let on_table = stage.scene.table.as_ref();
        let indoors = on_table.map(|it| &Setting::update(setting, gpu, bindings, it).bindings);
        if indoors.is_none() {
            sea.update(gpu, stage);
        }
        terrain.update(gpu, stage, &bindings.ground);
        solids.update(gpu, stage, 2.0 * stage.view.half.y / height as f32, &bindings.pictures);
        lamps.update(gpu, stage, &light);
        ribbons.update(gpu, stage);
        if *has_wakes {
            wakes.update(gpu, stage);
        }

        let (is_rich, is_in_air) = (workshop.medium.quality > Quality::Low, !stage.is_submerged);
        workshop.tally = Tally::default();
        let mut encoder = gpu.0.create_command_encoder(&Default::default());
        for sheet in Sheet::ALL {
            let lasting = indoors.filter(|_| sheet == Sheet::Picture).unwrap_or(&bindings.lasting);
            let table = on_table.filter(|_| sheet == Sheet::Picture).map(table::switches);
            workshop.variant =
                Variant { is_submerged: stage.is_submerged, table: table.unwrap_or_default() };
            let pass: &mut Pass<'_> =
                &mut workshop.begin(&mut encoder, sheet, target.sheet(sheet), lasting);
            match sheet {
                Sheet::Clouds | Sheet::Mirror | Sheet::Glow | Sheet::Halo if indoors.is_some() => {}
                Sheet::Scene if indoors.is_some() => {
                    pass.draw(&table::WATERLINE, &[], None, 0..6, 0..1);
                    solids.draw(pass);
                    ribbons.draw(pass);
                    solids.draw_wires(pass);
                }
                Sheet::Picture if indoors.is_some() => pass.cover(&table::TABLE),
                Sheet::Shadow if is_rich => solids.draw(pass),
                Sheet::Clearings => terrain.draw_clearings(pass),
                Sheet::Wakes if *has_wakes => wakes.draw(pass),
                Sheet::Clouds if is_in_air => pass.cover(&sky::CLOUDS),
                Sheet::Dome => pass.cover(&sky::DOME),
                Sheet::Mirror if is_rich && is_in_air => {
                    solids.draw(pass);
                    terrain.draw(pass);
                    lamps.draw(pass);
                }
                Sheet::Below if is_rich && is_in_air => solids.draw(pass),
                Sheet::Scene => {
                    // Nearest first, so that the depth test spares the costly shaders.
                    solids.draw(pass);
                    terrain.draw(pass);
                    sea.draw(pass);
                    sky.draw(pass, &light);
                    if is_in_air {
                        ribbons.draw(pass);
                        solids.draw_wires(pass);
                        lamps.draw(pass);
                        drops::draw(pass, stage);
                    }
                }
                Sheet::Glow if is_rich => pass.cover(&GLOW),
                Sheet::Halo if is_rich => pass.cover(&HALO),
                Sheet::Picture => pass.cover(&PICTURE),
                _ => {}
            }
        }
        gpu.1.submit([encoder.finish()]);
        workshop.tally
    }
}

#[cfg(test)]
mod tests;
