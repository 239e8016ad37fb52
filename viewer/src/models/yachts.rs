//! The boats that sail.

use glam::{Vec3, vec3};

use super::BoatDimensions;
use super::builder::{Material, MeshBuilder, MovingPart};
use super::hull::{Cockpit, Deckhouse, Hull};
use super::rig::{Mast, Sail, sailor, wheel};

const RED: [u8; 3] = [196, 44, 36];
const YELLOW: [u8; 3] = [232, 186, 40];
const GREY: [u8; 3] = [70, 76, 86];
const NON_SLIP: Material = Material::plain([204, 206, 204], 40);

pub(super) const SLOOP: BoatDimensions =
    BoatDimensions::sailing([10.4, 3.5, 1.3], vec3(0.55, 0.0, 15.2), vec3(-5.0, 0.8, 2.5), 24.0);
pub(super) const RACER: BoatDimensions = BoatDimensions {
    has_kite: true,
    ..BoatDimensions::sailing([12.2, 3.9, 1.2], vec3(0.1, 0.0, 19.4), vec3(-5.2, 0.9, 2.3), 26.0)
};
pub(super) const DINGHY: BoatDimensions =
    BoatDimensions::sailing([4.2, 1.4, 0.36], vec3(0.55, 0.0, 6.1), vec3(-1.6, 0.3, 1.15), 14.0);
pub(super) const CATAMARAN: BoatDimensions = BoatDimensions {
    split_m: 2.55,
    ..BoatDimensions::sailing([12.0, 1.7, 1.6], vec3(0.5, 0.0, 18.6), vec3(-4.6, 2.5, 3.5), 3.5)
};

pub(super) fn sloop(into: &mut MeshBuilder) {
    let hull = Hull {
        length_m: SLOOP.length_m,
        beam_m: SLOOP.beam_m,
        freeboard_m: [1.02, 1.06, 1.34],
        draught_m: 0.55,
        widest: 0.38,
        transom: 0.76,
        fullness: 2.2,
        overhang_m: [-0.4, 0.85],
        bilge: 2.9,
    };
    hull.build(
        into,
        Material::TEAK,
        Some(Cockpit {
            stations: [0.04, 0.31],
            side_deck_m: 0.6,
            sole_m: 0.62,
            sole: Material::TEAK,
        }),
    );
    let mast = Mast {
        foot: vec3(0.9, 0.0, 1.45),
        head: SLOOP.masthead,
        radius_m: 0.09,
        material: Material::ALLOY,
    };
    mast.build(into, 2.6, [4.2, 0.15], 0.4);
    mast.jib(into, hull.on_deck(0.985, 0.0), 14.2, 4.4);
    if into.is_far() {
        return;
    }
    mast.stay(into, hull.on_deck(0.55, 0.9), 14.2, 2);
    into.wire(Material::STEEL, 0.005, &[mast.head, hull.on_deck(0.0, 0.0)]);
    let ends = [0.31, 0.76].map(|station| hull.on_deck(station, 0.0) - 0.06 * Vec3::Z);
    let cabin = Deckhouse {
        ends,
        half_width_m: [1.2, 0.72],
        height_m: [0.55, 0.36],
        slope: 0.25,
        squareness: 4.0,
    };
    cabin.build(into, Material::GELCOAT, Some(Material::GELCOAT));
    [[0.08, 0.3], [0.33, 0.52], [0.55, 0.68]]
        .into_iter()
        .for_each(|span| cabin.windows(into, span, [0.1, 0.3]));
    let hood = Deckhouse {
        ends: [vec3(-2.25, 0.0, 1.45), vec3(-0.95, 0.0, 1.5)],
        half_width_m: [1.05, 0.95],
        height_m: [0.75; 2],
        slope: 0.6,
        squareness: 3.2,
    };
    hood.build(into, Material::CANVAS, None);
    hood.windows(into, [0.66, 0.92], [0.5, 0.95]);
    into.foil(Material::HULL, [(vec3(1.1, 0.0, -0.4), 2.0), (vec3(0.6, 0.0, -1.85), 1.3)]);
    into.lump(Material::HULL, vec3(-0.15, 0.0, -1.85), vec3(0.95, 0.2, 0.14), 2.0);
    into.foil(Material::HULL, [(vec3(-3.9, 0.0, -0.1), 0.65), (vec3(-4.1, 0.0, -1.55), 0.35)]);
    if into.is_near() {
        hull.rail(into, Material::GELCOAT, 0.04);
        hull.stripe(into, Material::plain([214, 190, 130], 150), [0.03, 0.95], [0.955, 0.968]);
        into.lump(Material::GLASS, vec3(-1.98, 0.0, 1.2), vec3(0.03, 0.3, 0.4), 6.0);
        into.lump(Material::GLASS, hull.on_deck(0.82, 0.0), vec3(0.28, 0.28, 0.05), 6.0);
        for side in [1.0, -1.0] {
            hull.guard_rail(into, side, 0.62);
            into.turned(
                Material::STEEL,
                hull.on_deck(0.2, 0.76 * side),
                &[[0.1, 0.0], [0.07, 0.1], [0.085, 0.17], [0.0, 0.18]],
            );
        }
        wheel(into, Material::STEEL, vec3(-3.9, 0.0, 1.4), 0.5);
        sailor(into, vec3(-4.2, 0.95, 1.08), 0.05, RED);
        sailor(into, vec3(-2.8, 1.15, 1.08), 0.1, YELLOW);
    }
}

