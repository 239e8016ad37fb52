//! The buoys whose alerts have still to go out, so that none is missed if the relay stops part way.

use abeam_protocol::{BuoyId, UserId};
use serde::{Deserialize, Serialize};

use super::Buoys;
use crate::foundations::error::Result;
use crate::foundations::records::{Batch, Guard, Marker};
use crate::foundations::store::{Kind, Record, Scan};

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Unannounced {
    pub buoy: BuoyId,
}

impl Record for Unannounced {
    const KIND: Kind = Kind::Announcements;

    fn key(&self) -> String {
        self.buoy.to_string()
    }

    fn owner(&self) -> Option<UserId> {
        None
    }
}

impl Marker for Unannounced {}

impl Buoys {
    pub(crate) async fn unannounced(&self) -> Result<Vec<BuoyId>> {
        let markers = self.records.all::<Unannounced>(Scan::everything()).await?;
        Ok(markers.into_iter().map(|marker| marker.buoy).collect())
    }

    /// The lock keeps an edit from slipping in between the announcement and this.
    pub(crate) async fn mark_announced(&self, buoy: &Guard<BuoyId>) -> Result<()> {
        let mut batch = Batch::new();
        batch.clear_marker(&Unannounced { buoy: buoy.key() });
        self.records.commit(batch).await
    }
}
