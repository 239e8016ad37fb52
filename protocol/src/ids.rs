//! Identifiers: 64 bits, written as 16 hexadecimal digits in every format.

/// Text that is not an id.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("an id is 16 hexadecimal digits")]
pub struct IdError;

fn parse(text: &str) -> Result<u64, IdError> {
    if text.len() != 16 || !text.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return Err(IdError);
    }
    u64::from_str_radix(text, 16).map_err(|_| IdError)
}

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(value_type = String))]
        pub struct $name(pub u64);

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{:016x}", self.0)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}({self})", stringify!($name))
            }
        }

        impl std::str::FromStr for $name {
            type Err = IdError;

            fn from_str(text: &str) -> Result<Self, IdError> {
                parse(text).map(Self)
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}

id!(
    /// Names a boat. It is public, unlike the boat's tracker key.
    BoatId
);
id!(
    /// Names a session so that it can be revoked. It cannot be used to log in.
    SessionId
);
id!(
    /// Names a user for good, whatever becomes of their username.
    UserId
);
id!(
    /// Names a standing request to be told of buoys.
    AlertId
);
id!(
    /// Names an entry in the audit log.
    AuditId
);
id!(
    /// Names a buoy.
    BuoyId
);
id!(
    /// Names an invitation so that it can be withdrawn. It is not the code.
    InvitationId
);
id!(
    /// Names a share link so that it can be revoked. It is not the token.
    LinkId
);
id!(
    /// Names a notice in one user's inbox.
    NoticeId
);
id!(
    /// Names a photo of a buoy or a trip.
    PhotoId
);
id!(
    /// Names a race. Whoever knows it may watch.
    RaceId
);
id!(
    /// Names a regatta. It is not the join code.
    RegattaId
);
id!(
    /// Names a route.
    RouteId
);
id!(
    /// Names a privacy zone.
    ZoneId
);
id!(
    /// Names a trip. It is not the key of its link.
    TripId
);
id!(
    /// Names a note on a trip.
    NoteId
);
