use abeam_nav::{Bounds, LatLon};
use abeam_protocol::api::{
    Buoy, BuoyContent, BuoyKind, BuoyPage, Confirmation, Photo, Reason, Verdict,
};
use abeam_protocol::{BuoyId, PhotoId};
use reqwest::Method;

use super::{Api, Result, TRANSFER_TIMEOUT, create, done, escaped, json};

/// Which buoys to find. By default it finds all.
#[derive(Debug, Clone, Default)]
pub struct BuoyQuery(Vec<String>);

impl BuoyQuery {
    /// Finds the buoys in a box.
    pub fn within(bounds: Bounds) -> Self {
        Self(vec![format!("bbox={bounds}")])
    }

    /// Finds the buoys in a circle.
    pub fn around(centre: LatLon, radius_m: f64) -> Self {
        Self(vec![format!("lat={}&lon={}&radius_m={radius_m}", centre.lat(), centre.lon())])
    }

    /// Narrows the search to these kinds.
    pub fn of_kinds(self, kinds: &[BuoyKind]) -> Self {
        self.and("kind", &kinds.iter().map(|kind| kind.as_str()).collect::<Vec<_>>().join(","))
    }

    /// Narrows the search to the buoys that this user dropped.
    pub fn by(self, author: &str) -> Self {
        self.and("author", author)
    }

    /// Sets how many buoys a page holds.
    pub fn in_pages_of(self, limit: usize) -> Self {
        self.and("limit", &limit.to_string())
    }

    fn and(mut self, name: &str, value: &str) -> Self {
        self.0.push(format!("{name}={}", escaped(value)));
        self
    }

    fn path(&self, extension: &str) -> String {
        format!("/api/v1/buoys{extension}?{}", self.0.join("&"))
    }
}

impl Api {
    /// Drops a buoy.
    pub async fn create_buoy(&self, content: &BuoyContent) -> Result<Buoy> {
        create(self.request(Method::POST, "/api/v1/buoys").json(content)).await
    }

    /// Fetches a buoy.
    pub async fn buoy(&self, id: BuoyId) -> Result<Buoy> {
        self.get(&format!("/api/v1/buoys/{id}")).await
    }

    /// Fetches the first page of a search for buoys. [`Api::next_page`] fetches the others.
    pub async fn buoys(&self, query: &BuoyQuery) -> Result<BuoyPage> {
        self.get(&query.path("")).await
    }

    /// Downloads the buoys that a search finds, as GeoJSON.
    pub async fn buoys_as_geojson(&self, query: &BuoyQuery) -> Result<Vec<u8>> {
        self.download(&query.path(".geojson")).await
    }

    /// Downloads the buoys that a search finds, as GPX waypoints.
    pub async fn buoys_as_gpx(&self, query: &BuoyQuery) -> Result<Vec<u8>> {
        self.download(&query.path(".gpx")).await
    }

    /// Changes what one of the user's own buoys says.
    pub async fn change_buoy(&self, id: BuoyId, content: &BuoyContent) -> Result<Buoy> {
        json(self.request(Method::PATCH, &format!("/api/v1/buoys/{id}")).json(content)).await
    }

    /// Deletes one of the user's own buoys, with its photos.
    pub async fn delete_buoy(&self, id: BuoyId) -> Result<()> {
        self.delete(&format!("/api/v1/buoys/{id}")).await
    }

    /// Says whether what a buoy reports is still there.
    pub async fn confirm_buoy(&self, id: BuoyId, verdict: Verdict) -> Result<Buoy> {
        let path = format!("/api/v1/buoys/{id}/confirmation");
        json(self.request(Method::PUT, &path).json(&Confirmation::new(verdict))).await
    }

    /// Complains of a buoy to the moderators.
    pub async fn report_buoy(&self, id: BuoyId, reason: &str) -> Result<()> {
        done(
            self.request(Method::PUT, &format!("/api/v1/buoys/{id}/report"))
                .json(&Reason::new(reason)),
        )
        .await
    }

    /// Adds a JPEG, PNG or WebP photo to a buoy. [`Api::download`] fetches a photo by its path.
    pub async fn add_photo(&self, id: BuoyId, file: Vec<u8>) -> Result<Photo> {
        let request = self.request(Method::POST, &format!("/api/v1/buoys/{id}/photos"));
        create(request.body(file).timeout(TRANSFER_TIMEOUT)).await
    }

    /// Removes a photo from a buoy.
    pub async fn delete_photo(&self, id: BuoyId, photo: PhotoId) -> Result<()> {
        self.delete(&format!("/api/v1/buoys/{id}/photos/{photo}")).await
    }
}
