//! Draws a [`PlacedScene`] into a texture, within WebGL2's limits.
//!
//! Each drawable thing has a file, with its shader beside it. They share one set of bindings, and
//! the shader code in `shared`. A picture is drawn through the textures that [`RenderTarget`]
//! lists.

mod bindings;
mod clipmap;
mod drops;
mod frame;
mod gpu;
pub(crate) mod labels;
mod lamps;
mod lettering;
mod light;
mod mipmaps;
mod patterns;
mod program;
mod ribbons;
mod ripples;
mod sea;
mod sky;
mod solids;
mod table;
mod targets;
mod terrain;
mod wakes;

use self::bindings::Bindings;
use self::frame::Uniforms;
pub(crate) use self::gpu::GpuContext;
use self::lamps::LampRenderer;
#[cfg_attr(
    target_arch = "wasm32",
    expect(unreachable_pub, reason = "only a desktop exports it")
)]
pub use self::program::FrameStats;
use self::program::{DrawPass, PipelineCache, ShaderProgram, ShaderVariant};
use self::ribbons::LineRenderer;
use self::sea::SeaRenderer;
use self::sky::SkyRenderer;
use self::solids::MeshRenderer;
use self::table::TableTextures;
use self::targets::RenderTarget;
pub(crate) use self::targets::{FrameTextures, PICTURE_FORMAT, RenderSettings};
use self::terrain::TerrainRenderer;
use self::wakes::WakeRenderer;
use crate::scene::{Effects, PlacedScene, Quality};

const FINISH: &str = include_str!("finish.wgsl");
const GLOW: ShaderProgram = ShaderProgram::covering("glow", FINISH, "glow");
const HALO: ShaderProgram = ShaderProgram::covering("halo", FINISH, "halo");
const PICTURE: ShaderProgram = ShaderProgram::covering("picture", FINISH, "picture");

/// Asks for no more than WebGL2 has, so that what works here works in a browser.
pub(crate) fn device_descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
    let limits = wgpu::Limits::downlevel_webgl2_defaults().using_resolution(adapter.limits());
    wgpu::DeviceDescriptor { label: Some("abeam"), required_limits: limits, ..Default::default() }
}

/// Draws scenes on one device, at one quality.
#[derive(Debug)]
pub(crate) struct Renderer {
    gpu: GpuContext,
    bindings: Bindings,
    pipelines: PipelineCache,
    sky: SkyRenderer,
    sea: SeaRenderer,
    terrain: TerrainRenderer,
    solids: MeshRenderer,
    wakes: WakeRenderer,
    lamps: LampRenderer,
    ribbons: LineRenderer,
    table_textures: Option<TableTextures>,
    /// Whether wakes are drawn. They are switched off only to measure what they cost.
    pub has_wakes: bool,
}

impl Renderer {
    pub(crate) fn new(gpu: &GpuContext, settings: RenderSettings) -> Self {
        let gpu = gpu.clone();
        let bindings = Bindings::new(&gpu.device, &gpu.queue);
        Self {
            pipelines: PipelineCache::new(&gpu.device, settings, &bindings.layouts),
            sky: SkyRenderer::new(&gpu),
            sea: SeaRenderer::new(&gpu, settings.quality),
            terrain: TerrainRenderer::new(&gpu, settings.quality),
            solids: MeshRenderer::new(&gpu),
            wakes: WakeRenderer::new(&gpu),
            lamps: LampRenderer::new(&gpu),
            ribbons: LineRenderer::new(&gpu),
            table_textures: None,
            has_wakes: true,
            bindings,
            gpu,
        }
    }

    pub(crate) fn settings(&self) -> RenderSettings {
        self.pipelines.settings
    }

    pub(crate) fn textures(&self, size: [u32; 2]) -> FrameTextures {
        FrameTextures::new(&self.gpu.device, &self.bindings.layouts[1], self.settings(), size)
    }

