//! The sea on a table. Only its boats are drawn into the scene: the water and the room are traced
//! in the last pass, so that the room's picture is never toned.

use std::sync::Arc;

use wgpu::TextureFormat;

use super::bindings::{Bindings, fill, halves};
use super::gpu::GpuContext;
use super::program::{BlendMode, ShaderProgram};
use crate::scene::table::SHORE_SIDE;
use crate::scene::{Backdrop, TableScene};

const CODE: &str = concat!(include_str!("finish.wgsl"), include_str!("table.wgsl"));
pub(super) const TABLE: ShaderProgram = ShaderProgram::covering("table", CODE, "table");

/// This program draws nothing, and hides what is under the water.
pub(super) const WATERLINE: ShaderProgram = ShaderProgram {
    name: "waterline",
    code: CODE,
    entries: ["waterline", "nothing"],
    buffers: &[],
    blend: BlendMode::Opaque,
};

/// The room and the land, with bindings that have them.
#[derive(Debug)]
pub(super) struct TableTextures {
    pub bindings: wgpu::BindGroup,
    room: wgpu::Texture,
    shore: wgpu::Texture,
    loaded: Option<Backdrop>,
}

impl TableTextures {
    /// Fills the textures. They are made anew only when the room's picture changes its size.
    pub(super) fn update<'a>(
        slot: &'a mut Option<Self>,
        gpu: &GpuContext,
        bindings: &Bindings,
        table: &TableScene,
    ) -> &'a Self {
        let size = table.room.as_ref().map_or((1, 1), |backdrop| backdrop.0.dimensions());
        slot.take_if(|textures| (textures.room.width(), textures.room.height()) != size);
        let textures = slot.get_or_insert_with(|| {
            let room = super::bindings::texture(
                &gpu.device,
                "room",
                TextureFormat::Rgba8UnormSrgb,
                [size.0, size.1, 1],
            );
            let side = SHORE_SIDE as u32;
            let shore = super::bindings::texture(
                &gpu.device,
                "shore",
                TextureFormat::Rgba16Float,
                [side, side, 2],
            );
            Self {
                bindings: bindings.table_group(&gpu.device, &room, &shore),
                room,
                shore,
                loaded: None,
            }
        });
        if let Some(room) = table.room.as_ref().filter(|room| {
            textures.loaded.as_ref().is_none_or(|loaded| !Arc::ptr_eq(&loaded.0, &room.0))
        }) {
            fill(&gpu.queue, &textures.room, 0, &room.0);
            textures.loaded = Some(room.clone());
        }
        fill(
            &gpu.queue,
            &textures.shore,
            0,
            &halves(table.shore.iter().map(|point| [point.x, point.y, 0.0, 0.0])),
        );
        textures
    }
}
