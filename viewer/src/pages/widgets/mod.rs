//! The pieces that pages of several subjects show.

mod choices;
mod photos;

pub(super) use self::choices::{audience_chips, grades, rating};
pub(super) use self::photos::PhotoCache;
