use abeam_nav::Time;

use crate::{Secret, SessionId};

words! {
    pub enum Role {
        User = "user",
        Moderator = "moderator",
        Admin = "admin",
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
    }

    pub struct User {
        pub username: String,
        pub role: Role,
    }

    /// A new session. The token is shown only this once.
    pub struct Login {
        pub token: Secret,
        #[cfg_attr(feature = "openapi", schema(value_type = String, format = DateTime))]
        pub expires: Time,
    }

    pub struct Session {
        pub id: SessionId,
        #[cfg_attr(feature = "openapi", schema(value_type = String, format = DateTime))]
        pub created: Time,
        #[cfg_attr(feature = "openapi", schema(value_type = String, format = DateTime))]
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
