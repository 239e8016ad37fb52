//! What moderators do to buoys.

use abeam_protocol::api::{Action, Redaction, Ruling};
use abeam_protocol::{BuoyId, UserId};

use super::Deed;
use crate::accounts::User;
use crate::app::App;
use crate::buoys::{Buoy, Held};
use crate::error::Result;
use crate::store::Scan;
use crate::{checks, clock};

#[derive(Debug)]
pub enum Sentence {
    Hide,
    /// On a buoy that is not hidden, this dismisses its reports.
    Restore,
    Edit(Redaction),
    Delete,
}

impl Sentence {
    fn action(&self) -> (Action, &'static str) {
        match self {
            Self::Hide => (Action::Hide, "hidden"),
            Self::Restore => (Action::Restore, "restored"),
            Self::Edit(_) => (Action::Edit, "edited"),
            Self::Delete => (Action::Delete, "deleted"),
        }
    }

    fn apply(&self, buoy: &mut Buoy) -> Result<()> {
        match self {
            Self::Hide => buoy.hidden = true,
            Self::Restore => (buoy.hidden, buoy.gone) = (false, 0),
            Self::Delete => {}
            Self::Edit(edit) => {
                let mut content = buoy.content.clone();
                if let Some(kind) = edit.kind.filter(|&kind| kind != content.kind) {
                    (content.clarity, content.jellyfish, content.plastic, content.crowding) =
                        Default::default();
                    content.kind = kind;
                }
                (content.lat, content.lon) =
                    (edit.lat.unwrap_or(content.lat), edit.lon.unwrap_or(content.lon));
                content.text = edit.text.clone().unwrap_or(content.text);
                buoy.photos.retain(|_| !edit.remove_photos);
                buoy.reword(content)?;
            }
        }
        Ok(())
    }
}

impl App {
    pub async fn rule_on_buoy(
        &self,
        moderator: &User,
        id: BuoyId,
        sentence: &Sentence,
        reason: &str,
    ) -> Result<()> {
        let reason = checks::reason(reason)?;
        self.rule_on_held(Some(moderator), self.hold_buoy(id).await?, sentence, &reason).await
    }

    /// Returns how many buoys it was. Their author gets one notice for them all.
    pub async fn rule_on_author(
        &self,
        moderator: &User,
        author: UserId,
        sentence: &Sentence,
        reason: &str,
    ) -> Result<usize> {
        let reason = checks::reason(reason)?;
        let mut buoys: Vec<Buoy> = self.store.all(Scan::owned_by(author)).await?;
        buoys.retain(|buoy| buoy.hidden || !matches!(sentence, Sentence::Restore));
        for buoy in &buoys {
            self.carry_out(Some(moderator), self.hold_buoy(buoy.id).await?, sentence, &reason)
                .await?;
        }
        if !buoys.is_empty() {
            let text =
                format!("{} of your buoys were {}: {reason}", buoys.len(), sentence.action().1);
            self.tell_of_moderation(author, text, None).await?;
        }
        Ok(buoys.len())
    }

    pub(super) async fn rule_on_held(
        &self,
        moderator: Option<&User>,
        held: Held,
        sentence: &Sentence,
        reason: &str,
    ) -> Result<()> {
        let Buoy { id, author, hidden, .. } = held.buoy;
        let kind = held.buoy.content.kind.as_str().replace('_', " ");
        self.carry_out(moderator, held, sentence, reason).await?;
        let done = if matches!(sentence, Sentence::Restore) && !hidden {
            "reviewed and kept"
        } else {
            sentence.action().1
        };
        self.tell_of_moderation(author, format!("Your {kind} buoy was {done}: {reason}"), Some(id))
            .await
    }

    async fn carry_out(
        &self,
        moderator: Option<&User>,
        mut held: Held,
        sentence: &Sentence,
        reason: &str,
    ) -> Result<()> {
        let (id, (action, _)) = (held.buoy.id, sentence.action());
        // An edit that will be refused is not logged.
        sentence.apply(&mut held.buoy.clone())?;
        self.audit(Deed::by(moderator, action, reason).on_buoy(&held.buoy)).await?;
        match sentence {
            Sentence::Delete => return self.sink_buoy(held).await,
            Sentence::Restore => self.forget_that_it_is_gone(id).await?,
            _ => {}
        }
        self.save_buoy(&mut held, |buoy| {
            buoy.ruling = Some(Ruling::new(action, reason.into(), clock::now()));
            sentence.apply(buoy)
        })
        .await?;
        if held.buoy.photos.is_empty() {
            self.store.delete_blobs(id).await?;
        }
        // An edit alone does not decide whether a hidden buoy comes back, so its case stays open.
        let is_decided = moderator.is_some() && !(action == Action::Edit && held.buoy.hidden);
        if is_decided { self.close_reports(id).await } else { Ok(()) }
    }
}
