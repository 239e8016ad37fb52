use abeam_nav::Time;
use abeam_nav::trip::Figures;

use super::{Buoy, Conditions, Look, Photo, Position, Uploaded};
use crate::{BoatId, NoteId, Secret, TripId};

bodies! {
    pub struct Trip {
        pub id: TripId,
        /// Empty until its owner gives it one.
        pub name: String,
        pub owner: String,
        pub boat: TripBoat,
        pub from: Time,
        /// While it is under way, how far it has got.
        pub to: Time,
        #[new(default)]
        pub under_way: bool,
        #[new(default)]
        pub shared_with_friends: bool,
        /// Whether a link to it works. Only its owner is told.
        #[new(default)]
        pub has_link: bool,
        /// Null in another user's list if the owner has privacy zones, which a total would help to place.
        #[new(default)]
        pub figures: Option<TripFigures>,
    }

    pub struct TripBoat {
        pub id: BoatId,
        pub name: String,
        pub look: Look,
        pub simulated: bool,
    }

    #[derive(Default)]
    pub struct TripFigures {
        pub distance_m: f64,
        pub under_way_s: f64,
        /// While under way.
        pub mean_speed_kn: f64,
        /// The best over ten seconds, or from one fix to the next if that is longer.
        pub top_speed_kn: Option<f64>,
        pub top_speed_time: Option<Time>,
    }

    pub struct TripPage {
        /// The latest first.
        pub trips: Vec<Trip>,
        pub next: Option<String>,
    }

    /// A trip with all that it holds, as far as the caller may know it. Each list is in time order.
    #[cfg_attr(feature = "openapi", schema(as = Story))]
    pub struct TripDetails {
        #[serde(flatten)]
        pub trip: Trip,
        /// Runs of fixes, thinned evenly. A privacy zone parts one run from the next.
        #[new(default)]
        pub track: Vec<Vec<Position>>,
        #[new(default)]
        pub stops: Vec<Stop>,
        #[new(default)]
        pub arrivals: Vec<Arrival>,
        #[new(default)]
        pub weather: Vec<Conditions>,
        #[new(default)]
        pub meetings: Vec<Meeting>,
        /// Those that its owner dropped, by when they were seen.
        #[new(default)]
        pub buoys: Vec<Buoy>,
        #[new(default)]
        pub notes: Vec<Note>,
        #[new(default)]
        pub photos: Vec<TripPhoto>,
    }

    pub struct Stop {
        pub from: Time,
        pub to: Time,
        pub lat: f64,
        pub lon: f64,
    }

    /// At a waypoint of one of the owner's routes.
    pub struct Arrival {
        pub time: Time,
        pub name: String,
        pub lat: f64,
        pub lon: f64,
    }

    /// With a friend's boat.
    pub struct Meeting {
        pub boat: TripBoat,
        pub owner: String,
        /// When the two were closest, and how close.
        pub time: Time,
        pub distance_m: f64,
        /// That boat's, while it was in sight.
        pub track: Vec<Vec<Position>>,
    }

    pub struct Note {
        pub id: NoteId,
        pub time: Time,
        pub text: String,
    }

    pub struct TripPhoto {
        #[serde(flatten)]
        pub photo: Photo,
        pub caption: String,
        /// Null if neither the file nor its sender said.
        pub taken: Option<Time>,
        /// Where the boat was then, if that is on the track.
        #[new(default)]
        pub lat: Option<f64>,
        #[new(default)]
        pub lon: Option<f64>,
    }

    #[derive(Default)]
    #[serde(deny_unknown_fields)]
    pub struct NewTrip {
        #[serde(default)]
        #[new(default)]
        pub name: String,
        /// By default, now.
        #[new(default)]
        pub from: Option<Time>,
        /// By default, it goes on until it is ended.
        #[new(default)]
        pub to: Option<Time>,
    }

    /// What is left out stays as it is.
    #[derive(Default)]
    #[serde(deny_unknown_fields)]
    pub struct TripChanges {
        #[new(default)]
        pub name: Option<String>,
        #[new(default)]
        pub shared_with_friends: Option<bool>,
    }

    #[cfg_attr(feature = "openapi", schema(as = Merger))]
    pub struct TripMerge {
        /// Another trip of the same boat. Any that lie between the two join them.
        pub with: TripId,
    }

    pub struct ImportedTrip {
        pub trip: Trip,
        #[serde(flatten)]
        pub upload: Uploaded,
    }

    /// It is shown only this once.
    pub struct TripLink {
        pub key: Secret,
        pub url: Secret,
    }

    pub struct NewNote {
        #[new(into)]
        pub text: String,
        /// By default now, or the trip's end if that has passed.
        #[new(default)]
        pub time: Option<Time>,
    }

    #[derive(Default)]
    #[cfg_attr(feature = "openapi", derive(utoipa::IntoParams), into_params(parameter_in = Query))]
    pub struct PhotoHints {
        #[new(default)]
        pub caption: Option<String>,
        /// In place of the time in the file.
        #[new(default)]
        pub taken: Option<Time>,
        /// How far the camera's clock was ahead of UTC, if the file does not say. By default, by the longitude.
        #[new(default)]
        pub utc_offset_s: Option<i32>,
    }

    pub struct Caption {
        #[new(into)]
        pub caption: String,
    }
}

impl From<Figures> for TripFigures {
    fn from(it: Figures) -> Self {
        let hundredths = |value: f64| (100.0 * value).round() / 100.0;
        let (top_kn, top_time) =
            it.top_speed.map(|(speed, time)| (hundredths(speed.knots()), time)).unzip();
        Self::new(
            it.distance_m.round(),
            it.under_way_s.round(),
            hundredths(it.mean_speed().knots()),
            top_kn,
            top_time,
        )
    }
}
