//! Every limit that a client can meet, with its reason. `docs/host/limits.md` mirrors this file.

use std::ops::RangeInclusive;
use std::time::Duration;

/// Fits in a label and in a URL.
pub const USERNAME_CHARS: RangeInclusive<usize> = 1..=32;
/// The floor is NIST's. The ceiling leaves room for any passphrase.
pub const PASSWORD_CHARS: RangeInclusive<usize> = 8..=256;
/// Fits on a transom, and in a label.
pub const BOAT_NAME_CHARS: RangeInclusive<usize> = 1..=60;
/// A sailing school can keep its whole fleet under one account.
pub const BOATS_PER_USER: usize = 1000;
/// Friends and open requests together. Each friend adds work to every change of view.
pub const FRIENDS_PER_USER: usize = 1000;

/// Far more than any JSON body or tracker report needs.
pub const BODY_BYTES: usize = 64 << 10;
/// OwnTracks sends photos and whole lists of places to the same address, and a refusal would jam it.
pub const OWNTRACKS_BYTES: usize = 1 << 20;
/// A body is given this long, and a second more for each of the bytes below: a poor mobile link.
pub const BODY_TIME: Duration = Duration::from_secs(10);
pub const LEAST_BYTES_A_SECOND: usize = 16 << 10;
/// Once its body is in, a request that takes longer is waiting on a store that has hung.
pub const REQUEST_TIME: Duration = Duration::from_secs(15);
/// About a megabyte of JSON.
pub const TRACK_PAGE_FIXES: usize = 10_000;

/// Phones' clocks drift by seconds. A fix further ahead would hold back every true one after it.
pub const CLOCK_LEAD: Duration = Duration::from_secs(60);
/// Six hours at 1 Hz take 22 round trips.
pub const BATCH_FIXES: usize = 1000;
/// Holds a full batch, at up to 111 bytes a fix, with room for later fields.
pub const CLIENT_MESSAGE_BYTES: usize = 256 << 10;
/// Messages nest five deep. The rest is room for later ones.
pub const MESSAGE_NESTING: usize = 16;
/// Half way round the Earth: a circle that holds everything.
pub const WATCH_RADIUS_M: RangeInclusive<f64> = 1.0..=20_100_000.0;
/// Long enough for a satellite link.
pub const HELLO_TIME: Duration = Duration::from_secs(10);
/// More devices than anyone has. A login past it ends the oldest session.
pub const SESSIONS_PER_USER: usize = 100;

/// The name of a route, a waypoint, an alert, a zone, a link or an invitation. It fits in a list.
pub const NAME_CHARS: RangeInclusive<usize> = 0..=80;
/// A long paragraph: a buoy's text, or a reason.
pub const TEXT_CHARS: usize = 2000;
/// Of a buoy's text, what the stream carries: enough for a label.
pub const STREAMED_TEXT_CHARS: usize = 200;
/// The default and the most on a page of a list: under a megabyte of buoys.
pub const PAGE_ITEMS: usize = 500;
/// More than a chart plotter takes.
pub const EXPORTED_BUOYS: usize = 10_000;
/// The stream holds the newest of a cell's buoys. More could not be told apart on a chart.
pub const BUOYS_PER_CELL: usize = 500;

/// Holds a 50-megapixel phone's JPEG.
pub const PHOTO_BYTES: usize = 20 << 20;
/// Holds the same photo, and decodes in 256 MiB.
pub const PHOTO_PIXELS: u64 = 64_000_000;
/// A stored photo's longer side fills a screen, and a thumbnail's a card.
pub const PHOTO_SIDE: u32 = 2048;
pub const THUMBNAIL_SIDE: u32 = 320;
/// Enough to show a place from each side.
pub const PHOTOS_PER_BUOY: usize = 6;

/// Each new buoy is checked against every alert.
pub const ALERTS_PER_USER: usize = 50;
/// Up to a sea area.
pub const ALERT_RADIUS_M: RangeInclusive<f64> = 10.0..=500_000.0;
/// A season.
pub const NOTICE_LIFETIME: Duration = Duration::from_secs(180 * DAY_S);

