use abeam_nav::Time;
use abeam_nav::trip::Figures;

use super::{Buoy, Conditions, Look, Photo, Position, Uploaded};
use crate::{BoatId, NoteId, Secret, TripId};

bodies! {
    /// A span of a boat's time from setting out to coming in, as the logbook lists it.
    pub struct Trip {
        /// The trip's id.
        pub id: TripId,
        /// The trip's name, which is empty until its owner gives it one.
        pub name: String,
        /// The owner's username.
        pub owner: String,
        /// The boat that made the trip.
        pub boat: TripBoat,
        /// When the trip began.
        pub from: Time,
        /// When the trip ended, or while it is under way, how far it has got.
        pub to: Time,
        /// Whether the trip has not yet ended.
        #[new(default)]
        pub under_way: bool,
        /// Whether the owner's friends may see the trip.
        #[new(default)]
        pub shared_with_friends: bool,
        /// Whether a share link to the trip works. Only its owner is told.
        #[new(default)]
        pub has_link: bool,
        /// The trip's totals. They are null in another user's list if the owner has privacy zones,
        /// which a total would help to place.
        #[new(default)]
        pub figures: Option<TripFigures>,
    }

    /// A boat, as a trip names it.
    pub struct TripBoat {
        /// The boat's id.
        pub id: BoatId,
        /// The boat's name.
        pub name: String,
        /// How the boat is drawn.
        pub look: Look,
        /// Whether the boat's positions are made up.
        pub simulated: bool,
    }

    /// What a trip adds up to.
    #[derive(Default)]
    pub struct TripFigures {
        /// How many metres the boat sailed.
        pub distance_m: f64,
        /// How many seconds the boat was under way, which leaves out its stops.
        pub under_way_s: f64,
        /// The mean speed while under way, in knots.
        pub mean_speed_kn: f64,
        /// The best speed in knots over ten seconds, or from one fix to the next if that is longer.
        pub top_speed_kn: Option<f64>,
        /// When the top speed was reached.
        pub top_speed_time: Option<Time>,
    }

    /// One page of a logbook.
    pub struct TripPage {
        /// The trips, the latest first.
        pub trips: Vec<Trip>,
        /// The path of the next page, or null after the last.
        pub next: Option<String>,
    }

    /// A trip with all that it holds, as far as the caller may know it. Each list is in time order.
    #[cfg_attr(feature = "openapi", schema(as = Story))]
    pub struct TripDetails {
        /// The trip itself.
        #[serde(flatten)]
        pub trip: Trip,
        /// Runs of fixes, thinned evenly. A privacy zone parts one run from the next.
        #[new(default)]
        pub track: Vec<Vec<Position>>,
        /// Where the boat lay still on the way.
        #[new(default)]
        pub stops: Vec<Stop>,
        /// The waypoints that the boat reached.
        #[new(default)]
        pub arrivals: Vec<Arrival>,
        /// The conditions along the way.
        #[new(default)]
        pub weather: Vec<Conditions>,
        /// The friends' boats that came near.
        #[new(default)]
        pub meetings: Vec<Meeting>,
        /// The buoys that the owner dropped on the trip, by when they were seen.
        #[new(default)]
        pub buoys: Vec<Buoy>,
        /// What the owner wrote.
        #[new(default)]
        pub notes: Vec<Note>,
        /// The owner's photos.
        #[new(default)]
        pub photos: Vec<TripPhoto>,
    }

    /// A time for which a boat lay still during a trip.
    pub struct Stop {
        /// When the boat stopped.
        pub from: Time,
        /// When the boat got under way again.
        pub to: Time,
        /// The latitude in degrees, positive to the north.
        pub lat: f64,
        /// The longitude in degrees, positive to the east.
        pub lon: f64,
    }

    /// A boat's arrival at a waypoint of one of its owner's routes.
    pub struct Arrival {
        /// When the boat arrived.
        pub time: Time,
        /// The waypoint's name.
        pub name: String,
        /// The latitude in degrees, positive to the north.
        pub lat: f64,
        /// The longitude in degrees, positive to the east.
        pub lon: f64,
    }

    /// A meeting with a friend's boat during a trip.
    pub struct Meeting {
        /// The friend's boat.
        pub boat: TripBoat,
        /// The friend's username.
        pub owner: String,
        /// When the two boats were closest.
        pub time: Time,
        /// How close they came, in metres.
        pub distance_m: f64,
        /// The other boat's track while it was in sight, as runs of fixes.
        pub track: Vec<Vec<Position>>,
    }

    /// Something that a trip's owner wrote.
    pub struct Note {
        /// The note's id.
        pub id: NoteId,
        /// The moment of the trip that the note is about.
        pub time: Time,
        /// The owner's words.
        pub text: String,
    }

    /// A photo that is part of a trip.
    pub struct TripPhoto {
        /// The stored picture.
        #[serde(flatten)]
        pub photo: Photo,
        /// The words under the photo, which may be empty.
        pub caption: String,
        /// When the photo was taken. It is null if neither the file nor its sender said.
        pub taken: Option<Time>,
        /// The boat's latitude at that time, if the time is on the track.
        #[new(default)]
        pub lat: Option<f64>,
        /// The boat's longitude at that time, if the time is on the track.
        #[new(default)]
        pub lon: Option<f64>,
    }

    /// The body that starts a trip by hand, or makes one of a span of time.
    #[derive(Default)]
    #[serde(deny_unknown_fields)]
    pub struct NewTrip {
        /// The trip's name, which may be empty.
        #[serde(default)]
        #[new(default)]
        pub name: String,
        /// When the trip begins. By default it begins now.
        #[new(default)]
        pub from: Option<Time>,
        /// When the trip ends. By default it goes on until it is ended.
        #[new(default)]
        pub to: Option<Time>,
    }

    /// The body that changes a trip. A field that is left out stays as it is.
    #[derive(Default)]
    #[serde(deny_unknown_fields)]
    pub struct TripChanges {
        /// The trip's new name.
        #[new(default)]
        pub name: Option<String>,
        /// Whether the owner's friends may see the trip.
        #[new(default)]
        pub shared_with_friends: Option<bool>,
    }

    /// The body that joins two trips into one.
    #[cfg_attr(feature = "openapi", schema(as = Merger))]
    pub struct TripMerge {
        /// Another trip of the same boat. Any that lie between the two join them.
        pub with: TripId,
    }

    /// What the relay made of a file that was uploaded as a trip.
    pub struct ImportedTrip {
        /// The trip that holds the file's track.
        pub trip: Trip,
        /// How many fixes were taken, and what was left out.
        #[serde(flatten)]
        pub upload: Uploaded,
    }

    /// A trip's new share link, which is shown only this once.
    pub struct TripLink {
        /// The secret key in the link.
        pub key: Secret,
        /// The whole link, to give to someone.
        pub url: Secret,
    }

    /// The body that adds a note to a trip.
    pub struct NewNote {
        /// The note's words.
        #[new(into)]
        pub text: String,
        /// The moment that the note is about. By default it is now, or the trip's end if that has
        /// passed.
        #[new(default)]
        pub time: Option<Time>,
    }

    /// Query parameters that go with a photo for a trip.
    #[derive(Default)]
    #[cfg_attr(feature = "openapi", derive(utoipa::IntoParams), into_params(parameter_in = Query))]
    pub struct PhotoHints {
        /// The words to put under the photo.
        #[new(default)]
        pub caption: Option<String>,
        /// When the photo was taken, in place of the time in the file.
        #[new(default)]
        pub taken: Option<Time>,
        /// How many seconds the camera's clock was ahead of UTC, if the file does not say. By
        /// default it goes by the longitude.
        #[new(default)]
        pub utc_offset_s: Option<i32>,
    }

    /// The body that changes the caption of a trip's photo.
    pub struct Caption {
        /// The new words, which may be empty.
        #[new(into)]
        pub caption: String,
    }
}

impl From<Figures> for TripFigures {
    fn from(figures: Figures) -> Self {
        let hundredths = |value: f64| (100.0 * value).round() / 100.0;
        let (top_kn, top_time) =
            figures.top_speed.map(|(speed, time)| (hundredths(speed.knots()), time)).unzip();
        Self::new(
            figures.distance_m.round(),
            figures.under_way_s.round(),
            hundredths(figures.mean_speed().knots()),
            top_kn,
            top_time,
        )
    }
}
