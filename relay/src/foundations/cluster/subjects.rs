//! NATS subjects. A fix is published once, under all that a viewer can ask for it by: its cell at
//! each size, its owner and its boat. A relay subscribes to one of those, with wildcards for the rest.

use std::fmt;

use abeam_nav::LatLon;
use abeam_protocol::{BoatId, RaceId, UserId};
use serde::{Deserialize, Serialize};

use crate::foundations::live::{Cell, Topic};

const OWNER: usize = 5;
const BOAT: usize = 6;

/// One part of an address: its place there, and its value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct AddressPart(usize, u64);

impl AddressPart {
    /// The smallest cells are too small to be worth a subscription each.
    pub(crate) fn of(topic: Topic) -> Option<Self> {
        match topic {
            Topic::Cell(cell) if cell.key().0 == 0 => Self::of(Topic::Cell(cell.parent())),
            Topic::Cell(cell) => Some(Self(cell.key().0 - 1, cell.key().1)),
            Topic::Owner(owner) => Some(Self(OWNER, owner.0)),
            Topic::Boat(boat) => Some(Self(BOAT, boat.0)),
            Topic::Race(_) => None,
        }
    }
}

/// All that a boat is published under: its cell at five sizes, its owner and its id.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct BoatAddress([u64; 7]);

impl BoatAddress {
    pub(crate) fn of(boat: BoatId, owner: UserId, place: LatLon) -> Self {
        let mut address = Self::of_owner(owner);
        address.0[BOAT] = boat.0;
        address
            .0
            .iter_mut()
            .zip(Cell::all_around(place.earth_centred()).skip(1))
            .for_each(|(part, cell)| *part = cell.key().1);
        address
    }

    /// The address of something that is a user's, and is in no cell.
    pub(crate) fn of_owner(owner: UserId) -> Self {
        let mut parts = [u64::MAX; 7];
        parts[OWNER] = owner.0;
        Self(parts)
    }

    pub(crate) fn parts(self) -> impl Iterator<Item = AddressPart> {
        self.0.into_iter().enumerate().map(|(index, value)| AddressPart(index, value))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    Boat(BoatAddress),
    /// Every address that has this part. It is only for subscribing.
    Boats(AddressPart),
    /// Every fix that a race may use.
    RaceFixes(RaceId),
    RaceSnapshots(RaceId),
    Relay(u64),
    AllRelays,
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("abeam.")?;
        match *self {
            Self::Boat(address) => f
                .write_str("boat")
                .and_then(|()| address.0.iter().try_for_each(|part| write!(f, ".{part:x}"))),
            Self::Boats(AddressPart(index, value)) => {
                write!(f, "boat{}.{value:x}{}", ".*".repeat(index), ".*".repeat(BOAT - index))
            }
            Self::RaceFixes(race) => write!(f, "race.{race}.fixes"),
            Self::RaceSnapshots(race) => write!(f, "race.{race}.bulletins"),
            Self::Relay(relay) => write!(f, "relay.{relay:x}"),
            Self::AllRelays => f.write_str("relays"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_boat_has_the_key_of_each_cell_that_holds_it_and_of_no_other() {
        let places = ["41.37,2.21", "-16.9,179.9999", "-16.9,-179.5", "89.99,10", "-55,-67"]
            .map(|text| text.parse::<LatLon>().unwrap());
        for (here, there) in places.into_iter().flat_map(|here| places.map(|there| (here, there))) {
            let keys: Vec<_> = BoatAddress::of(BoatId(1), UserId(2), here).parts().collect();
            for cell in Cell::all_around(there.earth_centred()) {
                assert_eq!(
                    keys.contains(&AddressPart::of(Topic::Cell(cell)).unwrap()),
                    cell.holds(here),
                    "{here} {cell:?}"
                );
            }
        }
    }
}
