//! Time-on-time handicaps. Binary fractions would turn 3710.5 s into 3710, so these use none.

/// The usual constants of PHRF's time on time: corrected = elapsed × A / (B + rating).
const PHRF_A: i64 = 650;
const PHRF_B: i64 = 550;

/// A boat's rating under one handicap system.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rating {
    /// A Portsmouth Number.
    Portsmouth(u32),
    /// A time corrector, in thousandths.
    Irc(u32),
    /// Seconds a mile.
    Phrf(i32),
}

impl Rating {
    /// The corrected time, to a whole second and with halves going up.
    pub fn corrected_s(self, elapsed_s: u32) -> u64 {
        let (times, over) = match self {
            Self::Portsmouth(number) => (1000, number.into()),
            Self::Irc(thousandths) => (thousandths.into(), 1000),
            Self::Phrf(rating) => (PHRF_A, PHRF_B + i64::from(rating)),
        };
        let (times, over) = (i128::from(times), i128::from(over.max(1)));
        ((2 * i128::from(elapsed_s) * times + over) / (2 * over)) as u64
    }
}
