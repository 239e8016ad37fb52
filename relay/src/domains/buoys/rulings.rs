//! What a moderator's ruling does to a buoy.

use abeam_protocol::api;
use abeam_protocol::api::ModerationAction;
use serde::{Deserialize, Serialize};

use super::record::Buoy;
use super::{Buoys, LockedBuoy};
use crate::foundations::clock;
use crate::foundations::error::Result;
use crate::foundations::records::Batch;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum BuoyRuling {
    Hide,
    /// On a buoy that is not hidden, this dismisses its reports.
    Restore,
    Edit(api::ModeratorEdit),
    Delete,
}

impl BuoyRuling {
    pub(crate) fn action(&self) -> ModerationAction {
        match self {
            Self::Hide => ModerationAction::Hide,
            Self::Restore => ModerationAction::Restore,
            Self::Edit(_) => ModerationAction::Edit,
            Self::Delete => ModerationAction::Delete,
        }
    }

    pub(crate) fn past_tense(&self) -> &'static str {
        match self {
            Self::Hide => "hidden",
            Self::Restore => "restored",
            Self::Edit(_) => "edited",
            Self::Delete => "deleted",
        }
    }
}

impl Buoys {
    /// Only a moderator's ruling closes the buoy's reports. The relay's own leaves them in the queue.
    pub(crate) async fn rule(
        &self,
        batch: &mut Batch,
        mut locked: LockedBuoy,
        ruling: &BuoyRuling,
        reason: &str,
        is_by_moderator: bool,
    ) -> Result<()> {
        match ruling {
            BuoyRuling::Delete => return self.delete_locked(batch, &locked).await,
            BuoyRuling::Hide => locked.buoy.hidden = true,
            BuoyRuling::Edit(edit) => redact(&mut locked.buoy, edit)?,
            BuoyRuling::Restore => {
                let mut confirmations = self.confirmations_of(locked.buoy.id).await?;
                locked.forget_that_it_is_gone(batch, &mut confirmations);
                locked.buoy.hidden = false;
                locked.buoy.gone = 0;
            }
        }
        locked.buoy.ruling =
            Some(api::ModerationDecision::new(ruling.action(), reason.into(), clock::now()));
        locked.save(batch);
        if locked.buoy.photos.is_empty() {
            batch.delete_blobs(locked.buoy.id);
        }
        // An edit alone does not decide whether a hidden buoy comes back, so its case stays open.
        if is_by_moderator && !(ruling.action() == ModerationAction::Edit && locked.buoy.hidden) {
            self.close_reports(batch, &locked).await?;
        }
        Ok(())
    }
}

fn redact(buoy: &mut Buoy, edit: &api::ModeratorEdit) -> Result<()> {
    let mut content = buoy.content.clone();
    if let Some(kind) = edit.kind.filter(|&kind| kind != content.kind) {
        content.kind = kind;
        content.clarity = None;
        content.jellyfish = None;
        content.plastic = None;
        content.crowding = None;
    }
    content.lat = edit.lat.unwrap_or(content.lat);
    content.lon = edit.lon.unwrap_or(content.lon);
    content.text = edit.text.clone().unwrap_or(content.text);
    if edit.remove_photos {
        buoy.photos.clear();
    }
    buoy.reword(content)
}
