//! Boats, buoys, rocks and trees: one instanced draw for each shape at each range, however many
//! there are.

use std::collections::BTreeMap;
use std::ops::Range as Span;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, Mat4, Quat, Vec3, Vec4};

use super::bindings::fill;
use super::frame::shadow_reach_m;
use super::gpu::{GpuBuffer, GpuContext};
use super::lettering;
use super::mipmaps::with_mipmaps;
use super::program::{BlendMode, DrawPass, ShaderProgram, layout_of};
use super::targets::RenderTarget;
use crate::land::LandObject;
use crate::models::{BUOY_HEIGHT_M, DetailLevel, MARK_HEIGHT_M, Mesh, ModelKind, OwnModel, Vertex};
use crate::noise::ease;
use crate::scene::{FloatingBoat, PlacedScene};

pub(super) const SOLIDS: ShaderProgram = ShaderProgram {
    name: "solids",
    code: include_str!("solids.wgsl"),
    entries: ["vertex", "fragment"],
    buffers: &[
        layout_of::<Vertex>(
            wgpu::VertexStepMode::Vertex,
            &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x4, 3 => Float32x4, 4 => Unorm8x4, 5 => Uint8x4],
        ),
        layout_of::<MeshInstance>(
            wgpu::VertexStepMode::Instance,
            &wgpu::vertex_attr_array![6 => Float32x4, 7 => Float32x4, 8 => Float32x4, 9 => Float32x4, 10 => Unorm8x4, 11 => Unorm8x4, 12 => Uint32x3, 13 => Float32x3],
        ),
    ],
    blend: BlendMode::Opaque,
};
pub(super) const WIRES: ShaderProgram = ShaderProgram {
    name: "wires",
    entries: ["wire_vertex", "wire_fragment"],
    blend: BlendMode::Over,
    ..SOLIDS
};

/// How many pixels a thing must span to be drawn as near, at middle range, and at all.
const PIXELS: [f32; 3] = [70.0, 16.0, 0.6];
/// By this distance rocks have shrunk away to nothing, and trees by twice that.
const ROCKS_M: f32 = 540.0;

#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct MeshInstance {
    /// The top three rows of the model's transform.
    world_from_own: [Vec4; 3],
    /// The trim of the sails, as in `SailTrim`.
    trim: Vec4,
    /// The paint, and then 0 to leave the crew out.
    paint: [u8; 4],
    sailcloth: [u8; 4],
    number: [u32; 3],
    /// The plane of the water round the model: the slope to the east and north, and the height.
    water: Vec3,
}

impl MeshInstance {
    fn at(world_from_own: Affine3A, [red, green, blue]: [u8; 3]) -> Self {
        let world_from_own = [0, 1, 2].map(|row| Mat4::from(world_from_own).row(row));
        Self {
            world_from_own,
            paint: [red, green, blue, 255],
            water: Vec3::Z * world_from_own[2].w,
            ..Self::default()
        }
    }

    fn of_prop(prop: &LandObject, place: Vec3, size_m: Vec3) -> Self {
        let tilt = (prop.chance - 0.5) * if prop.is_tree { 0.2 } else { 1.0 };
        let turn = Quat::from_rotation_z(40.0 * prop.chance) * Quat::from_rotation_x(tilt);
        let colour = if prop.is_tree { [62.0, 84.0, 48.0] } else { [150.0, 144.0, 132.0] };
        let paint = colour.map(|channel| (channel * (0.8 + 0.35 * prop.chance)) as u8);
        Self {
            water: Vec3::ZERO,
            ..Self::at(Affine3A::from_scale_rotation_translation(size_m, turn, place), paint)
        }
    }

    fn of(floating: &FloatingBoat<'_>) -> Self {
        let boat = floating.boat;
        let trim = floating.trim;
        let [red, green, blue] = floating.boat.sailcloth();
        let mut instance = Self::at(floating.world_from_boat, boat.paint());
        instance.trim = Vec4::new(trim.boom, trim.belly, trim.hoist, trim.kite);
        instance.sailcloth = [red, green, blue, 255];
        instance.number = lettering::encode(boat.look.sail_number.as_deref().unwrap_or_default());
        let is_crewed = trim.hoist > 0.0 || boat.speed.is_some_and(|speed| speed.knots() > 0.5);
        // Seen from on board, the crew would be in the way.
        instance.paint[3] *=
            u8::from(is_crewed && floating.range_m > 0.7 * floating.dimensions.length_m);
        let ahead = Vec3::from(floating.world_from_boat.x_axis.normalize());
        instance.water = (ahead.truncate() * ahead.z).extend(instance.water.z);
        instance
    }
}

#[derive(Debug)]
struct GpuMesh {
    vertices: GpuBuffer,
    indices: GpuBuffer,
    faces: Span<u32>,
    wires: Span<u32>,
}

impl GpuMesh {
    fn load(gpu: &GpuContext, mesh: &Mesh) -> Self {
        let indices = [&mesh.faces[..], &mesh.wires].concat();
        let faces = mesh.faces.len() as u32;
        let wires = faces..indices.len() as u32;
        let faces = 0..faces;
        Self {
            vertices: GpuBuffer::vertices(gpu, &mesh.vertices),
            indices: GpuBuffer::indices(gpu, &indices),
            faces,
            wires,
        }
    }
}

#[derive(Debug)]
pub(super) struct MeshRenderer {
    models: BTreeMap<(ModelKind, DetailLevel), GpuMesh>,
    own: Option<Arc<OwnModel>>,
    instances: GpuBuffer,
    batches: Vec<((DetailLevel, ModelKind), Span<u32>)>,
}

