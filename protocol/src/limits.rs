//! Every limit that a client can meet, with its reason. `docs/host/limits.md` mirrors this file.

use std::ops::RangeInclusive;
use std::time::Duration;

/// A username's length, which fits in a label and in a URL.
pub const USERNAME_CHARS: RangeInclusive<usize> = 1..=32;
/// A password's length. The floor is NIST's, and the ceiling leaves room for any passphrase.
pub const PASSWORD_CHARS: RangeInclusive<usize> = 8..=256;
/// The length of a boat's name, which fits on a transom and in a label.
pub const BOAT_NAME_CHARS: RangeInclusive<usize> = 1..=60;
/// A sailing school can keep its whole fleet under one account.
pub const BOATS_PER_USER: usize = 1000;
/// The most friends and open requests together. Each friend adds work to every change of view.
pub const FRIENDS_PER_USER: usize = 1000;

/// The size of a request's body, which is far more than any JSON body or tracker report needs.
pub const BODY_BYTES: usize = 64 << 10;
/// OwnTracks sends photos and whole lists of places to the same address, and a refusal would jam it.
pub const OWNTRACKS_BYTES: usize = 1 << 20;
/// The time that a request's body is given to arrive, besides what [`LEAST_BYTES_A_SECOND`] adds.
pub const BODY_TIME: Duration = Duration::from_secs(10);
/// A body is given one more second for each so many bytes, which is the speed of a poor mobile
/// link.
pub const LEAST_BYTES_A_SECOND: usize = 16 << 10;
/// Once its body is in, a request that takes longer is waiting on a store that has hung.
pub const REQUEST_TIME: Duration = Duration::from_secs(15);
/// The fixes on one page of a track, which make about a megabyte of JSON.
pub const TRACK_PAGE_FIXES: usize = 10_000;

/// How far ahead of the relay's clock a fix may be. Phones' clocks drift by seconds, and a fix
/// further ahead would hold back every true one after it.
pub const CLOCK_LEAD: Duration = Duration::from_secs(60);
/// The most fixes in one batch. Six hours at 1 Hz take 22 round trips.
pub const BATCH_FIXES: usize = 1000;
/// The size of a client's message. It holds a full batch, at up to 111 bytes a fix, with room for
/// later fields.
pub const CLIENT_MESSAGE_BYTES: usize = 256 << 10;
/// Messages nest five deep. The rest is room for later ones.
pub const MESSAGE_NESTING: usize = 16;
/// The radius of a watch. The largest reaches half way round the Earth, and so holds everything.
pub const WATCH_RADIUS_M: RangeInclusive<f64> = 1.0..=20_100_000.0;
/// The time that a new connection has to send its hello, which is enough for a satellite link.
pub const HELLO_TIME: Duration = Duration::from_secs(10);
/// A user's sessions, which are more than anyone has devices. A login past the limit ends the
/// oldest.
pub const SESSIONS_PER_USER: usize = 100;

/// The name of a route, a waypoint, an alert, a zone, a link or an invitation. It fits in a list.
pub const NAME_CHARS: RangeInclusive<usize> = 0..=80;
/// The length of a buoy's text or of a reason, which is a long paragraph.
pub const TEXT_CHARS: usize = 2000;
/// How much of a buoy's text the stream carries, which is enough for a label.
pub const STREAMED_TEXT_CHARS: usize = 200;
/// The default and the most items on a page of a list. So many buoys take under a megabyte.
pub const PAGE_ITEMS: usize = 500;
/// The most buoys in one export, which is more than a chart plotter takes.
pub const EXPORTED_BUOYS: usize = 10_000;
/// The stream holds the newest of a cell's buoys. More could not be told apart on a chart.
pub const BUOYS_PER_CELL: usize = 500;

/// The size of an uploaded photo, which holds a 50-megapixel phone's JPEG.
pub const PHOTO_BYTES: usize = 20 << 20;
/// The pixels of an uploaded photo. They hold a 50-megapixel phone's, and decode in 256 MiB.
pub const PHOTO_PIXELS: u64 = 64_000_000;
/// A stored photo's longer side in pixels, which fills a screen.
pub const PHOTO_SIDE: u32 = 2048;
/// A thumbnail's longer side in pixels, which fills a card.
pub const THUMBNAIL_SIDE: u32 = 320;
/// A buoy's photos, which are enough to show a place from each side.
pub const PHOTOS_PER_BUOY: usize = 6;

/// Each new buoy is checked against every alert.
pub const ALERTS_PER_USER: usize = 50;
/// The radius of an alert. The largest covers a sea area.
pub const ALERT_RADIUS_M: RangeInclusive<f64> = 10.0..=500_000.0;
/// How long a notice is kept, which is a season.
pub const NOTICE_LIFETIME: Duration = Duration::from_secs(180 * DAY_S);

