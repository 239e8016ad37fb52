//! What a relay knows of its own lease. This module reads no clock: each call is given the time.
//!
//! A relay that cannot reach the store serves on, since the live picture must outlast an outage. A relay
//! that was paused is different: its silence may have let another take over, so it first wants an answer.

use tokio::time::Instant;

use crate::foundations::cluster::{DEAD_AFTER, OUT_OF_TOUCH_AFTER};

#[derive(Debug)]
pub(super) struct LeaseStatus {
    /// When the lease was last confirmed, or the store was last found to be out of reach.
    checked: Instant,
    /// When the store first failed to answer after a pause.
    unanswered_since: Option<Instant>,
    is_lost: bool,
}

impl LeaseStatus {
    pub(super) fn confirmed_at(time: Instant) -> Self {
        Self { checked: time, unanswered_since: None, is_lost: false }
    }

    /// `asked` is when the question went out, since the answer may have waited through a pause.
    pub(super) fn confirm(&mut self, asked: Instant) {
        self.checked = self.checked.max(asked);
        self.unanswered_since = None;
    }

    pub(super) fn note_no_answer(&mut self, now: Instant) {
        if self.is_settled(now) || now - *self.unanswered_since.get_or_insert(now) >= DEAD_AFTER {
            self.confirm(now);
        }
    }

    pub(super) fn lose(&mut self) {
        self.is_lost = true;
    }

    /// Whether a request can be served or refused now, without waiting to hear from the store.
    pub(super) fn is_settled(&self, now: Instant) -> bool {
        self.is_lost || now - self.checked < OUT_OF_TOUCH_AFTER
    }

    pub(super) fn is_lost(&self) -> bool {
        self.is_lost
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    fn clock() -> impl Fn(u64) -> Instant {
        let start = Instant::now();
        move |seconds| start + Duration::from_secs(seconds)
    }

    #[test]
    fn an_outage_holds_up_no_request() {
        let at = clock();
        let mut status = LeaseStatus::confirmed_at(at(0));
        for second in 1..100 {
            assert!(status.is_settled(at(second)));
            status.note_no_answer(at(second));
        }
    }

    #[test]
    fn after_a_pause_only_a_new_answer_or_six_seconds_with_none_lets_requests_through() {
        let at = clock();
        let mut status = LeaseStatus::confirmed_at(at(0));
        status.confirm(at(1));
        assert!(!status.is_settled(at(60)), "that question went out before the pause");
        status.confirm(at(60));
        assert!(status.is_settled(at(60)));

        for second in 120..=126 {
            status.note_no_answer(at(second));
            assert_eq!(status.is_settled(at(second)), second == 126);
        }
    }
}
