//! A durable feed that tells the user, on standard error, what becomes of the fixes.

use std::path::PathBuf;

use abeam_client::{DurableFeed, FeedEvent, RelayUrl, Spool};
use abeam_nav::Fix;
use abeam_protocol::Secret;
use anyhow::{Context, Result, bail, ensure};
use indicatif::ProgressBar;
use sha2::{Digest, Sha256};

use crate::process::{printable, user_folder};

#[derive(Debug)]
pub(crate) struct ConsoleFeed {
    pub feed: DurableFeed<Spool>,
    pub progress: ProgressBar,
    /// The reason for a delay that was last printed, so that an outage takes one line.
    delay: Option<String>,
}

impl ConsoleFeed {
    /// An outbox that the user has named must open. The feed can do without the usual one.
    pub(crate) fn open(relay: &RelayUrl, key: Secret, outbox: Option<PathBuf>) -> Result<Self> {
        let is_chosen = outbox.is_some();
        let open = |path: PathBuf| {
            Spool::open(&path)
                .and_then(|spool| DurableFeed::open(relay, key.clone(), spool))
                .with_context(|| format!("cannot use the outbox {}", path.display()))
        };
        let opened = outbox
            .or_else(|| usual_outbox(relay, &key))
            .context("there is no home folder for an outbox")
            .and_then(open);
        let feed = match opened {
            Ok(feed) => feed,
            Err(error) if is_chosen => return Err(error),
            Err(error) => {
                eprintln!("{error:#}; fixes will wait in memory, unless --outbox names a file");
                DurableFeed::in_memory(relay, key)
            }
        };
        if feed.unanswered() > 0 {
            eprintln!("{} fixes are waiting from before", feed.unanswered());
        }
        Ok(Self { feed, progress: ProgressBar::hidden(), delay: None })
    }

    pub(crate) fn push(&mut self, fixes: &[Fix]) {
        self.feed.push(fixes);
        self.report_store_failure();
    }

    /// Sends fixes until something happens, and prints that. It is safe to cancel.
    pub(crate) async fn work(&mut self) -> Result<()> {
        let event = self.feed.next().await?;
        self.report_store_failure();
        match event {
            FeedEvent::Connected(boat) => self.say(&format!("feeding {}", boat.name)),
            FeedEvent::Delayed { reason } if self.delay.as_ref() != Some(&reason) => {
                self.say(&format!("keeping fixes until the relay can take them: {reason}"));
                self.delay = Some(reason);
            }
            FeedEvent::Answered { stored, rejected } => {
                self.delay = None;
                self.progress.inc((stored.len() + rejected.len()) as u64);
                let are_the_first = rejected.len() == self.feed.status().rejected;
                if let Some((_, reason)) = rejected.first().filter(|_| are_the_first) {
                    self.say(&format!("the relay rejected a fix: {reason}"));
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub(crate) async fn drain(&mut self) -> Result<()> {
        while self.feed.unanswered() > 0 {
            self.work().await?;
        }
        Ok(())
    }

    /// Whether the feed has had no fix at all, from its outbox or from its source.
    pub(crate) fn is_unused(&self) -> bool {
        let status = self.feed.status();
        status.stored + status.rejected + self.feed.unanswered() == 0
    }

    pub(crate) fn say(&self, news: &str) {
        self.progress.suspend(|| eprintln!("{}", printable(news)));
    }

    /// Prints the totals, and fails if any fix was rejected or is lost.
    pub(crate) fn conclude(self) -> Result<()> {
        self.progress.finish_and_clear();
        let status = self.feed.status();
        eprintln!("{} fixes stored", status.stored);
        if let Some(reason) = status.first_rejection.as_deref().map(printable) {
            bail!("{} fixes were rejected, the first because {reason}", status.rejected);
        }
        let unanswered = self.feed.unanswered();
        ensure!(
            unanswered == 0 || self.feed.is_durable(),
            "stopped before the relay had answered for {unanswered} fixes"
        );
        if unanswered > 0 {
            eprintln!("{unanswered} fixes are not yet sent; run this again to send them");
        }
        Ok(())
    }

    fn report_store_failure(&mut self) {
        if let Some(error) = self.feed.take_store_failure() {
            self.say(&format!("cannot write the outbox: {error}; fixes will wait in memory"));
        }
    }
}

/// Named by a digest, so that no boat's fixes go to another and the key is not on show.
fn usual_outbox(relay: &RelayUrl, key: &Secret) -> Option<PathBuf> {
    let state = user_folder("XDG_STATE_HOME", ".local/state")?;
    let digest = Sha256::digest(format!("{relay} {}", key.expose()));
    Some(state.join(format!("outbox-{}.db", hex::encode(&digest[..8]))))
}