    pub(crate) fn draw(
        &mut self,
        placed: &PlacedScene<'_>,
        textures: &FrameTextures,
    ) -> FrameStats {
        let Self {
            gpu,
            bindings,
            pipelines,
            sky,
            sea,
            terrain,
            solids,
            wakes,
            lamps,
            ribbons,
            table_textures,
            has_wakes,
        } = self;
        let light = sky.update(gpu, placed, &bindings.clear_sky);
        let height = textures.size()[1];
        let shadow_side = textures.target(RenderTarget::Shadow).view.texture().width();
        let uniforms = Uniforms::of(placed, &light, height, shadow_side);
        gpu.queue.write_buffer(&bindings.uniforms, 0, bytemuck::bytes_of(&uniforms));
        let on_table = placed.scene.table.as_ref();
        let table_group = on_table
            .map(|table| &TableTextures::update(table_textures, gpu, bindings, table).bindings);
        if table_group.is_none() {
            sea.update(gpu, placed);
        }
        terrain.update(gpu, placed, &bindings.ground);
        solids.update(gpu, placed, 2.0 * placed.view.half.y / height as f32, &bindings.pictures);
        lamps.update(gpu, placed, &light);
        ribbons.update(gpu, placed);
        if *has_wakes {
            wakes.update(gpu, placed);
        }

        let is_rich = pipelines.settings.quality > Quality::Low;
        let is_in_air = !placed.is_submerged;
        pipelines.stats = FrameStats::default();
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        for target in RenderTarget::ALL {
            let shared =
                table_group.filter(|_| target == RenderTarget::Picture).unwrap_or(&bindings.shared);
            let table = on_table.filter(|_| target == RenderTarget::Picture);
            pipelines.variant = ShaderVariant {
                is_submerged: placed.is_submerged,
                table: table.map_or(Effects::NONE, |table| table.effects),
                has_room: table.is_some_and(|table| table.room.is_some()),
            };
            let pass: &mut DrawPass<'_> =
                &mut pipelines.begin(&mut encoder, target, textures.target(target), shared);
            match target {
                RenderTarget::Clouds
                | RenderTarget::Mirror
                | RenderTarget::Glow
                | RenderTarget::Halo
                    if table_group.is_some() => {}
                RenderTarget::Scene if table_group.is_some() => {
                    pass.draw(&table::WATERLINE, &[], None, 0..6, 0..1);
                    solids.draw(pass);
                    ribbons.draw(pass);
                    solids.draw_wires(pass);
                }
                RenderTarget::Picture if table_group.is_some() => pass.cover(&table::TABLE),
                RenderTarget::Shadow if is_rich => solids.draw(pass),
                RenderTarget::Clearings => terrain.draw_clearings(pass),
                RenderTarget::Wakes if *has_wakes => wakes.draw(pass),
                RenderTarget::Clouds if is_in_air => pass.cover(&sky::CLOUDS),
                RenderTarget::Dome => pass.cover(&sky::DOME),
                RenderTarget::Mirror if is_rich && is_in_air => {
                    solids.draw(pass);
                    terrain.draw(pass);
                    lamps.draw(pass);
                }
                RenderTarget::Below if is_rich && is_in_air => solids.draw(pass),
                RenderTarget::Scene => {
                    // Nearest first, so that the depth test spares the costly shaders.
                    solids.draw(pass);
                    terrain.draw(pass);
                    sea.draw(pass);
                    sky.draw(pass, &light);
                    if is_in_air {
                        ribbons.draw(pass);
                        solids.draw_wires(pass);
                        lamps.draw(pass);
                        drops::draw(pass, placed);
                    }
                }
                RenderTarget::Glow if is_rich => pass.cover(&GLOW),
                RenderTarget::Halo if is_rich => pass.cover(&HALO),
                RenderTarget::Picture => pass.cover(&PICTURE),
                _ => {}
            }
        }
        gpu.queue.submit([encoder.finish()]);
        pipelines.stats
    }
}

#[cfg(test)]
mod tests;
