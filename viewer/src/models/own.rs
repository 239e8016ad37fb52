//! A user's own boat, from a glTF file.

use std::path::Path;

use glam::{Mat3, Mat4, Vec3, vec3};
use gltf::image::Format;
use image::{RgbaImage, imageops};

use super::BoatDimensions;
use super::builder::{Mesh, SurfaceFinish, Vertex};

/// Each of a model's pictures is scaled to this many pixels a side.
pub(crate) const PICTURE_SIDE: u32 = 512;
pub(crate) const MOST_PICTURES: usize = 7;
/// A model has no levels of detail, and this much is drawn four times in a frame.
const MOST_TRIANGLES: usize = 500_000;
const MOST_BYTES: u64 = 100 << 20;
/// The limit counts each use of a node, so it also ends a file whose nodes go round in a circle.
const MOST_NODES: usize = 20_000;

/// Why a user's model could not be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    #[error("it cannot be read as glTF: {0}")]
    Unreadable(String),
    #[error("it has no triangles")]
    Empty,
    #[error("it is over the limit of {0}")]
    TooLarge(String),
    #[error("it is {0:.2} m long; a model must be in metres, and from 1 to 400 m long")]
    Scale(f32),
}

/// A user's own model of a boat. It is drawn as it is, so its sails do not move.
#[derive(Debug)]
pub struct OwnModel {
    pub(crate) mesh: Mesh,
    pub(crate) pictures: Vec<RgbaImage>,
    pub(crate) dimensions: BoatDimensions,
}

impl OwnModel {
    /// Reads a glTF file. It must be in metres, with y up from the waterline and the bow towards
    /// +z, as glTF lays down.
    pub fn open(path: &Path) -> Result<Self, ModelError> {
        // The glTF crate trusts a file's counts and types, and panics where they are wrong.
        let unsound = |_| Err(ModelError::Unreadable("its accessors do not match its data".into()));
        std::panic::catch_unwind(|| Self::read(path)).unwrap_or_else(unsound)
    }

    fn read(path: &Path) -> Result<Self, ModelError> {
        if path.metadata().is_ok_and(|metadata| metadata.len() > MOST_BYTES) {
            return Err(ModelError::TooLarge(format!("{} MiB", MOST_BYTES >> 20)));
        }
        let (file, buffers, images) =
            gltf::import(path).map_err(|error| ModelError::Unreadable(error.to_string()))?;
        let boat_from_file = Mat4::from_mat3(Mat3::from_cols(Vec3::Y, Vec3::Z, Vec3::X));
        let roots = file
            .default_scene()
            .or(file.scenes().next())
            .into_iter()
            .flat_map(|scene| scene.nodes());
        let mut nodes: Vec<_> = roots.map(|node| (node, boat_from_file)).collect();
        let mut mesh = Mesh::default();
        let mut pictured = Vec::new();
        for _ in 0..MOST_NODES {
            let Some((node, outer)) = nodes.pop() else { break };
            let transform = outer * Mat4::from_cols_array_2d(&node.transform().matrix());
            nodes.extend(node.children().map(|child| (child, transform)));
            for part in node.mesh().iter().flat_map(gltf::Mesh::primitives) {
                add(&mut mesh, &mut pictured, &part, transform, &buffers)?;
            }
        }
        if !nodes.is_empty() {
            return Err(ModelError::TooLarge(format!("{MOST_NODES} nodes")));
        }
        let pictures = pictured.into_iter().map(|index| picture(&images[index])).collect();
        Ok(Self { dimensions: measure(&mesh)?, mesh, pictures })
    }
}

/// `pictured` lists the images that are in use. Beyond the limit, a surface has its plain colour.
fn add(
    mesh: &mut Mesh,
    pictured: &mut Vec<usize>,
    part: &gltf::Primitive<'_>,
    transform: Mat4,
    buffers: &[gltf::buffer::Data],
) -> Result<(), ModelError> {
    let reader = part.reader(|buffer| Some(buffers.get(buffer.index())?));
    let positions = reader.read_positions().filter(|_| part.mode() == gltf::mesh::Mode::Triangles);
    let Some(positions) = positions else { return Ok(()) };
    let first = mesh.vertices.len() as u32;
    let count = positions.len() as u32;
    let indices: Vec<_> = reader
        .read_indices()
        .map_or_else(|| (0..count).collect(), |read| read.into_u32().collect());
    if (mesh.faces.len() + indices.len()).max((first + count) as usize) > 3 * MOST_TRIANGLES {
        return Err(ModelError::TooLarge(format!("{MOST_TRIANGLES} triangles")));
    }
    if !indices.len().is_multiple_of(3) || indices.iter().any(|&index| index >= count) {
        return Err(ModelError::Unreadable("a triangle names a corner that is not there".into()));
    }
    mesh.faces.extend(indices.into_iter().map(|index| first + index));

    let material = part.material().pbr_metallic_roughness();
    let layer = material
        .base_color_texture()
        .map(|texture| texture.texture().source().index())
        .and_then(|image| {
            pictured.extend(
                (!pictured.contains(&image) && pictured.len() < MOST_PICTURES).then_some(image),
            );
            pictured.iter().position(|&known| known == image)
        });
    let kind = layer.map_or([SurfaceFinish::Plain as u8, 0, 0, 0], |index| {
        [SurfaceFinish::Pictured as u8, 0, index as u8 + 1, 0]
    });
    let mut normals = reader.read_normals().into_iter().flatten();
    let mut uvs =
        reader.read_tex_coords(0).into_iter().flat_map(|coordinates| coordinates.into_f32());
    let mut tints = reader.read_colors(0).into_iter().flat_map(|colours| colours.into_rgb_f32());
    let normal_transform = Mat3::from_mat4(transform).inverse().transpose();
    mesh.vertices.extend(positions.map(|position| {
        let linear = Vec3::from_slice(&material.base_color_factor())
            * tints.next().map_or(Vec3::ONE, Vec3::from);
        let colour = linear.powf(1.0 / 2.2).extend(1.0 - material.roughness_factor()) * 255.0;
        let [u, v] = uvs.next().unwrap_or_default();
        Vertex {
            position: transform.transform_point3(position.into()),
            // Where a vertex has no normal, the shader uses the triangle's own.
            normal: (normal_transform * Vec3::from(normals.next().unwrap_or_default()))
                .normalize_or_zero(),
            uv: [u, v, 0.0, 0.0],
            colour: colour.to_array().map(|channel| channel as u8),
            kind,
            ..Vertex::default()
        }
    }));
    Ok(())
}

