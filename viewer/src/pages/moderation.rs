//! The moderators' queue, and the audit log.

use abeam_protocol::api::{Action, AuditEntry, AuditPage, BuoyState, Case, Queue};
use eframe::egui::Ui;

use super::photos::Photos;
use super::reason::{Deed, Reason};
use super::{BuoyPage, Height, Page};
use crate::app::{Bridge, Loaded};
use crate::ui::{self, Button, Row, Tone, icons};
use crate::words;

#[derive(Default)]
pub struct Moderation {
    shows_log: bool,
    queue: Loaded<Queue>,
    /// The path of the log's page, after the first.
    older: Option<String>,
    log: Loaded<AuditPage>,
    photos: Photos,
}

impl Moderation {
    fn queue(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let Some(queue) =
            self.queue.show(ui, &bridge.remote, |api| async move { api.queue().await })
        else {
            return;
        };
        if queue.cases.is_empty() {
            ui::empty(ui, icons::DONE, "Nothing is waiting", "Buoys that users report come here.");
        }
        // As the oldest are dealt with, later ones take their place.
        for Case { buoy, reports, .. } in queue.cases.iter().take(20) {
            let title =
                words::buoy_title(Some(buoy.content.kind), buoy.content.reading().as_deref());
            let state = if buoy.state == BuoyState::Hidden {
                "Hidden until you decide"
            } else {
                "Still shown"
            };
            if Row::new(words::buoy_kind(Some(buoy.content.kind)).1, &title).detail(state).show(ui)
            {
                bridge.push(BuoyPage::going_to(buoy.id));
            }
            super::buoy::describe(ui, buoy, &mut self.photos, bridge);
            reports.iter().for_each(|it| {
                ui::notice(ui, Tone::Caution, &format!("{}: {}", it.reporter, it.reason))
            });
            let deeds = [
                Deed::Restore(buoy.id),
                Deed::Hide(buoy.id),
                Deed::Delete(buoy.id),
                Deed::Ban(buoy.author.clone()),
            ];
            let tapped = ui::buttons(ui, ["Keep", "Hide", "Delete", "Ban"].map(Button::plain));
            deeds
                .into_iter()
                .zip(tapped)
                .filter(|it| it.1)
                .for_each(|(deed, _)| bridge.push(Reason::of(deed)));
            ui.add_space(12.0);
        }
    }

    fn log(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let older = self.older.clone();
        let fetch = |api: abeam_client::Api| async move {
            match older {
                Some(path) => api.next_page(&path).await,
                None => api.audit_log().await,
            }
        };
        let Some(page) = self.log.show(ui, &bridge.remote, fetch) else { return };
        if page.entries.is_empty() {
            ui::empty(
                ui,
                icons::HISTORY,
                "Nothing has been done yet",
                "All that moderators do is kept here, for good.",
            );
        }
        page.entries.iter().for_each(|it| entry(ui, it, bridge));
        if page.next.is_some() && Button::plain("Older").show(ui) {
            (self.older, self.log) = (page.next.clone(), Loaded::default());
        }
    }
}

fn entry(ui: &mut Ui, entry: &AuditEntry, bridge: &mut Bridge) {
    let whose = entry
        .user
        .as_ref()
        .map(|user| if entry.buoy.is_some() { format!("{user}'s buoy") } else { user.clone() });
    let title = words::joined([Some(words::heading(entry.action.as_str())), whose]);
    let who = entry.moderator.as_deref().unwrap_or("the relay");
    let row = Row::new(icons::HISTORY, &title)
        .detail(format!("By {who}, {}", words::ago(bridge.now.seconds_since(entry.time))));
    let banned = entry.user.clone().filter(|_| entry.action == Action::Ban);
    let buoy = entry.buoy.filter(|_| entry.action != Action::Delete);
    match (row.inert(buoy.is_none() && banned.is_none()).show(ui), buoy, banned) {
        (true, Some(buoy), _) => bridge.push(BuoyPage::going_to(buoy)),
        (true, _, Some(user)) => bridge.push(Reason::of(Deed::Unban(user))),
        _ => {}
    }
    ui::hint(ui, &words::joined([Some(entry.reason.clone()), entry.detail.clone()]));
}

impl Page for Moderation {
    fn title(&self) -> String {
        "Moderation".into()
    }

    fn height(&self) -> Height {
        Height::Tall
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        if let Some(shows_log) =
            ui::chips(ui, &[(false, "Queue"), (true, "Audit log")], |it| it == self.shows_log)
        {
            *self = Self { shows_log, ..Self::default() };
        }
        if self.shows_log { self.log(ui, bridge) } else { self.queue(ui, bridge) }
    }
}
