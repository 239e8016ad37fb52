//! The vessels that a boat hears by AIS. They are shown to its owner alone, and are never stored.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use abeam_nav::Fix;
use abeam_protocol::stream::{BoatCard, Target};
use abeam_protocol::{BoatId, UserId, limits};
use dashmap::DashMap;

use crate::access::Audiences;
use crate::app::App;
use crate::clock;
use crate::cluster::{Address, Message, Subject};
use crate::live::{Input, Listing};

#[derive(Debug, Default)]
pub struct Traffic {
    by_owner: DashMap<UserId, HashMap<u32, (Arc<Listing>, Fix)>>,
    /// Makes each vessel's id, which nobody can then aim at a real boat's.
    ids: RandomState,
}

impl App {
    pub fn sight_vessel(&self, owner: UserId, target: &Target) -> Result<(), String> {
        self.show_vessel(owner, target)?;
        if let Some(cluster) = &self.cluster {
            let mut target = target.clone();
            target.name =
                target.name.map(|it| it.chars().take(*limits::BOAT_NAME_CHARS.end()).collect());
            cluster
                .publish(Subject::Boat(Address::of_owner(owner)), &Message::Vessel(owner, target));
        }
        Ok(())
    }

    /// On this relay.
    pub fn show_vessel(&self, owner: UserId, target: &Target) -> Result<(), String> {
        let now = clock::now();
        let fix = target
            .report
            .as_ref()
            .map(|report| report.fix())
            .transpose()
            .map_err(|error| error.to_string())?;
        let mut vessels = self.traffic.by_owner.entry(owner).or_default();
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
        let listing =
            known.map(|(listing, _)| listing).filter(|it| name.is_empty() || it.card.name == name);
        let listing = listing.unwrap_or_else(|| {
            let id = BoatId(self.traffic.ids.hash_one((owner, target.mmsi)));
            let mut card = BoatCard::new(
                id,
                if name.is_empty() { format!("MMSI {:09}", target.mmsi) } else { name },
                "",
            );
            card.mmsi = Some(target.mmsi);
            Arc::new(Listing { card, owner, audiences: Audiences::only(owner) })
        });
        vessels.insert(target.mmsi, (Arc::clone(&listing), fix));
        self.hub.send(Input::Boat(listing, fix));
        Ok(())
    }

    /// The stream has let them go by itself.
    pub fn forget_silent_vessels(&self) {
        let cutoff = clock::now() - self.config.gone_after;
        self.traffic.by_owner.retain(|_, vessels| {
            vessels.retain(|_, (_, fix)| fix.time > cutoff);
            !vessels.is_empty()
        });
    }
}
