//! All that memory holds of one boat.

use std::collections::BTreeMap;
use std::sync::Arc;

use abeam_nav::Fix;
use abeam_nav::plausibility::SpikeFilter;
use abeam_nav::sailing::SimulatedBoat;
use abeam_protocol::api::{FixOutcome, Model, Propulsion};
use abeam_protocol::stream::BoatCard;

use super::passages::Passage;
use super::record::BoatRecord;
use crate::foundations::access::Audiences;
use crate::foundations::cluster::BoatAddress;
use crate::foundations::live::BoatListing;

#[derive(Debug, derive_new::new)]
pub(super) struct BoatInMemory {
    pub boat: BoatRecord,
    /// The newest fix that is believed.
    #[new(default)]
    pub newest: Option<Fix>,
    #[new(default)]
    pub source: FixSource,
    #[new(default)]
    pub spike_filter: SpikeFilter,
    /// How many of its tracker's reports to this relay have had each outcome.
    #[new(default)]
    pub reports: BTreeMap<FixOutcome, u64>,
    /// What the stream was last told of the boat.
    #[new(default)]
    pub listing: Option<Arc<BoatListing>>,
    #[new(default)]
    pub passage: Option<Passage>,
    #[new(default)]
    pub simulation: Option<SimulatedBoat>,
}

/// Where a boat's newest fix came from.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum FixSource {
    #[default]
    Store,
    /// It was reported to this relay. The address is the one that the boat was last published under.
    ThisRelay(Option<BoatAddress>),
    /// Another relay sent it, with who that relay holds may see it. While the two relays differ on that,
    /// only the boat's owner does.
    Peer(Audiences),
}

impl FixSource {
    pub(super) fn is_this_relay(self) -> bool {
        matches!(self, Self::ThisRelay(_))
    }

    /// This relay has news of who may see the boat, which may be newer than what its peer said.
    pub(super) fn forget_peers_audiences(&mut self) {
        if matches!(self, Self::Peer(_)) {
            *self = Self::Store;
        }
    }
}

impl BoatInMemory {
    /// The boat's record, with the progress that it has made along its route since that was stored.
    pub(super) fn record(&self) -> BoatRecord {
        BoatRecord { passage: self.passage.as_ref().map(Passage::saved), ..self.boat.clone() }
    }

    pub(super) fn card(&self, owner: &str) -> BoatCard {
        let mut look = self.boat.look.clone();
        let helm = self.boat.helm.as_ref();
        let is_motoring = helm.is_some_and(|(helm, _)| helm.propulsion == Propulsion::Motor);
        look.model = look.model.or(is_motoring.then_some(Model::Llaut));
        let mut card = BoatCard::new(self.boat.id, &self.boat.name, owner).with_look(&look);
        card.simulated = self.boat.simulated;
        card.route = self.passage.as_ref().map(Passage::active);
        card
    }

    /// Takes a fix that was reported to this relay, or that it simulated.
    pub(super) fn take_own_fix(&mut self, fix: Fix) {
        if !self.source.is_this_relay() {
            let address = |fix: Fix| BoatAddress::of(self.boat.id, self.boat.owner, fix.position);
            self.source = FixSource::ThisRelay(self.newest.map(address));
        }
        self.newest = Some(fix);
    }
}
