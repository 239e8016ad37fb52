use abeam_nav::coast::TileId;
use abeam_nav::{LatLon, Time};
use abeam_protocol::api::{Conditions, Site};

use super::{Api, Result};

impl Api {
    /// Fetches what a viewer needs to know of the relay, such as its tile servers.
    pub async fn site(&self) -> Result<Site> {
        self.get("/api/v1/site").await
    }

    /// Downloads one tile of the shoreline, in the form that [`TileId::land`] reads.
    pub async fn coast(&self, TileId { degrees, column, row }: TileId) -> Result<Vec<u8>> {
        self.download(&format!("/api/v1/coast/{degrees}/{column}/{row}")).await
    }

    /// Fetches the sky, the weather and the sea at a place and a time.
    pub async fn conditions(&self, place: LatLon, time: Time) -> Result<Conditions> {
        let (lat, lon) = (place.lat(), place.lon());
        self.get(&format!("/api/v1/conditions?lat={lat}&lon={lon}&time={time}")).await
    }
}
