use abeam_nav::Bounds;
use abeam_protocol::api::{
    Boat, ImportedRoutes, NewRoute, Route, RouteActivation, RouteChanges, RoutePage,
};
use abeam_protocol::{BoatId, RouteId};
use reqwest::Method;

use super::{Api, Result, create, escaped, json};

impl Api {
    pub async fn create_route(&self, route: &NewRoute) -> Result<Route> {
        create(self.request(Method::POST, "/api/v1/routes").json(route)).await
    }

    pub async fn import_routes(&self, gpx: Vec<u8>) -> Result<ImportedRoutes> {
        create(self.request(Method::POST, "/api/v1/routes/import").body(gpx)).await
    }

    /// The user's own and their friends'.
    pub async fn routes(&self) -> Result<RoutePage> {
        self.get("/api/v1/routes").await
    }

    pub async fn routes_of(&self, owner: &str) -> Result<RoutePage> {
        self.get(&format!("/api/v1/routes?owner={}", escaped(owner))).await
    }

    /// The public routes that start there.
    pub async fn routes_within(&self, bounds: Bounds) -> Result<RoutePage> {
        self.get(&format!("/api/v1/routes?bbox={bounds}")).await
    }

    pub async fn route(&self, id: RouteId) -> Result<Route> {
        self.get(&format!("/api/v1/routes/{id}")).await
    }

    pub async fn route_as_gpx(&self, id: RouteId) -> Result<Vec<u8>> {
        self.download(&format!("/api/v1/routes/{id}/gpx")).await
    }

    pub async fn change_route(&self, id: RouteId, changes: &RouteChanges) -> Result<Route> {
        json(self.request(Method::PATCH, &format!("/api/v1/routes/{id}")).json(changes)).await
    }

    pub async fn delete_route(&self, id: RouteId) -> Result<()> {
        self.delete(&format!("/api/v1/routes/{id}")).await
    }

    pub async fn activate_route(&self, boat: BoatId, activation: &RouteActivation) -> Result<Boat> {
        json(self.request(Method::PUT, &format!("/api/v1/boats/{boat}/route")).json(activation))
            .await
    }

    pub async fn deactivate_route(&self, boat: BoatId) -> Result<()> {
        self.delete(&format!("/api/v1/boats/{boat}/route")).await
    }
}
