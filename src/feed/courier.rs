//! A feed with its outbox on disk, which tells the user what becomes of the fixes.

use std::path::PathBuf;

use abeam_client::{Feed, FeedEvent, RelayUrl, Spool, SpoolError};
use abeam_nav::Fix;
use abeam_protocol::Secret;
use anyhow::{Context, Result, bail, ensure};
use indicatif::ProgressBar;
use sha2::{Digest, Sha256};

use crate::process::{printable, user_folder};

#[derive(Debug)]
pub struct Courier {
    pub feed: Feed,
    pub progress: ProgressBar,
    spool: Option<Spool>,
    /// Whether the relay has answered, or has failed to.
    pub has_tried: bool,
    stored: usize,
    rejected: usize,
    first_rejection: Option<String>,
    /// The last that was told, so that an outage is one line.
    delay: Option<String>,
}

impl Courier {
    pub fn open(relay: &RelayUrl, key: Secret, outbox: Option<PathBuf>) -> Result<Self> {
        let is_chosen = outbox.is_some();
        let open = |path: PathBuf| {
            let opened = Spool::open(&path).and_then(|spool| Ok((spool.fixes()?, spool)));
            opened.with_context(|| format!("cannot use the outbox {}", path.display()))
        };
        let opened = outbox
            .or_else(|| usual_outbox(relay, &key))
            .context("there is no home folder for an outbox")
            .and_then(open);
        let (waiting, spool) = match opened {
            Ok((waiting, spool)) => (waiting, Some(spool)),
            Err(error) if is_chosen => return Err(error),
            Err(error) => {
                eprintln!("{error:#}; fixes will wait in memory, unless --outbox names a file");
                (Vec::new(), None)
            }
        };
        if !waiting.is_empty() {
            eprintln!("{} fixes are waiting from before", waiting.len());
        }
        let mut feed = Feed::open(relay, key);
        waiting.into_iter().for_each(|fix| feed.push(fix));
        let (has_tried, stored, rejected, first_rejection, delay) = Default::default();
        Ok(Self {
            feed,
            progress: ProgressBar::hidden(),
            spool,
            has_tried,
            stored,
            rejected,
            first_rejection,
            delay,
        })
    }

    pub fn push(&mut self, fixes: &[Fix]) {
        self.on_disk(|spool| spool.add(fixes));
        fixes.iter().for_each(|&fix| self.feed.push(fix));
    }

    /// Sends until something happens. Safe to cancel.
    pub async fn work(&mut self) -> Result<()> {
        match self.feed.next().await? {
            FeedEvent::Connected(boat) => self.say(&format!("feeding {}", boat.name)),
            FeedEvent::Delayed { reason } if self.delay.as_ref() != Some(&reason) => {
                self.say(&format!("keeping fixes until the relay can take them: {reason}"));
                self.delay = Some(reason);
            }
            FeedEvent::Answered { stored, rejected } => {
                self.on_disk(|spool| {
                    spool.remove(stored.iter().chain(rejected.iter().map(|(fix, _)| fix)))
                });
                (self.stored, self.rejected, self.delay) =
                    (self.stored + stored.len(), self.rejected + rejected.len(), None);
                self.progress.inc((stored.len() + rejected.len()) as u64);
                if let Some((_, reason)) =
                    rejected.first().filter(|_| self.first_rejection.is_none())
                {
                    self.say(&format!("the relay rejected a fix: {reason}"));
                    self.first_rejection = Some(printable(reason));
                }
            }
            _ => {}
        }
        self.has_tried = true;
        Ok(())
    }

    pub async fn drain(&mut self) -> Result<()> {
        while self.feed.unanswered() > 0 {
            self.work().await?;
        }
        Ok(())
    }

    pub fn is_unused(&self) -> bool {
        self.stored + self.rejected + self.feed.unanswered() == 0
    }

    pub fn say(&self, news: &str) {
        self.progress.suspend(|| eprintln!("{}", printable(news)));
    }

    pub fn conclude(self) -> Result<()> {
        self.progress.finish_and_clear();
        eprintln!("{} fixes stored", self.stored);
        if let Some(reason) = self.first_rejection {
            bail!("{} fixes were rejected, the first because {reason}", self.rejected);
        }
        let (unanswered, is_kept) = (self.feed.unanswered(), self.spool.is_some());
        ensure!(
            unanswered == 0 || is_kept,
            "stopped before the relay had answered for {unanswered} fixes"
        );
        if unanswered > 0 {
            eprintln!("{unanswered} fixes are not yet sent; run this again to send them");
        }
        Ok(())
    }

    /// A full disk must not stop the live boat.
    fn on_disk(&mut self, change: impl FnOnce(&mut Spool) -> Result<(), SpoolError>) {
        if let Some(Err(error)) = self.spool.as_mut().map(change) {
            self.say(&format!("cannot write the outbox: {error}; fixes will wait in memory"));
            self.spool = None;
        }
    }
}

/// Named by a digest, so that no boat's fixes go to another and the key is not on show.
fn usual_outbox(relay: &RelayUrl, key: &Secret) -> Option<PathBuf> {
    let state = user_folder("XDG_STATE_HOME", ".local/state")?;
    let digest = Sha256::digest(format!("{relay} {}", key.expose()));
    Some(state.join(format!("outbox-{}.db", hex::encode(&digest[..8]))))
}