/// As many as chart plotters take.
pub const WAYPOINTS: RangeInclusive<usize> = 2..=1000;
/// Holds that many waypoints with long names, as JSON or as the wordiest GPX.
pub const ROUTE_BYTES: usize = 2 << 20;
/// A lifetime of passages. It also bounds what one file can import.
pub const ROUTES_PER_USER: usize = 1000;

/// Each fix is checked against all of its owner's zones.
pub const ZONES_PER_USER: usize = 20;
/// From a berth to a cruising ground.
pub const ZONE_RADIUS_M: RangeInclusive<f64> = 10.0..=100_000.0;
/// As many as there can be friends.
pub const BLOCKS_PER_USER: usize = FRIENDS_PER_USER;
/// One for each guest of a season.
pub const LINKS_PER_USER: usize = 200;
/// How long a share link or an invitation can last. Nothing that is forgotten stays open for ever.
pub const GRANT_S: RangeInclusive<u64> = 1..=366 * DAY_S;

/// A week at 1 Hz as CSV, or more when it is compressed. It may unpack to four times this.
pub const TRACK_FILE_BYTES: usize = 32 << 20;
pub const TRACK_FILE_POINTS: usize = 700_000;
/// More than a masthead aerial hears in the Dover Strait.
pub const VESSELS_PER_USER: usize = 2000;

/// Boats that the relay sails for one user at once: a fleet to practise against.
pub const SIMULATIONS_PER_USER: usize = 20;
/// An `Idempotency-Key` holds a UUID with room to spare, and outlasts any retry.
pub const IDEMPOTENCY_KEY_CHARS: RangeInclusive<usize> = 1..=200;
pub const IDEMPOTENCY_TIME: Duration = Duration::from_secs(DAY_S);

const DAY_S: u64 = 86_400;
/// A nation's three letters, a space and five or six digits.
pub const SAIL_NUMBER_CHARS: RangeInclusive<usize> = 1..=10;
/// A decade of a busy club's series.
pub const REGATTAS_PER_USER: usize = 200;
/// Two evenings a week for a year.
pub const RACES_PER_REGATTA: usize = 120;
/// More than any one start has. Each adds to every moment that a spectator is sent.
pub const ENTRIES_PER_REGATTA: usize = 300;
/// With the laps written out. Each fix is tried against all of them.
pub const COURSE_ELEMENTS: usize = 100;
/// They are all in the race's log, which is stored and sent with it.
pub const ORDERS_PER_RACE: usize = 1000;
/// The reason for a correction is a line on the notice board.
pub const CORRECTION_CHARS: RangeInclusive<usize> = 1..=300;
/// Ocean races keep positions back for up to a day.
pub const RACE_DELAY_S: RangeInclusive<u32> = 0..=DAY_S as u32;
/// From a sprint to twice round the world.
pub const TIME_LIMIT_S: RangeInclusive<u32> = 60..=366 * DAY_S as u32;
/// Boats are shown from this long before the start: the sequence, and as long again.
pub const RACE_PRELUDE: Duration = Duration::from_mins(10);
/// A race uses no more of a boat's fixes than this, evenly over its time limit: 13 MB of memory.
pub const RACE_FIXES_PER_BOAT: i64 = 200_000;
/// The steps in one window of a replay. With a hundred boats that is a third of a megabyte.
pub const WINDOW_STEPS: u32 = 100;
/// The longest puts the longest race in one window.
pub const WINDOW_STEP_S: RangeInclusive<u32> = 1..=1 << 19;

/// A day's best pictures. A film has room for only a few.
pub const PHOTOS_PER_TRIP: usize = 60;

/// Several a day for an ocean crossing.
pub const NOTES_PER_TRIP: usize = 200;

/// It fits under a photo in a film.
pub const CAPTION_CHARS: RangeInclusive<usize> = 0..=120;

/// About as many fixes as a trip is sent with: one a second for an evening's race, in half a megabyte.
pub const TRIP_FIXES: usize = 6000;

/// A trip a day for decades. Each is read whenever the logbook is brought up to date.
pub const TRIPS_PER_USER: usize = 10_000;
