//! The vessels that a boat hears by AIS. They are shown to its owner alone, and are never stored.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::time::Duration;

use abeam_nav::{Fix, Time};
use abeam_protocol::stream::{AisTarget, BoatCard};
use abeam_protocol::{BoatId, UserId, limits};
use dashmap::DashMap;

use crate::foundations::access::Audiences;
use crate::foundations::cluster::{BoatAddress, Cluster, Message, Subject};
use crate::foundations::error::Result;
use crate::foundations::live::{BoatListing, Input, WorldHandle};

#[derive(Debug, derive_new::new)]
pub(crate) struct AisTraffic {
    world: Arc<WorldHandle>,
    cluster: Arc<Cluster>,
    gone_after: Duration,
    #[new(default)]
    by_owner: DashMap<UserId, HashMap<u32, (Arc<BoatListing>, Fix)>>,
    /// This makes each vessel's id, which nobody can then aim at a real boat's.
    #[new(default)]
    ids: RandomState,
}

impl AisTraffic {
    /// Shows a vessel to the user who heard it, on every relay.
    pub(crate) fn report(
        &self,
        owner: UserId,
        target: &AisTarget,
        now: Time,
    ) -> Result<(), String> {
        self.show(owner, target, now)?;
        self.cluster.publish(Subject::Boat(BoatAddress::of_owner(owner)), || {
            let mut target = target.clone();
            let most = *limits::BOAT_NAME_CHARS.end();
            target.name = target.name.map(|name| name.chars().take(most).collect());
            Message::Vessel(owner, target)
        });
        Ok(())
    }

    /// Shows a vessel on this relay alone.
    pub(crate) fn show(&self, owner: UserId, target: &AisTarget, now: Time) -> Result<(), String> {
        let fix = target
            .report
            .as_ref()
            .map(|report| report.fix())
            .transpose()
            .map_err(|error| error.to_string())?;
        let mut vessels = self.by_owner.entry(owner).or_default();
        let known = vessels.get(&target.mmsi).cloned();
        if known.is_none() && vessels.len() >= limits::VESSELS_PER_USER {
            return Err(format!("at most {} AIS vessels are shown", limits::VESSELS_PER_USER));
        }
        // AIS has no times of its own. A name can come before any position, and then comes again with it.
        let Some(fix) = fix
            .map(|mut fix| {
                fix.time = now;
                fix
            })
            .or(known.as_ref().map(|&(_, fix)| fix))
        else {
            return Ok(());
        };

        let name = target.name.iter().flat_map(|name| name.chars()).filter(|c| !c.is_control());
        let name: String = name.take(*limits::BOAT_NAME_CHARS.end()).collect();
        let listing = known
            .map(|(listing, _)| listing)
            .filter(|listing| name.is_empty() || listing.card.name == name);
        let listing = listing.unwrap_or_else(|| {
            let id = BoatId(self.ids.hash_one((owner, target.mmsi)));
            let mut card = BoatCard::new(
                id,
                if name.is_empty() { format!("MMSI {:09}", target.mmsi) } else { name },
                "",
            );
            card.mmsi = Some(target.mmsi);
            Arc::new(BoatListing { card, owner, audiences: Audiences::only(owner) })
        });
        vessels.insert(target.mmsi, (Arc::clone(&listing), fix));
        self.world.send(Input::Boat(listing, fix));
        Ok(())
    }

    /// Frees the memory of vessels that the stream has already dropped for their silence.
    pub(crate) fn forget_silent(&self, now: Time) {
        let cutoff = now - self.gone_after;
        self.by_owner.retain(|_, vessels| {
            vessels.retain(|_, (_, fix)| fix.time > cutoff);
            !vessels.is_empty()
        });
    }
}
