//! The pages for reading, dropping and moderating buoys.

mod buoy;
mod editor;
mod list;
mod moderation;
mod reason;

pub(crate) use self::buoy::BuoyPage;
pub(crate) use self::editor::BuoyEditorPage;
pub(crate) use self::list::BuoyListPage;
pub(super) use self::moderation::ModerationPage;
