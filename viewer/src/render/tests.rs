//! Checks the shaders with no GPU. `offscreen/tests` checks what they draw.

use naga::back::glsl;
use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::frame::Uniforms;
use super::program::{ShaderProgram, ShaderVariant};
use super::targets::{FrameTextures, RenderSettings, RenderTarget};
use super::{PICTURE, Renderer, drops, lamps, ribbons, sea, sky, solids, table, terrain, wakes};
use crate::scene::{Effects, Quality};

/// Draws the sea's height in place of its colour.
const PROBE: ShaderProgram =
    ShaderProgram { name: "probe", entries: ["vertex", "probe"], ..sea::SEA };

#[test]
fn every_shader_is_valid_and_translates_to_webgl2() {
    let solids = [RenderTarget::Shadow, RenderTarget::Mirror, RenderTarget::Below]
        .map(|target| (&solids::SOLIDS, target));
    let others = [
        &solids::SOLIDS,
        &sea::SEA,
        &terrain::TERRAIN,
        &sky::SKY,
        &wakes::WAKES,
        &lamps::LAMPS,
        &ribbons::RIBBONS,
        &drops::RAIN,
        &table::TABLE,
        &PICTURE,
    ];
    let programs: Vec<_> =
        solids.into_iter().chain(others.map(|program| (program, RenderTarget::Scene))).collect();
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/render")).unwrap();
    let shaders = files.filter(|file| {
        file.as_ref().unwrap().path().extension().is_some_and(|extension| extension == "wgsl")
    });
    assert_eq!(shaders.count(), others.len(), "a shader is missing from this test");

    for (quality, has_floats, is_submerged) in
        [(Quality::Low, false, false), (Quality::Medium, true, true), (Quality::High, true, false)]
    {
        for (program, target) in &programs {
            let variant = ShaderVariant {
                is_submerged,
                table: if has_floats { Effects::ALL } else { Effects::NONE },
                has_room: has_floats,
            };
            let source = program.source(*target, RenderSettings { quality, has_floats }, variant);
            let module = naga::front::wgsl::parse_str(&source)
                .unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)));
            let info =
                Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module);
            let info = info.unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)));
            let (_, frame) = module
                .types
                .iter()
                .find(|(_, declared)| declared.name.as_deref() == Some("Frame"))
                .unwrap();
            assert_eq!(frame.inner.size(module.to_ctx()) as usize, size_of::<Uniforms>());

            let options = glsl::Options {
                version: glsl::Version::Embedded { version: 300, is_webgl: true },
                ..Default::default()
            };
            for entry in &module.entry_points {
                let options_of_entry = glsl::PipelineOptions {
                    shader_stage: entry.stage,
                    entry_point: entry.name.clone(),
                    multiview: None,
                };
                glsl::Writer::new(
                    &mut String::new(),
                    &module,
                    &info,
                    &options,
                    &options_of_entry,
                    Default::default(),
                )
                .and_then(|mut writer| writer.write())
                .unwrap_or_else(|error| panic!("{} {}: {error}", program.name, entry.name));
            }
        }
    }
}

impl Renderer {
    /// Draws the heights of the last frame's sea over its picture, for tests that compare them with
    /// the CPU's.
    pub(crate) fn draw_sea_heights(&mut self, textures: &FrameTextures) {
        let Self { gpu, pipelines, bindings, sea, .. } = self;
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let onto = textures.target(RenderTarget::Picture);
        sea.0.draw(
            &mut pipelines.begin(&mut encoder, RenderTarget::Picture, onto, &bindings.shared),
            &PROBE,
        );
        gpu.queue.submit([encoder.finish()]);
    }
}
