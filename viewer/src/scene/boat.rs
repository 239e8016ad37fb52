//! A boat in a scene.

use std::sync::Arc;

use abeam_nav::motion::{Motion, Pose};
use abeam_nav::trail::Trail;
use abeam_nav::{Speed, Time};
use abeam_protocol::BoatId;
use abeam_protocol::api::{Look, Model};
use abeam_protocol::stream::BoatCard;

use super::Rank;
use crate::models::{OwnModel, Particulars, Shape};

/// Hull paints, in sRGB, that can be told apart at a distance.
const PAINTS: [[u8; 3]; 8] = [
    [22, 52, 120],
    [176, 34, 32],
    [236, 236, 230],
    [14, 104, 84],
    [228, 168, 36],
    [36, 150, 196],
    [222, 98, 28],
    [96, 54, 136],
];
const DACRON: [u8; 3] = [240, 237, 226];
const LAMINATE: [u8; 3] = [92, 95, 102];

#[derive(Debug, Clone)]
pub struct Boat {
    pub id: BoatId,
    pub name: String,
    pub look: Look,
    /// It is drawn in place of the look's model.
    pub own_model: Option<Arc<OwnModel>>,
    pub pose: Pose,
    /// It may be left empty for a boat that is too far off for its wake to be seen.
    pub trail: Trail,
    pub speed: Option<Speed>,
    pub simulated: bool,
    pub is_ais: bool,
    /// As its own instrument gives it, positive with the starboard side down.
    pub heel_deg: Option<f64>,
    /// How long it has been silent, once that makes it stale.
    pub silent_s: Option<f64>,
    /// Only in a race.
    pub rank: Option<Rank>,
}

impl Boat {
    pub fn new(id: BoatId, name: &str, pose: Pose) -> Self {
        let (look, own_model, trail, speed, simulated, is_ais, heel_deg, silent_s) =
            Default::default();
        Self {
            id,
            name: name.into(),
            look,
            own_model,
            pose,
            trail,
            speed,
            simulated,
            is_ais,
            heel_deg,
            silent_s,
            rank: None,
        }
    }

    pub fn moving(card: &BoatCard, motion: &Motion, now: Time) -> Self {
        Self {
            look: card.look(),
            speed: motion.speed(),
            simulated: card.simulated,
            is_ais: card.mmsi.is_some(),
            heel_deg: motion.heel_deg(now),
            ..Self::new(card.id, &card.name, motion.pose(now))
        }
    }

    pub fn shape(&self) -> Shape {
        if self.own_model.is_some() { Shape::Own } else { Shape::Boat(self.model()) }
    }

    pub fn particulars(&self) -> Particulars {
        self.own_model.as_ref().map_or_else(|| Particulars::of(self.model()), |it| it.particulars)
    }

    /// Every viewer paints a boat the same. A stale one is grey, and an AIS vessel is dark.
    pub fn paint(&self) -> [u8; 3] {
        match (self.silent_s, self.look.hull_colour) {
            (Some(_), _) => [135, 140, 145],
            (None, Some(colour)) => colour.0,
            _ if self.is_ais => [45, 52, 62],
            _ if self.model() == Model::Llaut => [236, 236, 230],
            _ => PAINTS[(self.id.0 % PAINTS.len() as u64) as usize],
        }
    }

    pub fn sailcloth(&self) -> [u8; 3] {
        let usual = if self.model() == Model::Racer { LAMINATE } else { DACRON };
        self.look.sail_colour.map_or(usual, |colour| colour.0)
    }

    /// Nothing says that an AIS vessel has sails.
    fn model(&self) -> Model {
        self.look.model.unwrap_or(if self.is_ais { Model::Workboat } else { Model::Sloop })
    }
}
