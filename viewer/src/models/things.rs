//! The models that are not boats: buoys, marks, rocks and trees.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3, vec3};

use super::builder::{DetailLevel, Material, MeshBuilder, SurfaceFinish};
use crate::noise::random;

pub(crate) const BUOY_HEIGHT_M: f32 = 2.3;
pub(crate) const MARK_HEIGHT_M: f32 = 3.2;

/// Builds a pillar buoy with a ball on top.
pub(super) fn buoy(into: &mut MeshBuilder) {
    if into.is_far() {
        into.range = DetailLevel::Near;
        let cone = |up: f32, round: f32| {
            (Vec2::from_angle(TAU * round) * 0.7 * (1.0 - up)).extend(2.4 * up - 0.2)
        };
        return into.surface(Material::PAINT, [1, 3], cone);
    }
    into.turned(
        Material::PAINT,
        Vec3::ZERO,
        &[[0.2, -0.55], [0.6, -0.2], [0.6, 0.3], [0.3, 0.45], [0.24, 0.9]],
    );
    into.turned(Material::GELCOAT, Vec3::ZERO, &[[0.24, 0.9], [0.2, 1.2]]);
    into.turned(Material::PAINT, Vec3::ZERO, &[[0.2, 1.2], [0.15, 1.6], [0.0, 1.62]]);
    into.lump(Material::PAINT, vec3(0.0, 0.0, BUOY_HEIGHT_M - 0.25), Vec3::splat(0.22), 2.0);
    if into.is_near() {
        into.turned(Material::CARBON, Vec3::ZERO, &[[0.6, 0.16], [0.65, 0.22], [0.6, 0.28]]);
        into.tube(Material::STEEL, [vec3(0.0, 0.0, -4.0), vec3(0.0, 0.0, 1.9)], [0.025; 2]);
    }
}

/// Builds a race mark: an inflated drum with a white band.
pub(super) fn mark(into: &mut MeshBuilder) {
    into.range = DetailLevel::Near;
    let top = MARK_HEIGHT_M;
    into.turned(
        Material::PAINT,
        Vec3::ZERO,
        &[[0.0, -0.5], [0.9, -0.4], [1.05, 0.0], [1.05, 0.5 * top]],
    );
    into.turned(Material::GELCOAT, Vec3::ZERO, &[[1.05, 0.5 * top], [1.05, 0.66 * top]]);
    into.turned(
        Material::PAINT,
        Vec3::ZERO,
        &[[1.05, 0.66 * top], [1.05, 0.88 * top], [0.8, 0.97 * top], [0.0, top]],
    );
}

/// Builds a rock: a ball of radius 1 with flats knocked off it.
pub(super) fn rock(into: &mut MeshBuilder) {
    let flat = |index: i32| {
        let [x, y, z, depth] = [0, 1, 2, 3].map(|seed| random(glam::IVec3::new(index, seed, 7)));
        (vec3(x, y, z) - 0.5).normalize() / (0.55 + 0.35 * depth)
    };
    into.surface(Material(SurfaceFinish::Stone, [255, 255, 255, 20]), [9, 14], |u, v| {
        let towards = (Vec2::from_angle(TAU * v) * (PI * u).sin()).extend((PI * u).cos());
        towards / (0..18).map(|index| flat(index).dot(towards)).fold(0.95, f32::max)
    });
}

/// Builds a tree: a crown of radius 1, made of clumps, on a trunk.
pub(super) fn tree(into: &mut MeshBuilder) {
    let leaves = Material(SurfaceFinish::Stone, [255, 255, 255, 0]);
    let clumps = if into.is_near() { 22 } else { 6 };
    let is_far = into.is_far();
    into.range = DetailLevel::Middle;
    if is_far {
        return into.surface(leaves, [9, 15], |u, v| {
            (Vec2::from_angle(TAU * v) * (PI * u).sin()).extend(0.75 + 0.9 * (PI * u).cos())
        });
    }
    into.tube(Material::plain([70, 56, 44], 0), [-0.3 * Vec3::Z, Vec3::Z], [0.08, 0.05]);
    for clump in 0..clumps {
        let nth = clump as f32;
        let size = 1.15 / (clumps as f32).powf(0.35);
        let up = (nth + 0.5) / clumps as f32;
        let middle = (Vec2::from_angle(2.4 * nth) * (1.05 - size) * (1.0 - up * up).sqrt())
            .extend(0.65 + 0.75 * up);
        into.surface(leaves, [9, 15], |u, v| {
            middle
                + size
                    * (Vec2::from_angle(TAU * v + nth) * (PI * u).sin())
                        .extend(0.8 * (PI * u).cos())
        });
    }
}
