//! Making meshes from curved surfaces, tubes and wires.
//!
//! A boat's own space has x to the bow, y to port, and z up from the waterline, in metres.

use std::f32::consts::{PI, TAU};

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec4};

#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Vertex {
    pub position: Vec3,
    /// The normal of a surface, or the way that a wire runs.
    pub normal: Vec3,
    /// On a sail: the shares of its chord and of its height, then the place in its number's
    /// letters. On a wire: which side, and its radius. On a picture: where in it.
    pub uv: [f32; 4],
    /// For what swings: how far aft of its hinge, the chord there, and the x and z that it furls
    /// to.
    pub swing: [f32; 4],
    /// The colour in sRGB, and then the gloss.
    pub colour: [u8; 4],
    /// The [`SurfaceFinish`], the [`MovingPart`], and the layer of its picture.
    pub kind: [u8; 4],
}

/// How a surface is shaded. `solids.wgsl` has the same numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum SurfaceFinish {
    Plain,
    /// A hull is in the boat's colour, with a boot top and antifouling.
    Hull,
    /// Paint is in the boat's colour.
    Painted,
    Teak,
    Cloth,
    Pictured,
    Stone,
}

/// How a vertex moves. `solids.wgsl` has the same numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum MovingPart {
    Fixed,
    Main,
    Jib,
    Kite,
    Boom,
    /// A stowed sail is on the boom while the sails are down.
    Stowed,
    /// The crew is made on the port side, and moved to windward.
    Crew,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Material(pub SurfaceFinish, pub [u8; 4]);

impl Material {
    pub(super) const HULL: Self = Self(SurfaceFinish::Hull, [255, 255, 255, 235]);
    pub(super) const PAINT: Self = Self(SurfaceFinish::Painted, [255, 255, 255, 130]);
    pub(super) const CANVAS: Self = Self(SurfaceFinish::Painted, [200, 200, 200, 10]);
    pub(super) const TEAK: Self = Self(SurfaceFinish::Teak, [176, 146, 108, 30]);
    pub(super) const GELCOAT: Self = Self::plain([232, 230, 222], 170);
    pub(super) const GLASS: Self = Self::plain([14, 20, 26], 250);
    pub(super) const ALLOY: Self = Self::plain([176, 180, 186], 150);
    pub(super) const STEEL: Self = Self::plain([150, 154, 160], 210);
    pub(super) const CARBON: Self = Self::plain([30, 31, 34], 170);
    pub(super) const VARNISH: Self = Self::plain([126, 70, 30], 200);
    pub(super) const ROPE: Self = Self::plain([200, 196, 184], 0);

    pub(super) const fn plain([red, green, blue]: [u8; 3], gloss: u8) -> Self {
        Self(SurfaceFinish::Plain, [red, green, blue, gloss])
    }
}

/// How closely a model will be seen.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum DetailLevel {
    Near,
    Middle,
    Far,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Mesh {
    pub vertices: Vec<Vertex>,
    pub faces: Vec<u32>,
    /// Wires are too thin to be solid, so they are drawn as ribbons that fade with distance.
    pub wires: Vec<u32>,
}

#[derive(Debug)]
pub(super) struct MeshBuilder {
    pub mesh: Mesh,
    pub range: DetailLevel,
}

impl MeshBuilder {
    pub(super) fn new(range: DetailLevel) -> Self {
        Self { mesh: Mesh::default(), range }
    }

    pub(super) fn is_near(&self) -> bool {
        self.range == DetailLevel::Near
    }

    pub(super) fn is_far(&self) -> bool {
        self.range == DetailLevel::Far
    }

    /// Adds a curved surface. `shape` takes two numbers from 0 to 1, and `steps` are for the
    /// nearest level of detail.
    pub(super) fn surface(
        &mut self,
        material: Material,
        steps: [u32; 2],
        shape: impl Fn(f32, f32) -> Vec3,
    ) {
        self.sheet(material, steps, |u, v| {
            // Just inside the edges, where a surface that comes to a point still has two
            // directions.
            let inner = Vec2::new(u, v).clamp(Vec2::splat(0.004), Vec2::splat(0.996));
            let step = 0.003;
            let across = |by: Vec2| {
                shape(inner.x + by.x, inner.y + by.y) - shape(inner.x - by.x, inner.y - by.y)
            };
            let normal = across(step * Vec2::X).cross(across(step * Vec2::Y)).normalize_or(Vec3::Z);
            Vertex { position: shape(u, v), normal, ..Vertex::default() }
        });
    }

    /// Adds a [`MeshBuilder::surface`] on both sides, from its port half.
    pub(super) fn pair(
        &mut self,
        material: Material,
        steps: [u32; 2],
        shape: impl Fn(f32, f32) -> Vec3,
    ) {
        for side in [1.0, -1.0] {
            self.surface(material, steps, |u, v| shape(u, v) * Vec3::new(1.0, side, 1.0));
        }
    }

