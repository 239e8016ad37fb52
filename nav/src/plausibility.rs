//! Telling a GPS spike from a boat that really moved.
//!
//! Fixes that a boat could sail between make a chain. A spike, or a run of them, is a brief chain
//! that the boat's own does not lead to. A boat that went by road starts a chain that lasts.

use crate::{Fix, Time};

/// No boat goes faster than these 97 knots, which are above the sailing record and above a trailer
/// on a motorway.
const FASTEST_MPS: f64 = 50.0;
/// What two good fixes can differ by, however close in time.
const NOISE_M: f64 = 30.0;
/// A chain with any of these counts of fixes, over as many seconds, is no spike.
const LASTING: [(usize, f64); 3] = [(3, 600.0), (6, 30.0), (300, 0.0)];
/// With hindsight, an excursion that ends back on the track can be this long and still be false.
const EXCURSION: (usize, f64) = (5, 300.0);
/// How many separate spikes in a row are looked back over.
const LOOK_BACK: usize = 64;

/// How many fixes to either side of a stretch [`without_spikes`] needs, to judge its ends.
pub const CONTEXT_FIXES: usize = 320;

/// (0, 0) is what receivers and apps report when they have no position.
pub fn is_null_island(fix: &Fix) -> bool {
    fix.position.lat().abs() < 1e-6 && fix.position.lon().abs() < 1e-6
}

/// Whether two good fixes can be so far apart.
pub(crate) fn is_within_reach(distance_m: f64, seconds: f64) -> bool {
    distance_m <= NOISE_M + FASTEST_MPS * seconds
}

/// A run of fixes that a boat could sail between.
#[derive(Debug, Clone, Copy)]
struct PlausibleChain {
    since: Time,
    last: Fix,
    count: usize,
}

impl PlausibleChain {
    fn starting(fix: Fix) -> Self {
        Self { since: fix.time, last: fix, count: 1 }
    }

    fn sailed_s(&self, from: Time, to: &Fix) -> f64 {
        to.time.seconds_since(from).abs() * self.last.pace.max(to.pace)
    }

    fn leads_to(&self, fix: &Fix) -> bool {
        let chord_m = self.last.position.earth_centred().distance(fix.position.earth_centred());
        is_within_reach(chord_m, self.sailed_s(self.last.time, fix))
    }

    fn extended(self, fix: Fix) -> Self {
        Self { last: fix, count: self.count + 1, ..self }
    }

    fn is_lasting(&self) -> bool {
        let seconds = self.sailed_s(self.since, &self.last);
        LASTING.iter().any(|&(count, least_s)| self.count >= count && seconds >= least_s)
    }

    fn outweighs(&self, other: &Self) -> bool {
        self.is_lasting() || self.count > other.count
    }
}

/// Tells spikes from true fixes as they come, with no hindsight.
#[derive(Debug, Clone, Default)]
pub struct SpikeFilter {
    believed: Option<PlausibleChain>,
    /// The chain that the latest doubted fixes make, or the one that was believed before.
    rival: Option<PlausibleChain>,
}

impl SpikeFilter {
    /// Whether to move the boat to this fix, which is later than any that it has been moved to.
    pub fn believes(&mut self, fix: Fix) -> bool {
        let follow = |chain: Option<PlausibleChain>| {
            chain.filter(|chain| chain.leads_to(&fix)).map(|chain| chain.extended(fix))
        };
        let Some(believed) = self.believed else {
            self.believed = Some(PlausibleChain::starting(fix));
            return true;
        };
        if let Some(longer) = follow(self.believed) {
            // Separate spikes must not add up to a chain. One that was believed is kept for a while,
            // in case this is the false one.
            self.rival = self.rival.filter(|former| {
                let may_return = former.is_lasting() || longer.count <= EXCURSION.0;
                former.since < believed.since
                    && may_return
                    && former.sailed_s(former.last.time, &fix) <= EXCURSION.1
            });
            self.believed = Some(longer);
            return true;
        }
        let rival = follow(self.rival).unwrap_or(PlausibleChain::starting(fix));
        let wins = rival.outweighs(&believed);
        (self.believed, self.rival) =
            if wins { (Some(rival), self.believed) } else { (self.believed, Some(rival)) };
        wins
    }
}

/// Returns the believable fixes among those given, which must be in time order.
pub fn without_spikes(fixes: impl IntoIterator<Item = Fix>) -> Vec<Fix> {
    let mut runs: Vec<BufferedChain> = Vec::new();
    for fix in fixes.into_iter().filter(|fix| !is_null_island(fix)) {
        match runs.last_mut().filter(|run| run.chain.leads_to(&fix)) {
            Some(run) => run.push(fix),
            None => {
                rejoin(&mut runs);
                runs.push(BufferedChain { chain: PlausibleChain::starting(fix), fixes: vec![fix] });
            }
        }
    }
    rejoin(&mut runs);

    // At either end there is no way back to the track to go by, only weight.
    let heaviest = runs.iter().map(|run| run.chain.count).max().unwrap_or(0);
    let stands = |run: &BufferedChain| run.chain.is_lasting() || run.chain.count == heaviest;
    let (first, last) =
        (runs.iter().position(stands).unwrap_or(0), runs.iter().rposition(stands).unwrap_or(0));
    runs.into_iter().take(last + 1).skip(first).flat_map(|run| run.fixes).collect()
}

