//! The boats of races on the stream. They are apart from the same boats in their cells, because a race
//! has an audience and a delay of its own.

use std::collections::{HashMap, HashSet};

use abeam_nav::Fix;
use abeam_protocol::stream::{BoatCard, GroupId};
use abeam_protocol::{BoatId, RaceId};

use super::groups::{Groups, Topic};
use super::viewer::ViewerId;
use crate::foundations::access::Audience;

type Racers = HashMap<BoatId, (BoatCard, Fix)>;

#[derive(Debug, Default)]
pub(super) struct Races(HashMap<RaceId, (GroupId, Racers)>);

impl Races {
    /// Returns whether the race's group is new.
    pub(super) fn place(
        &mut self,
        groups: &mut Groups,
        race: RaceId,
        card: BoatCard,
        fix: Fix,
    ) -> bool {
        let (group, boats) = self.0.entry(race).or_default();
        let mut is_new = false;
        match boats.get(&card.id).is_some_and(|known| known.0 == card) {
            true => groups.advance(*group, card.id, &fix),
            false => {
                (*group, is_new) = groups.put(Topic::Race(race), Audience::Everyone, &card, &fix)
            }
        }
        boats.insert(card.id, (card, fix));
        is_new
    }

    /// Takes out one boat, or all. Returns the viewers who must now forget the group.
    pub(super) fn remove(
        &mut self,
        groups: &mut Groups,
        race: RaceId,
        boat: Option<BoatId>,
    ) -> HashSet<ViewerId> {
        let Some((group, boats)) = self.0.get_mut(&race) else { return HashSet::new() };
        let gone = boats.extract_if(|&id, _| boat.is_none_or(|boat| boat == id));
        let viewers = gone.flat_map(|(id, _)| groups.remove(*group, id)).collect();
        if boats.is_empty() {
            self.0.remove(&race);
        }
        viewers
    }

    pub(super) fn boat(&self, race: RaceId, boat: BoatId) -> Option<(&BoatCard, &Fix)> {
        self.0.get(&race)?.1.get(&boat).map(|(card, fix)| (card, fix))
    }
}
