//! The secret in a link to a trip.

use std::fmt;

/// The secret key in a trip's share link, which is 32 hexadecimal digits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TripKey(u128);

impl TripKey {
    pub(crate) fn read(text: &str) -> Option<Self> {
        u128::from_str_radix(text, 16).ok().map(Self)
    }
}

impl fmt::Display for TripKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", self.0)
    }
}

impl fmt::Debug for TripKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("TripKey(secret)")
    }
}
