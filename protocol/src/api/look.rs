//! How a boat is drawn.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

words! {
    /// The 3D model that a boat is drawn as.
    #[derive(Default)]
    pub enum Model {
        /// A cruising sloop of 10 m.
        #[default]
        Sloop = "sloop",
        /// A racing yacht of 12 m.
        Racer = "racer",
        /// A single-hander of 4 m.
        Dinghy = "dinghy",
        /// A cruising catamaran of 12 m.
        Catamaran = "catamaran",
        /// A Balearic motor boat of 7 m.
        Llaut = "llaut",
        /// A working motor vessel of 24 m.
        Workboat = "workboat",
    }
}

bodies! {
    /// How a boat is drawn. The viewer chooses whatever is left out, and every viewer chooses the
    /// same.
    #[derive(Default)]
    #[serde(deny_unknown_fields)]
    pub struct Look {
        /// The 3D model.
        #[new(default)]
        pub model: Option<Model>,
        /// The colour of the hull.
        #[new(default)]
        pub hull_colour: Option<Colour>,
        /// The colour of the sails.
        #[new(default)]
        pub sail_colour: Option<Colour>,
        /// The sail number, in capital letters, digits, spaces and hyphens, such as `ESP 1234`.
        #[new(default)]
        pub sail_number: Option<String>,
    }
}

/// Red, green and blue in sRGB. It is written as in `#1e50a0`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(value_type = String, example = "#1e50a0"))]
#[serde(try_from = "String", into = "String")]
pub struct Colour(pub [u8; 3]);

/// Text that is not a colour such as `#1e50a0`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("expected a colour such as #1e50a0")]
pub struct ColourError;

impl FromStr for Colour {
    type Err = ColourError;

    fn from_str(text: &str) -> Result<Self, ColourError> {
        let is_hex = |digits: &&str| {
            digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
        };
        let digits = text.strip_prefix('#').filter(is_hex).ok_or(ColourError)?;
        let [_, rgb @ ..] = u32::from_str_radix(digits, 16).map_err(|_| ColourError)?.to_be_bytes();
        Ok(Self(rgb))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

impl TryFrom<String> for Colour {
    type Error = ColourError;

    fn try_from(text: String) -> Result<Self, ColourError> {
        text.parse()
    }
}

impl From<Colour> for String {
    fn from(colour: Colour) -> Self {
        colour.to_string()
    }
}
