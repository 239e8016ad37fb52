//! What spans several domains. Each use case is a function that is given the [`Domains`].
//!
//! [`Domains`]: crate::domains::Domains

pub(crate) mod apply_change;
pub(crate) mod authenticate;
pub(crate) mod ban;
pub(crate) mod delete_account;
pub(crate) mod delete_boat;
pub(crate) mod delete_track;
pub(crate) mod export_account;
pub(crate) mod finish_jobs;
pub(crate) mod ingest;
pub(crate) mod manage_users;
pub(crate) mod moderate_buoys;
pub(crate) mod privacy;
pub(crate) mod trip_story;
pub(crate) mod upload_track;
