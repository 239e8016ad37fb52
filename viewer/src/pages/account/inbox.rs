//! What alerts and moderators have told the user.

use std::collections::BTreeSet;

use abeam_protocol::NoticeId;
use abeam_protocol::api::{NoticeKind, NoticePage};
use eframe::egui::Ui;

use crate::format;
use crate::net::Fetched;
use crate::pages::buoys::BuoyPage;
use crate::pages::command::Commands;
use crate::pages::general::CircleListPage;
use crate::pages::page::Page;
use crate::state::AppState;
use crate::ui::{self, Button, Palette, Row, icons};

#[derive(Default)]
pub(crate) struct InboxPage {
    notices: Fetched<NoticePage>,
    /// The notices that were unread when they were first shown here. They stand out until the page
    /// is closed.
    fresh: BTreeSet<NoticeId>,
}

impl Page for InboxPage {
    fn title(&self) -> String {
        "Inbox".into()
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let Some(page) =
            self.notices.show(ui, state.relay(), |api| async move { api.inbox().await })
        else {
            return;
        };
        if page.notices.is_empty() {
            ui::empty(
                ui,
                icons::INBOX,
                "Nothing new",
                "Set an alert, and you are told here when someone drops a buoy near that place.",
            );
        }
        let mut seen = Vec::new();
        for notice in &page.notices {
            if !notice.read
                && ui.next_widget_position().y < ui.clip_rect().bottom()
                && self.fresh.insert(notice.id)
            {
                seen.push(notice.id);
            }
            let (icon, title) = if notice.kind == NoticeKind::Alert {
                (icons::ALERT, "Alert")
            } else {
                (icons::MODERATE, "From the moderators")
            };
            let row = Row::new(icon, title)
                .detail(format::ago(state.now().seconds_since(notice.time)))
                .inert(notice.buoy.is_none());
            let id = notice.id;
            let row = row.colour(self.fresh.contains(&notice.id).then(|| Palette::of(ui).accent));
            match (row.show_with(ui, [Button::bare(icons::DELETE, "Delete")]), notice.buoy) {
                ((true, _), Some(buoy)) => commands.push_page(BuoyPage::going_to(buoy)),
                ((_, [true]), _) => {
                    state.relay().submit("", |api| async move { api.delete_notice(id).await })
                }
                _ => {}
            }
            ui::paragraph(ui, &notice.text);
        }
        if !seen.is_empty() {
            state.relay().submit("", |api| async move {
                futures_util::future::try_join_all(
                    seen.into_iter().map(|id| api.mark_notice(id, true)),
                )
                .await
            });
        }
    }

    fn footer(&mut self, ui: &mut Ui, _: &AppState, commands: &mut Commands) {
        if Button::plain("Alerts").icon(icons::ALERT).show(ui) {
            commands.push_page(CircleListPage::alerts());
        }
    }
}
