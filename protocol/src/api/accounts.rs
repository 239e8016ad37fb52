use abeam_nav::Time;

use crate::{Secret, SessionId};

words! {
    /// What a user may do on a relay. Each role can do all that those before it can.
    pub enum Role {
        /// An ordinary user.
        User = "user",
        /// A user who may also hide, edit and delete other people's buoys, and ban users.
        Moderator = "moderator",
        /// A moderator who may also give roles, and change who may register.
        Admin = "admin",
    }

    /// Who may make an account on a relay.
    pub enum Registration {
        /// Anyone may register.
        Open = "open",
        /// Only someone with an invitation's code may register.
        Invitation = "invitation",
        /// Nobody may register.
        Closed = "closed",
    }

    /// How far the caller and another user have got towards being friends.
    pub enum Friendship {
        /// Both have asked.
        Friends = "friends",
        /// You have asked, and they have not yet.
        Asked = "asked",
        /// They have asked, and you have not yet.
        AsksYou = "asks_you",
    }
}

bodies! {
    /// The body that registers a user, or logs one in.
    pub struct Credentials {
        /// The user's name. It is matched without regard to case.
        #[new(into)]
        pub username: String,
        /// The user's password.
        #[new(into)]
        pub password: Secret,
        /// An invitation's code, which is needed to register where registration is by invitation.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[new(default)]
        pub invitation: Option<Secret>,
    }

    /// The body that changes the caller's password.
    pub struct PasswordChange {
        /// The present password.
        #[new(into)]
        pub password: Secret,
        /// The password that replaces it.
        #[new(into)]
        pub new_password: Secret,
    }

    /// The user's password, which confirms a request that cannot be undone.
    #[cfg_attr(feature = "openapi", schema(as = Proof))]
    pub struct PasswordConfirmation {
        /// The user's present password.
        #[new(into)]
        pub password: Secret,
    }

    /// The settings of a relay that an admin can change while it runs.
    pub struct Settings {
        /// Who may register.
        pub registration: Registration,
    }

    /// An account, as its own user sees it.
    pub struct User {
        /// The user's name, as it was written at registration.
        pub username: String,
        /// What the user may do.
        pub role: Role,
    }

    /// A new session. The token is shown only this once.
    pub struct Login {
        /// The secret to send as `Authorization: Bearer TOKEN`.
        pub token: Secret,
        /// When the token stops working.
        pub expires: Time,
    }

    /// One login of a user's, on one device.
    pub struct Session {
        /// The session's id.
        pub id: SessionId,
        /// When the user logged in.
        pub created: Time,
        /// When the session ends by itself.
        pub expires: Time,
        /// Whether this is the session that asked.
        pub current: bool,
    }

    /// The reply that lists the caller's sessions.
    pub struct Sessions {
        /// The sessions that have not ended.
        pub sessions: Vec<Session>,
    }

    /// A friend of the caller's, or a user with whom a request is open.
    pub struct Friend {
        /// The other user's name.
        pub username: String,
        /// Which of the two has asked to be friends.
        pub status: Friendship,
    }

    /// The reply that lists the caller's friends.
    pub struct Friends {
        /// The friends, and the open requests in both directions.
        pub friends: Vec<Friend>,
    }
}
