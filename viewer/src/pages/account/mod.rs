//! The pages about the user: logging in, their account, their friends and their inbox.

mod friends;
mod inbox;
mod login;
mod settings;

pub(crate) use self::friends::FriendListPage;
pub(crate) use self::inbox::InboxPage;
pub(crate) use self::login::LoginPage;
pub(super) use self::settings::AccountPage;
