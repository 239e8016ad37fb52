//! Users, their sessions and their friendships.

mod friends;
mod passwords;
mod sessions;
mod users;

pub use passwords::Passwords;
pub use sessions::{Session, Sessions};
pub use users::Users;