    pub(super) fn sheet(
        &mut self,
        material: Material,
        steps: [u32; 2],
        vertex: impl Fn(f32, f32) -> Vertex,
    ) {
        let [rows, columns] = steps.map(|near| match self.range {
            DetailLevel::Near => near,
            DetailLevel::Middle => (near / 3).max(near.min(3)),
            DetailLevel::Far => (near / 9).max(near.min(if near > 4 { 2 } else { 1 })),
        });
        let first = self.mesh.vertices.len() as u32;
        let Material(finish, colour) = material;
        for (row, column) in
            (0..=rows).flat_map(|row| (0..=columns).map(move |column| (row, column)))
        {
            let vertex = vertex(row as f32 / rows as f32, column as f32 / columns as f32);
            self.mesh.vertices.push(Vertex { colour, kind: [finish as u8, 0, 0, 0], ..vertex });
        }
        self.mesh.faces.extend(grid_indices(first, rows + 1, columns + 1));
    }

    /// Turns an outline of (radius, height) points about the upright through `base`.
    pub(super) fn turned(&mut self, material: Material, base: Vec3, outline: &[[f32; 2]]) {
        for ends in outline.windows(2) {
            self.surface(material, [1, 14], |u, v| {
                let point = Vec2::from(ends[0]).lerp(ends[1].into(), u);
                base + (Vec2::from_angle(TAU * v) * point.x).extend(point.y)
            });
        }
    }

    pub(super) fn tube(
        &mut self,
        material: Material,
        [from, to]: [Vec3; 2],
        [first_m, last_m]: [f32; 2],
    ) {
        let (one, other) = (to - from).normalize().any_orthonormal_pair();
        self.surface(material, [1, 7], |u, v| {
            let round = Vec2::from_angle(TAU * v) * (first_m + u * (last_m - first_m));
            from.lerp(to, u) + one * round.x + other * round.y
        });
    }

    /// Adds an ellipsoid at a `squareness` of 2, and more of a box with round edges above that.
    pub(super) fn lump(
        &mut self,
        material: Material,
        middle: Vec3,
        half_size: Vec3,
        squareness: f32,
    ) {
        self.surface(material, [8, 12], |u, v| {
            let [up, out] = bulged(PI * u, squareness);
            let [x, y] = bulged(TAU * v, squareness);
            middle + half_size * Vec3::new(x * out, y * out, up)
        });
    }

    /// Adds a keel or a rudder, from the leading edge and chord of its root to those of its tip.
    pub(super) fn foil(&mut self, material: Material, [root, tip]: [(Vec3, f32); 2]) {
        self.surface(material, [2, 12], |u, v| {
            let edge = root.0.lerp(tip.0, u);
            let chord_m = root.1 + u * (tip.1 - root.1);
            let aft = (0.5 - 0.5 * (TAU * v).cos()).powf(1.4);
            edge + chord_m * Vec3::new(-aft, 0.06 * (TAU * v).sin(), 0.0)
        });
    }

    pub(super) fn wire(&mut self, material: Material, radius_m: f32, points: &[Vec3]) {
        for ends in points.windows(2).filter(|_| self.range == DetailLevel::Near) {
            let first = self.mesh.vertices.len() as u32;
            let normal = (ends[1] - ends[0]).normalize();
            for (position, side) in ends.iter().flat_map(|&end| [(end, -1.0), (end, 1.0)]) {
                let uv = [side, radius_m, 0.0, 0.0];
                self.mesh.vertices.push(Vertex {
                    position,
                    normal,
                    uv,
                    colour: material.1,
                    ..Vertex::default()
                });
            }
            self.mesh.wires.extend(grid_indices(first, 2, 2));
        }
    }

    /// Changes whatever `add` makes.
    pub(super) fn altered(&mut self, add: impl FnOnce(&mut Self), alter: impl Fn(&mut Vertex)) {
        let first = self.mesh.vertices.len();
        add(self);
        self.mesh.vertices[first..].iter_mut().for_each(alter);
    }

    /// Makes whatever `add` makes swing with the boom, about the upright through `hinge`.
    pub(super) fn swinging(&mut self, part: MovingPart, hinge: Vec3, add: impl FnOnce(&mut Self)) {
        self.altered(add, |vertex| {
            vertex.swing = Vec4::new(hinge.x - vertex.position.x, 0.0, hinge.x, hinge.z).into();
            vertex.kind[1] = part as u8;
        });
    }
}

/// Returns a point on a superellipse: the cosine and sine of the angle when `squareness` is 2.
pub(super) fn bulged(angle: f32, squareness: f32) -> [f32; 2] {
    [angle.cos(), angle.sin()].map(|part| part.abs().powf(2.0 / squareness).copysign(part))
}

/// Returns the triangles of a grid of vertices, which are laid out row by row from `first`.
pub(crate) fn grid_indices(first: u32, rows: u32, columns: u32) -> impl Iterator<Item = u32> {
    let corners = (0..rows - 1)
        .flat_map(move |row| (0..columns - 1).map(move |column| row * columns + column));
    corners.flat_map(move |corner| {
        [0, 1, columns, 1, columns + 1, columns].map(|offset| first + corner + offset)
    })
}
