//! What crosses the wire between an Abeam relay and its clients. There is no I/O here.
//!
//! `docs/developer/protocol.md` describes the same formats for other languages. Types that may gain
//! fields are `#[non_exhaustive]`: build them with `new`, then set the optional fields.

#![warn(missing_docs)]

pub mod api;
mod ids;
pub mod limits;
mod secret;
pub mod stream;

pub use ids::*;
pub use secret::Secret;