fn picture(image: &gltf::image::Data) -> RgbaImage {
    let stride = image.pixels.len() / (image.width as usize * image.height as usize).max(1);
    // Only the high byte of each channel is used.
    let channels = match image.format {
        Format::R8G8B8 | Format::R8G8B8A8 => [0, 1, 2],
        Format::R16G16B16 | Format::R16G16B16A16 => [1, 3, 5],
        Format::R16 | Format::R16G16 => [1; 3],
        _ => [0; 3],
    };
    let whole = RgbaImage::from_fn(image.width, image.height, |x, y| {
        let [red, green, blue] =
            channels.map(|channel| image.pixels[stride * (y * image.width + x) as usize + channel]);
        [red, green, blue, 255].into()
    });
    imageops::resize(&whole, PICTURE_SIDE, PICTURE_SIDE, imageops::FilterType::Triangle)
}

fn measure(mesh: &Mesh) -> Result<BoatDimensions, ModelError> {
    let points = || mesh.faces.iter().map(|&index| mesh.vertices[index as usize].position);
    let (low, high) =
        points().reduce(Vec3::min).zip(points().reduce(Vec3::max)).ok_or(ModelError::Empty)?;
    let size = high - low;
    if !(1.0..=400.0).contains(&size.x) || !size.is_finite() {
        return Err(ModelError::Scale(size.x));
    }
    let hull = [size.x, size.y.clamp(0.1 * size.x, 0.4 * size.x), 0.12 * size.x];
    let masthead = vec3(0.0, 0.0, high.z);
    let helm = vec3(0.8 * low.x, 0.0, hull[2] + 1.4);
    // Only a rig makes a boat as tall as it is long.
    let has_rig = high.z > 0.8 * size.x;
    Ok(if has_rig {
        BoatDimensions::sailing(hull, masthead, helm, 22.0)
    } else {
        BoatDimensions::motor(hull, masthead, helm)
    })
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    /// Opens a model of one pictured triangle, 6 m along z and 9 m tall, under a node that `change`
    /// may spoil.
    fn open(change: impl Fn(&mut Value)) -> Result<OwnModel, ModelError> {
        let folder = tempfile::tempdir().unwrap();
        let corners = [[0f32, 0.0, -3.0], [1.0, 0.0, 3.0], [0.0, 9.0, 0.0]];
        std::fs::write(folder.path().join("boat.bin"), bytemuck::cast_slice(&corners)).unwrap();
        image::RgbImage::from_pixel(2, 2, [200, 10, 30].into())
            .save(folder.path().join("hull.png"))
            .unwrap();
        let mut file = json!({
            "asset": {"version": "2.0"},
            "scenes": [{"nodes": [0]}],
            "nodes": [{"children": [1], "scale": [2, 2, 2]}, {"mesh": 0}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0}]}],
            "materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
            "textures": [{"source": 0}],
            "images": [{"uri": "hull.png"}],
            "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "min": [0, 0, -3], "max": [1, 9, 3]}],
            "bufferViews": [{"buffer": 0, "byteLength": 36}],
            "buffers": [{"uri": "boat.bin", "byteLength": 36}],
        });
        change(&mut file);
        std::fs::write(folder.path().join("boat.gltf"), file.to_string()).unwrap();
        OwnModel::open(&folder.path().join("boat.gltf"))
    }

    #[test]
    fn a_model_is_turned_into_a_boats_space_and_measured() {
        let OwnModel { mesh, pictures, dimensions } = open(|_| {}).unwrap();
        assert_eq!(mesh.vertices[1].position, vec3(6.0, 2.0, 0.0));
        assert_eq!(
            (dimensions.length_m, dimensions.masthead.z, dimensions.has_sails()),
            (12.0, 18.0, true)
        );
        assert_eq!(pictures[0][(9, 9)].0, [200, 10, 30, 255]);
    }

    #[test]
    fn what_is_wrong_with_a_model_is_named() {
        for (path, value, complaint) in [
            ("/nodes/0/scale", json!([1000, 1000, 1000]), "must be in metres"),
            ("/nodes/0/children", json!([]), "no triangles"),
            ("/nodes/0/children", json!([1, 0]), "over the limit"),
            ("/buffers/0/uri", json!("gone.bin"), "cannot be read"),
            ("/accessors/0/count", json!(0), "cannot be read"),
            ("/accessors/0/count", json!(300), "no triangles"),
            ("/accessors/0/componentType", json!(5121), "cannot be read"),
            ("/meshes/0/primitives/0/attributes/POSITION", json!(7), "cannot be read"),
        ] {
            let error = open(|file| *file.pointer_mut(path).unwrap() = value.clone()).unwrap_err();
            assert!(error.to_string().contains(complaint), "{path}: {error}");
        }
    }
}
