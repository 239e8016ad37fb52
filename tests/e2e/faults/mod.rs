//! What goes wrong round a relay: its process, its store, and its clients.

mod clients;
mod deletions;
mod ledger;
mod lost_replies;
mod rival_relays;
mod stores;

pub(crate) use self::ledger::Ledger;
