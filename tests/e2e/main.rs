//! The `abeam` binary, used as its users use it. One test binary keeps the build short.

#![expect(clippy::panic, clippy::unwrap_used, reason = "a test fails by panicking")]

mod accounts;
mod bad_input;
mod club;
mod commands;
mod elbe;
#[cfg(feature = "viewer")]
mod pictures;
mod streams;
mod wire;
