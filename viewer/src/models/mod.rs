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

use self::builder::MeshBuilder;
pub(crate) use self::builder::{DetailLevel, Mesh, Vertex, grid_indices};
pub(crate) use self::own::{MOST_PICTURES, PICTURE_SIDE};
pub use self::own::{ModelError, OwnModel};
pub(crate) use self::things::{BUOY_HEIGHT_M, MARK_HEIGHT_M};

/// What the rest of the viewer needs to know of a boat's shape.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct BoatDimensions {
    pub length_m: f32,
    /// The beam of one hull.
    pub beam_m: f32,
    pub freeboard_m: f32,
    /// The distance from the centre line to each hull of a catamaran.
    pub split_m: f32,
    pub masthead: Vec3,
    /// Where the eye of whoever steers is, when they sit to port.
    pub helm: Vec3,
    /// The greatest heel, which is 0 for a boat with no sails.
    pub most_heel_deg: f64,
    pub has_kite: bool,
}

impl BoatDimensions {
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

    pub(crate) fn of(model: Model) -> Self {
        stock(model).0
    }

    pub(crate) fn has_sails(&self) -> bool {
        self.most_heel_deg > 0.0
    }

    /// Returns the radius of a ball round the middle of the waterline that holds all of the boat.
    pub(crate) fn radius_m(&self) -> f32 {
        self.masthead.z.max(0.7 * self.length_m)
    }
}

fn stock(model: Model) -> (BoatDimensions, fn(&mut MeshBuilder)) {
    match model {
        Model::Racer => (yachts::RACER, yachts::racer),
        Model::Dinghy => (yachts::DINGHY, yachts::dinghy),
        Model::Catamaran => (yachts::CATAMARAN, yachts::catamaran),
        Model::Llaut => (motor::LLAUT, motor::llaut),
        Model::Workboat => (motor::WORKBOAT, motor::workboat),
        _ => (yachts::SLOOP, yachts::sloop),
    }
}

/// Which mesh something is drawn with.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ModelKind {
    Boat(Model),
    Buoy,
    Mark,
    Rock,
    Tree,
    /// The scene's [`OwnModel`].
    Own,
}

impl ModelKind {
    /// Builds the mesh, or returns `None` for the user's own model, which is not made here.
    pub(crate) fn mesh(self, range: DetailLevel) -> Option<Mesh> {
        let mut builder = MeshBuilder::new(range);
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
            let meshes = [DetailLevel::Near, DetailLevel::Middle, DetailLevel::Far]
                .map(|detail| ModelKind::Boat(model).mesh(detail).unwrap());
            let [near, middle, far] = meshes.each_ref().map(|mesh| mesh.faces.len() / 3);
            assert!(
                near > 2 * middle && middle > 2 * far && far < 150,
                "{model}: {near}, {middle}, {far}"
            );
            let vertices = || meshes[0].vertices.iter();
            assert!(
                vertices()
                    .all(|vertex| vertex.position.is_finite() && vertex.normal.is_normalized()),
                "{model}"
            );
            let top_m = vertices().map(|vertex| vertex.position.z).fold(0.0, f32::max);
            assert!((top_m - BoatDimensions::of(model).masthead.z).abs() < 0.1, "{model}: {top_m}");
        }
    }
}
