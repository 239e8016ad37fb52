//! Routes: named waypoints that can be shared, and edited by more than one person.

mod gpx;
mod record;

use std::sync::Arc;

use abeam_nav::{Bounds, LatLon};
use abeam_protocol::api::{self, Leg, NewRoute, RouteChanges, RoutePage, Visibility};
use abeam_protocol::stream::{Downlink, RouteUpdate};
use abeam_protocol::{RouteId, UserId, limits};

pub(crate) use self::gpx::read_routes;
pub(crate) use self::record::Route;
use crate::domains::accounts::Accounts;
use crate::foundations::access::{Audience, Relations, Requester, may_see};
use crate::foundations::checks;
use crate::foundations::error::{Error, Result};
use crate::foundations::messenger::Messenger;
use crate::foundations::paging::Paging;
use crate::foundations::records::{Batch, Records};
use crate::foundations::rounding::tenths;
use crate::foundations::store::{Record, Scan};

/// An import with more waypoints than this takes several commits, since one must fit MongoDB's 16 MB.
const WAYPOINTS_PER_COMMIT: usize = 100_000;

/// Which routes to list.
#[derive(Debug)]
pub(crate) enum RouteFilter {
    /// The user's own routes, and their friends'.
    OfUserAndFriends(UserId),
    OwnedBy(UserId),
    PublicWithin(Bounds),
}

/// Routes stay in the store. The fleet holds those that boats are following.
#[derive(Debug, derive_new::new)]
pub(crate) struct Routes {
    records: Records,
    accounts: Arc<Accounts>,
    relations: Arc<Relations>,
    messenger: Messenger,
}

impl Routes {
    pub(crate) fn is_visible(&self, requester: Requester, route: &Route) -> bool {
        let audience = Audience::of(route.owner, route.visibility, &self.relations);
        self.accounts.in_good_standing(route.owner).is_ok()
            && may_see(requester, audience, &self.relations)
    }

    pub(crate) fn body(&self, route: Route) -> api::Route {
        let leg = |ends: &[LatLon]| {
            Leg::new(
                tenths(ends[0].distance_m(ends[1])),
                tenths(ends[0].bearing_to(ends[1]).degrees()),
            )
        };
        let legs: Vec<_> = route.positions().windows(2).map(leg).collect();
        let Route { id, revision, owner, name, waypoints, visibility, friends_may_edit } = route;
        let mut body = api::Route::new(
            id,
            name,
            self.accounts.name_of(owner),
            visibility,
            revision,
            waypoints,
        );
        body.distance_m = tenths(legs.iter().map(|leg| leg.distance_m).sum());
        body.legs = legs;
        body.friends_may_edit = friends_may_edit;
        body
    }

    pub(crate) async fn get(&self, requester: Requester, id: RouteId) -> Result<Route> {
        let route = self.records.get(id).await?.filter(|route| self.is_visible(requester, route));
        route.ok_or_else(|| Error::no_such("route"))
    }

    /// A page can be short, or even empty, and still have a next.
    pub(crate) async fn list(
        &self,
        requester: Requester,
        filter: RouteFilter,
        paging: &Paging,
    ) -> Result<RoutePage> {
        let mut scan = Scan::everything().newest_first();
        match filter {
            RouteFilter::OfUserAndFriends(user) => {
                scan.owners = Some(self.relations.with_friends(user).collect())
            }
            RouteFilter::OwnedBy(owner) => scan.owners = Some(vec![owner]),
            RouteFilter::PublicWithin(area) => scan.area = Some(area),
        }
        let (found, next) = paging.read::<Route>(&self.records, scan).await?;
        let seen = found.into_iter().filter(|route| self.is_visible(requester, route));
        Ok(RoutePage::new(seen.map(|route| self.body(route)).collect(), next))
    }

    pub(crate) async fn all_of(&self, owner: UserId) -> Result<Vec<api::Route>> {
        let routes = self.records.all(Scan::owned_by(owner)).await?;
        Ok(routes.into_iter().map(|route| self.body(route)).collect())
    }

