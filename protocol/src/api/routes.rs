use abeam_nav::Time;

use super::Visibility;
use crate::RouteId;

bodies! {
    pub struct Waypoint {
        pub lat: f64,
        pub lon: f64,
        #[serde(default)]
        #[new(into)]
        pub name: String,
    }

    pub struct NewRoute {
        #[new(into)]
        pub name: String,
        pub waypoints: Vec<Waypoint>,
        /// `private` if left out.
        #[new(default)]
        pub visibility: Option<Visibility>,
        /// Lets the owner's friends change the name and the waypoints, if they may see the route.
        #[serde(default)]
        #[new(default)]
        pub friends_may_edit: bool,
    }

    /// What is left out stays as it is.
    pub struct RouteChanges {
        /// The revision that was edited. If the route has moved on, the answer is 409.
        pub revision: u64,
        #[new(default)]
        pub name: Option<String>,
        #[new(default)]
        pub waypoints: Option<Vec<Waypoint>>,
        #[new(default)]
        pub visibility: Option<Visibility>,
        #[new(default)]
        pub friends_may_edit: Option<bool>,
    }

    /// The shortest path from one waypoint to the next.
    pub struct Leg {
        pub distance_m: f64,
        /// True, at the leg's start.
        pub bearing_deg: f64,
    }

    pub struct Route {
        pub id: RouteId,
        pub name: String,
        pub owner: String,
        pub visibility: Visibility,
        pub revision: u64,
        pub waypoints: Vec<Waypoint>,
        #[new(default)]
        pub friends_may_edit: bool,
        #[new(default)]
        pub legs: Vec<Leg>,
        #[new(default)]
        pub distance_m: f64,
    }

    pub struct RoutePage {
        /// Newest first.
        pub routes: Vec<Route>,
        pub next: Option<String>,
    }

    /// What could not be used, and why.
    pub struct Skipped {
        #[new(into)]
        pub reason: String,
        pub count: usize,
    }

    pub struct ImportedRoutes {
        pub routes: Vec<Route>,
        pub skipped: Vec<Skipped>,
    }

    #[cfg_attr(feature = "openapi", schema(as = Activation))]
    pub struct RouteActivation {
        pub route: RouteId,
        /// The index of the waypoint to head for first.
        #[serde(default)]
        #[new(default)]
        pub next_waypoint: usize,
        /// Goes on from the last waypoint to the first, for ever.
        #[serde(default)]
        #[new(default)]
        pub repeat: bool,
    }

    /// The figures are as of the newest fix. They are null before there is one, and after arriving.
    #[cfg_attr(feature = "openapi", schema(as = Progress))]
    pub struct RouteProgress {
        pub route: RouteId,
        /// The index of the waypoint ahead. Null after arriving.
        pub next_waypoint: Option<usize>,
        /// To the next waypoint.
        #[new(default)]
        pub bearing_deg: Option<f64>,
        #[new(default)]
        pub distance_m: Option<f64>,
        /// Positive to starboard of the track. Only for the boat's owner.
        #[new(default)]
        pub cross_track_m: Option<f64>,
        /// To the last waypoint.
        #[new(default)]
        pub remaining_m: Option<f64>,
        /// At the next waypoint and at the last. Null while the boat is not closing.
        #[new(default)]
        pub next_eta: Option<Time>,
        #[new(default)]
        pub eta: Option<Time>,
    }
}
