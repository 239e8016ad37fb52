//! Files that the user drops or chooses. They go to the page that wants them, or else become routes.

use abeam_client::platform;
use abeam_protocol::api::ImportedRoutes;
use eframe::egui::Ui;
use tokio::sync::mpsc;

use super::{Bridge, Errand, explain};
use crate::device::{Device, File};
use crate::pages::{Page, RoutePage, Routes};
use crate::ui::Tone;
use crate::words;

type Arrival = Result<File, String>;

#[derive(Debug)]
pub struct Files {
    arrivals: (mpsc::UnboundedSender<Arrival>, mpsc::UnboundedReceiver<Arrival>),
    import: Errand<ImportedRoutes>,
}

impl Default for Files {
    fn default() -> Self {
        Self { arrivals: mpsc::unbounded_channel(), import: Errand::default() }
    }
}

impl Files {
    fn expect(
        &self,
        ui: &Ui,
        file: impl Future<Output = Option<Arrival>> + platform::MaybeSend + 'static,
    ) {
        let (arrivals, context) = (self.arrivals.0.clone(), ui.ctx().clone());
        platform::spawn(async move {
            let _ = file.await.map(|file| arrivals.send(file));
            context.request_repaint();
        });
    }

    pub fn handle(&mut self, ui: &Ui, bridge: &mut Bridge, page: Option<&mut Box<dyn Page>>) {
        if let Some(extensions) = bridge.wanted_file.take() {
            self.expect(ui, bridge.device.choose_file(extensions));
        }
        for file in ui.input(|input| input.raw.dropped_files.clone()) {
            self.expect(ui, async { Some(Device::read_dropped(file).await) });
        }
        if let Some(imported) = self.import.take() {
            report(&imported, bridge);
        }
        if let Some(error) = self.import.error.take() {
            bridge.tell(Tone::Trouble, explain(&error));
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
            Err(why) => bridge.tell(Tone::Trouble, why),
            Ok(None) => {}
            Ok(Some(_)) if !bridge.is_member() => {
                bridge.tell(Tone::News, "Log in to add the routes in a GPX file.")
            }
            Ok(Some(file)) => self
                .import
                .send(&bridge.remote, |api| async move { api.import_routes(file.bytes).await }),
        }
        ui.ctx().request_repaint();
    }
}

fn report(ImportedRoutes { routes, skipped, .. }: &ImportedRoutes, bridge: &mut Bridge) {
    bridge.tell(Tone::Good, format!("{} added", words::count(routes.len(), "route")));
    for it in skipped {
        bridge.tell(Tone::Caution, format!("Left out {}: {}", it.count, it.reason));
    }
    bridge.open(Routes::default());
    if let [route] = &routes[..] {
        bridge.push(RoutePage::of(route.id));
    }
}