struct BufferedChain {
    chain: PlausibleChain,
    fixes: Vec<Fix>,
}

impl BufferedChain {
    fn push(&mut self, fix: Fix) {
        self.chain = self.chain.extended(fix);
        self.fixes.push(fix);
    }
}

/// If the last run goes on from an earlier one, drops the excursion between them.
fn rejoin(runs: &mut Vec<BufferedChain>) {
    let Some((last, earlier)) = runs.split_last() else { return };
    let (resumed, mut between) = (last.fixes[0], 0);
    let found = earlier.iter().enumerate().rev().take(LOOK_BACK).find(|(_, run)| {
        let is_brief = between <= EXCURSION.0
            || run.chain.sailed_s(run.chain.last.time, &resumed) <= EXCURSION.1;
        let joins = is_brief
            && between < run.chain.count + last.chain.count
            && run.chain.leads_to(&resumed);
        between += run.chain.count;
        joins
    });
    if let Some(index) = found.map(|(index, _)| index)
        && let Some(last) = runs.pop()
    {
        runs.truncate(index + 1);
        last.fixes.into_iter().for_each(|fix| runs[index].push(fix));
    }
}

/// The former name of [`SpikeFilter`].
#[deprecated(note = "renamed to `SpikeFilter`")]
pub type Sentry = SpikeFilter;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Bearing, LatLon};

    /// A fix a second from a foiler at 50 knots. A capital letter puts it far off, in that letter's place.
    fn track(story: &str) -> Vec<Fix> {
        let fix = |(second, letter): (i32, char)| {
            let place = LatLon::new(-16.5, 179.99)
                .unwrap()
                .travel(Bearing::from_degrees(90.0), 25.7 * f64::from(second));
            let off_m = if letter == '.' { 0.0 } else { 9000.0 * f64::from(letter as u8 - b'@') };
            Fix::new(
                Time::from_unix_ms(1000 * i64::from(second)),
                place.travel(Bearing::NORTH, off_m),
            )
        };
        (0..).zip(story.chars()).map(fix).collect()
    }

    /// The story with a space for each fix that is doubted: live, and then with hindsight.
    fn judged(story: &str) -> [String; 2] {
        let (fixes, mut filter) = (track(story), SpikeFilter::default());
        let kept = without_spikes(fixes.clone());
        let told = |believes: &mut dyn FnMut(&Fix) -> bool| {
            fixes
                .iter()
                .zip(story.chars())
                .map(|(fix, letter)| if believes(fix) { letter } else { ' ' })
                .collect()
        };
        [told(&mut |fix| filter.believes(*fix)), told(&mut |fix| kept.contains(fix))]
    }

    #[test]
    fn spikes_stay_out_singly_and_in_runs() {
        for story in
            ["..A...", "........AAAAAA....", "....ABCDE....", "...A.A.A.A.A.A.", "......AA"]
        {
            let clean = story.replace(char::is_alphabetic, " ");
            assert_eq!(judged(story), [clean.clone(), clean]);
        }
    }

    #[test]
    fn a_track_recovers_from_a_bad_first_fix() {
        assert_eq!(judged("A....."), ["A ....", " ....."]);
        assert_eq!(judged("A.........AAAAAA..")[0], "A ........      ..");
        assert_eq!(judged("AB....."), ["A  ....", "  ....."]);
    }

    #[test]
    fn a_boat_that_stays_where_it_jumped_to_is_believed() {
        let story = ".".repeat(60) + &"A".repeat(40);
        let live = ".".repeat(60) + &" ".repeat(30) + &"A".repeat(10);
        assert_eq!(judged(&story), [live, story]);
    }

    #[test]
    fn a_long_false_run_is_left_at_once_and_undone_in_hindsight() {
        let (sailed, fooled) = (".".repeat(60), "A".repeat(40));
        let [live, hindsight] = judged(&format!("{sailed}{fooled}..."));
        assert!(live.ends_with("AAA..."));
        assert_eq!(hindsight, format!("{sailed}{}...", " ".repeat(40)));
    }

    #[test]
    fn a_track_that_is_played_fast_is_judged_at_its_own_pace() {
        let hurry = |fix: Fix| Fix {
            time: Time::from_unix_ms(fix.time.unix_ms() / 500),
            pace: 500.0,
            ..fix
        };
        let slow = track(&".".repeat(50)).into_iter().step_by(5);
        let (fixes, mut filter): (Vec<_>, _) = (slow.map(hurry).collect(), SpikeFilter::default());
        assert!(fixes.iter().all(|&fix| filter.believes(fix)));
        assert_eq!(without_spikes(fixes.clone()), fixes);
    }

    #[test]
    fn null_island_is_never_a_place() {
        assert_eq!(without_spikes([Fix::new(Time::UNIX_EPOCH, LatLon::default())]), []);
    }
}
