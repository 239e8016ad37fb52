//! The one function that brings memory into line with a stored record.
//!
//! Loading at start, a write by this relay and a write by another relay all come through it, so memory
//! cannot treat them differently. It takes no lock, because whoever holds one may be waiting for it.

use std::sync::Arc;

use abeam_nav::Time;
use futures_util::{StreamExt, TryStreamExt, stream};

use crate::domains::Domains;
use crate::foundations::error::Result;
use crate::foundations::records::ApplyChange;
use crate::foundations::store::{Change, Kind, StoreError};
use crate::use_cases::privacy;

/// The kinds that memory holds whole, in the order that they are loaded. Regattas come before boats, so
/// that no boat is announced ahead of its delay.
const LOADED: &[Kind] = &[
    Kind::Users,
    Kind::Sessions,
    Kind::FriendAsks,
    Kind::Blocks,
    Kind::Regattas,
    Kind::Races,
    Kind::Boats,
    Kind::Links,
    Kind::Alerts,
];
/// The kinds that memory holds only some of, but must hear of every change to.
const WATCHED: &[Kind] = &[Kind::Buoys, Kind::Relays, Kind::Routes];
/// Loading a boat reads its last fixes, so several are loaded at a time.
const LOADS_AT_ONCE: usize = 16;

/// Every kind whose changes must be applied.
pub(crate) fn followed_kinds() -> Vec<Kind> {
    [LOADED, WATCHED].concat()
}

pub(crate) async fn apply_change(
    domains: &Domains,
    change: &Change,
    now: Time,
) -> Result<(), StoreError> {
    match change.kind {
        Kind::Users => {
            if let Some(user) = domains.accounts.apply_user(change)? {
                privacy::review(domains, user, now);
            }
        }
        Kind::FriendAsks | Kind::Blocks => {
            for user in domains.friends.apply(change)? {
                privacy::review(domains, user, now);
            }
        }
        Kind::Boats => {
            let has_lost_fixes = domains.fleet.apply(change, now).await?;
            if has_lost_fixes {
                domains.regattas.mark_stale(change.id()?);
            }
        }
        Kind::Alerts => domains.alerts.apply(change)?,
        Kind::Buoys => domains.buoys.apply(change)?,
        Kind::Links => domains.links.apply(change)?,
        Kind::Races => domains.regattas.apply_race(change, now)?,
        Kind::Regattas => domains.regattas.apply_regatta(change, now)?,
        Kind::Relays => domains.cluster.hear(change)?,
        Kind::Routes => domains.fleet.apply_route(change, now)?,
        Kind::Sessions => domains.accounts.apply_session(change)?,
        kind => debug_assert!(
            !followed_kinds().contains(&kind),
            "{kind:?} is followed, and has no arm here"
        ),
    }
    Ok(())
}

/// The domains' memory, as commits and the change stream reach it.
pub(crate) struct Memory {
    domains: Arc<Domains>,
    clock: Box<dyn Fn() -> Time + Send + Sync>,
}

impl std::fmt::Debug for Memory {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Memory")
    }
}

impl Memory {
    /// Fills memory from the store. Every commit is applied to it for as long as the result is kept.
    pub(crate) async fn load(
        domains: Arc<Domains>,
        clock: impl Fn() -> Time + Send + Sync + 'static,
    ) -> Result<Arc<Self>, StoreError> {
        let memory = Arc::new(Self { domains, clock: Box::new(clock) });
        for &kind in LOADED {
            memory.load_kind(kind).await?;
        }
        memory.domains.records.apply_to(Arc::<Self>::downgrade(&memory));
        Ok(memory)
    }

    pub(crate) async fn load_kind(&self, kind: Kind) -> Result<(), StoreError> {
        let records = &self.domains.records;
        let mut page = records.page_as_changes(kind, None).await?;
        while let Some(last) = page.last().map(|change| change.key.clone()) {
            let loads = stream::iter(page).map(|change| async move { self.apply(&change).await });
            loads.buffer_unordered(LOADS_AT_ONCE).try_collect::<()>().await?;
            page = records.page_as_changes(kind, Some(last)).await?;
        }
        Ok(())
    }
}

#[async_trait::async_trait]
impl ApplyChange for Memory {
    fn follows(&self, kind: Kind) -> bool {
        LOADED.contains(&kind) || WATCHED.contains(&kind)
    }

    async fn apply(&self, change: &Change) -> Result<(), StoreError> {
        apply_change(&self.domains, change, (self.clock)()).await
    }
}
