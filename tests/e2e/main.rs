//! The `abeam` binary, used as its users use it. One test binary keeps the build short.

#![expect(clippy::panic, clippy::unwrap_used, reason = "a test fails by panicking")]

#[macro_use]
mod club;

mod accounts;
mod api;
#[cfg(feature = "viewer")]
mod app;
mod backups;
mod bad_input;
mod buoys;
mod cluster;
mod commands;
mod elbe;
mod faults;
#[cfg(feature = "viewer")]
mod films;
mod instruments;
mod logbook;
mod moderation;
mod permissions;
mod phones;
#[cfg(feature = "viewer")]
mod pictures;
mod privacy;
mod proxy;
mod recordings;
mod regattas;
mod releases;
mod replicas;
mod routes;
mod streams;
mod tracks;
mod weather;
mod wire;
