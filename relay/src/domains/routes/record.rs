//! A route as the store holds it.

use abeam_nav::LatLon;
use abeam_protocol::api::{Visibility, Waypoint};
use abeam_protocol::{RouteId, UserId, limits};
use serde::{Deserialize, Serialize};

use crate::foundations::checks;
use crate::foundations::error::{Error, Result};
use crate::foundations::records::{GuardedBy, Revised};
use crate::foundations::store::{Kind, Record};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Route {
    pub id: RouteId,
    pub revision: u64,
    pub(super) owner: UserId,
    pub name: String,
    pub(super) waypoints: Vec<Waypoint>,
    pub(super) visibility: Visibility,
    pub(super) friends_may_edit: bool,
}

impl Record for Route {
    const KIND: Kind = Kind::Routes;

    fn key(&self) -> String {
        self.id.to_string()
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.owner)
    }

    /// A public route is found by where it starts.
    fn place(&self) -> Option<LatLon> {
        self.positions().first().copied().filter(|_| self.visibility == Visibility::Public)
    }
}

impl GuardedBy<RouteId> for Route {
    fn is_guarded_by(&self, id: RouteId) -> bool {
        self.id == id
    }
}

/// Nobody else knows of a route yet, so its owner's lock guards its first write.
impl GuardedBy<UserId> for Route {
    fn is_guarded_by(&self, user: UserId) -> bool {
        self.owner == user && self.revision == 0
    }
}

impl Revised for Route {
    fn revision_mut(&mut self) -> &mut u64 {
        &mut self.revision
    }
}

impl Route {
    pub(crate) fn positions(&self) -> Vec<LatLon> {
        self.waypoints
            .iter()
            .filter_map(|waypoint| LatLon::new(waypoint.lat, waypoint.lon).ok())
            .collect()
    }

    pub(super) fn checked(mut self) -> Result<Self> {
        self.name = checks::line("name", &self.name, 1..=*limits::NAME_CHARS.end())?;
        if !limits::WAYPOINTS.contains(&self.waypoints.len()) {
            let (least, most) = limits::WAYPOINTS.into_inner();
            let count = self.waypoints.len();
            return Err(Error::invalid(
                "waypoints",
                format!("a route has {least} to {most}, not {count}"),
            ));
        }
        for (index, waypoint) in self.waypoints.iter_mut().enumerate() {
            let prefix = format!("waypoints[{index}].");
            checks::position(&prefix, waypoint.lat, waypoint.lon)?;
            waypoint.name = checks::line(&(prefix + "name"), &waypoint.name, limits::NAME_CHARS)?;
        }
        Ok(self)
    }
}
