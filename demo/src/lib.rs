//! The made-up club that `abeam demo` puts on a relay: a few friends' boats, a buoy and a regatta.
//!
//! It uses only the relay's API and its stream, as any client would.

mod fleet;
mod regatta;

use abeam_client::{Api, ApiError, Clock, Refusal};
use abeam_nav::PositionError;
use abeam_protocol::api::{BuoyContent, BuoyKind, Credentials};
use abeam_protocol::{RaceId, Secret};

pub use self::regatta::course_of;
use self::regatta::{DemoRegatta, SimulatedRace};

/// Where the friends' boats set out from, as `LAT,LON`.
pub const START: &str = "41.375,2.225";
/// The name of the user whose boat the demo follows.
pub const SKIPPER: &str = "demo";

/// Why the demo could not be set up, or has stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DemoError {
    #[error(transparent)]
    Api(#[from] ApiError),
    #[error(transparent)]
    Feed(#[from] Refusal),
    #[error(transparent)]
    Position(#[from] PositionError),
    #[error(transparent)]
    Random(#[from] getrandom::Error),
    #[error("the organiser got no join code")]
    NoJoinCode,
}

type Result<T> = std::result::Result<T, DemoError>;

/// A club that has been set up on a relay. The relay sails the friends' boats by itself, and the
/// regatta's fleet sails while [`Demo::race`] is awaited.
#[derive(Debug)]
pub struct Demo {
    /// A client that is logged in as [`SKIPPER`].
    pub skipper: Api,
    /// That user's password, which is new each time.
    pub password: Secret,
    regatta: DemoRegatta,
    /// A race that is in the past, and the first live one.
    races: [SimulatedRace; 2],
}

impl Demo {
    /// Fills a relay that has no users yet.
    pub async fn set_up(api: &Api) -> Result<Self> {
        let (skipper, password) = sign_up(api, SKIPPER).await?;
        let (club, _) = sign_up(api, "club").await?;
        skipper.befriend("club").await?;
        club.befriend(SKIPPER).await?;
        let wind = api.conditions(START.parse()?, Clock::default().now()).await?.to_draw().wind;
        fleet::launch_all(&skipper, &club, wind).await?;

        let note = "A made-up report, to show what a buoy is.";
        club.create_buoy(&BuoyContent::new(41.3757, 2.2225, BuoyKind::Note, note)).await?;
        let (regatta, races) = DemoRegatta::open(club, wind).await?;
        Ok(Self { skipper, password, regatta, races })
    }

    /// The first race that is sailed live.
    pub fn live_race(&self) -> RaceId {
        self.races[1].id
    }

    /// Sails one race after another, and returns only if something fails.
    pub async fn race(self) -> Result<()> {
        self.regatta.sail(self.races).await
    }
}

/// Registers a user with a random password, and returns a client that is logged in, and the password.
pub async fn sign_up(api: &Api, username: &str) -> Result<(Api, Secret)> {
    let credentials = Credentials::new(username, format!("{:016x}", getrandom::u64()?));
    api.register(&credentials).await?;
    Ok((api.with_token(api.log_in(&credentials).await?.token), credentials.password))
}
