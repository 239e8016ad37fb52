//! A hull's lines, and what is built on them: decks, cockpits, cabins and guard rails.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{FloatExt, Vec3};

use super::builder::{Material, MeshBuilder, bulged};

/// Parts that meet are made to overlap by this share of a length, so that no seam shows.
const OVERLAP: f32 = 0.004;

/// The lines of a hull. A station is a share of the length, from 0 at the stern to 1 at the bow.
#[derive(Debug, Clone, Copy)]
pub(super) struct Hull {
    pub length_m: f32,
    pub beam_m: f32,
    /// The freeboard at the stern, amidships and at the bow.
    pub freeboard_m: [f32; 3],
    /// The draught without the keel.
    pub draught_m: f32,
    /// The station of the greatest beam.
    pub widest: f32,
    /// The stern's share of that beam: 0 for a double-ender.
    pub transom: f32,
    /// The fullness is 1 for a bow like a wedge, and 3 for a bluff one.
    pub fullness: f32,
    /// How far the deck overhangs the waterline at the stern and at the bow.
    pub overhang_m: [f32; 2],
    /// This is 2 for round bilges, and more for harder ones.
    pub bilge: f32,
}

/// The well in the deck where the crew sits.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cockpit {
    pub stations: [f32; 2],
    /// The width of deck that is left on each side.
    pub side_deck_m: f32,
    /// The height of its sole, which waves must not come up through.
    pub sole_m: f32,
    pub sole: Material,
}

impl Hull {
    /// Returns the edge of the deck, to port.
    pub(super) fn sheer(&self, station: f32) -> Vec3 {
        let half = if station < self.widest {
            let aft = 1.0 - station / self.widest;
            1.0 - (1.0 - self.transom) * aft.powf(if self.transom > 0.0 { 2.0 } else { 3.2 })
        } else {
            1.0 - ((station - self.widest) / (1.0 - self.widest)).powf(self.fullness)
        };
        let [stern, middle, bow] = self.freeboard_m;
        let along = 2.0 * station - 1.0;
        let height_m =
            middle + along * (bow - stern) / 2.0 + along * along * ((bow + stern) / 2.0 - middle);
        Vec3::new(self.length_m * (station - 0.5), self.beam_m * half.max(0.0) / 2.0, height_m)
    }

    /// Returns a point on deck. `across` is 0 on the centre line and 1 at the port side.
    pub(super) fn on_deck(&self, station: f32, across: f32) -> Vec3 {
        let edge = self.sheer(station);
        Vec3::new(edge.x, edge.y * across, edge.z + 0.05 * edge.y * (1.0 - across * across))
    }

    /// Returns a point on the hull's skin. `girth` is 0 at the keel and 1 at the sheer.
    fn skin(&self, station: f32, girth: f32) -> Vec3 {
        let edge = self.sheer(station);
        let keel_m = -self.draught_m * (PI * 0.04.lerp(0.9, station)).sin().powf(0.8);
        let [down, out] = bulged(FRAC_PI_2 * girth, self.bilge.lerp(1.45, station.powi(3)));
        let height_m = edge.z.lerp(keel_m, down.max(0.0));
        let rake_m =
            self.overhang_m[0] * (1.0 - station).powi(4) - self.overhang_m[1] * station.powi(4);
        Vec3::new(edge.x + rake_m * (1.0 - height_m / edge.z), edge.y * out, height_m)
    }

    pub(super) fn build(&self, into: &mut MeshBuilder, deck: Material, well: Option<Cockpit>) {
        into.pair(Material::HULL, [28, 10], |station, girth| self.skin(station, girth));
        into.pair(Material::HULL, [1, 10], |out, girth| {
            self.skin(0.0, girth) * Vec3::new(1.0, out, 1.0)
        });
        let Some(Cockpit { stations: [aft, fore], side_deck_m, sole_m, sole }) =
            well.filter(|_| !into.is_far())
        else {
            return into.pair(deck, [28, 3], |station, across| self.on_deck(station, across));
        };
        into.pair(deck, [6, 3], |u, across| self.on_deck(u * (aft + OVERLAP), across));
        into.pair(deck, [18, 3], |u, across| self.on_deck((fore - OVERLAP).lerp(1.0, u), across));
        let inner = |station: f32| (1.0 - side_deck_m / self.sheer(station).y).max(0.0);
        let rim = |u: f32, v: f32| {
            let station = aft.lerp(fore, u);
            self.on_deck(station, v * inner(station))
        };
        into.pair(deck, [10, 1], |u, v| {
            self.on_deck(aft.lerp(fore, u), inner(aft.lerp(fore, u)).lerp(1.0, v))
        });
        let sunk =
            |point: Vec3, share: f32| point.lerp(Vec3::new(point.x, 0.8 * point.y, sole_m), share);
        into.pair(sole, [10, 1], |u, v| sunk(rim(u, v), 1.0));
        into.pair(Material::GELCOAT, [10, 1], |u, down| sunk(rim(u, 1.0), down));
        for end in [0.0, 1.0] {
            into.pair(Material::GELCOAT, [2, 1], |v, down| sunk(rim(end, v), down));
        }
    }