/// The waypoints of a route. The most is as many as chart plotters take.
pub const WAYPOINTS: RangeInclusive<usize> = 2..=1000;
/// The size of a route's body or file. It holds the most waypoints with long names, as JSON or as
/// the wordiest GPX.
pub const ROUTE_BYTES: usize = 2 << 20;
/// A user's routes, which are a lifetime of passages. The limit also bounds what one file can
/// import.
pub const ROUTES_PER_USER: usize = 1000;

/// Each fix is checked against all of its owner's zones.
pub const ZONES_PER_USER: usize = 20;
/// The radius of a privacy zone, from a berth to a cruising ground.
pub const ZONE_RADIUS_M: RangeInclusive<f64> = 10.0..=100_000.0;
/// A user can block as many others as they can have friends.
pub const BLOCKS_PER_USER: usize = FRIENDS_PER_USER;
/// A user's share links, which are enough for each guest of a season.
pub const LINKS_PER_USER: usize = 200;
/// How long a share link or an invitation can last. Nothing that is forgotten stays open for ever.
pub const GRANT_S: RangeInclusive<u64> = 1..=366 * DAY_S;

/// The size of an uploaded track file, which holds a week at 1 Hz as CSV, or more when it is
/// compressed. A file may unpack to four times this.
pub const TRACK_FILE_BYTES: usize = 32 << 20;
/// The points in an uploaded track file, which are a little over a week at 1 Hz.
pub const TRACK_FILE_POINTS: usize = 700_000;
/// The AIS vessels that one user is shown, which are more than a masthead aerial hears in the Dover
/// Strait.
pub const VESSELS_PER_USER: usize = 2000;

/// The boats that the relay sails for one user at once, which make a fleet to practise against.
pub const SIMULATIONS_PER_USER: usize = 20;
/// The length of an `Idempotency-Key`, which holds a UUID with room to spare.
pub const IDEMPOTENCY_KEY_CHARS: RangeInclusive<usize> = 1..=200;
/// How long the relay remembers an `Idempotency-Key`, which outlasts any retry.
pub const IDEMPOTENCY_TIME: Duration = Duration::from_secs(DAY_S);

const DAY_S: u64 = 86_400;
/// A sail number has room for a nation's three letters, a space and five or six digits.
pub const SAIL_NUMBER_CHARS: RangeInclusive<usize> = 1..=10;
/// The regattas that one user organises, which are a decade of a busy club's series.
pub const REGATTAS_PER_USER: usize = 200;
/// A regatta's races, which are two evenings a week for a year.
pub const RACES_PER_REGATTA: usize = 120;
/// A regatta's entries, which are more than any one start has. Each adds to every moment that a
/// spectator is sent.
pub const ENTRIES_PER_REGATTA: usize = 300;
/// A course's elements, with the laps written out. Each fix is tried against all of them.
pub const COURSE_ELEMENTS: usize = 100;
/// The organiser's orders in one race. They are all in the race's log, which is stored and sent
/// with it.
pub const ORDERS_PER_RACE: usize = 1000;
/// The reason for a correction is a line on the notice board.
pub const CORRECTION_CHARS: RangeInclusive<usize> = 1..=300;
/// How late spectators can be made to see a race. Ocean races keep positions back for up to a day.
pub const RACE_DELAY_S: RangeInclusive<u32> = 0..=DAY_S as u32;
/// A race's time limit, which runs from a sprint to twice round the world.
pub const TIME_LIMIT_S: RangeInclusive<u32> = 60..=366 * DAY_S as u32;
/// Boats are shown from this long before the start: the sequence, and as long again.
pub const RACE_PRELUDE: Duration = Duration::from_mins(10);
/// A race uses no more of a boat's fixes than this, evenly over its time limit: 13 MB of memory.
pub const RACE_FIXES_PER_BOAT: i64 = 200_000;
/// The steps in one window of a replay. With a hundred boats that is a third of a megabyte.
pub const WINDOW_STEPS: u32 = 100;
/// The seconds between the moments of a replay window. The longest step puts the longest race in
/// one window.
pub const WINDOW_STEP_S: RangeInclusive<u32> = 1..=1 << 19;

/// A trip's photos, which are a day's best pictures. A film has room for only a few.
pub const PHOTOS_PER_TRIP: usize = 60;

/// A trip's notes, which are several a day for an ocean crossing.
pub const NOTES_PER_TRIP: usize = 200;

/// A caption's length, which fits under a photo in a film.
pub const CAPTION_CHARS: RangeInclusive<usize> = 0..=120;

/// A trip is sent with about this many fixes. That is one a second for an evening's race, in half a
/// megabyte.
pub const TRIP_FIXES: usize = 6000;

/// A user's trips, which are one a day for decades. Each is read whenever the logbook is brought up
/// to date.
pub const TRIPS_PER_USER: usize = 10_000;
