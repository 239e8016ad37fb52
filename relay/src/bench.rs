//! Relays on scratch stores, for `abeam bench`. This is not part of the crate's stable interface.

use abeam_nav::{Fix, LatLon, Time};
use abeam_protocol::api::{BoatKey, BuoyContent, BuoyKind, Credentials, NewBoat, Role, Visibility};
use abeam_protocol::{BoatId, BuoyId, Secret, UserId};
use futures_util::{StreamExt, TryStreamExt, stream};

use crate::config::Config;
use crate::domains::accounts::{Session, User};
use crate::domains::buoys::Buoy;
use crate::foundations::idempotency::IdempotentRequest;
use crate::foundations::ids::new_id;
use crate::foundations::records::Batch;
use crate::foundations::store::{Kind, Store, StoreLocation};
use crate::foundations::{clock, secrets};
use crate::server::Relay;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

pub fn use_scratch(config: &mut Config, name: Option<String>) {
    config.scratch = name;
}

/// A user who is logged in, and their one boat.
#[derive(Debug, Clone)]
pub struct Skipper {
    pub token: Secret,
    pub boat: BoatKey,
    pub is_public: bool,
}

/// A relay on a database of its own, beside whatever is in the store that it is given.
#[derive(Debug)]
pub struct Scratch(pub Relay);

impl Scratch {
    pub async fn start(store: StoreLocation) -> Result<Self> {
        let mut config = Config::new(([127, 0, 0, 1], 0).into(), store);
        config.scratch = Some(format!("abeam_bench_{:x}", new_id()));
        Ok(Self(Relay::start(config).await?))
    }

    /// Stores buoys in bulk, as the API would one by one.
    pub async fn add_buoys(&self, places: &[LatLon]) -> Result<()> {
        let app = &self.0.app;
        let author = match app.accounts.named("bench") {
            Ok(author) => author,
            Err(_) => {
                app.accounts
                    .add_user(
                        Batch::new(),
                        UserId(1),
                        Credentials::new("bench", secrets::generate()?),
                        Role::User,
                    )
                    .await?
            }
        };
        let buoy = |place: &LatLon| {
            let content = BuoyContent::new(
                place.lat(),
                place.lon(),
                BuoyKind::Anchorage,
                "Good holding in sand",
            );
            let mut buoy = Buoy::new(BuoyId(new_id()), &author, content);
            buoy.revision = 1;
            buoy
        };
        Ok(app.records.seed(&places.iter().map(buoy).collect::<Vec<_>>()).await?)
    }

    /// Each skipper is a friend of the one before and the one after. Nobody has a password.
    pub async fn add_skippers(
        &self,
        count: usize,
        is_public: impl Fn(usize) -> bool,
    ) -> Result<Vec<Skipper>> {
        let app = &self.0.app;
        let user = |index| {
            User::new(UserId(new_id()), format!("skipper{index}"), String::new(), Role::User)
        };
        let users: Vec<_> = (0..count).map(user).collect();
        app.records.seed(&users).await?;
        self.0.memory.load_kind(Kind::Users).await?;

        let enrol = async |index: usize| -> Result<Skipper> {
            let id = users[index].id;
            let token = secrets::generate()?;
            let session = Session::new(id, &token, app.config.session_lifetime);
            app.records.insert(&app.accounts.lock(id).await?, &session).await?;
            let neighbours = &users[index.saturating_sub(1)..count.min(index + 2)];
            for friend in neighbours.iter().filter(|neighbour| neighbour.id != id) {
                app.friends.ask(id, friend.id).await?;
            }
            let mut boat = NewBoat::new(format!("Boat {index}"));
            boat.visibility =
                Some(if is_public(index) { Visibility::Public } else { Visibility::Friends });
            let boat =
                app.fleet.create(id, IdempotentRequest::unique()?, boat, clock::now()).await?;
            Ok(Skipper { token, boat, is_public: is_public(index) })
        };
        stream::iter(0..count).map(enrol).buffered(64).try_collect().await
    }

    /// Stores fixes as one commit does.
    pub async fn add_fixes(&self, fixes: Vec<(BoatId, Fix)>) -> Result<()> {
        Ok(self.0.app.records.seed_fixes(fixes).await?)
    }

    /// Folds every fix, and returns how much room they then take.
    pub async fn bytes_of_fixes(&self) -> Result<u64> {
        self.0.app.journal.fold(Time::MAX).await?;
        Ok(self.0.app.records.bytes_of_fixes().await?)
    }

    /// Leaves its database for another process. Returns the database's name.
    pub async fn hand_over(self) -> String {
        let name = self.0.app.config.scratch.clone().unwrap_or_default();
        self.0.shut_down().await;
        name
    }

    pub async fn destroy_named(store: &StoreLocation, name: &str) -> Result<()> {
        Ok(Store::open(store, Some(name)).await?.destroy().await?)
    }

    pub async fn destroy(self) -> Result<()> {
        let store = Store::clone(&self.0.app.records);
        self.0.shut_down().await;
        Ok(store.destroy().await?)
    }
}

/// Reads bytes as each kind of phone's report, for the fuzzer.
pub fn read_as_phones(bytes: &[u8]) {
    use crate::transport::trackers::{osmand, owntracks};
    let text = String::from_utf8_lossy(bytes);
    let now = clock::now();
    for report in [osmand::OsmAndParams::parse(&text, b""), osmand::OsmAndParams::parse("", bytes)]
        .into_iter()
        .flatten()
    {
        let _ = (report.key(), report.sent_by(&text).fix(now));
    }
    let _ = (owntracks::key(Some(&text)), owntracks::fix(bytes, now));
}
