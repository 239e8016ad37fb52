/// Why the relay closed a stream. The 4000s echo the HTTP status with the same meaning.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CloseCode(pub u16);

impl CloseCode {
    pub const SHUTTING_DOWN: Self = Self(1001);
    pub const NOT_BINARY: Self = Self(1003);
    pub const TOO_LARGE: Self = Self(1009);
    pub const TRY_LATER: Self = Self(1013);
    pub const MALFORMED: Self = Self(4400);
    /// The token is wrong, or its session or share link has expired or been revoked.
    pub const BAD_TOKEN: Self = Self(4401);
    /// The tracker key belongs to no boat, or no longer does.
    pub const BAD_KEY: Self = Self(4403);
    pub const TIMED_OUT: Self = Self(4408);
    pub const BANNED: Self = Self(4423);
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
