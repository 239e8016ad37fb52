//! Every limit that a client can meet, with its reason. `docs/limits.md` mirrors this file.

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
/// A request that takes longer is waiting on a store that has hung.
pub const REQUEST_TIME: Duration = Duration::from_secs(15);
/// About a megabyte of JSON.
pub const TRACK_PAGE_FIXES: usize = 10_000;

/// Phones' clocks drift by seconds. A fix further ahead would hold back every true one after it.
pub const CLOCK_LEAD: Duration = Duration::from_secs(60);
/// Six hours at 1 Hz take 22 round trips.
pub const BATCH_FIXES: usize = 1000;
/// Holds a full batch, at up to 55 bytes a fix, with room for later fields.
pub const CLIENT_MESSAGE_BYTES: usize = 128 << 10;
/// Messages nest five deep. The rest is room for later ones.
pub const MESSAGE_NESTING: usize = 16;
/// Half way round the Earth: a circle that holds everything.
pub const WATCH_RADIUS_M: RangeInclusive<f64> = 1.0..=20_100_000.0;
/// Long enough for a satellite link.
pub const HELLO_TIME: Duration = Duration::from_secs(10);
/// More devices than anyone has. A login past it ends the oldest session.
pub const SESSIONS_PER_USER: usize = 100;
