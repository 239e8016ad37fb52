//! Who may see a boat or a route. The stream, the API and exports all ask here, and nowhere else.

mod delays;
mod relations;

use abeam_nav::Time;
use abeam_protocol::api::Visibility;
use abeam_protocol::{BoatId, UserId};
use serde::{Deserialize, Serialize};

pub(crate) use self::delays::{Delay, RaceArea, RaceDelays};
pub(crate) use self::relations::Relations;

/// Whoever is asking. A moderator sees no more boats than anyone else.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Requester {
    #[default]
    Anyone,
    User(UserId),
    /// The holder of a share link.
    Guest {
        boat: BoatId,
        history_from: Option<Time>,
    },
}

impl Requester {
    pub(crate) fn user(self) -> Option<UserId> {
        if let Self::User(user) = self { Some(user) } else { None }
    }

    pub(crate) fn guest_of(self) -> Option<BoatId> {
        if let Self::Guest { boat, .. } = self { Some(boat) } else { None }
    }
}

/// The people who may see something. Boats with equal audiences can share encoded bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Audience {
    Everyone,
    /// Everyone but those whom this user has blocked, or is blocked by.
    #[serde(rename = "NotEstrangedFrom")]
    UnblockedBy(UserId),
    FriendsOf(UserId),
    GuestsOf(BoatId),
    Only(UserId),
}

impl Audience {
    pub(crate) fn of(owner: UserId, visibility: Visibility, relations: &Relations) -> Self {
        match visibility {
            Visibility::Public if relations.has_blocks(owner) => Self::UnblockedBy(owner),
            Visibility::Public => Self::Everyone,
            Visibility::Friends => Self::FriendsOf(owner),
            _ => Self::Only(owner),
        }
    }
}

pub(crate) fn may_see(requester: Requester, audience: Audience, relations: &Relations) -> bool {
    match (audience, requester.user()) {
        (Audience::Everyone, _) | (Audience::UnblockedBy(_), None) => true,
        (Audience::UnblockedBy(owner), Some(user)) => !relations.either_blocks(user, owner),
        (Audience::FriendsOf(owner), Some(user)) => {
            user == owner || relations.are_friends(user, owner)
        }
        (Audience::GuestsOf(boat), _) => requester.guest_of() == Some(boat),
        (Audience::Only(owner), Some(user)) => user == owner,
        (_, None) => false,
    }
}

/// A boat is seen through its visibility, and through its share links.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Audiences {
    /// Who sees the boat through its visibility.
    pub usual: Audience,
    pub guests: Audience,
}

impl Audiences {
    pub(crate) fn of(
        boat: BoatId,
        owner: UserId,
        visibility: Visibility,
        relations: &Relations,
    ) -> Self {
        Self { usual: Audience::of(owner, visibility, relations), guests: Audience::GuestsOf(boat) }
    }

    /// The audiences of a boat that is in a privacy zone, is within a race's delay, or is a banned user's.
    pub(crate) fn only(owner: UserId) -> Self {
        Self { usual: Audience::Only(owner), guests: Audience::Only(owner) }
    }

    pub(crate) fn include(self, requester: Requester, relations: &Relations) -> bool {
        [self.usual, self.guests]
            .into_iter()
            .any(|audience| may_see(requester, audience, relations))
    }
}
