//! The JSON bodies of the HTTP API.

/// Declares request and reply bodies, which all derive the same traits and may all gain fields.
macro_rules! bodies {
    ($($item:item)*) => {$(
        #[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize, derive_new::new)]
        #[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
        #[non_exhaustive]
        $item
    )*};
}

/// Declares enums that are one snake_case word in JSON, in the store and on the command line.
macro_rules! words {
    ($($(#[$meta:meta])* pub enum $name:ident {
        $($(#[$variant_meta:meta])* $variant:ident = $word:literal,)*
    })*) => {$(
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        #[derive(strum::Display, strum::EnumString, strum::IntoStaticStr)]
        #[derive(strum::VariantArray, strum::VariantNames)]
        #[strum(parse_err_ty = crate::api::UnknownWord, parse_err_fn = crate::api::UnknownWord::of::<Self>)]
        #[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
        #[non_exhaustive]
        $(#[$meta])*
        pub enum $name {
            $($(#[$variant_meta])* #[serde(rename = $word)] #[strum(serialize = $word)] $variant,)*
        }

        impl $name {
            /// Every value, in the order of their declaration.
            pub const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;

            /// The value's word, as JSON has it.
            pub fn as_str(self) -> &'static str {
                self.into()
            }
        }
    )*};
}

mod accounts;
mod alerts;
mod boats;
mod buoys;
mod conditions;
mod course;
mod look;
mod moderation;
mod privacy;
mod races;
mod regattas;
mod results;
mod routes;
mod site;
mod trips;

pub use accounts::*;
pub use alerts::*;
pub use boats::*;
pub use buoys::*;
pub use conditions::*;
pub use course::*;
pub use look::*;
pub use moderation::*;
pub use privacy::*;
pub use races::*;
pub use regattas::*;
pub use results::*;
pub use routes::*;
pub use site::*;
pub use trips::*;

/// The request header that makes a create safe to repeat.
pub const IDEMPOTENCY_KEY: &str = "idempotency-key";

/// A word that is not one of an enum's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("expected one of: {}", .0.join(", "))]
pub struct UnknownWord(&'static [&'static str]);

impl UnknownWord {
    fn of<Words: strum::VariantNames>(_text: &str) -> Self {
        Self(Words::VARIANTS)
    }
}

bodies! {
    /// An error, as an RFC 9457 problem document.
    pub struct Problem {
        /// Always `about:blank`: the status says what kind of problem it is.
        #[serde(rename = "type")]
        #[new(value = r#""about:blank".into()"#)]
        pub kind: String,
        /// The reply's HTTP status.
        pub status: u16,
        /// The usual name of that status, such as "Not Found".
        #[new(into)]
        pub title: String,
        /// The cause, fit to show to a person.
        #[new(into)]
        pub detail: String,
        /// The field or parameter at fault, if one is.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[new(default)]
        pub field: Option<String>,
    }
}

/// The former name of [`PasswordConfirmation`].
#[deprecated(note = "renamed to `PasswordConfirmation`")]
pub type Proof = PasswordConfirmation;
/// The former name of [`TripDetails`].
#[deprecated(note = "renamed to `TripDetails`")]
pub type Story = TripDetails;
/// The former name of [`TripMerge`].
#[deprecated(note = "renamed to `TripMerge`")]
pub type Merger = TripMerge;
/// The former name of [`ModeratorEdit`].
#[deprecated(note = "renamed to `ModeratorEdit`")]
pub type Redaction = ModeratorEdit;
/// The former name of [`AffectedBuoys`].
#[deprecated(note = "renamed to `AffectedBuoys`")]
pub type Affected = AffectedBuoys;
/// The former name of [`BuoyReport`].
#[deprecated(note = "renamed to `BuoyReport`")]
pub type Complaint = BuoyReport;
/// The former name of [`ReportedBuoy`].
#[deprecated(note = "renamed to `ReportedBuoy`")]
pub type Case = ReportedBuoy;
/// The former name of [`ModerationQueue`].
#[deprecated(note = "renamed to `ModerationQueue`")]
pub type Queue = ModerationQueue;
/// The former name of [`ModerationDecision`].
#[deprecated(note = "renamed to `ModerationDecision`")]
pub type Ruling = ModerationDecision;
/// The former name of [`ModerationAction`].
#[deprecated(note = "renamed to `ModerationAction`")]
pub type Action = ModerationAction;
/// The former name of [`RaceOrder`].
#[deprecated(note = "renamed to `RaceOrder`")]
pub type Order = RaceOrder;
/// The former name of [`ScoreCode`].
#[deprecated(note = "renamed to `ScoreCode`")]
pub type Code = ScoreCode;
/// The former name of [`DataSource`].
#[deprecated(note = "renamed to `DataSource`")]
pub type Source = DataSource;
/// The former name of [`FixOutcome`].
#[deprecated(note = "renamed to `FixOutcome`")]
pub type Outcome = FixOutcome;
/// The former name of [`RouteActivation`].
#[deprecated(note = "renamed to `RouteActivation`")]
pub type Activation = RouteActivation;
/// The former name of [`RouteProgress`].
#[deprecated(note = "renamed to `RouteProgress`")]
pub type Progress = RouteProgress;
/// The former name of [`PrivacyZone`].
#[deprecated(note = "renamed to `PrivacyZone`")]
pub type Zone = PrivacyZone;
/// The former name of [`ShareLink`].
#[deprecated(note = "renamed to `ShareLink`")]
pub type Link = ShareLink;
/// The former name of [`ExpandedCourse`].
#[deprecated(note = "renamed to `ExpandedCourse`")]
pub type Plan = ExpandedCourse;

#[cfg(test)]
mod tests {
    use std::fmt::{Debug, Display};
    use std::str::FromStr;

    use super::*;

    fn snake_case(name: &str) -> String {
        let mut word = String::new();
        for letter in name.chars() {
            word.extend((letter.is_uppercase() && !word.is_empty()).then_some('_'));
            word.push(letter.to_ascii_lowercase());
        }
        word
    }

    fn assert_words<T>(all: &[T], word_of: fn(&str) -> String)
    where
        T: Debug + Display + FromStr<Err = UnknownWord> + PartialEq + serde::Serialize,
    {
        for value in all {
            let word = word_of(&format!("{value:?}"));
            assert_eq!(
                (value.to_string(), serde_json::json!(value)),
                (word.clone(), word.clone().into())
            );
            assert_eq!(word.parse().as_ref(), Ok(value));
        }
    }

    /// The variants' names are released items, so this holds their words still too.
    #[test]
    fn each_word_is_its_variants_name_in_json_and_as_text() {
        assert_words(BuoyKind::ALL, snake_case);
        assert_words(BuoyState::ALL, snake_case);
        assert_words(Comparison::ALL, snake_case);
        assert_words(Crowding::ALL, snake_case);
        assert_words(DataSource::ALL, snake_case);
        assert_words(FixOutcome::ALL, snake_case);
        assert_words(Friendship::ALL, snake_case);
        assert_words(Handicap::ALL, snake_case);
        assert_words(Jellyfish::ALL, snake_case);
        assert_words(LeaveTo::ALL, snake_case);
        assert_words(Model::ALL, snake_case);
        assert_words(ModerationAction::ALL, snake_case);
        assert_words(NoticeKind::ALL, snake_case);
        assert_words(Plastic::ALL, snake_case);
        assert_words(Propulsion::ALL, snake_case);
        assert_words(RaceEventKind::ALL, snake_case);
        assert_words(RaceState::ALL, snake_case);
        assert_words(RaceStatus::ALL, snake_case);
        assert_words(Registration::ALL, snake_case);
        assert_words(Role::ALL, snake_case);
        assert_words(Verdict::ALL, snake_case);
        assert_words(Visibility::ALL, snake_case);
        assert_words(ScoreCode::ALL, str::to_uppercase);
    }

    #[test]
    fn an_unknown_word_is_answered_with_the_known_ones() {
        let error = "Admin".parse::<Role>().unwrap_err();
        assert_eq!(error.to_string(), "expected one of: user, moderator, admin");
    }
}
