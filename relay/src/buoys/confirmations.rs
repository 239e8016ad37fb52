//! "Still there" and "gone". Each user has one say on a buoy, and can change it.

use abeam_nav::Time;
use abeam_protocol::api::{self, Verdict};
use abeam_protocol::{BuoyId, UserId};
use serde::{Deserialize, Serialize};

use super::Held;
use crate::app::App;
use crate::clock;
use crate::error::{Error, Result};
use crate::store::{Kind, Record, Scan};

#[derive(Debug, Serialize, Deserialize)]
pub struct Confirmation {
    buoy: BuoyId,
    user: UserId,
    verdict: Verdict,
    time: Time,
}

impl Record for Confirmation {
    const KIND: Kind = Kind::Confirmations;

    fn key(&self) -> String {
        format!("{}/{}", self.buoy, self.user)
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.user)
    }

    fn tag(&self) -> Option<&'static str> {
        Some(self.verdict.as_str())
    }
}

impl App {
    pub async fn confirm_buoy(
        &self,
        user: UserId,
        id: BuoyId,
        verdict: Verdict,
    ) -> Result<api::Buoy> {
        let mut held = self.hold_others_buoy(user, id, "confirm").await?;
        if held.buoy.hidden {
            return Err(Error::no_such("buoy"));
        }
        self.store.put(&Confirmation { buoy: id, user, verdict, time: clock::now() }).await?;
        if verdict == Verdict::StillThere {
            self.forget_that_it_is_gone(id).await?;
        }
        self.recount(&mut held).await?;
        Ok(held.buoy.body(false))
    }

    /// Only those who have missed it since it was last seen count.
    pub async fn forget_that_it_is_gone(&self, id: BuoyId) -> Result<()> {
        Ok(self
            .store
            .delete_all::<Confirmation>(Scan::under(id).tagged([Verdict::Gone.as_str()]))
            .await?)
    }

    pub async fn confirmations_by(&self, user: UserId) -> Result<Vec<Confirmation>> {
        Ok(self.store.all(Scan::owned_by(user)).await?)
    }

    pub async fn delete_confirmations_by(&self, user: UserId) -> Result<()> {
        for confirmation in self.confirmations_by(user).await? {
            let held = self.hold_buoy(confirmation.buoy).await;
            self.store.delete(&confirmation).await?;
            if let Ok(mut held) = held {
                self.recount(&mut held).await?;
            }
        }
        Ok(())
    }

    pub(super) async fn delete_confirmations_of(&self, id: BuoyId) -> Result<()> {
        Ok(self.store.delete_all::<Confirmation>(Scan::under(id)).await?)
    }

    async fn recount(&self, held: &mut Held) -> Result<()> {
        let all: Vec<Confirmation> = self.store.all(Scan::under(held.buoy.id)).await?;
        let (seen, missed): (Vec<_>, Vec<_>) =
            all.iter().partition(|it| it.verdict == Verdict::StillThere);
        self.save_buoy(held, |buoy| {
            buoy.confirmed = seen.iter().map(|it| it.time).max();
            (buoy.still_there, buoy.gone) = (seen.len(), missed.len());
            Ok(())
        })
        .await
    }
}
