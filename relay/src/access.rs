//! Who may see a boat or a route. The stream, the API and exports all ask here, and nowhere else.

use abeam_nav::Time;
use abeam_protocol::api::Visibility;
use abeam_protocol::{BoatId, UserId};

use serde::{Deserialize, Serialize};

use crate::relations::Relations;

/// Whoever is asking. A moderator sees no more boats than anyone else.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Onlooker {
    #[default]
    Anyone,
    User(UserId),
    /// The holder of a share link.
    Guest {
        boat: BoatId,
        history_from: Option<Time>,
    },
}

impl Onlooker {
    pub fn user(self) -> Option<UserId> {
        if let Self::User(user) = self { Some(user) } else { None }
    }

    pub fn guest_of(self) -> Option<BoatId> {
        if let Self::Guest { boat, .. } = self { Some(boat) } else { None }
    }
}

/// The people who may see something. Boats with equal audiences can share encoded bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Audience {
    Everyone,
    /// Everyone but those whom this user has blocked, or is blocked by.
    NotEstrangedFrom(UserId),
    FriendsOf(UserId),
    GuestsOf(BoatId),
    Only(UserId),
}

impl Audience {
    pub fn of(owner: UserId, visibility: Visibility, relations: &Relations) -> Self {
        match visibility {
            Visibility::Public if relations.has_estrangements(owner) => {
                Self::NotEstrangedFrom(owner)
            }
            Visibility::Public => Self::Everyone,
            Visibility::Friends => Self::FriendsOf(owner),
            _ => Self::Only(owner),
        }
    }
}

pub fn may_see(onlooker: Onlooker, audience: Audience, relations: &Relations) -> bool {
    match (audience, onlooker.user()) {
        (Audience::Everyone, _) | (Audience::NotEstrangedFrom(_), None) => true,
        (Audience::NotEstrangedFrom(owner), Some(user)) => !relations.are_estranged(user, owner),
        (Audience::FriendsOf(owner), Some(user)) => {
            user == owner || relations.are_friends(user, owner)
        }
        (Audience::GuestsOf(boat), _) => onlooker.guest_of() == Some(boat),
        (Audience::Only(owner), Some(user)) => user == owner,
        (_, None) => false,
    }
}

/// A boat is seen through its visibility, and through its share links.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Audiences {
    pub usual: Audience,
    pub guests: Audience,
}

impl Audiences {
    pub fn of(boat: BoatId, owner: UserId, visibility: Visibility, relations: &Relations) -> Self {
        Self { usual: Audience::of(owner, visibility, relations), guests: Audience::GuestsOf(boat) }
    }

    /// Those of a boat in a privacy zone or within a race's delay, or of a banned user's.
    pub fn only(owner: UserId) -> Self {
        Self { usual: Audience::Only(owner), guests: Audience::Only(owner) }
    }

    pub fn include(self, onlooker: Onlooker, relations: &Relations) -> bool {
        [self.usual, self.guests].into_iter().any(|audience| may_see(onlooker, audience, relations))
    }
}
