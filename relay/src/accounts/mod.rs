//! Users, their sessions, their relations with each other, and their data as a whole.

mod deletion;
mod export;
mod friends;
mod passwords;
mod registration;
mod sessions;
mod users;
mod zones;

pub use passwords::Passwords;
pub use sessions::{Pass, Session};
pub use users::{User, Users};
