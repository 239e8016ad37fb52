//! Rate limits. Each lets its whole allowance through at once, and then refills evenly.

use std::hash::Hash;
use std::net::{IpAddr, Ipv6Addr};
use std::num::NonZeroU32;

use abeam_protocol::UserId;
use axum::http::StatusCode;
use governor::clock::Clock;
use governor::{DefaultKeyedRateLimiter, Quota, RateLimiter};

use crate::foundations::error::{Error, Result};
use crate::foundations::secrets::Digest;

/// A whole club can be behind one marina's address.
const LOGINS_PER_ADDRESS: u32 = 12;

/// How often each thing may be done. 0 switches a limit off.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rates {
    pub logins_per_minute: u32,
    pub registrations_per_hour: u32,
    pub writes_per_minute: u32,
    pub photos_per_hour: u32,
}

#[derive(Debug)]
pub(crate) struct Throttles {
    /// These are counted by address and username, so that nobody elsewhere can lock a user out.
    logins: Throttle<(IpAddr, Digest)>,
    logins_from: Throttle<IpAddr>,
    registrations: Throttle<IpAddr>,
    writes: Throttle<UserId>,
    photos: Throttle<UserId>,
}

impl Throttles {
    pub(crate) fn new(rates: Rates) -> Self {
        let from_one_address = rates.logins_per_minute.saturating_mul(LOGINS_PER_ADDRESS);
        Self {
            logins: Throttle::new("logins", rates.logins_per_minute, Quota::per_minute),
            logins_from: Throttle::new("logins", from_one_address, Quota::per_minute),
            registrations: Throttle::new(
                "registrations",
                rates.registrations_per_hour,
                Quota::per_hour,
            ),
            writes: Throttle::new("changes", rates.writes_per_minute, Quota::per_minute),
            photos: Throttle::new("photos", rates.photos_per_hour, Quota::per_hour),
        }
    }

    /// Counts any request that checks a password.
    pub(crate) fn login(&self, from: IpAddr, username: &str) -> Result<()> {
        self.logins_from.check(network(from))?;
        self.logins.check((network(from), Digest::of(&username.to_ascii_lowercase().into())))
    }

    pub(crate) fn registration(&self, from: IpAddr) -> Result<()> {
        self.registrations.check(network(from))
    }

    pub(crate) fn write(&self, user: UserId) -> Result<()> {
        self.writes.check(user)
    }

    pub(crate) fn photo(&self, user: UserId) -> Result<()> {
        self.photos.check(user)
    }

    /// Frees the memory of those whose allowance is whole again.
    pub(crate) fn forget_idle(&self) {
        self.logins.forget_idle();
        self.logins_from.forget_idle();
        self.registrations.forget_idle();
        self.writes.forget_idle();
        self.photos.forget_idle();
    }
}

/// One IPv6 customer has a whole /64.
pub(crate) fn network(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        address => address,
    }
}

#[derive(Debug)]
struct Throttle<K: Hash + Eq + Clone> {
    what: &'static str,
    /// `None` if the allowance is 0, which switches the limit off.
    limiter: Option<DefaultKeyedRateLimiter<K>>,
}

impl<K: Hash + Eq + Clone> Throttle<K> {
    fn new(what: &'static str, allowance: u32, per: fn(NonZeroU32) -> Quota) -> Self {
        Self { what, limiter: NonZeroU32::new(allowance).map(per).map(RateLimiter::keyed) }
    }

    fn check(&self, key: K) -> Result<()> {
        let Some(limiter) = &self.limiter else { return Ok(()) };
        limiter.check_key(&key).map_err(|refusal| {
            let wait = refusal.wait_time_from(limiter.clock().now());
            let detail = format!("too many {}; try again in {} s", self.what, wait.as_secs() + 1);
            Error::new(StatusCode::TOO_MANY_REQUESTS, detail).retry_after(wait)
        })
    }

    fn forget_idle(&self) {
        self.limiter.iter().for_each(RateLimiter::retain_recent);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_ipv6_customer_is_one_address_and_ipv4_is_itself_however_it_is_written() {
        let of = |text: &str| network(text.parse().unwrap());
        assert_eq!(of("2001:db8:1:2::1"), of("2001:db8:1:2:ffff::9"));
        assert_ne!(of("2001:db8:1:2::1"), of("2001:db8:1:3::1"));
        assert_eq!(of("::ffff:192.0.2.1"), of("192.0.2.1"));
    }
}