    /// The routes' ids run on from `first_id`. If any is bad, none is made.
    pub(crate) async fn create(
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
                revision: 0,
                owner,
                name,
                waypoints,
                visibility,
                friends_may_edit,
            }
            .checked()
        };
        let mut routes = (first_id..).zip(new).map(route).collect::<Result<Vec<_>>>()?;
        let guard = self.accounts.lock(owner).await?;
        let stored =
            self.records.keys::<Route>(Scan::owned_by(owner), limits::ROUTES_PER_USER).await?;
        let is_new = |route: &Route| !stored.contains(&route.key());
        let total = stored.len() + routes.iter().filter(|route| is_new(route)).count();
        checks::room(total.saturating_sub(1), limits::ROUTES_PER_USER, "routes")?;
        let mut batch = Batch::new();
        let mut waypoints = 0;
        for route in &mut routes {
            if waypoints > WAYPOINTS_PER_COMMIT {
                self.records.commit(std::mem::take(&mut batch)).await?;
                waypoints = 0;
            }
            if is_new(route) {
                waypoints += route.waypoints.len();
                batch.put(&guard, route);
            } else {
                // A retry is answered as the first try was.
                route.revision = 1;
            }
        }
        self.records.commit(batch).await?;
        routes
            .iter()
            .filter(|route| is_new(route))
            .for_each(|route| self.tell_friends(None, Some(route)));
        Ok(routes.into_iter().map(|route| self.body(route)).collect())
    }

    pub(crate) async fn edit(
        &self,
        user: UserId,
        id: RouteId,
        changes: RouteChanges,
    ) -> Result<api::Route> {
        let guard = self.records.lock(id).await?;
        let former = self.get(Requester::User(user), id).await?;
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
        let mut route = Route {
            name: changes.name.unwrap_or_else(|| former.name.clone()),
            waypoints: changes.waypoints.unwrap_or_else(|| former.waypoints.clone()),
            visibility: shared,
            friends_may_edit,
            ..former
        }
        .checked()?;
        if changes.revision != former.revision {
            let detail =
                "the route has changed since that revision; read it again, and redo the edit";
            return Err(Error::conflict(detail).in_field("revision"));
        }
        self.records.put(&guard, &mut route).await?;
        self.tell_friends(Some(&former), Some(&route));
        Ok(self.body(route))
    }

    pub(crate) async fn delete(&self, user: UserId, id: RouteId) -> Result<()> {
        let guard = self.records.lock(id).await?;
        let route = self.get(Requester::User(user), id).await?;
        if route.owner != user {
            return Err(Error::forbidden("only its owner can delete a route"));
        }
        self.records.delete(&guard, &route).await?;
        self.tell_friends(Some(&route), None);
        Ok(())
    }

    pub(crate) async fn delete_all_of(&self, owner: UserId) -> Result<()> {
        for listed in self.records.all::<Route>(Scan::owned_by(owner)).await? {
            let guard = self.records.lock(listed.id).await?;
            if let Some(route) = self.records.get::<Route>(listed.id).await? {
                self.records.delete(&guard, &route).await?;
                self.tell_friends(Some(&route), None);
            }
        }
        Ok(())
    }

    /// Tells the owner and each friend who could see it before, or can now.
    fn tell_friends(&self, former: Option<&Route>, present: Option<&Route>) {
        let Some(&Route { id, owner, .. }) = former.or(present) else { return };
        for user in self.relations.with_friends(owner) {
            let [saw, sees] = [former, present]
                .map(|route| route.filter(|route| self.is_visible(Requester::User(user), route)));
            if saw.or(sees).is_some() {
                let mut news = RouteUpdate::new(id);
                news.revision = sees.map(|route| route.revision);
                self.messenger.send(user, &Downlink::Route(news));
            }
        }
    }
}
