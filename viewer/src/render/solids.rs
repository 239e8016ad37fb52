//! Boats, buoys, rocks and trees: one instanced draw for each shape at each range, however many there are.

use std::collections::BTreeMap;
use std::ops::Range as Span;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, Mat4, Quat, Vec3, Vec4};

use super::bindings::{fill, with_mipmaps};
use super::frame::shadow_reach_m;
use super::lettering;
use super::program::{Blend, Buffer, Gpu, Pass, Program, layout_of};
use super::sheets::Sheet;
use crate::land::Prop;
use crate::models::{BUOY_HEIGHT_M, MARK_HEIGHT_M, Mesh, OwnModel, Range, Shape, Vertex};
use crate::noise::ease;
use crate::scene::{Floating, Stage};

pub const SOLIDS: Program = Program {
    name: "solids",
    code: include_str!("solids.wgsl"),
    entries: ["vertex", "fragment"],
    buffers: &[
        layout_of::<Vertex>(
            wgpu::VertexStepMode::Vertex,
            &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x4, 3 => Float32x4, 4 => Unorm8x4, 5 => Uint8x4],
        ),
        layout_of::<Instance>(
            wgpu::VertexStepMode::Instance,
            &wgpu::vertex_attr_array![6 => Float32x4, 7 => Float32x4, 8 => Float32x4, 9 => Float32x4, 10 => Unorm8x4, 11 => Unorm8x4, 12 => Uint32x3, 13 => Float32x3],
        ),
    ],
    blend: Blend::Opaque,
};
pub const WIRES: Program = Program {
    name: "wires",
    entries: ["wire_vertex", "wire_fragment"],
    blend: Blend::Over,
    ..SOLIDS
};

/// How many pixels a thing must span to be drawn as near, at middle range, and at all.
const PIXELS: [f32; 3] = [70.0, 16.0, 0.6];
/// By this distance rocks have shrunk away to nothing, and trees by twice that.
const ROCKS_M: f32 = 540.0;

#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Instance {
    /// The top three rows.
    world_from_own: [Vec4; 3],
    /// As in `Trim`.
    trim: Vec4,
    /// Then 0 to leave the crew out.
    paint: [u8; 4],
    sailcloth: [u8; 4],
    number: [u32; 3],
    /// The plane of the water round it: the slope to the east and north, and the height.
    water: Vec3,
}

impl Instance {
    fn at(world_from_own: Affine3A, [red, green, blue]: [u8; 3]) -> Self {
        let world_from_own = [0, 1, 2].map(|row| Mat4::from(world_from_own).row(row));
        Self {
            world_from_own,
            paint: [red, green, blue, 255],
            water: Vec3::Z * world_from_own[2].w,
            ..Self::default()
        }
    }

    fn of_prop(prop: &Prop, place: Vec3, size_m: Vec3) -> Self {
        let tilt = (prop.chance - 0.5) * if prop.is_tree { 0.2 } else { 1.0 };
        let turn = Quat::from_rotation_z(40.0 * prop.chance) * Quat::from_rotation_x(tilt);
        let colour = if prop.is_tree { [62.0, 84.0, 48.0] } else { [150.0, 144.0, 132.0] };
        let paint = colour.map(|it| (it * (0.8 + 0.35 * prop.chance)) as u8);
        Self {
            water: Vec3::ZERO,
            ..Self::at(Affine3A::from_scale_rotation_translation(size_m, turn, place), paint)
        }
    }

    fn of(floating: &Floating<'_>) -> Self {
        let (boat, trim, [red, green, blue]) =
            (floating.boat, floating.trim, floating.boat.sailcloth());
        let mut instance = Self::at(floating.world_from_boat, boat.paint());
        instance.trim = Vec4::new(trim.boom, trim.belly, trim.hoist, trim.kite);
        instance.sailcloth = [red, green, blue, 255];
        instance.number = lettering::encode(boat.look.sail_number.as_deref().unwrap_or_default());
        let is_crewed = trim.hoist > 0.0 || boat.speed.is_some_and(|speed| speed.knots() > 0.5);
        // From on board they would be in the way.
        instance.paint[3] *=
            u8::from(is_crewed && floating.range_m > 0.7 * floating.particulars.length_m);
        let ahead = Vec3::from(floating.world_from_boat.x_axis.normalize());
        instance.water = (ahead.truncate() * ahead.z).extend(instance.water.z);
        instance
    }
}

#[derive(Debug)]
struct Model {
    vertices: Buffer,
    indices: Buffer,
    faces: Span<u32>,
    wires: Span<u32>,
}

impl Model {
    fn load(gpu: &Gpu, mesh: &Mesh) -> Self {
        let (indices, faces) = ([&mesh.faces[..], &mesh.wires].concat(), mesh.faces.len() as u32);
        let (faces, wires) = (0..faces, faces..indices.len() as u32);
        Self {
            vertices: Buffer::vertices(gpu, &mesh.vertices),
            indices: Buffer::indices(gpu, &indices),
            faces,
            wires,
        }
    }
}

#[derive(Debug)]
pub struct Solids {
    models: BTreeMap<(Shape, Range), Model>,
    own: Option<Arc<OwnModel>>,
    instances: Buffer,
    batches: Vec<((Range, Shape), Span<u32>)>,
}

