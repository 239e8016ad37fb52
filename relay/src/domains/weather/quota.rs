//! Keeping within a weather service's free allowance.

use std::collections::VecDeque;

use abeam_nav::Time;

/// So many calls in any span of so many seconds. The longest span comes last.
pub(super) type Allowance = &'static [(usize, f64)];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum FetchPriority {
    /// Someone is watching the place, or a simulated boat is sailing there.
    Live,
    /// It was asked for through the API. That gets half, so that it cannot starve the stream.
    Lookup,
}

#[derive(Debug)]
pub(super) struct Quota {
    allowance: Allowance,
    calls: VecDeque<Time>,
    paused_until: Time,
}

impl Quota {
    pub(super) fn new(allowance: Allowance) -> Self {
        Self { allowance, calls: VecDeque::new(), paused_until: Time::MIN }
    }

    /// Counts the calls if there is room for them.
    pub(super) fn spend(&mut self, count: usize, priority: FetchPriority, now: Time) -> bool {
        let since =
            |span_s: f64| self.calls.partition_point(|&call| now.seconds_since(call) >= span_s);
        let has_room = |&(most, span_s): &(usize, f64)| {
            let most = if priority == FetchPriority::Live { most } else { most / 2 };
            self.calls.len() - since(span_s) + count <= most
        };
        if now < self.paused_until || !self.allowance.iter().all(has_room) {
            return false;
        }
        let forgotten = self.allowance.last().map_or(0, |&(_, span_s)| since(span_s));
        self.calls.drain(..forgotten);
        self.calls.extend(std::iter::repeat_n(now, count));
        true
    }

    pub(super) fn pause_until(&mut self, time: Time) {
        self.paused_until = time;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_span_ever_holds_more_than_its_allowance_and_lookups_get_half() {
        let granted = |priority| {
            let mut quota = Quota::new(&[(10, 60.0), (50, 3600.0)]);
            let times = (0..7200).map(|second| Time::from_unix_ms(1000 * second));
            times.filter(|&time| quota.spend(1, priority, time)).collect::<Vec<_>>()
        };
        let live = granted(FetchPriority::Live);
        assert!(live.windows(11).all(|run| run[10].seconds_since(run[0]) >= 60.0));
        assert_eq!((live.len(), granted(FetchPriority::Lookup).len()), (100, 50));
    }
}
