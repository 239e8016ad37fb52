use abeam_nav::{LatLon, Time};
use abeam_protocol::api::Conditions;

use super::{Api, Result};

impl Api {
    pub async fn conditions(&self, place: LatLon, time: Time) -> Result<Conditions> {
        let (lat, lon) = (place.lat(), place.lon());
        self.get(&format!("/api/v1/conditions?lat={lat}&lon={lon}&time={time}")).await
    }
}
