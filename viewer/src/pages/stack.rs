//! The pages that are open. Only the top one is shown, and the others are the way back.

use eframe::egui::Id;

use super::account::LoginPage;
use super::command::{Commands, Navigation};
use super::page::Page;

#[derive(Default)]
pub(crate) struct PageStack {
    /// Each page has an id of its own, so that it finds its scrolling as it left it.
    pages: Vec<(Id, Box<dyn Page>)>,
    /// How many pages have ever been opened, which numbers the ids.
    opened: u64,
}

impl PageStack {
    pub(crate) fn top(&self) -> Option<&dyn Page> {
        self.pages.last().map(|(_, page)| &**page)
    }

    pub(crate) fn top_mut(&mut self) -> Option<&mut dyn Page> {
        self.top_with_id().map(|(_, page)| page)
    }

    pub(crate) fn top_with_id(&mut self) -> Option<(Id, &mut dyn Page)> {
        let (id, page) = self.pages.last_mut()?;
        Some((*id, &mut **page))
    }

    pub(crate) fn can_go_back(&self) -> bool {
        self.pages.len() > 1
    }

    /// Returns the title of the page at the bottom.
    pub(crate) fn root_title(&self) -> Option<String> {
        self.pages.first().map(|(_, page)| page.title())
    }

    /// Returns what the pages that it closed have asked for. A page that needs a login waits behind
    /// the login page.
    pub(crate) fn navigate(&mut self, navigation: Navigation, is_logged_in: bool) -> Commands {
        let (kept, next) = match navigation {
            Navigation::Open(page) => (0, Some(page)),
            Navigation::Push(page) => (self.pages.len(), Some(page)),
            Navigation::Back => (self.pages.len().saturating_sub(1), None),
            Navigation::CloseAll => (0, None),
        };
        let mut commands = Commands::default();
        for (_, mut page) in self.pages.drain(kept..).rev() {
            page.on_close(&mut commands);
        }
        if let Some(page) = next {
            let is_barred = page.needs_login() && !is_logged_in;
            let page = if is_barred { Box::new(LoginPage::before(page)) } else { page };
            self.opened += 1;
            self.pages.push((Id::unique(("page", self.opened)), page));
        }
        commands
    }
}
