//! The moderators' queue, and the audit log.

use abeam_protocol::api::{
    AuditEntry, AuditPage, BuoyState, ModerationAction, ModerationQueue, ReportedBuoy,
};
use eframe::egui::Ui;

use super::buoy::{BuoyPage, show_buoy};
use super::reason::{ActionWithReason, ReasonPage};
use crate::format;
use crate::net::Fetched;
use crate::pages::command::Commands;
use crate::pages::page::{Page, PageHeight};
use crate::pages::widgets::PhotoCache;
use crate::state::AppState;
use crate::ui::{self, Button, Row, Tone, icons};

#[derive(Default)]
pub(crate) struct ModerationPage {
    shows_log: bool,
    queue: Fetched<ModerationQueue>,
    /// The path of the log's page, after the first.
    older: Option<String>,
    log: Fetched<AuditPage>,
    photos: PhotoCache,
}

impl ModerationPage {
    fn queue(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let Some(queue) =
            self.queue.show(ui, state.relay(), |api| async move { api.queue().await })
        else {
            return;
        };
        if queue.cases.is_empty() {
            ui::empty(ui, icons::DONE, "Nothing is waiting", "Buoys that users report come here.");
        }
        // As the oldest are dealt with, later ones take their place.
        for ReportedBuoy { buoy, reports, .. } in queue.cases.iter().take(20) {
            let title =
                format::buoy_title(Some(buoy.content.kind), buoy.content.reading().as_deref());
            let visibility = if buoy.state == BuoyState::Hidden {
                "Hidden until you decide"
            } else {
                "Still shown"
            };
            if Row::new(format::buoy_kind(Some(buoy.content.kind)).1, &title)
                .detail(visibility)
                .show(ui)
            {
                commands.push_page(BuoyPage::going_to(buoy.id));
            }
            show_buoy(ui, buoy, &mut self.photos, state);
            reports.iter().for_each(|report| {
                ui::notice(ui, Tone::Caution, &format!("{}: {}", report.reporter, report.reason))
            });
            let actions = [
                ActionWithReason::Restore(buoy.id),
                ActionWithReason::Hide(buoy.id),
                ActionWithReason::Delete(buoy.id),
                ActionWithReason::Ban(buoy.author.clone()),
            ];
            let tapped = ui::buttons(ui, ["Keep", "Hide", "Delete", "Ban"].map(Button::plain));
            actions
                .into_iter()
                .zip(tapped)
                .filter(|&(_, is_tapped)| is_tapped)
                .for_each(|(action, _)| commands.push_page(ReasonPage::of(action)));
            ui.add_space(12.0);
        }
    }

    fn log(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let older = self.older.clone();
        let fetch = |api: abeam_client::Api| async move {
            match older {
                Some(path) => api.next_page(&path).await,
                None => api.audit_log().await,
            }
        };
        let Some(page) = self.log.show(ui, state.relay(), fetch) else { return };
        if page.entries.is_empty() {
            ui::empty(
                ui,
                icons::HISTORY,
                "Nothing has been done yet",
                "All that moderators do is kept here, for good.",
            );
        }
        page.entries.iter().for_each(|logged| entry(ui, logged, state, commands));
        if page.next.is_some() && Button::plain("Older").show(ui) {
            self.older = page.next.clone();
            self.log = Fetched::default();
        }
    }
}

fn entry(ui: &mut Ui, entry: &AuditEntry, state: &AppState, commands: &mut Commands) {
    let whose = entry
        .user
        .as_ref()
        .map(|user| if entry.buoy.is_some() { format!("{user}'s buoy") } else { user.clone() });
    let title = format::joined([Some(format::heading(entry.action.as_str())), whose]);
    let who = entry.moderator.as_deref().unwrap_or("the relay");
    let row = Row::new(icons::HISTORY, &title)
        .detail(format!("By {who}, {}", format::ago(state.now().seconds_since(entry.time))));
    let banned = entry.user.clone().filter(|_| entry.action == ModerationAction::Ban);
    let buoy = entry.buoy.filter(|_| entry.action != ModerationAction::Delete);
    match (row.inert(buoy.is_none() && banned.is_none()).show(ui), buoy, banned) {
        (true, Some(buoy), _) => commands.push_page(BuoyPage::going_to(buoy)),
        (true, _, Some(user)) => commands.push_page(ReasonPage::of(ActionWithReason::Unban(user))),
        _ => {}
    }
    ui::hint(ui, &format::joined([Some(entry.reason.clone()), entry.detail.clone()]));
}

impl Page for ModerationPage {
    fn title(&self) -> String {
        "Moderation".into()
    }

    fn height(&self) -> PageHeight {
        PageHeight::Tall
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if let Some(shows_log) =
            ui::chips(ui, &[(false, "Queue"), (true, "Audit log")], |shows_log| {
                shows_log == self.shows_log
            })
        {
            *self = Self { shows_log, ..Self::default() };
        }
        if self.shows_log { self.log(ui, state, commands) } else { self.queue(ui, state, commands) }
    }
}
