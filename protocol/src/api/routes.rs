use abeam_nav::Time;

use super::Visibility;
use crate::RouteId;

bodies! {
    /// A place on a route.
    pub struct Waypoint {
        /// The latitude in degrees, positive to the north.
        pub lat: f64,
        /// The longitude in degrees, positive to the east.
        pub lon: f64,
        /// The waypoint's name, which may be empty.
        #[serde(default)]
        #[new(into)]
        pub name: String,
    }

    /// The body that makes a route.
    pub struct NewRoute {
        /// The route's name.
        #[new(into)]
        pub name: String,
        /// The waypoints, in the order of sailing them.
        pub waypoints: Vec<Waypoint>,
        /// Who may see the route. It is `private` if left out.
        #[new(default)]
        pub visibility: Option<Visibility>,
        /// Whether the owner's friends may change the name and the waypoints, if they may see the
        /// route.
        #[serde(default)]
        #[new(default)]
        pub friends_may_edit: bool,
    }

    /// The body that changes a route. A field that is left out stays as it is.
    pub struct RouteChanges {
        /// The revision that was edited. If the route has moved on, the answer is 409.
        pub revision: u64,
        /// The route's new name.
        #[new(default)]
        pub name: Option<String>,
        /// The new waypoints, which replace all the old ones.
        #[new(default)]
        pub waypoints: Option<Vec<Waypoint>>,
        /// Who may see the route from now on.
        #[new(default)]
        pub visibility: Option<Visibility>,
        /// Whether the owner's friends may change the name and the waypoints.
        #[new(default)]
        pub friends_may_edit: Option<bool>,
    }

    /// The shortest path from one waypoint to the next.
    pub struct Leg {
        /// The leg's length in metres.
        pub distance_m: f64,
        /// The bearing at the leg's start, in degrees true.
        pub bearing_deg: f64,
    }

    /// A planned way through waypoints.
    pub struct Route {
        /// The route's id.
        pub id: RouteId,
        /// The route's name.
        pub name: String,
        /// The owner's username.
        pub owner: String,
        /// Who may see the route.
        pub visibility: Visibility,
        /// A number that rises with every change to the route.
        pub revision: u64,
        /// The waypoints, in the order of sailing them.
        pub waypoints: Vec<Waypoint>,
        /// Whether the owner's friends may change the name and the waypoints.
        #[new(default)]
        pub friends_may_edit: bool,
        /// The leg from each waypoint to the next.
        #[new(default)]
        pub legs: Vec<Leg>,
        /// The length of all the legs, in metres.
        #[new(default)]
        pub distance_m: f64,
    }

    /// One page of a list of routes.
    pub struct RoutePage {
        /// The routes, newest first.
        pub routes: Vec<Route>,
        /// The path of the next page, or null after the last.
        pub next: Option<String>,
    }

    /// Things in a file that could not be used, all for one reason.
    pub struct Skipped {
        /// What they are, such as "point with no time".
        #[new(into)]
        pub reason: String,
        /// How many there are.
        pub count: usize,
    }

    /// What the relay made of an uploaded file of routes.
    pub struct ImportedRoutes {
        /// The routes that were made.
        pub routes: Vec<Route>,
        /// What could not be used, by reason.
        pub skipped: Vec<Skipped>,
    }

    /// The body that sets a boat to follow a route.
    #[cfg_attr(feature = "openapi", schema(as = Activation))]
    pub struct RouteActivation {
        /// The route to follow.
        pub route: RouteId,
        /// The index of the waypoint to head for first.
        #[serde(default)]
        #[new(default)]
        pub next_waypoint: usize,
        /// Whether to go on from the last waypoint to the first, for ever.
        #[serde(default)]
        #[new(default)]
        pub repeat: bool,
    }

    /// How a boat is getting on along a route, as of its newest fix. The figures are null before
    /// there is a fix, and after the boat has arrived.
    #[cfg_attr(feature = "openapi", schema(as = Progress))]
    pub struct RouteProgress {
        /// The route that the boat follows.
        pub route: RouteId,
        /// The index of the waypoint ahead. It is null after the boat has arrived.
        pub next_waypoint: Option<usize>,
        /// The bearing of the next waypoint, in degrees true.
        #[new(default)]
        pub bearing_deg: Option<f64>,
        /// The distance to the next waypoint, in metres.
        #[new(default)]
        pub distance_m: Option<f64>,
        /// How many metres the boat is off the leg, positive to starboard. Only the boat's owner is
        /// told.
        #[new(default)]
        pub cross_track_m: Option<f64>,
        /// The distance to the last waypoint by way of the others, in metres.
        #[new(default)]
        pub remaining_m: Option<f64>,
        /// When the boat should reach the next waypoint. It is null while the boat is not closing.
        #[new(default)]
        pub next_eta: Option<Time>,
        /// When the boat should reach the last waypoint. It is null while the boat is not closing.
        #[new(default)]
        pub eta: Option<Time>,
    }
}
