//! Who may see a boat. The stream and the API both ask here, and nowhere else.

use abeam_protocol::UserId;
use abeam_protocol::api::Visibility;

use crate::relations::Relations;

/// Whoever is asking.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Onlooker {
    pub user: Option<UserId>,
}

/// The people who may see a boat. Boats with equal audiences can share encoded bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Audience {
    Everyone,
    FriendsOf(UserId),
    Only(UserId),
}

impl Audience {
    pub fn of(owner: UserId, visibility: Visibility) -> Self {
        match visibility {
            Visibility::Public => Self::Everyone,
            Visibility::Friends => Self::FriendsOf(owner),
            _ => Self::Only(owner),
        }
    }
}

pub fn may_see(onlooker: Onlooker, audience: Audience, relations: &Relations) -> bool {
    match (audience, onlooker.user) {
        (Audience::Everyone, _) => true,
        (Audience::FriendsOf(owner), Some(user)) => {
            user == owner || relations.are_friends(user, owner)
        }
        (Audience::Only(owner), Some(user)) => user == owner,
        (_, None) => false,
    }
}
