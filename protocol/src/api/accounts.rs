use abeam_nav::Time;

use crate::{Secret, SessionId};

words! {
    /// Each can do all that those before it can.
    pub enum Role {
        User = "user",
        Moderator = "moderator",
        Admin = "admin",
    }

    pub enum Registration {
        Open = "open",
        Invitation = "invitation",
        Closed = "closed",
    }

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
    pub struct Credentials {
        #[new(into)]
        pub username: String,
        #[new(into)]
        pub password: Secret,
        /// Needed to register where registration is by invitation.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[new(default)]
        pub invitation: Option<Secret>,
    }

    pub struct PasswordChange {
        /// The present one.
        #[new(into)]
        pub password: Secret,
        #[new(into)]
        pub new_password: Secret,
    }

    /// The user's password, for what cannot be undone.
    #[cfg_attr(feature = "openapi", schema(as = Proof))]
    pub struct PasswordConfirmation {
        #[new(into)]
        pub password: Secret,
    }

    pub struct Settings {
        pub registration: Registration,
    }

    pub struct User {
        pub username: String,
        pub role: Role,
    }

    /// A new session. The token is shown only this once.
    pub struct Login {
        pub token: Secret,
        pub expires: Time,
    }

    pub struct Session {
        pub id: SessionId,
        pub created: Time,
        pub expires: Time,
        /// Whether this is the session that asked.
        pub current: bool,
    }

    pub struct Sessions {
        pub sessions: Vec<Session>,
    }

    pub struct Friend {
        pub username: String,
        pub status: Friendship,
    }

    pub struct Friends {
        pub friends: Vec<Friend>,
    }
}
