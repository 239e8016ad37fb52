//! The boats that do not sail.

use glam::{Vec3, vec3};

use super::BoatDimensions;
use super::builder::{Material, MeshBuilder};
use super::hull::{Cockpit, Deckhouse, Hull};
use super::rig::sailor;

pub(super) const LLAUT: BoatDimensions =
    BoatDimensions::motor([7.0, 2.5, 1.0], vec3(1.0, 0.0, 3.3), vec3(-2.6, 0.4, 1.75));
pub(super) const WORKBOAT: BoatDimensions =
    BoatDimensions::motor([24.0, 6.8, 3.2], vec3(3.0, 0.0, 11.5), vec3(6.8, 0.0, 6.6));

/// Builds a double-ender with a tall stem post, a small cuddy and an awning.
pub(super) fn llaut(into: &mut MeshBuilder) {
    let hull = Hull {
        length_m: LLAUT.length_m,
        beam_m: LLAUT.beam_m,
        freeboard_m: [0.86, 0.68, 1.1],
        draught_m: 0.5,
        widest: 0.48,
        transom: 0.0,
        fullness: 2.8,
        overhang_m: [0.2, 0.15],
        bilge: 2.5,
    };
    hull.build(
        into,
        Material::TEAK,
        Some(Cockpit {
            stations: [0.11, 0.55],
            side_deck_m: 0.28,
            sole_m: 0.34,
            sole: Material::TEAK,
        }),
    );
    let awning = Material::plain([236, 228, 204], 0);
    into.pair(awning, [2, 4], |u, v| vec3(-2.7 + 3.0 * u, v, 2.35 - 0.16 * v * v));
    let ends = [0.55, 0.82].map(|station| hull.on_deck(station, 0.0) - 0.08 * Vec3::Z);
    let cuddy = Deckhouse {
        ends,
        half_width_m: [0.92, 0.6],
        height_m: [0.7, 0.45],
        slope: 0.14,
        squareness: 4.5,
    };
    cuddy.build(into, Material::GELCOAT, Some(Material::VARNISH));
    if into.is_far() {
        return;
    }
    [[0.14, 0.36], [0.46, 0.68]]
        .into_iter()
        .for_each(|span| cuddy.windows(into, span, [0.1, 0.27]));
    into.tube(Material::VARNISH, [vec3(3.36, 0.0, 0.1), vec3(3.58, 0.0, 1.7)], [0.06, 0.07]);
    into.lump(Material::VARNISH, vec3(3.58, 0.0, 1.7), Vec3::splat(0.085), 2.0);
    into.tube(Material::VARNISH, [vec3(1.0, 0.0, 1.2), LLAUT.masthead], [0.045, 0.03]);
    into.foil(Material::HULL, [(vec3(3.3, 0.0, -0.1), 6.6), (vec3(2.9, 0.0, -0.7), 6.2)]);
    into.foil(Material::VARNISH, [(vec3(-3.5, 0.0, 1.1), 0.2), (vec3(-3.3, 0.0, -0.65), 0.6)]);
    hull.rail(into, Material::VARNISH, 0.055);
    hull.stripe(into, Material::VARNISH, [0.0, 1.0], [0.86, 0.89]);
    into.wire(Material::VARNISH, 0.025, &[vec3(-3.6, 0.0, 1.1), vec3(-2.4, 0.0, 1.2)]);
    for (station, x, side) in [(0.14, -2.65), (0.54, 0.25)]
        .into_iter()
        .flat_map(|(station, x)| [1.0, -1.0].map(|side| (station, x, side)))
    {
        into.wire(
            Material::STEEL,
            0.016,
            &[hull.on_deck(station, 0.92 * side), vec3(x, side, 2.19)],
        );
    }
    sailor(into, vec3(-2.1, 0.72, 0.72), 0.0, [40, 80, 150]);
}

/// Builds the boat that stands for any vessel that is known only by AIS.
pub(super) fn workboat(into: &mut MeshBuilder) {
    let hull = Hull {
        length_m: WORKBOAT.length_m,
        beam_m: WORKBOAT.beam_m,
        freeboard_m: [1.9, 2.1, 3.9],
        draught_m: 2.0,
        widest: 0.45,
        transom: 0.85,
        fullness: 2.8,
        overhang_m: [0.5, 2.2],
        bilge: 4.0,
    };
    let deck = Material::plain([70, 104, 88], 30);
    hull.build(
        into,
        deck,
        Some(Cockpit { stations: [0.02, 0.45], side_deck_m: 0.25, sole_m: 1.15, sole: deck }),
    );
    let house = |aft: f32, fore: f32, foot_m: f32, half_m: f32, height_m: f32| Deckhouse {
        ends: [vec3(aft, 0.0, foot_m), vec3(fore, 0.0, foot_m)],
        half_width_m: [half_m, 0.9 * half_m],
        height_m: [height_m; 2],
        slope: 0.12,
        squareness: 9.0,
    };
    let lower = house(-1.2, 7.2, 1.9, 2.5, 2.8);
    let bridge = house(1.2, 6.0, 4.6, 2.0, 2.3);
    [lower, bridge]
        .iter()
        .for_each(|deckhouse| deckhouse.build(into, Material::GELCOAT, Some(Material::GELCOAT)));
    if into.is_far() {
        return;
    }
    for pane in [[0.12, 0.32], [0.38, 0.58], [0.64, 0.84]] {
        bridge.windows(into, pane, [0.04, 0.24]);
        lower.windows(into, [pane[0], pane[0] + 0.08], [0.08, 0.2]);
    }
    bridge.windows(into, [0.925, 0.965], [0.45, 1.0]);
    into.lump(Material::PAINT, vec3(-0.1, 0.0, 5.6), vec3(0.75, 0.55, 1.5), 4.0);
    into.tube(Material::GELCOAT, [vec3(3.0, 0.0, 6.8), WORKBOAT.masthead], [0.14, 0.06]);
    into.tube(Material::GELCOAT, [vec3(3.3, -0.9, 8.2), vec3(3.3, 0.9, 8.2)], [0.09; 2]);
    let gantry = [
        vec3(-9.5, -2.8, 1.2),
        vec3(-10.4, -2.1, 6.0),
        vec3(-10.4, 2.1, 6.0),
        vec3(-9.5, 2.8, 1.2),
    ];
    gantry.windows(2).for_each(|ends| {
        into.tube(Material::plain([225, 120, 25], 90), [ends[0], ends[1]], [0.17; 2])
    });
    into.wire(
        Material::STEEL,
        0.012,
        &[vec3(-10.4, 0.0, 6.0), WORKBOAT.masthead, hull.on_deck(1.0, 0.0)],
    );
    hull.rail(into, Material::CARBON, 0.12);
    [1.0, -1.0].into_iter().for_each(|side| hull.guard_rail(into, side, 0.9));
}
