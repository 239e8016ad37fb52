//! Relays on scratch stores, for `abeam bench`. This is not part of the crate's stable interface.

use abeam_nav::{Fix, LatLon, Time};
use abeam_protocol::api::{BoatKey, BuoyContent, BuoyKind, Credentials, NewBoat, Role, Visibility};
use abeam_protocol::{BoatId, BuoyId, Secret, UserId};
use futures_util::{StreamExt, TryStreamExt, stream};

use crate::accounts::{Session, User};
use crate::attempts::Attempt;
use crate::buoys::Buoy;
use crate::store::Store;
use crate::{Config, Relay, StoreLocation, attempts, clock, secrets};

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
        config.scratch = Some(format!("abeam_bench_{:x}", attempts::fresh_id()));
        Ok(Self(Relay::start(config).await?))
    }

    /// Stores buoys in bulk, as the API would one by one.
    pub async fn add_buoys(&self, places: &[LatLon]) -> Result<()> {
        let app = &self.0.app;
        let author = match app.users.named("bench") {
            Ok(author) => author,
            Err(_) => {
                app.add_user(UserId(1), Credentials::new("bench", secrets::mint()?), Role::User)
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
            Buoy::new(BuoyId(attempts::fresh_id()), &author, content)
        };
        Ok(app.store.insert_new(&places.iter().map(buoy).collect::<Vec<_>>()).await?)
    }

    /// Each is a friend of the one before and the one after. Nobody has a password.
    pub async fn add_skippers(
        &self,
        count: usize,
        is_public: impl Fn(usize) -> bool,
    ) -> Result<Vec<Skipper>> {
        let app = &self.0.app;
        let user = |index| {
            let (password_hash, zones, banned, ousted) = Default::default();
            let (id, username) = (UserId(attempts::fresh_id()), format!("skipper{index}"));
            User {
                id,
                username,
                password_hash,
                role: Role::User,
                created: clock::now(),
                zones,
                banned,
                ousted,
            }
        };
        let users: Vec<_> = (0..count).map(user).collect();
        app.store.insert_new(&users).await?;
        app.load_users().await?;

        let enrol = async |index: usize| -> Result<Skipper> {
            let (id, token, mut boat) =
                (users[index].id, secrets::mint()?, NewBoat::new(format!("Boat {index}")));
            boat.visibility =
                Some(if is_public(index) { Visibility::Public } else { Visibility::Friends });
            app.store.put(&Session::new(id, &token, app.config.session_lifetime)).await?;
            for friend in
                users[index.saturating_sub(1)..count.min(index + 2)].iter().filter(|it| it.id != id)
            {
                app.ask_friendship(id, friend.id).await?;
            }
            Ok(Skipper {
                token,
                boat: app.create_boat(id, Attempt::first()?, boat).await?,
                is_public: is_public(index),
            })
        };
        stream::iter(0..count).map(enrol).buffered(64).try_collect().await
    }

    /// Stores fixes as one commit does.
    pub async fn add_fixes(&self, fixes: Vec<(BoatId, Fix)>) -> Result<()> {
        Ok(self.0.app.store.append_fixes(fixes).await?)
    }

    /// Once all are folded.
    pub async fn bytes_of_fixes(&self) -> Result<u64> {
        self.0.app.store.fold_fixes(Time::MAX).await?;
        Ok(self.0.app.store.bytes_of_fixes().await?)
    }

    /// Leaves its database for another process. Gives the name of that.
    pub async fn hand_over(self) -> String {
        let name = self.0.app.config.scratch.clone().unwrap_or_default();
        self.0.shut_down().await;
        name
    }

    pub async fn destroy_named(store: &StoreLocation, name: &str) -> Result<()> {
        Ok(Store::open(store, Some(name)).await?.destroy().await?)
    }

    pub async fn destroy(self) -> Result<()> {
        let store = self.0.app.store.clone();
        self.0.shut_down().await;
        Ok(store.destroy().await?)
    }
}

/// Reads bytes as each kind of phone's report, for the fuzzer.
pub fn read_as_phones(bytes: &[u8]) {
    use crate::ingest::{osmand, owntracks};
    let (text, now) = (String::from_utf8_lossy(bytes), crate::clock::now());
    for report in
        [osmand::Report::parse(&text, b""), osmand::Report::parse("", bytes)].into_iter().flatten()
    {
        let _ = (report.key(), report.sent_by(&text).fix(now));
    }
    let _ = (owntracks::key(Some(&text)), owntracks::fix(bytes, now));
}
