//! Masts, sails and the people who handle them. Sails are made flat: the shader fills and trims
//! them.

use glam::{FloatExt, Vec3};

use super::builder::{Material, MeshBuilder, MovingPart, SurfaceFinish, Vertex};

const CLOTH: Material = Material(SurfaceFinish::Cloth, [255, 255, 255, 40]);

#[derive(Debug, Clone, Copy)]
pub(super) struct Sail {
    pub part: MovingPart,
    pub tack: Vec3,
    pub head: Vec3,
    /// The sail's chord at the foot and at the head.
    pub chord_m: [f32; 2],
    /// How far the leech curves out beyond a straight line.
    pub roach_m: f32,
    /// How much higher the clew is than the tack.
    pub rise_m: f32,
}

impl Sail {
    pub(super) fn build(&self, into: &mut MeshBuilder) {
        let chord_m = |up: f32| {
            self.chord_m[0].lerp(self.chord_m[1], up) + self.roach_m * 4.0 * up * (1.0 - up)
        };
        let number_up = 0.5;
        let luff_m = self.head.z - self.tack.z;
        // Eight letters fit across the sail.
        let letter_m = chord_m(number_up) / 6.4;
        let vertex = |up: f32, aft: f32| {
            let lever_m = aft * chord_m(up);
            let position = self.tack.lerp(self.head, up)
                + Vec3::new(-lever_m, 0.0, aft * self.rise_m * (1.0 - up));
            let letters = [lever_m - 0.48 * chord_m(number_up), (up - number_up) * luff_m]
                .map(|length_m| length_m / letter_m);
            let swing = [lever_m, chord_m(up), self.tack.x, self.tack.z];
            Vertex {
                position,
                normal: Vec3::Y,
                uv: [aft, up, letters[0], letters[1]],
                swing,
                ..Vertex::default()
            }
        };
        into.altered(
            |into| into.sheet(CLOTH, [18, 10], vertex),
            |vertex| vertex.kind[1] = self.part as u8,
        );
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Mast {
    pub foot: Vec3,
    pub head: Vec3,
    pub radius_m: f32,
    pub material: Material,
}

impl Mast {
    pub(super) fn at(&self, height_m: f32) -> Vec3 {
        self.foot.lerp(self.head, (height_m - self.foot.z) / (self.head.z - self.foot.z))
    }

    /// Adds the mast with its boom and its mainsail, whose `chord_m` at the foot is the boom's
    /// length.
    pub(super) fn build(
        &self,
        into: &mut MeshBuilder,
        boom_height_m: f32,
        chord_m: [f32; 2],
        roach_m: f32,
    ) {
        let tack = self.at(boom_height_m);
        let radius_m = self.radius_m;
        let head = self.at(self.head.z - 0.15);
        Sail { part: MovingPart::Main, tack, head, chord_m, roach_m, rise_m: 0.12 }.build(into);
        into.tube(self.material, [self.foot, self.head], [radius_m, 0.6 * radius_m]);
        if into.is_far() {
            return;
        }
        let end = tack + Vec3::new(-chord_m[0] - 0.1, 0.0, 0.06);
        into.swinging(MovingPart::Boom, tack, |into| {
            into.tube(self.material, [tack - 0.05 * Vec3::Z, end], [0.8 * radius_m; 2]);
            into.wire(
                self.material,
                0.2 * radius_m,
                &[self.foot + 0.1 * Vec3::Z, tack.lerp(end, 0.25)],
            );
        });
        let bundle = Vec3::new(chord_m[0] / 2.0, 1.7 * radius_m, 2.4 * radius_m);
        into.swinging(MovingPart::Stowed, tack, |into| {
            into.lump(Material::CANVAS, tack.midpoint(end) + bundle.z * Vec3::Z, bundle, 3.0);
        });

        // The sheet's upper end goes with the boom, and its lower end stays on deck.
        let block = tack.lerp(end, 0.8);
        let first = into.mesh.vertices.len();
        into.swinging(MovingPart::Boom, tack, |into| {
            into.wire(Material::ROPE, 0.012, &[block, block.with_z(0.6 * self.foot.z)])
        });
        into.mesh
            .vertices
            .iter_mut()
            .skip(first + 2)
            .for_each(|vertex| vertex.kind[1] = MovingPart::Fixed as u8);
    }

    /// Adds shrouds from the port `chainplate` and its twin, over spreaders, up to `hounds_m`.
    pub(super) fn stay(
        &self,
        into: &mut MeshBuilder,
        chainplate: Vec3,
        hounds_m: f32,
        spreaders: u8,
    ) {
        for side in [1.0, -1.0] {
            let mut below = chainplate * Vec3::new(1.0, side, 1.0);
            for level in 1..=spreaders {
                let share = f32::from(level) / f32::from(spreaders + 1);
                let root = self.at(self.foot.z.lerp(hounds_m, share));
                let tip = root + Vec3::new(-0.25, side * chainplate.y * (0.95 - 0.5 * share), 0.06);
                into.wire(self.material, 0.025, &[root, tip]);
                into.wire(Material::STEEL, 0.005, &[root, below, tip]);
                below = tip;
            }
            into.wire(Material::STEEL, 0.005, &[below, self.at(hounds_m)]);
        }
    }

    /// Adds a forestay from the `stem` to `hounds_m`, and the jib on it.
    pub(super) fn jib(&self, into: &mut MeshBuilder, stem: Vec3, hounds_m: f32, foot_m: f32) {
        let hounds = self.at(hounds_m);
        into.wire(Material::ALLOY, 0.018, &[stem, hounds]);
        let tack = stem.lerp(hounds, 0.025);
        let head = stem.lerp(hounds, 0.97);
        Sail {
            part: MovingPart::Jib,
            tack,
            head,
            chord_m: [foot_m, 0.05],
            roach_m: 0.0,
            rise_m: 0.45,
        }
        .build(into);
    }
}

/// Adds someone sitting at `seat` and facing inboard, leaning out by `lean_m`.
pub(super) fn sailor(into: &mut MeshBuilder, seat: Vec3, lean_m: f32, jacket: [u8; 3]) {
    if !into.is_near() {
        return;
    }
    let [jacket, trousers, skin, cap] = [jacket, [38, 44, 58], [205, 150, 120], [225, 225, 220]]
        .map(|colour| Material::plain(colour, 40));
    let add = |into: &mut MeshBuilder| {
        let at = |x: f32, y: f32, z: f32| seat + Vec3::new(x, y + lean_m * z.max(0.0), z);
        into.altered(
            |into| into.lump(jacket, seat + 0.34 * Vec3::Z, Vec3::new(0.2, 0.135, 0.31), 2.6),
            |vertex| vertex.position.y += lean_m * (vertex.position.z - seat.z),
        );
        into.lump(skin, at(0.0, -0.02, 0.75), Vec3::new(0.085, 0.095, 0.11), 2.0);
        into.lump(cap, at(0.015, -0.02, 0.81), Vec3::new(0.105, 0.1, 0.065), 2.0);
        for side in [-1.0, 1.0] {
            let elbow = at(0.25 * side, -0.1, 0.3);
            let knee = at(0.14 * side, -0.42, 0.1);
            into.tube(jacket, [at(0.19 * side, 0.0, 0.56), elbow], [0.06, 0.05]);
            into.tube(jacket, [elbow, at(0.1 * side, -0.38, 0.3)], [0.05, 0.035]);
            into.tube(trousers, [at(0.09 * side, 0.06, 0.08), knee], [0.095, 0.07]);
            into.tube(trousers, [knee, at(0.12 * side, -0.6, -0.3)], [0.07, 0.05]);
        }
    };
    into.altered(add, |vertex| {
        vertex.kind[1] = MovingPart::Crew as u8;
        vertex.swing[0] = seat.y;
    });
}

/// Adds a steering wheel on its pedestal, with its hub at `hub`.
pub(super) fn wheel(into: &mut MeshBuilder, material: Material, hub: Vec3, radius_m: f32) {
    let spoke = |number: u8| {
        hub + radius_m * Vec3::Z.rotate_x(f32::from(number) * std::f32::consts::FRAC_PI_8)
    };
    into.wire(material, 0.016, &(0..=16).map(spoke).collect::<Vec<_>>());
    (0..16).step_by(3).for_each(|number| into.wire(material, 0.007, &[hub, spoke(number)]));
    into.wire(Material::GELCOAT, 0.07, &[hub + 0.1 * Vec3::X, hub + Vec3::new(0.1, 0.0, -0.8)]);
}