impl MeshRenderer {
    pub(super) fn new(gpu: &GpuContext) -> Self {
        Self {
            models: BTreeMap::new(),
            own: None,
            instances: GpuBuffer::empty(gpu),
            batches: Vec::new(),
        }
    }

    /// Chooses what to draw, and in how much detail. `pixel` is the angle that a pixel spans.
    pub(super) fn update(
        &mut self,
        gpu: &GpuContext,
        placed: &PlacedScene<'_>,
        pixel: f32,
        pictures: &wgpu::Texture,
    ) {
        let view = &placed.view;
        let mut all = Vec::new();
        let mut add = |shape: ModelKind,
                       size_m: f32,
                       place: Vec3,
                       instance: &dyn Fn() -> MeshInstance| {
            let pixels = size_m / (pixel * place.distance(view.eye));
            let range = [DetailLevel::Near, DetailLevel::Middle, DetailLevel::Far]
                .into_iter()
                .zip(PIXELS)
                .find(|&(_, least_pixels)| pixels > least_pixels);
            let range = range.map(
                |(detail, _)| if shape == ModelKind::Own { DetailLevel::Near } else { detail },
            );
            all.extend(range.map(|range| ((range, shape), instance())));
        };
        for floating in &placed.boats {
            let place = floating.position();
            let radius_m = floating.radius_m();
            // One that is out of the picture may still cast its shadow into it.
            if view.sees(place, Vec3::splat(radius_m)) || place.length() < shadow_reach_m(placed) {
                add(floating.boat.shape(), radius_m, place, &|| MeshInstance::of(floating));
            }
        }
        for &(buoy, transform) in &placed.buoys {
            add(ModelKind::Buoy, BUOY_HEIGHT_M, transform.translation.into(), &|| {
                MeshInstance::at(transform, buoy.paint())
            });
        }
        for &(mark, transform) in &placed.marks {
            let height_m = MARK_HEIGHT_M * transform.z_axis.length();
            add(ModelKind::Mark, 2.0 * height_m, transform.translation.into(), &|| {
                MeshInstance::at(transform, mark.paint)
            });
        }
        for prop in placed.scene.land.levels.iter().flat_map(|level| &level.props) {
            let place = placed.water.place_of(prop.point).extend(prop.height_m);
            let (shape, reach_m) = if prop.is_tree {
                (ModelKind::Tree, 2.0 * ROCKS_M)
            } else {
                (ModelKind::Rock, ROCKS_M)
            };
            let size_m = prop.size_m * ease(reach_m, 0.7 * reach_m, place.distance(view.eye));
            if size_m.x == 0.0 || !view.sees(place, 2.0 * size_m + prop.height_m.abs() * Vec3::Z) {
                continue;
            }
            // In a clearing it sinks with the ground, as far as the beach.
            let place = place.with_z(placed.water.ground_m(place.truncate()).min(prop.height_m));
            if place.z > (prop.height_m - 1.5).min(3.0) {
                add(shape, if prop.is_tree { 1.0 } else { 3.0 } * size_m.x, place, &|| {
                    MeshInstance::of_prop(prop, place, size_m)
                });
            }
        }

        all.sort_by_key(|&(kind, _)| kind);
        self.batches.clear();
        for run in all.chunk_by(|one, other| one.0 == other.0) {
            let start = self.batches.last().map_or(0, |(_, span)| span.end);
            self.batches.push((run[0].0, start..start + run.len() as u32));
        }
        self.instances
            .write(gpu, &all.into_iter().map(|(_, instance)| instance).collect::<Vec<_>>());
        self.load_models(gpu, placed, pictures);
    }

    fn load_models(
        &mut self,
        gpu: &GpuContext,
        placed: &PlacedScene<'_>,
        pictures: &wgpu::Texture,
    ) {
        for &((range, shape), _) in &self.batches {
            if !self.models.contains_key(&(shape, range)) {
                self.models.extend(
                    shape.mesh(range).map(|mesh| ((shape, range), GpuMesh::load(gpu, &mesh))),
                );
            }
        }
        let wanted = placed.boats.iter().find_map(|floating| floating.boat.own_model.as_ref());
        if let Some(own) = wanted
            .filter(|model| self.own.as_ref().is_none_or(|loaded| !Arc::ptr_eq(model, loaded)))
        {
            self.models.insert((ModelKind::Own, DetailLevel::Near), GpuMesh::load(gpu, &own.mesh));
            for (layer, picture) in (1..).zip(&own.pictures) {
                fill(&gpu.queue, pictures, layer, &with_mipmaps(picture.to_vec()));
            }
            self.own = Some(Arc::clone(own));
        }
    }

    pub(super) fn draw(&self, pass: &mut DrawPass<'_>) {
        let farthest = match pass.target {
            RenderTarget::Scene => DetailLevel::Far,
            RenderTarget::Below => DetailLevel::Near,
            _ => DetailLevel::Middle,
        };
        self.draw_each(pass, &SOLIDS, farthest, |model| model.faces.clone());
    }

    /// Draws the wires. Everything opaque must have been drawn first.
    pub(super) fn draw_wires(&self, pass: &mut DrawPass<'_>) {
        self.draw_each(pass, &WIRES, DetailLevel::Near, |model| model.wires.clone());
    }

    fn draw_each(
        &self,
        pass: &mut DrawPass<'_>,
        program: &ShaderProgram,
        farthest: DetailLevel,
        corners: fn(&GpuMesh) -> Span<u32>,
    ) {
        for ((range, shape), instances) in self.batches.iter().filter(|batch| batch.0.0 <= farthest)
        {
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
