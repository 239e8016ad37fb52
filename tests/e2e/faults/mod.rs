//! What goes wrong round a relay: its process, its store, and its clients.

mod clients;
mod ledger;
mod stores;

pub use self::ledger::Ledger;
