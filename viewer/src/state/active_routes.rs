//! The routes that boats are following, ready to draw.

use std::collections::BTreeMap;
use std::time::Duration;

use abeam_protocol::BoatId;
use abeam_protocol::stream::{ActiveRoute, BoatCard};

use crate::chart::RouteLine;
use crate::net::{Fetched, RelayClient};

/// Each route is fetched again when the stream says that it has changed. One that the user may not
/// see stays empty.
#[derive(Debug, Default)]
pub(crate) struct ActiveRoutes(BTreeMap<BoatId, (ActiveRoute, Fetched<RouteLine>)>);

impl ActiveRoutes {
    pub(crate) fn refresh<'a>(
        &mut self,
        relay: &RelayClient,
        cards: impl Iterator<Item = &'a BoatCard>,
    ) {
        let mut before = std::mem::take(&mut self.0);
        for (boat, active) in cards.filter_map(|card| Some((card.id, card.route?))) {
            let known = before
                .remove(&boat)
                .filter(|(route, _)| (route.id, route.revision) == (active.id, active.revision));
            let mut line =
                known.map_or_else(|| Fetched::with_max_age(Duration::MAX), |(_, line)| line);
            line.get(relay, |api| async move {
                Ok(RouteLine::of(&api.route(active.id).await?.waypoints))
            });
            self.0.insert(boat, (active, line));
        }
    }

    /// Returns a boat's route, with the index of the waypoint ahead.
    pub(crate) fn of(&self, boat: BoatId) -> Option<(&RouteLine, usize)> {
        let (active, line) = self.0.get(&boat)?;
        Some((line.value.as_ref()?, active.next))
    }
}
