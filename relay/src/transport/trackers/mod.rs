//! The formats that phones' tracking apps send. Each adapter yields the same `PhoneFix`.

pub(crate) mod osmand;
pub(crate) mod owntracks;
