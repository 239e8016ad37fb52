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
    pub struct Results {
        /// Until the organiser confirms them, they follow the tracks.
        pub provisional: bool,
        /// The winner first.
        pub results: Vec<Placing>,
    }

    pub struct Placing {
        pub entry: u32,
        pub name: String,
        /// Null for a boat that is still racing.
        pub points: Option<f64>,
        #[new(default)]
        pub place: Option<usize>,
        #[new(default)]
        pub code: Option<ScoreCode>,
        #[new(default)]
        pub sail_number: Option<String>,
        #[new(default)]
        pub rating: Option<f64>,
        #[new(default)]
        pub elapsed_s: Option<u32>,
        /// Null with no handicaps. A boat with no rating has its elapsed time.
        #[new(default)]
        pub corrected_s: Option<u64>,
    }

    pub struct Series {
        /// Whether any of its races is.
        pub provisional: bool,
        /// Those that have ended and were not abandoned, in the order of their starts.
        pub races: Vec<SeriesRace>,
        /// The winner first.
        pub standings: Vec<SeriesPlacing>,
    }

    pub struct SeriesRace {
        pub id: RaceId,
        pub name: String,
    }

    pub struct SeriesPlacing {
        pub entry: u32,
        pub name: String,
        pub sail_number: Option<String>,
        pub place: usize,
        /// Without what is dropped.
        pub points: f64,
        /// One for each race.
        pub scores: Vec<SeriesScore>,
    }

    pub struct SeriesScore {
        pub points: f64,
        pub code: Option<ScoreCode>,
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
