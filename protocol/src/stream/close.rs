/// Why the relay closed a stream. The 4000s echo the HTTP status with the same meaning.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CloseCode(pub u16);

impl CloseCode {
    /// The relay is stopping. Connect again later.
    pub const SHUTTING_DOWN: Self = Self(1001);
    /// The client sent a text frame, and the stream has only binary ones.
    pub const NOT_BINARY: Self = Self(1003);
    /// The client sent a message over
    /// [`CLIENT_MESSAGE_BYTES`](crate::limits::CLIENT_MESSAGE_BYTES).
    pub const TOO_LARGE: Self = Self(1009);
    /// The relay cannot serve the client just now.
    pub const TRY_LATER: Self = Self(1013);
    /// The client sent something that is not a message, or is out of order.
    pub const MALFORMED: Self = Self(4400);
    /// The token is wrong, or its session or share link has expired or been revoked.
    pub const BAD_TOKEN: Self = Self(4401);
    /// The tracker key belongs to no boat, or no longer does.
    pub const BAD_KEY: Self = Self(4403);
    /// The client sent no hello in time, or fell silent.
    pub const TIMED_OUT: Self = Self(4408);
    /// The user, or the boat's owner, is banned.
    pub const BANNED: Self = Self(4423);
    /// The relay does not speak the version that the hello named.
    pub const UNKNOWN_VERSION: Self = Self(4426);

    /// Whether connecting again in the same way would meet the same answer.
    pub fn is_final(self) -> bool {
        matches!(
            self,
            Self::NOT_BINARY
                | Self::TOO_LARGE
                | Self::MALFORMED
                | Self::BAD_TOKEN
                | Self::BAD_KEY
                | Self::BANNED
                | Self::UNKNOWN_VERSION
        )
    }
}
