//! Routes: named waypoints that can be shared, and edited by more than one person.

mod gpx;

use abeam_nav::{Bounds, LatLon};
use abeam_protocol::api::{self, Leg, NewRoute, RouteChanges, RoutePage, Visibility, Waypoint};
use abeam_protocol::stream::{Downlink, RouteNews};
use abeam_protocol::{RouteId, UserId, limits};
use serde::{Deserialize, Serialize};

use crate::access::{Audience, Onlooker, may_see};
use crate::app::App;
use crate::checks;
use crate::error::{Error, Result};
use crate::paging::Paging;
use crate::store::{Kind, Record, Scan};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Route {
    pub id: RouteId,
    pub revision: u64,
    owner: UserId,
    pub name: String,
    waypoints: Vec<Waypoint>,
    visibility: Visibility,
    friends_may_edit: bool,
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

pub fn tenths(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

impl Route {
    pub fn positions(&self) -> Vec<LatLon> {
        self.waypoints.iter().filter_map(|it| LatLon::new(it.lat, it.lon).ok()).collect()
    }

    fn checked(mut self) -> Result<Self> {
        self.name = checks::line("name", &self.name, 1..=*limits::NAME_CHARS.end())?;
        if !limits::WAYPOINTS.contains(&self.waypoints.len()) {
            let ((least, most), count) = (limits::WAYPOINTS.into_inner(), self.waypoints.len());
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

/// Which routes to list.
#[derive(Debug)]
pub enum Shelf {
    /// The user's own and their friends'.
    Around(UserId),
    OwnedBy(UserId),
    PublicWithin(Bounds),
}

impl App {
    pub fn may_see_route(&self, onlooker: Onlooker, route: &Route) -> bool {
        let audience = Audience::of(route.owner, route.visibility, &self.relations);
        self.users.in_good_standing(route.owner).is_ok()
            && may_see(onlooker, audience, &self.relations)
    }

    pub fn route_body(&self, route: Route) -> api::Route {
        let leg = |ends: &[LatLon]| {
            Leg::new(
                tenths(ends[0].distance_m(ends[1])),
                tenths(ends[0].bearing_to(ends[1]).degrees()),
            )
        };
        let legs: Vec<_> = route.positions().windows(2).map(leg).collect();
        let Route { id, revision, owner, name, waypoints, visibility, friends_may_edit } = route;
        let mut body =
            api::Route::new(id, name, self.users.name_of(owner), visibility, revision, waypoints);
        body.distance_m = tenths(legs.iter().map(|leg| leg.distance_m).sum());
        (body.legs, body.friends_may_edit) = (legs, friends_may_edit);
        body
    }

    pub async fn route(&self, onlooker: Onlooker, id: RouteId) -> Result<Route> {
        let route = self.store.get(id).await?.filter(|route| self.may_see_route(onlooker, route));
        route.ok_or_else(|| Error::no_such("route"))
    }

    /// A page can be short, or even empty, and still have a next.
    pub async fn list_routes(
        &self,
        onlooker: Onlooker,
        shelf: Shelf,
        paging: &Paging,
    ) -> Result<RoutePage> {
        let mut scan = Scan::everything().newest_first();
        match shelf {
            Shelf::Around(user) => scan.owners = Some(self.relations.circle(user).collect()),
            Shelf::OwnedBy(owner) => scan.owners = Some(vec![owner]),
            Shelf::PublicWithin(area) => scan.area = Some(area),
        }
        let (found, next) = paging.read::<Route>(&self.store, scan).await?;
        let seen = found.into_iter().filter(|route| self.may_see_route(onlooker, route));
        Ok(RoutePage::new(seen.map(|route| self.route_body(route)).collect(), next))
    }

    pub async fn routes_of(&self, owner: UserId) -> Result<Vec<api::Route>> {
        let routes = self.store.all(Scan::owned_by(owner)).await?;
        Ok(routes.into_iter().map(|route| self.route_body(route)).collect())
    }

    /// Their ids run on from `first_id`. If any is bad, none is made.
    pub async fn create_routes(
        &self,
        owner: UserId,
        first_id: u64,
        new: Vec<NewRoute>,
    ) -> Result<Vec<api::Route>> {
        let route = |(id, new): (u64, NewRoute)| {
            let NewRoute { name, waypoints, friends_may_edit, .. } = new;
            let visibility = new.visibility.unwrap_or(Visibility::Private);
            Route {
                id: RouteId(id),
                revision: 1,
                owner,
                name,
                waypoints,
                visibility,
                friends_may_edit,
            }
            .checked()
        };
        let routes = (first_id..).zip(new).map(route).collect::<Result<Vec<_>>>()?;
        let _turn = self.turn_of(owner).await?;
        let mut others =
            self.store.keys::<Route>(Scan::owned_by(owner), limits::ROUTES_PER_USER).await?;
        others.retain(|key| routes.iter().all(|route| route.key() != *key));
        checks::room(
            (others.len() + routes.len()).saturating_sub(1),
            limits::ROUTES_PER_USER,
            "routes",
        )?;
        for route in &routes {
            if self.store.insert(route).await? {
                self.tell_of_route(None, Some(route));
            }
        }
        Ok(routes.into_iter().map(|route| self.route_body(route)).collect())
    }

    pub async fn change_route(
        &self,
        user: UserId,
        id: RouteId,
        changes: RouteChanges,
    ) -> Result<api::Route> {
        let _turn = self.turn(id.0).await?;
        let former = self.route(Onlooker::User(user), id).await?;
        let shared = changes.visibility.unwrap_or(former.visibility);
        let friends_may_edit = changes.friends_may_edit.unwrap_or(former.friends_may_edit);
        if user != former.owner {
            if !(former.friends_may_edit && self.relations.are_friends(user, former.owner)) {
                return Err(Error::forbidden("its owner has not let you edit this route"));
            }
            if (shared, friends_may_edit) != (former.visibility, former.friends_may_edit) {
                return Err(Error::forbidden("only its owner can change how a route is shared"));
            }
        }
        let route = Route {
            revision: former.revision + 1,
            name: changes.name.unwrap_or_else(|| former.name.clone()),
            waypoints: changes.waypoints.unwrap_or_else(|| former.waypoints.clone()),
            visibility: shared,
            friends_may_edit,
            ..former
        }
        .checked()?;
        if changes.revision != former.revision
            || !self.store.replace(&route, former.revision).await?
        {
            let detail =
                "the route has changed since that revision; read it again, and redo the edit";
            return Err(Error::conflict(detail).in_field("revision"));
        }
        self.reroute(id, Some(&route));
        self.tell_of_route(Some(&former), Some(&route));
        Ok(self.route_body(route))
    }

    pub async fn delete_route(&self, user: UserId, id: RouteId) -> Result<()> {
        let _turn = self.turn(id.0).await?;
        let route = self.route(Onlooker::User(user), id).await?;
        if route.owner != user {
            return Err(Error::forbidden("only its owner can delete a route"));
        }
        self.store.delete(&route).await?;
        self.reroute(id, None);
        self.tell_of_route(Some(&route), None);
        Ok(())
    }

    pub async fn delete_routes_of(&self, owner: UserId) -> Result<()> {
        for route in self.store.all::<Route>(Scan::owned_by(owner)).await? {
            self.delete_route(owner, route.id).await?;
        }
        Ok(())
    }

    /// Tells the owner and each friend who could see it before, or can now.
    fn tell_of_route(&self, former: Option<&Route>, present: Option<&Route>) {
        let Some(&Route { id, owner, .. }) = former.or(present) else { return };
        for user in self.relations.circle(owner) {
            let [saw, sees] = [former, present]
                .map(|it| it.filter(|it| self.may_see_route(Onlooker::User(user), it)));
            if saw.or(sees).is_some() {
                let mut news = RouteNews::new(id);
                news.revision = sees.map(|route| route.revision);
                self.tell(user, &Downlink::Route(news));
            }
        }
    }
}
