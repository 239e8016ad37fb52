//! The sea on a table. Only its boats are drawn into the scene: the water and the room are traced
//! in the last pass, so that the room's picture is never toned.

use std::sync::Arc;

use glam::{Vec2, Vec4};
use wgpu::TextureFormat;

use super::bindings::{Bindings, fill, halves};
use super::program::{Blend, Gpu, Program};
use crate::scene::table::{DEPTH, SHORE_SIDE};
use crate::scene::{Backdrop, Stage, Table};

const CODE: &str = concat!(include_str!("finish.wgsl"), include_str!("table.wgsl"));
pub const TABLE: Program = Program::covering("table", CODE, "table");

/// It draws nothing, and hides what is under the water.
pub const WATERLINE: Program = Program {
    name: "waterline",
    code: CODE,
    entries: ["waterline", "nothing"],
    buffers: &[],
    blend: Blend::Opaque,
};

/// The room and the land, with bindings that have them.
#[derive(Debug)]
pub struct Setting {
    pub bindings: wgpu::BindGroup,
    room: wgpu::Texture,
    shore: wgpu::Texture,
    loaded: Option<Backdrop>,
}

impl Setting {
    /// It is made anew only when the room's picture changes its size.
    pub fn update<'a>(
        slot: &'a mut Option<Self>,
        gpu: &Gpu,
        bindings: &Bindings,
        table: &Table,
    ) -> &'a Self {
        let size = table.room.as_ref().map_or((1, 1), |it| it.0.dimensions());
        slot.take_if(|it| (it.room.width(), it.room.height()) != size);
        let it = slot.get_or_insert_with(|| {
            let room = super::bindings::texture(
                &gpu.0,
                "room",
                TextureFormat::Rgba8UnormSrgb,
                [size.0, size.1, 1],
            );
            let side = SHORE_SIDE as u32;
            let shore = super::bindings::texture(
                &gpu.0,
                "shore",
                TextureFormat::Rgba16Float,
                [side, side, 2],
            );
            Self { bindings: bindings.indoors(&gpu.0, &room, &shore), room, shore, loaded: None }
        });
        if let Some(room) = table
            .room
            .as_ref()
            .filter(|room| it.loaded.as_ref().is_none_or(|it| !Arc::ptr_eq(&it.0, &room.0)))
        {
            fill(&gpu.1, &it.room, 0, &room.0);
            it.loaded = Some(room.clone());
        }
        fill(&gpu.1, &it.shore, 0, &halves(table.shore.iter().map(|it| [it.x, it.y, 0.0, 0.0])));
        it
    }
}

/// As `Variant` has them in `table`.
pub fn switches(Table { room, effects, .. }: &Table) -> [bool; 4] {
    [effects.reflection, effects.refraction, effects.caustics, room.is_some()]
}

/// As `Frame` has it in `table`.
pub fn uniform(stage: &Stage<'_>) -> Vec4 {
    let Some(Table { radius_m, room, .. }) = &stage.scene.table else { return Vec4::ZERO };
    let seen = room.as_ref().map_or(Vec2::ZERO, |it| {
        stage.view.half / Vec2::new(it.0.width() as f32, it.0.height() as f32)
    });
    let seen = seen / seen.max_element().max(1e-9);
    Vec4::new(*radius_m, DEPTH * radius_m, seen.x, seen.y)
}
