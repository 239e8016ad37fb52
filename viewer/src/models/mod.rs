//! The shapes of boats, buoys and rocks. All are made here, from their lines.

mod builder;
mod hull;
mod motor;
mod own;
mod rig;
mod things;
mod yachts;

use abeam_protocol::api::Model;
use glam::Vec3;

use self::builder::Builder;
pub use self::builder::{Mesh, Range, Vertex, grid_indices};
pub use self::own::{MOST_PICTURES, ModelError, OwnModel, PICTURE_SIDE};
pub use self::things::{BUOY_HEIGHT_M, MARK_HEIGHT_M};

/// What the rest of the viewer needs to know of a boat's shape.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Particulars {
    pub length_m: f32,
    /// Of one hull.
    pub beam_m: f32,
    pub freeboard_m: f32,
    /// From the centre line to each hull of a catamaran.
    pub split_m: f32,
    pub masthead: Vec3,
    /// The eye of whoever steers, when to port.
    pub helm: Vec3,
    /// 0 for a boat with no sails.
    pub most_heel_deg: f64,
    pub has_kite: bool,
}

impl Particulars {
    const fn sailing(
        [length_m, beam_m, freeboard_m]: [f32; 3],
        masthead: Vec3,
        helm: Vec3,
        most_heel_deg: f64,
    ) -> Self {
        Self {
            length_m,
            beam_m,
            freeboard_m,
            split_m: 0.0,
            masthead,
            helm,
            most_heel_deg,
            has_kite: false,
        }
    }

    const fn motor(hull: [f32; 3], masthead: Vec3, helm: Vec3) -> Self {
        Self::sailing(hull, masthead, helm, 0.0)
    }

    pub fn of(model: Model) -> Self {
        stock(model).0
    }

    pub fn has_sails(&self) -> bool {
        self.most_heel_deg > 0.0
    }

    /// Of a ball round the middle of its waterline that holds all of it.
    pub fn radius_m(&self) -> f32 {
        self.masthead.z.max(0.7 * self.length_m)
    }
}

fn stock(model: Model) -> (Particulars, fn(&mut Builder)) {
    match model {
        Model::Racer => (yachts::RACER, yachts::racer),
        Model::Dinghy => (yachts::DINGHY, yachts::dinghy),
        Model::Catamaran => (yachts::CATAMARAN, yachts::catamaran),
        Model::Llaut => (motor::LLAUT, motor::llaut),
        Model::Workboat => (motor::WORKBOAT, motor::workboat),
        _ => (yachts::SLOOP, yachts::sloop),
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    Boat(Model),
    Buoy,
    Mark,
    Rock,
    Tree,
    /// The scene's [`OwnModel`].
    Own,
}

impl Shape {
    /// `None` for the one that is not made here.
    pub fn mesh(self, range: Range) -> Option<Mesh> {
        let mut builder = Builder::new(range);
        match self {
            Self::Boat(model) => stock(model).1(&mut builder),
            Self::Buoy => things::buoy(&mut builder),
            Self::Mark => things::mark(&mut builder),
            Self::Rock => things::rock(&mut builder),
            Self::Tree => things::tree(&mut builder),
            Self::Own => return None,
        }
        Some(builder.mesh)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_boat_is_sound_is_the_size_it_claims_and_is_cheaper_from_afar() {
        for &model in Model::ALL {
            let meshes = [Range::Near, Range::Middle, Range::Far]
                .map(|it| Shape::Boat(model).mesh(it).unwrap());
            let [near, middle, far] = meshes.each_ref().map(|mesh| mesh.faces.len() / 3);
            assert!(
                near > 2 * middle && middle > 2 * far && far < 150,
                "{model}: {near}, {middle}, {far}"
            );
            let vertices = || meshes[0].vertices.iter();
            assert!(
                vertices().all(|it| it.position.is_finite() && it.normal.is_normalized()),
                "{model}"
            );
            let top_m = vertices().map(|it| it.position.z).fold(0.0, f32::max);
            assert!((top_m - Particulars::of(model).masthead.z).abs() < 0.1, "{model}: {top_m}");
        }
    }
}
