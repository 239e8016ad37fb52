//! What every domain stands on. Nothing here knows what a buoy, a trip or a regatta is for.

pub(crate) mod access;
pub(crate) mod checks;
pub(crate) mod clock;
pub(crate) mod cluster;
pub(crate) mod downloads;
pub(crate) mod error;
pub(crate) mod idempotency;
pub(crate) mod ids;
pub(crate) mod images;
pub(crate) mod journal;
pub(crate) mod live;
pub(crate) mod messenger;
pub(crate) mod metrics;
pub(crate) mod paging;
pub(crate) mod records;
pub(crate) mod rounding;
pub(crate) mod secrets;
pub(crate) mod store;
pub(crate) mod store_lease;
pub(crate) mod throttle;

pub(crate) mod workers;
