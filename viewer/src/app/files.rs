//! Files that the user drops or chooses. They go to the page that wants them, or else become
//! routes.

use abeam_client::platform;
use abeam_protocol::api::ImportedRoutes;
use eframe::egui::{Context, Ui};
use tokio::sync::mpsc;

use crate::device::{Device, UserFile};
use crate::format;
use crate::net::{PendingRequest, describe_error};
use crate::pages::{Commands, Page, RouteListPage, RoutePage};
use crate::state::AppState;
use crate::ui::Tone;

type FileResult = Result<UserFile, String>;

/// Receives the files that the user drops or chooses.
#[derive(Debug)]
pub(super) struct FileHandler {
    arrivals: (mpsc::UnboundedSender<FileResult>, mpsc::UnboundedReceiver<FileResult>),
    import: PendingRequest<ImportedRoutes>,
}

impl Default for FileHandler {
    fn default() -> Self {
        Self { arrivals: mpsc::unbounded_channel(), import: PendingRequest::default() }
    }
}

impl FileHandler {
    fn expect(
        &self,
        context: &Context,
        file: impl Future<Output = Option<FileResult>> + platform::MaybeSend + 'static,
    ) {
        let arrivals = self.arrivals.0.clone();
        let context = context.clone();
        platform::spawn(async move {
            let _ = file.await.map(|file| arrivals.send(file));
            context.request_repaint();
        });
    }

    /// Asks the user for a file that has one of these extensions.
    pub(super) fn choose(&self, context: &Context, device: &Device, extensions: &[&str]) {
        self.expect(context, device.choose_file(extensions));
    }

    pub(super) fn handle(
        &mut self,
        ui: &Ui,
        state: &AppState,
        commands: &mut Commands,
        page: Option<&mut dyn Page>,
    ) {
        for file in ui.input(|input| input.raw.dropped_files.clone()) {
            self.expect(ui.ctx(), async { Some(Device::read_dropped(file).await) });
        }
        if let Some(imported) = self.import.take() {
            report(&imported, commands);
        }
        if let Some(error) = self.import.error.take() {
            commands.notify(Tone::Trouble, describe_error(&error));
        }
        let Some(arrival) =
            self.import.is_idle().then(|| self.arrivals.1.try_recv().ok()).flatten()
        else {
            return;
        };
        match arrival.map(|file| match page {
            Some(page) => page.take_file(file),
            None => Some(file),
        }) {
            Err(why) => commands.notify(Tone::Trouble, why),
            Ok(None) => {}
            Ok(Some(_)) if !state.session.is_logged_in() => {
                commands.notify(Tone::News, "Log in to add the routes in a GPX file.")
            }
            Ok(Some(file)) => self
                .import
                .send(state.relay(), |api| async move { api.import_routes(file.bytes).await }),
        }
        ui.ctx().request_repaint();
    }
}

fn report(ImportedRoutes { routes, skipped, .. }: &ImportedRoutes, commands: &mut Commands) {
    commands.notify(Tone::Good, format!("{} added", format::count(routes.len(), "route")));
    for omission in skipped {
        commands.notify(Tone::Caution, format!("Left out {}: {}", omission.count, omission.reason));
    }
    commands.open_page(RouteListPage::default());
    if let [route] = &routes[..] {
        commands.push_page(RoutePage::of(route.id));
    }
}
