//! Finding buoys by place, kind and author.

use abeam_nav::{Bounds, LatLon};
use abeam_protocol::api::{self, BuoyKind, BuoyPage, BuoyState};
use abeam_protocol::stream::BuoyCard;
use abeam_protocol::{UserId, limits};

use super::{Buoy, Buoys};
use crate::foundations::access::Requester;
use crate::foundations::error::{Error, Result};
use crate::foundations::live::Cell;
use crate::foundations::paging::Paging;
use crate::foundations::store::{Record, Scan};

/// The index knows boxes. This bounds the work spent on the corners of one that holds a circle or a cell.
const MOST_ROUNDS: usize = 8;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Region {
    Box(Bounds),
    Circle(LatLon, f64),
}

#[derive(Debug)]
pub(crate) struct BuoySearch {
    pub region: Option<Region>,
    /// An empty list means every kind.
    pub kinds: Vec<BuoyKind>,
    pub author: Option<UserId>,
}

impl Buoys {
    pub(crate) async fn list(
        &self,
        requester: Requester,
        search: &BuoySearch,
        paging: &Paging,
    ) -> Result<BuoyPage> {
        let (buoys, last) =
            self.search(requester, search, paging.after.clone(), paging.limit).await?;
        Ok(BuoyPage::new(buoys, last.map(|key| paging.path_after(&key))))
    }

    /// Returns every buoy that matches, or an error, so that an export is never quietly cut short.
    pub(crate) async fn list_whole(&self, search: &BuoySearch) -> Result<Vec<api::Buoy>> {
        let limit = limits::EXPORTED_BUOYS;
        match self.search(Requester::Anyone, search, None, limit).await? {
            (buoys, None) => Ok(buoys),
            _ => Err(Error::invalid(
                "bbox",
                format!("holds more than the limit of {limit} buoys; choose a smaller one"),
            )),
        }
    }

    /// A cell's newest buoys, as the stream carries them.
    pub(crate) async fn cards_in(&self, cell: Cell) -> Result<Vec<BuoyCard>> {
        let scan = Scan::within(cell.bounds()).newest_first();
        let (buoys, _) = self
            .scan_filtered(scan, limits::BUOYS_PER_CELL, |buoy| cell.holds(buoy.position()))
            .await?;
        Ok(buoys.iter().filter_map(Buoy::card).collect())
    }

    async fn search(
        &self,
        requester: Requester,
        search: &BuoySearch,
        after: Option<String>,
        limit: usize,
    ) -> Result<(Vec<api::Buoy>, Option<String>)> {
        let mut scan = Scan::everything().newest_first();
        scan.after = after;
        scan.owners = search.author.map(|author| vec![author]);
        scan.tags = Some(search.kinds.iter().map(|kind| kind.as_str()).collect())
            .filter(|_| !search.kinds.is_empty());
        scan.area = match search.region {
            Some(Region::Box(bounds)) => Some(bounds),
            Some(Region::Circle(centre, radius_m)) => Some(Bounds::around(centre, radius_m)),
            None => search.author.is_none().then_some(Bounds::EARTH),
        };
        // An author's own list, like a moderator's view of it, has the buoys that are not afloat too.
        let in_any_state =
            search.author.is_some_and(|author| self.may_see_moderation(requester, author));
        let wanted = |buoy: &Buoy| match search.region {
            Some(Region::Circle(centre, radius_m))
                if centre.distance_m(buoy.position()) > radius_m =>
            {
                false
            }
            _ => in_any_state || buoy.state() == BuoyState::Afloat,
        };
        let (buoys, last) = self.scan_filtered(scan, limit, wanted).await?;
        Ok((
            buoys
                .iter()
                .map(|buoy| buoy.body(self.may_see_moderation(requester, buoy.author)))
                .collect(),
            last,
        ))
    }

    /// Up to `limit` of the wanted buoys, and if there may be more, the key to go on after.
    async fn scan_filtered(
        &self,
        mut scan: Scan,
        limit: usize,
        wanted: impl Fn(&Buoy) -> bool,
    ) -> Result<(Vec<Buoy>, Option<String>)> {
        let mut buoys = Vec::new();
        for _ in 0..MOST_ROUNDS {
            let found: Vec<Buoy> = self.records.page(scan.clone(), limit + 1).await?;
            scan.after = found.get(limit).map(Record::key);
            buoys.extend(found.into_iter().filter(&wanted));
            if buoys.len() > limit {
                buoys.truncate(limit);
                scan.after = buoys.last().map(Record::key);
                break;
            }
            if scan.after.is_none() {
                break;
            }
        }
        Ok((buoys, scan.after))
    }
}
