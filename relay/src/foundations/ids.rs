//! The ids of new records.

use std::sync::atomic::{AtomicU64, Ordering};

use abeam_nav::Time;
use abeam_protocol::limits;

use crate::foundations::clock;

/// An id is the time in milliseconds and then 22 random bits, so ids rise with time and relays do not
/// collide. Each leaves room after it for the routes of one imported file.
pub(crate) fn new_id() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    let id = first_id_at(clock::now()) | fastrand::u64(..1 << 22);
    let after = |last: u64| id.max(last + limits::ROUTES_PER_USER as u64 + 1);
    after(LAST.update(Ordering::Relaxed, Ordering::Relaxed, after))
}

pub(crate) fn first_id_at(time: Time) -> u64 {
    (time.unix_ms().clamp(0, (1 << 42) - 1) as u64) << 22
}

#[cfg(test)]
mod tests {
    #[test]
    fn ids_rise_even_within_a_millisecond() {
        let ids: Vec<_> = (0..5000).map(|_| super::new_id()).collect();
        assert!(ids.is_sorted_by(|earlier, later| earlier + 1000 < *later));
    }
}
