//! A ten-metre sloop, lofted from a few curves. x is to the bow, y to port, z up from the waterline.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, vec3};

use super::mesh::grid_indices;

const MAST_X: f32 = 0.7;
const MASTHEAD: Vec3 = vec3(MAST_X, 0.0, 14.6);
const GOOSENECK: Vec3 = vec3(MAST_X, 0.0, 2.45);
const STEMHEAD: Vec3 = vec3(4.95, 0.0, 1.3);
const HOUNDS: Vec3 = vec3(MAST_X, 0.0, 13.2);
const BOOM_M: f32 = 4.4;

/// How a surface is painted and moved. `boats.wgsl` has the same numbers.
#[derive(Debug, Clone, Copy)]
enum Part {
    Hull = 0,
    Deck = 1,
    Cabin = 2,
    Spar = 3,
    Boom = 4,
    Mainsail = 5,
    Jib = 6,
}

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    position: Vec3,
    normal: Vec3,
    /// Where it is on its surface, from 0 to 1 each way.
    uv: Vec2,
    part: u32,
}

#[derive(Debug, Default)]
pub struct Sloop {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
}

impl Sloop {
    pub fn build() -> Self {
        let mut sloop = Self::default();
        sloop.hull();
        sloop.rig();
        sloop.sails();
        sloop
    }

    fn hull(&mut self) {
        self.surface(Part::Hull, [24, 16], |u, v| planking(u, 2.0 * v - 1.0));
        self.surface(Part::Hull, [2, 16], |u, v| {
            let edge = planking(0.0, 2.0 * v - 1.0);
            edge.lerp(planking(0.0, 1.0).with_y(edge.y), u)
        });
        self.surface(Part::Deck, [24, 6], |u, v| {
            let camber = 0.08 * (PI * v).sin() * (PI * u).sin();
            planking(u, -1.0).lerp(planking(u, 1.0), v) + camber * Vec3::Z
        });
        self.surface(Part::Cabin, [20, 16], |u, v| {
            // It rises sheer from the cockpit, and slopes down to the foredeck.
            let rise = (u * 20.0).min(1.0) * (1.0 - u.powi(3));
            let (up, side) = (PI * v).sin_cos();
            let squared = |curve: f32| curve.abs().powf(0.45).copysign(curve);
            vec3(
                -1.7 + 4.6 * u,
                (1.08 - 0.55 * u * u) * squared(side),
                1.03 + 0.68 * rise * squared(up),
            )
        });
        self.surface(Part::Hull, [2, 2], |u, v| {
            vec3(0.9 - 0.4 * u - (1.4 - 0.4 * u) * v, 0.0, -0.3 - 1.6 * u)
        });
    }

    fn rig(&mut self) {
        self.spar(Part::Spar, MASTHEAD.with_z(1.1), MASTHEAD, 0.085);
        self.spar(Part::Boom, GOOSENECK, GOOSENECK - BOOM_M * Vec3::X, 0.08);
        self.spar(Part::Spar, STEMHEAD, HOUNDS, 0.02);
        self.spar(Part::Spar, planking(0.0, 1.0).with_y(0.0), MASTHEAD, 0.008);
        for side in [-1.0, 1.0] {
            let spreader = vec3(MAST_X - 0.25, side * 1.0, 7.6);
            self.spar(Part::Spar, MASTHEAD.with_z(spreader.z), spreader, 0.025);
            self.spar(Part::Spar, planking(0.53, side), spreader, 0.009);
            self.spar(Part::Spar, spreader, HOUNDS, 0.009);
            let rail = |post: u8| planking(f32::from(post) / 6.0 * 0.98, side) + 0.6 * Vec3::Z;
            for post in 0..=6 {
                self.spar(Part::Spar, rail(post) - 0.6 * Vec3::Z, rail(post), 0.014);
            }
            (0..6).for_each(|post| self.spar(Part::Spar, rail(post), rail(post + 1), 0.008));
        }
    }

    /// Both belly to port, and twist that way aloft. The shader mirrors them for the other tack.
    fn sails(&mut self) {
        let cloth = |luff: Vec3, chord: Vec3, up: f32, aft: f32| {
            let draught = 0.12 * (PI * aft.powf(0.8)).sin() * (0.5 + 2.5 * up).min(1.0);
            luff + aft * chord + chord.length() * (draught + 0.24 * up * aft) * Vec3::Y
        };
        self.surface(Part::Mainsail, [14, 8], |up, aft| {
            let chord_m = (BOOM_M - 0.1) * (1.0 - 0.93 * up) + 0.55 * (PI * up.powf(1.4)).sin();
            cloth(GOOSENECK.lerp(MASTHEAD, 0.005 + 0.98 * up), -chord_m * Vec3::X, up, aft)
        });
        self.surface(Part::Jib, [12, 8], |up, aft| {
            let chord = vec3(-4.3, 0.0, 0.45) * (1.0 - 0.99 * up);
            cloth(STEMHEAD.lerp(HOUNDS, 0.02 + 0.94 * up), chord, up, aft)
        });
    }

    fn spar(&mut self, part: Part, from: Vec3, to: Vec3, radius_m: f32) {
        let (x, y) = (to - from).normalize().any_orthonormal_pair();
        self.surface(part, [1, 6], |u, v| {
            from.lerp(to, u) + radius_m * (x * (TAU * v).cos() + y * (TAU * v).sin())
        });
    }

    /// Adds a grid of cells over `point`, whose arguments each run from 0 to 1.
    fn surface(&mut self, part: Part, [rows, columns]: [u32; 2], point: impl Fn(f32, f32) -> Vec3) {
        self.indices.extend(grid_indices(self.vertices.len() as u32, rows + 1, columns + 1));
        let near = |uv: Vec2| point(uv.x.clamp(0.0, 1.0), uv.y.clamp(0.0, 1.0));
        for (row, column) in (0..=rows).flat_map(|row| (0..=columns).map(move |c| (row, c))) {
            let uv = Vec2::new(row as f32 / rows as f32, column as f32 / columns as f32);
            let tangent = |axis: Vec2| near(uv + 0.01 * axis) - near(uv - 0.01 * axis);
            let normal = tangent(Vec2::X).cross(tangent(Vec2::Y)).normalize_or(Vec3::Z);
            self.vertices.push(Vertex { position: near(uv), normal, uv, part: part as u32 });
        }
    }
}

/// A point on the hull. `along` runs from 0 at the transom to 1 at the stem, and `round` from -1 at
/// the starboard rail, through the keel, to 1 at the port rail.
fn planking(along: f32, round: f32) -> Vec3 {
    let from_widest = if along > 0.36 { (along - 0.36) / 0.64 } else { (0.36 - along) / 0.7 };
    let half_beam = 1.68 * (1.0 - from_widest.powf(2.2));
    let sheer = 1.0 + 0.3 * along * along;
    let keel = -0.05 - 0.5 * (PI * along.powf(1.2)).sin().abs().powf(0.7);
    let (out, down) = (FRAC_PI_2 * round.abs()).sin_cos();
    let z = sheer + (keel - sheer) * down.abs().powf(0.85);
    let x = -4.9 + 9.5 * along + 0.3 * z * along.powi(4);
    vec3(x, (half_beam * out.powf(0.6)).copysign(round), z)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_vertex_is_a_place_on_a_ten_metre_boat() {
        let (least, most) = (vec3(-5.1, -1.8, -2.0), vec3(5.1, 1.8, 14.7));
        for Vertex { position, normal, .. } in Sloop::build().vertices {
            assert!(
                position.clamp(least, most) == position && normal.is_normalized(),
                "{position}"
            );
        }
    }
}
