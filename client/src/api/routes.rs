use abeam_nav::Bounds;
use abeam_protocol::api::{
    Boat, ImportedRoutes, NewRoute, Route, RouteActivation, RouteChanges, RoutePage,
};
use abeam_protocol::{BoatId, RouteId};
use reqwest::Method;

use super::{Api, Result, create, escaped, json};

impl Api {
    /// Makes a route.
    pub async fn create_route(&self, route: &NewRoute) -> Result<Route> {
        create(self.request(Method::POST, "/api/v1/routes").json(route)).await
    }

    /// Makes a route of each one in a GPX file.
    pub async fn import_routes(&self, gpx: Vec<u8>) -> Result<ImportedRoutes> {
        create(self.request(Method::POST, "/api/v1/routes/import").body(gpx)).await
    }

    /// Fetches the first page of the user's own routes and their friends'.
    pub async fn routes(&self) -> Result<RoutePage> {
        self.get("/api/v1/routes").await
    }

    /// Fetches the first page of one user's routes, as far as the caller may see them.
    pub async fn routes_of(&self, owner: &str) -> Result<RoutePage> {
        self.get(&format!("/api/v1/routes?owner={}", escaped(owner))).await
    }

    /// Fetches the first page of the public routes that start within a box.
    pub async fn routes_within(&self, bounds: Bounds) -> Result<RoutePage> {
        self.get(&format!("/api/v1/routes?bbox={bounds}")).await
    }

    /// Fetches a route.
    pub async fn route(&self, id: RouteId) -> Result<Route> {
        self.get(&format!("/api/v1/routes/{id}")).await
    }

    /// Downloads a route as GPX.
    pub async fn route_as_gpx(&self, id: RouteId) -> Result<Vec<u8>> {
        self.download(&format!("/api/v1/routes/{id}/gpx")).await
    }

    /// Changes a route. If someone else has changed it since that revision, the answer is 409.
    pub async fn change_route(&self, id: RouteId, changes: &RouteChanges) -> Result<Route> {
        json(self.request(Method::PATCH, &format!("/api/v1/routes/{id}")).json(changes)).await
    }

    /// Deletes one of the user's routes.
    pub async fn delete_route(&self, id: RouteId) -> Result<()> {
        self.delete(&format!("/api/v1/routes/{id}")).await
    }

    /// Sets one of the user's boats to follow a route.
    pub async fn activate_route(&self, boat: BoatId, activation: &RouteActivation) -> Result<Boat> {
        json(self.request(Method::PUT, &format!("/api/v1/boats/{boat}/route")).json(activation))
            .await
    }

    /// Has a boat follow no route.
    pub async fn deactivate_route(&self, boat: BoatId) -> Result<()> {
        self.delete(&format!("/api/v1/boats/{boat}/route")).await
    }
}
