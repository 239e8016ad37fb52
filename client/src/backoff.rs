use std::time::Duration;

const FIRST: Duration = Duration::from_millis(250);
/// The longest wait is short enough that a boat which finds a signal again is soon back on the
/// chart.
const LONGEST: Duration = Duration::from_secs(8);

/// Waits that double, with jitter so that a crowd does not come back in step.
#[derive(Debug)]
pub(crate) struct Backoff {
    ceiling: Duration,
    random: fastrand::Rng,
}

impl Backoff {
    pub(crate) fn new(random: fastrand::Rng) -> Self {
        Self { ceiling: FIRST, random }
    }

    pub(crate) fn next_wait(&mut self) -> Duration {
        let wait = self.ceiling.mul_f64(0.5 + 0.5 * self.random.f64());
        self.ceiling = LONGEST.min(self.ceiling * 2);
        wait
    }

    pub(crate) fn reset(&mut self) {
        self.ceiling = FIRST;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_grow_to_a_limit_and_start_again_after_a_success() {
        let mut backoff = Backoff::new(fastrand::Rng::with_seed(1));
        let waits: Vec<_> = (0..40).map(|_| backoff.next_wait()).collect();
        assert!(waits[0] <= FIRST && waits[..6].is_sorted());
        assert!(waits[6..].iter().all(|wait| (LONGEST / 2..=LONGEST).contains(wait)));
        assert_ne!(waits[38], waits[39]);
        backoff.reset();
        assert!(backoff.next_wait() <= FIRST);
    }
}
