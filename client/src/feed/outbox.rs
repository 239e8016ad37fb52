//! Fixes that the relay has not yet acknowledged. It has no socket and reads no clock.

use std::collections::{BTreeMap, HashMap};

use abeam_nav::{Fix, Time};
use abeam_protocol::limits::BATCH_FIXES;
use abeam_protocol::stream::Batch;

/// So many unanswered fixes keep a long link busy, and do not leave a new fix stuck behind a
/// backlog.
const BACKLOG_IN_FLIGHT: usize = 4 * BATCH_FIXES;

/// The fixes that the relay has not yet answered for, and the order in which they are sent.
#[derive(Debug, Default)]
pub(crate) struct Outbox {
    waiting: BTreeMap<Time, Fix>,
    /// The batches that await an answer, by id. Each is in time order.
    in_flight: HashMap<u64, Vec<Fix>>,
    last_batch: u64,
    /// The newest fix sent on this connection.
    newest_sent: Option<Time>,
    /// The store has failed: only new fixes go, to keep the live boat moving.
    backlog_held: bool,
}

impl Outbox {
    pub(crate) fn push(&mut self, fix: Fix) {
        self.waiting.entry(fix.time).or_insert(fix);
    }

    pub(crate) fn len(&self) -> usize {
        self.waiting.len() + self.flying()
    }

    /// Whether a fix with this time is waiting or in flight.
    pub(crate) fn holds(&self, time: Time) -> bool {
        let is_in = |batch: &Vec<Fix>| batch.binary_search_by_key(&time, |fix| fix.time).is_ok();
        self.waiting.contains_key(&time) || self.in_flight.values().any(is_in)
    }

    /// The newest fixes go first, so that the boat shows where it is before where it has been.
    pub(crate) fn next_batch(&mut self) -> Option<Batch> {
        let newest = *self.waiting.last_key_value()?.0;
        let count = if !self.backlog_held && self.flying() < BACKLOG_IN_FLIGHT {
            BATCH_FIXES
        } else if Some(newest) > self.newest_sent {
            1
        } else {
            return None;
        };
        self.newest_sent = self.newest_sent.max(Some(newest));
        let newest_first = std::iter::from_fn(|| Some(self.waiting.pop_last()?.1));
        let mut fixes: Vec<_> = newest_first.take(count).collect();
        fixes.reverse();
        self.last_batch += 1;
        let batch = Batch::new(self.last_batch, fixes.iter().map(Into::into).collect());
        self.in_flight.insert(batch.id, fixes);
        Some(batch)
    }

    /// The relay has answered for a batch, whose fixes are returned.
    pub(crate) fn acknowledge(&mut self, batch: u64) -> Vec<Fix> {
        self.backlog_held = false;
        self.in_flight.remove(&batch).unwrap_or_default()
    }

    /// The relay could not store a batch. It waits until [`Outbox::resume`] or an acknowledgement.
    pub(crate) fn take_back(&mut self, batch: u64) {
        self.backlog_held = true;
        self.in_flight.remove(&batch).into_iter().flatten().for_each(|fix| self.push(fix));
    }

    pub(crate) fn resume(&mut self) {
        self.backlog_held = false;
    }

    /// No answer will come for what was sent on an earlier connection.
    pub(crate) fn reconnect(&mut self) {
        std::mem::take(&mut self.in_flight).into_values().flatten().for_each(|fix| self.push(fix));
        (self.newest_sent, self.backlog_held) = (None, false);
    }

    fn flying(&self) -> usize {
        self.in_flight.values().map(Vec::len).sum()
    }
}

#[cfg(test)]
mod tests {
    use abeam_nav::LatLon;

    use super::*;

    fn outbox_of(times: std::ops::Range<i64>) -> Outbox {
        let mut outbox = Outbox::default();
        times.for_each(|ms| outbox.push(fix(ms)));
        outbox
    }

    fn fix(ms: i64) -> Fix {
        Fix::new(Time::from_unix_ms(ms), LatLon::default())
    }

    fn times(batch: Option<Batch>) -> Vec<i64> {
        batch.iter().flat_map(|batch| &batch.reports).map(|report| report.time.unix_ms()).collect()
    }

    #[test]
    fn the_newest_go_first_and_a_new_fix_passes_a_backlog() {
        let mut outbox = outbox_of(0..9000);
        assert_eq!(times(outbox.next_batch()).last(), Some(&8999));
        assert_eq!(std::iter::from_fn(|| outbox.next_batch()).count(), 3);
        outbox.push(fix(9000));
        assert_eq!(times(outbox.next_batch()), [9000]);
        assert_eq!(outbox.len(), 9001);
    }

    #[test]
    fn only_what_was_not_acknowledged_is_sent_again() {
        let mut outbox = outbox_of(0..2);
        let first = outbox.next_batch().unwrap();
        outbox.push(fix(2));
        outbox.next_batch();
        assert_eq!(outbox.acknowledge(first.id), [fix(0), fix(1)]);
        outbox.reconnect();
        assert_eq!(times(outbox.next_batch()), [2]);
    }

    #[test]
    fn a_failing_store_is_spared_the_backlog_while_the_boat_moves_on() {
        let mut outbox = outbox_of(0..3);
        let batch = outbox.next_batch().unwrap();
        outbox.take_back(batch.id);
        assert_eq!(outbox.next_batch(), None);
        outbox.push(fix(3));
        assert_eq!(times(outbox.next_batch()), [3]);
        outbox.resume();
        assert_eq!(times(outbox.next_batch()), [0, 1, 2]);
    }
}
