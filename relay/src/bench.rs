//! Relays on scratch stores, for `abeam bench`. This is not part of the crate's stable interface.

use abeam_nav::LatLon;
use abeam_protocol::api::{BuoyContent, BuoyKind, Credentials, Role};
use abeam_protocol::{BuoyId, UserId};

use crate::buoys::Buoy;
use crate::{Config, Relay, StoreLocation, attempts, secrets};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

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

    pub async fn destroy(self) -> Result<()> {
        let store = self.0.app.store.clone();
        self.0.shut_down().await;
        Ok(store.destroy().await?)
    }
}
