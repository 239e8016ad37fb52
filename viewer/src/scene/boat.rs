//! A boat in a scene.

use std::sync::Arc;

use abeam_nav::motion::{Motion, Pose};
use abeam_nav::trail::Trail;
use abeam_nav::{Bearing, LatLon, Speed, Time};
use abeam_protocol::BoatId;
use abeam_protocol::api::{Look, Model};
use abeam_protocol::stream::BoatCard;

use super::racing::RaceRank;
use crate::models::{BoatDimensions, ModelKind, OwnModel};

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
pub(crate) struct Boat {
    pub id: BoatId,
    pub name: String,
    pub look: Look,
    /// The user's own model, which is drawn in place of the look's.
    pub own_model: Option<Arc<OwnModel>>,
    pub pose: Pose,
    /// The trail may be left empty for a boat that is too far off for its wake to be seen.
    pub trail: Trail,
    pub speed: Option<Speed>,
    pub simulated: bool,
    pub is_ais: bool,
    /// The heel as the boat's own instrument gives it, positive with the starboard side down.
    pub heel_deg: Option<f64>,
    /// How long the boat has been silent, once that makes it stale.
    pub silent_s: Option<f64>,
    /// Only a boat in a race has a rank.
    pub rank: Option<RaceRank>,
}

impl Boat {
    pub(crate) fn new(id: BoatId, name: &str, pose: Pose) -> Self {
        Self {
            id,
            name: name.into(),
            look: Look::default(),
            own_model: None,
            pose,
            trail: Trail::default(),
            speed: None,
            simulated: false,
            is_ais: false,
            heel_deg: None,
            silent_s: None,
            rank: None,
        }
    }

    /// Makes a boat that has a look but no real position, for a preview or to learn its colour.
    pub(crate) fn with_look(id: BoatId, name: &str, look: &Look) -> Self {
        let pose = Pose::new(LatLon::default(), Default::default(), Bearing::NORTH);
        Self { look: look.clone(), ..Self::new(id, name, pose) }
    }

    pub(crate) fn moving(card: &BoatCard, motion: &Motion, now: Time) -> Self {
        Self {
            look: card.look(),
            speed: motion.speed(),
            simulated: card.simulated,
            is_ais: card.mmsi.is_some(),
            heel_deg: motion.heel_deg(now),
            ..Self::new(card.id, &card.name, motion.pose(now))
        }
    }

    pub(crate) fn shape(&self) -> ModelKind {
        if self.own_model.is_some() { ModelKind::Own } else { ModelKind::Boat(self.model()) }
    }

    pub(crate) fn dimensions(&self) -> BoatDimensions {
        self.own_model
            .as_ref()
            .map_or_else(|| BoatDimensions::of(self.model()), |model| model.dimensions)
    }

    /// Every viewer paints a boat the same. A stale one is grey, and an AIS vessel is dark.
    pub(crate) fn paint(&self) -> [u8; 3] {
        match (self.silent_s, self.look.hull_colour) {
            (Some(_), _) => [135, 140, 145],
            (None, Some(colour)) => colour.0,
            _ if self.is_ais => [45, 52, 62],
            _ if self.model() == Model::Llaut => [236, 236, 230],
            _ => PAINTS[(self.id.0 % PAINTS.len() as u64) as usize],
        }
    }

    pub(crate) fn sailcloth(&self) -> [u8; 3] {
        let usual = if self.model() == Model::Racer { LAMINATE } else { DACRON };
        self.look.sail_colour.map_or(usual, |colour| colour.0)
    }

    /// Nothing says that an AIS vessel has sails.
    fn model(&self) -> Model {
        self.look.model.unwrap_or(if self.is_ais { Model::Workboat } else { Model::Sloop })
    }
}