pub(super) fn racer(into: &mut MeshBuilder) {
    let hull = Hull {
        length_m: RACER.length_m,
        beam_m: RACER.beam_m,
        freeboard_m: [0.88, 1.04, 1.24],
        draught_m: 0.36,
        widest: 0.25,
        transom: 0.93,
        fullness: 2.0,
        overhang_m: [-0.15, -0.15],
        bilge: 3.8,
    };
    hull.build(
        into,
        NON_SLIP,
        Some(Cockpit { stations: [0.01, 0.44], side_deck_m: 0.65, sole_m: 0.55, sole: NON_SLIP }),
    );
    let mast = Mast {
        foot: vec3(0.9, 0.0, 1.3),
        head: RACER.masthead,
        radius_m: 0.1,
        material: Material::CARBON,
    };
    mast.build(into, 2.25, [5.7, 1.5], 0.35);
    mast.jib(into, hull.on_deck(0.98, 0.0), 17.6, 4.9);
    let sprit = vec3(7.7, 0.0, 1.25);
    Sail {
        part: MovingPart::Kite,
        tack: sprit,
        head: mast.at(19.1) + 0.3 * Vec3::X,
        chord_m: [9.0, 0.1],
        roach_m: 3.3,
        rise_m: 1.8,
    }
    .build(into);
    if into.is_far() {
        return;
    }
    mast.stay(into, hull.on_deck(0.52, 0.96), 17.6, 3);
    into.tube(Material::CARBON, [vec3(5.6, 0.0, 1.16), sprit], [0.1, 0.05]);
    let ends = [0.44, 0.7].map(|station| hull.on_deck(station, 0.0) - 0.07 * Vec3::Z);
    let cabin = Deckhouse {
        ends,
        half_width_m: [1.05, 0.6],
        height_m: [0.42, 0.3],
        slope: 0.6,
        squareness: 3.2,
    };
    cabin.build(into, Material::GELCOAT, Some(Material::CARBON));
    cabin.windows(into, [0.08, 0.5], [0.14, 0.3]);
    into.foil(Material::CARBON, [(vec3(0.4, 0.0, -0.3), 0.85), (vec3(0.3, 0.0, -2.8), 0.6)]);
    into.lump(
        Material::plain([225, 95, 20], 120),
        vec3(0.0, 0.0, -2.85),
        vec3(1.35, 0.24, 0.2),
        2.0,
    );
    into.foil(Material::CARBON, [(vec3(-4.7, 0.0, -0.05), 0.45), (vec3(-4.85, 0.0, -2.0), 0.2)]);
    if into.is_near() {
        hull.stripe(into, Material::GELCOAT, [0.02, 0.7], [0.86, 0.92]);
        for side in [1.0, -1.0] {
            hull.guard_rail(into, side, 0.6);
            into.wire(Material::CARBON, 0.005, &[mast.head, hull.on_deck(0.0, 0.8 * side)]);
            wheel(into, Material::CARBON, vec3(-4.3, 0.75 * side, 1.3), 0.45);
        }
        for (station, jacket) in [(0.12, GREY), (0.25, RED), (0.33, GREY), (0.4, GREY), (0.47, RED)]
        {
            sailor(into, hull.on_deck(station, 0.82), 0.2, jacket);
        }
    }
}

