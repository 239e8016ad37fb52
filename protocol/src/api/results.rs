use crate::RaceId;

words! {
    /// The scoring abbreviations of the racing rules.
    #[cfg_attr(feature = "openapi", schema(as = Code))]
    pub enum ScoreCode {
        /// Did not come to the starting area.
        Dnc = "DNC",
        /// Did not start.
        Dns = "DNS",
        /// On the course side at the signal.
        Ocs = "OCS",
        /// Did not sail the course.
        Nsc = "NSC",
        /// Did not finish.
        Dnf = "DNF",
        /// Retired.
        Ret = "RET",
        /// Disqualified.
        Dsq = "DSQ",
        /// Disqualified, and the score may not be dropped.
        Dne = "DNE",
        /// Disqualified under flag U.
        Ufd = "UFD",
        /// Disqualified under the black flag.
        Bfd = "BFD",
        /// A penalty of 20% under flag Z.
        Zfp = "ZFP",
        /// A scoring penalty of 20%.
        Scp = "SCP",
        /// Redress.
        Rdg = "RDG",
    }
}

bodies! {
    /// The results of one race.
    pub struct Results {
        /// Whether the results still follow the tracks, as they do until the organiser confirms
        /// them.
        pub provisional: bool,
        /// Each boat's result, the winner first.
        pub results: Vec<Placing>,
    }

    /// One boat's result in one race.
    pub struct Placing {
        /// The number of the boat's entry in the regatta.
        pub entry: u32,
        /// The boat's name.
        pub name: String,
        /// The boat's score. It is null for a boat that is still racing.
        pub points: Option<f64>,
        /// The boat's place, from 1, if it has one. Boats that tie have the same.
        #[new(default)]
        pub place: Option<usize>,
        /// The scoring code, for a boat that did not simply finish.
        #[new(default)]
        pub code: Option<ScoreCode>,
        /// The boat's sail number, if it has one.
        #[new(default)]
        pub sail_number: Option<String>,
        /// The rating that the boat's time was corrected by, if it has one.
        #[new(default)]
        pub rating: Option<f64>,
        /// The seconds from the signal to the boat's finish, if it finished.
        #[new(default)]
        pub elapsed_s: Option<u32>,
        /// The elapsed time after the handicap, in seconds. It is null in a regatta with no
        /// handicaps, and a boat with no rating has its elapsed time.
        #[new(default)]
        pub corrected_s: Option<u64>,
    }

    /// The overall results of a regatta.
    pub struct Series {
        /// Whether the results of any of the races are provisional.
        pub provisional: bool,
        /// The races that count, in the order of their starts: those that have ended and were not
        /// abandoned.
        pub races: Vec<SeriesRace>,
        /// Each boat's total, the winner first.
        pub standings: Vec<SeriesPlacing>,
    }

    /// A race that counts in a series.
    pub struct SeriesRace {
        /// The race's id.
        pub id: RaceId,
        /// The race's name.
        pub name: String,
    }

    /// One boat's result in a series.
    pub struct SeriesPlacing {
        /// The number of the boat's entry in the regatta.
        pub entry: u32,
        /// The boat's name.
        pub name: String,
        /// The boat's sail number, if it has one.
        pub sail_number: Option<String>,
        /// The boat's place, from 1. Boats that no tie-break can part have the same.
        pub place: usize,
        /// The sum of the boat's scores, without those that are dropped.
        pub points: f64,
        /// The boat's score in each race, in the order of `races`.
        pub scores: Vec<SeriesScore>,
    }

    /// One boat's score in one race of a series.
    pub struct SeriesScore {
        /// The points for that race.
        pub points: f64,
        /// The scoring code, if the boat did not simply finish.
        pub code: Option<ScoreCode>,
        /// Whether the score is left out of the total.
        pub dropped: bool,
    }
}

/// Such as `3.5`, or `(12 DNF)` for one that is dropped.
impl std::fmt::Display for SeriesScore {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [open, close] = if self.dropped { ["(", ")"] } else { [""; 2] };
        let code = self.code.map(|code| format!(" {code}")).unwrap_or_default();
        write!(f, "{open}{}{code}{close}", self.points)
    }
}