impl Solids {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            models: BTreeMap::new(),
            own: None,
            instances: Buffer::empty(gpu),
            batches: Vec::new(),
        }
    }

    /// `pixel` is the angle that one spans.
    pub fn update(&mut self, gpu: &Gpu, stage: &Stage<'_>, pixel: f32, pictures: &wgpu::Texture) {
        let (view, mut all) = (&stage.view, Vec::new());
        let mut add = |shape: Shape, size_m: f32, place: Vec3, instance: &dyn Fn() -> Instance| {
            let pixels = size_m / (pixel * place.distance(view.eye));
            let range = [Range::Near, Range::Middle, Range::Far]
                .into_iter()
                .zip(PIXELS)
                .find(|it| pixels > it.1);
            let range = range.map(|it| if shape == Shape::Own { Range::Near } else { it.0 });
            all.extend(range.map(|range| ((range, shape), instance())));
        };
        for floating in &stage.boats {
            let (place, radius_m) = (floating.position(), floating.radius_m());
            // One that is out of the picture may still cast its shadow into it.
            if view.sees(place, Vec3::splat(radius_m)) || place.length() < shadow_reach_m(stage) {
                add(floating.boat.shape(), radius_m, place, &|| Instance::of(floating));
            }
        }
        for &(buoy, transform) in &stage.buoys {
            add(Shape::Buoy, BUOY_HEIGHT_M, transform.translation.into(), &|| {
                Instance::at(transform, buoy.paint())
            });
        }
        for &(mark, transform) in &stage.marks {
            let height_m = MARK_HEIGHT_M * transform.z_axis.length();
            add(Shape::Mark, 2.0 * height_m, transform.translation.into(), &|| {
                Instance::at(transform, mark.paint)
            });
        }
        for prop in stage.scene.land.levels.iter().flat_map(|level| &level.props) {
            let place = stage.water.place_of(prop.point).extend(prop.height_m);
            let (shape, reach_m) =
                if prop.is_tree { (Shape::Tree, 2.0 * ROCKS_M) } else { (Shape::Rock, ROCKS_M) };
            let size_m = prop.size_m * ease(reach_m, 0.7 * reach_m, place.distance(view.eye));
            if size_m.x == 0.0 || !view.sees(place, 2.0 * size_m + prop.height_m.abs() * Vec3::Z) {
                continue;
            }
            // In a clearing it sinks with the ground, as far as the beach.
            let place = place.with_z(stage.water.ground_m(place.truncate()).min(prop.height_m));
            if place.z > (prop.height_m - 1.5).min(3.0) {
                add(shape, if prop.is_tree { 1.0 } else { 3.0 } * size_m.x, place, &|| {
                    Instance::of_prop(prop, place, size_m)
                });
            }
        }

        all.sort_by_key(|it| it.0);
        self.batches.clear();
        for run in all.chunk_by(|one, other| one.0 == other.0) {
            let start = self.batches.last().map_or(0, |(_, span)| span.end);
            self.batches.push((run[0].0, start..start + run.len() as u32));
        }
        self.instances.write(gpu, &all.into_iter().map(|it| it.1).collect::<Vec<_>>());
        self.load_models(gpu, stage, pictures);
    }

    fn load_models(&mut self, gpu: &Gpu, stage: &Stage<'_>, pictures: &wgpu::Texture) {
        for &((range, shape), _) in &self.batches {
            if !self.models.contains_key(&(shape, range)) {
                self.models.extend(
                    shape.mesh(range).map(|mesh| ((shape, range), Model::load(gpu, &mesh))),
                );
            }
        }
        let wanted = stage.boats.iter().find_map(|it| it.boat.own_model.as_ref());
        if let Some(own) =
            wanted.filter(|it| self.own.as_ref().is_none_or(|loaded| !Arc::ptr_eq(it, loaded)))
        {
            self.models.insert((Shape::Own, Range::Near), Model::load(gpu, &own.mesh));
            for (layer, picture) in (1..).zip(&own.pictures) {
                fill(&gpu.1, pictures, layer, &with_mipmaps(picture.to_vec()));
            }
            self.own = Some(Arc::clone(own));
        }
    }

    pub fn draw(&self, pass: &mut Pass<'_>) {
        let farthest = match pass.sheet {
            Sheet::Scene => Range::Far,
            Sheet::Below => Range::Near,
            _ => Range::Middle,
        };
        self.draw_each(pass, &SOLIDS, farthest, |model| model.faces.clone());
    }

    /// After everything opaque.
    pub fn draw_wires(&self, pass: &mut Pass<'_>) {
        self.draw_each(pass, &WIRES, Range::Near, |model| model.wires.clone());
    }

    fn draw_each(
        &self,
        pass: &mut Pass<'_>,
        program: &Program,
        farthest: Range,
        corners: fn(&Model) -> Span<u32>,
    ) {
        for ((range, shape), instances) in self.batches.iter().filter(|it| it.0.0 <= farthest) {
            if let Some(model) = self.models.get(&(*shape, *range)) {
                pass.draw(
                    program,
                    &[&model.vertices, &self.instances],
                    Some(&model.indices),
                    corners(model),
                    instances.clone(),
                );
            }
        }
    }
}
