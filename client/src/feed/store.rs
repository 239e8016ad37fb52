use std::convert::Infallible;

use abeam_nav::Fix;

/// Where a [`DurableFeed`](crate::DurableFeed) saves one boat's fixes until the relay has answered
/// for them. A fix is identified by its time.
///
/// `Spool` saves them in a file, and [`KeyValueSpool`](crate::KeyValueSpool) in anything like a
/// browser's local storage.
pub trait FixStore {
    /// Why the store could not be read or written.
    type Error;

    /// Returns every saved fix, oldest first.
    fn load(&self) -> Result<Vec<Fix>, Self::Error>;

    /// Saves fixes, so that they outlive the process from the moment that this returns.
    fn save(&mut self, fixes: &[Fix]) -> Result<(), Self::Error>;

    /// Removes the fixes that have these fixes' times. A fix that was never saved is passed over.
    fn discard(&mut self, fixes: &[Fix]) -> Result<(), Self::Error>;
}

/// The type of store for a feed that has none. It has no values.
#[derive(Debug)]
pub(super) enum NoStore {}

impl FixStore for NoStore {
    type Error = Infallible;

    fn load(&self) -> Result<Vec<Fix>, Infallible> {
        match *self {}
    }

    fn save(&mut self, _: &[Fix]) -> Result<(), Infallible> {
        match *self {}
    }

    fn discard(&mut self, _: &[Fix]) -> Result<(), Infallible> {
        match *self {}
    }
}
