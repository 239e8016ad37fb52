//! Saving results as a file.

use eframe::egui::Ui;

use crate::net::{ApiCall, PendingRequest};
use crate::pages::command::Commands;
use crate::state::AppState;
use crate::ui::{self, Button, icons};

/// The two buttons that save a table, and the download that they start.
#[derive(Default)]
pub(super) struct ExportButtons(PendingRequest<(&'static str, Vec<u8>)>);

impl ExportButtons {
    pub(super) fn show<F: ApiCall<Vec<u8>>>(
        &mut self,
        ui: &mut Ui,
        state: &AppState,
        commands: &mut Commands,
        name: &str,
        download: impl FnOnce(abeam_client::Api, &'static str) -> F,
    ) {
        let button = |name| Button::plain(name).icon(icons::DOWNLOAD).enabled(self.0.is_idle());
        let [is_csv, is_json] = ui::buttons(ui, [button("Save as CSV"), button("Save as JSON")]);
        if is_csv || is_json {
            let format = if is_csv { "csv" } else { "json" };
            self.0.fetch(state.relay(), |api| {
                let bytes = download(api, format);
                async move { Ok((format, bytes.await?)) }
            });
        }
        self.0
            .take()
            .into_iter()
            .for_each(|(format, bytes)| commands.save_file(name, format, bytes));
        self.0.show_error(ui);
    }
}