    /// Adds a strip along the sheer: a toe rail, a capping or a rubbing strake.
    pub(super) fn rail(&self, into: &mut MeshBuilder, material: Material, radius_m: f32) {
        if into.is_near() {
            into.pair(material, [28, 5], |station, round| {
                let [out, up] = bulged(2.0 * PI * round, 2.0);
                self.sheer(station) + radius_m * Vec3::new(0.0, out, up)
            });
        }
    }

    /// Adds a band of colour along the topsides, between two girths.
    pub(super) fn stripe(
        &self,
        into: &mut MeshBuilder,
        material: Material,
        stations: [f32; 2],
        girths: [f32; 2],
    ) {
        if into.is_near() {
            into.pair(material, [20, 1], |u, v| {
                self.skin(stations[0].lerp(stations[1], u), girths[0].lerp(girths[1], v))
                    + 0.015 * Vec3::Y
            });
        }
    }

    /// Adds stanchions and lifelines on one `side`, which is 1 for port and -1 for starboard.
    pub(super) fn guard_rail(&self, into: &mut MeshBuilder, side: f32, height_m: f32) {
        let feet: Vec<_> = (0..=7u8)
            .map(|post| self.on_deck(0.01 + 0.14 * f32::from(post), 0.96 * side))
            .collect();
        for share in [0.5, 1.0] {
            let line: Vec<_> = feet.iter().map(|&foot| foot + share * height_m * Vec3::Z).collect();
            into.wire(Material::STEEL, 0.004, &line);
            into.wire(Material::STEEL, 0.014, &line[6..]);
            into.wire(Material::STEEL, 0.014, &[line[0].with_y(0.4 * line[0].y), line[0], line[1]]);
        }
        feet.iter().for_each(|&foot| {
            into.wire(Material::STEEL, 0.013, &[foot, foot + height_m * Vec3::Z])
        });
    }
}

/// A cabin, a wheelhouse or a hood: upright aft, and sloping down to the deck forward.
#[derive(Debug, Clone, Copy)]
pub(super) struct Deckhouse {
    /// The middle of its foot, aft and forward.
    pub ends: [Vec3; 2],
    pub half_width_m: [f32; 2],
    pub height_m: [f32; 2],
    /// The share of its length that the slope takes.
    pub slope: f32,
    pub squareness: f32,
}

impl Deckhouse {
    /// Returns a point on the deckhouse. `round` is 0 at the deck to port and 1 on top.
    fn skin(&self, along: f32, round: f32) -> Vec3 {
        let into_slope = ((along - 1.0) / self.slope + 1.0).max(0.0);
        let [out, up] = bulged(FRAC_PI_2 * round, self.squareness);
        let height_m =
            self.height_m[0].lerp(self.height_m[1], along) * (1.0 - into_slope.powf(1.7));
        let half_m = self.half_width_m[0].lerp(self.half_width_m[1], along)
            * (1.0 - 0.25 * into_slope.powi(3));
        self.ends[0].lerp(self.ends[1], along - 4.0 * OVERLAP)
            + Vec3::new(0.0, half_m * out * (1.0 - 0.1 * up), height_m * up)
    }

    pub(super) fn build(&self, into: &mut MeshBuilder, material: Material, back: Option<Material>) {
        into.pair(material, [16, 8], |along, round| self.skin(along.powf(0.6), round));
        if let Some(back) = back {
            into.pair(back, [1, 8], |out, round| self.skin(0.0, round) * Vec3::new(1.0, out, 1.0));
        }
    }

    /// Adds a pane on each side, between two places along it and two round it.
    pub(super) fn windows(&self, into: &mut MeshBuilder, along: [f32; 2], round: [f32; 2]) {
        into.pair(Material::GLASS, [6, 4], |u, v| {
            self.skin(along[0].lerp(along[1], u), round[0].lerp(round[1], v))
                + Vec3::new(0.015, 0.018, 0.012)
        });
    }
}