pub(super) fn dinghy(into: &mut MeshBuilder) {
    let hull = Hull {
        length_m: DINGHY.length_m,
        beam_m: DINGHY.beam_m,
        freeboard_m: [0.26, 0.3, 0.42],
        draught_m: 0.12,
        widest: 0.4,
        transom: 0.72,
        fullness: 2.2,
        overhang_m: [0.0, 0.25],
        bilge: 2.8,
    };
    hull.build(
        into,
        Material::GELCOAT,
        Some(Cockpit { stations: [0.14, 0.52], side_deck_m: 0.28, sole_m: 0.16, sole: NON_SLIP }),
    );
    let mast = Mast {
        foot: vec3(1.0, 0.0, 0.35),
        head: DINGHY.masthead,
        radius_m: 0.035,
        material: Material::ALLOY,
    };
    mast.build(into, 1.0, [2.7, 0.1], 0.3);
    if into.is_near() {
        hull.rail(into, Material::GELCOAT, 0.025);
        into.foil(
            Material::GELCOAT,
            [(vec3(0.45, 0.0, 0.5), 0.34), (vec3(0.25, 0.0, -0.85), 0.28)],
        );
        into.foil(
            Material::GELCOAT,
            [(vec3(-2.1, 0.0, 0.36), 0.22), (vec3(-2.25, 0.0, -0.55), 0.2)],
        );
        into.wire(Material::CARBON, 0.015, &[vec3(-2.2, 0.0, 0.38), vec3(-1.15, 0.0, 0.46)]);
        sailor(into, hull.on_deck(0.36, 0.88), 0.55, RED);
    }
}

pub(super) fn catamaran(into: &mut MeshBuilder) {
    let hull = Hull {
        length_m: CATAMARAN.length_m,
        beam_m: CATAMARAN.beam_m,
        freeboard_m: [1.15, 1.6, 1.6],
        draught_m: 0.55,
        widest: 0.4,
        transom: 0.78,
        fullness: 2.6,
        overhang_m: [-0.8, 0.05],
        bilge: 2.8,
    };
    for side in [1.0, -1.0] {
        let one_hull = |into: &mut MeshBuilder| {
            hull.build(into, Material::GELCOAT, None);
            hull.stripe(into, Material::GLASS, [0.36, 0.68], [0.84, 0.9]);
            hull.guard_rail(into, side, 0.62);
            if !into.is_far() {
                into.foil(
                    Material::HULL,
                    [(vec3(1.2, 0.0, -0.4), 2.8), (vec3(0.7, 0.0, -1.2), 2.0)],
                );
                into.foil(
                    Material::HULL,
                    [(vec3(-4.7, 0.0, -0.1), 0.5), (vec3(-4.8, 0.0, -1.1), 0.35)],
                );
            }
        };
        into.altered(one_hull, |vertex| vertex.position.y += side * CATAMARAN.split_m);
    }
    let mast = Mast {
        foot: vec3(1.1, 0.0, 2.4),
        head: CATAMARAN.masthead,
        radius_m: 0.12,
        material: Material::ALLOY,
    };
    mast.build(into, 3.9, [5.4, 1.0], 0.7);
    mast.jib(into, vec3(5.6, 0.0, 1.65), 16.0, 4.2);
    let saloon = Deckhouse {
        ends: [vec3(-2.4, 0.0, 1.5), vec3(2.5, 0.0, 1.5)],
        half_width_m: [2.5, 2.1],
        height_m: [1.4, 1.25],
        slope: 0.3,
        squareness: 5.5,
    };
    saloon.build(into, Material::GELCOAT, Some(Material::GLASS));
    if into.is_far() {
        return;
    }
    mast.stay(into, vec3(-0.6, 3.3, 1.6), 16.0, 0);
    saloon.windows(into, [0.06, 0.68], [0.06, 0.3]);
    saloon.windows(into, [0.8, 0.93], [0.4, 0.97]);
    into.lump(Material::GELCOAT, vec3(-1.1, 0.0, 1.15), vec3(3.9, 2.4, 0.36), 7.0);
    into.lump(Material::GELCOAT, vec3(-3.3, 0.0, 2.95), vec3(1.6, 2.1, 0.07), 5.0);
    into.tube(Material::ALLOY, [vec3(5.6, -2.5, 1.55), vec3(5.6, 2.5, 1.55)], [0.09; 2]);
    into.pair(Material::plain([120, 124, 128], 0), [1, 1], |u, v| {
        vec3(2.7 + 2.9 * u, (1.9 + 0.4 * u) * v, 1.5)
    });
    for side in [1.0, -1.0] {
        into.wire(
            Material::STEEL,
            0.025,
            &[vec3(-4.6, 1.9 * side, 1.4), vec3(-4.5, 1.8 * side, 2.95)],
        );
    }
    sailor(into, vec3(-3.6, 1.8, 1.65), 0.0, YELLOW);
}
