//! Getting a real boat's positions to the relay: from a tracker app, or from this page.

use abeam_protocol::api::BoatKey;
use abeam_protocol::{BoatId, Secret};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use eframe::egui::Ui;

use crate::format;
use crate::net::PendingRequest;
use crate::pages::command::Commands;
use crate::pages::general::check_reach;
use crate::pages::page::{Page, PageHeight};
use crate::state::{AccountCommand, AppState, TrackingCommand, ViewCommand};
use crate::ui::{self, Button, Row, Tone, icons};

/// The boat's tracker key, or the means to make one.
struct TrackerKeyPrompt {
    boat: BoatId,
    making: PendingRequest<BoatKey>,
}

impl TrackerKeyPrompt {
    fn of(boat: BoatId) -> Self {
        Self { boat, making: PendingRequest::default() }
    }

    fn get(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) -> Option<Secret> {
        if let Some(made) = self.making.take() {
            let key = made.tracker_key.clone();
            let boat_name =
                state.account().own_boat(made.id).map(|boat| boat.name.clone()).unwrap_or_default();
            commands.add(TrackingCommand::StopFor(made.id));
            commands.add(AccountCommand::KeepKey { boat_name, key: made });
            return Some(key);
        }
        let key = state.account().key(self.boat).cloned();
        if key.is_none() {
            ui::paragraph(
                ui,
                "This needs the boat's tracker key, which is only on the device where it was made. A new key stops whatever uses the old one.",
            );
            self.offer(ui, Button::primary("Make a new key"), state);
        }
        key
    }

    fn offer(&mut self, ui: &mut Ui, button: Button<'_>, state: &AppState) {
        self.making.show_error(ui);
        if button.icon(icons::KEY).enabled(self.making.is_idle()).show(ui) {
            let boat = self.boat;
            self.making.send(state.relay(), |api| async move { api.rotate_key(boat).await });
        }
    }
}

/// An app on a phone that can send its position to the relay.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum TrackerApp {
    Traccar,
    OwnTracks,
    OsmAnd,
}

/// Returns a tracker app's instructions, the text of its QR code, and the same as settings to type.
fn setup_for(
    tracker: TrackerApp,
    relay: &str,
    key: &str,
) -> (&'static str, String, Vec<(&'static str, String)>) {
    let osmand = format!("{relay}/ingest/osmand");
    let owntracks = format!("{relay}/ingest/owntracks");
    match tracker {
        TrackerApp::Traccar => (
            "Install Traccar Client. In its settings, scan this code. Then switch on continuous tracking.",
            format!(
                "{osmand}?id={key}&accuracy=highest&distance=0&interval=10&buffer=true&stop_detection=false"
            ),
            vec![
                ("Server URL", osmand),
                ("Device identifier", key.into()),
                ("Location accuracy", "Highest".into()),
                ("Distance", "0".into()),
                ("Interval", "10".into()),
                ("Stop detection", "Off".into()),
                ("Offline buffering", "On".into()),
            ],
        ),
        TrackerApp::OwnTracks => {
            let settings = serde_json::json!({
                "_type": "configuration", "mode": 3, "url": owntracks, "auth": true,
                "username": "abeam", "deviceId": "boat", "password": key, "monitoring": 2, "locatorInterval": 10,
            });
            let inline: String = form_urlencoded::byte_serialize(
                BASE64_STANDARD.encode(settings.to_string()).as_bytes(),
            )
            .collect();
            (
                "Install OwnTracks, and scan this code with the phone's camera.",
                format!("owntracks:///config?inline={inline}"),
                vec![
                    ("Mode", "HTTP".into()),
                    ("URL", owntracks),
                    ("Username", "abeam".into()),
                    ("Password", key.into()),
                    ("Monitoring", "Move".into()),
                ],
            )
        }
        TrackerApp::OsmAnd => {
            let address = format!(
                "{osmand}?id={key}&lat={{0}}&lon={{1}}&timestamp={{2}}&accuracy={{3}}&speed={{5}}&speed_unit=mps&bearing={{6}}"
            );
            (
                "In OsmAnd's Trip recording plugin, switch on Online tracking. Copy the text of this code into its Web address.",
                address.clone(),
                vec![("Web address", address), ("Tracking interval", "10".into())],
            )
        }
    }
}

pub(crate) struct ConnectPhonePage {
    key: TrackerKeyPrompt,
    tracker: TrackerApp,
}

impl ConnectPhonePage {
    pub(crate) fn of(boat: BoatId) -> Self {
        Self { key: TrackerKeyPrompt::of(boat), tracker: TrackerApp::Traccar }
    }
}

impl Page for ConnectPhonePage {
    fn title(&self) -> String {
        "Connect a phone".into()
    }

    fn height(&self) -> PageHeight {
        PageHeight::Tall
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let Some(key) = self.key.get(ui, state, commands) else { return };
        ui::hint(ui, "A tracker app on the phone sends its position. Choose one.");
        let trackers = [
            (TrackerApp::Traccar, "Traccar"),
            (TrackerApp::OwnTracks, "OwnTracks"),
            (TrackerApp::OsmAnd, "OsmAnd"),
        ];
        self.tracker =
            ui::chips(ui, &trackers, |tracker| tracker == self.tracker).unwrap_or(self.tracker);
        let (advice, code, settings) =
            setup_for(self.tracker, &state.session.public_url(), key.expose());
        ui::paragraph(ui, advice);
        check_reach(ui, &state.session.public_url());
        ui::qr_code(ui, &code);
        ui::caption(ui, "On this same phone? Copy these into the tracker");
        for (name, value) in settings {
            let row = Row::new(icons::EDIT, name).detail(&value).inert(true);
            if row.show_with(ui, [Button::bare(icons::COPY, &format!("Copy the {name}"))]).1
                == [true]
            {
                commands.copy_text(&value);
            }
        }
        ui::hint(
            ui,
            "Let the app use the location all the time, and exempt it from battery saving. Anyone with this code can move your boat.",
        );
        self.key.offer(ui, Button::drastic("Replace the key"), state);
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, _: &mut Commands) {
        match state.world.stream.boats.get(&self.key.boat).map(|boat| boat.fix().time) {
            Some(time) => ui::notice(
                ui,
                Tone::Good,
                &format!("A position came {}.", format::ago(state.now().seconds_since(time))),
            ),
            None => ui::notice(
                ui,
                Tone::News,
                "Waiting for a position… If a key has since been made on another device, replace this one.",
            ),
        }
    }
}

pub(crate) struct DeviceTrackingPage(TrackerKeyPrompt);

impl DeviceTrackingPage {
    pub(crate) fn of(boat: BoatId) -> Self {
        Self(TrackerKeyPrompt::of(boat))
    }
}

impl Page for DeviceTrackingPage {
    fn title(&self) -> String {
        "Track with this device".into()
    }

    /// Tracking outlasts a session, and so must the way to stop it.
    fn needs_login(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let Some(key) = self.0.get(ui, state, commands) else { return };
        let boat = self.0.boat;
        ui::paragraph(
            ui,
            "The boat is wherever this device is. With no signal, positions are kept here and sent later.",
        );
        let mut is_on = state.tracking.boat() == Some(boat);
        if ui::switch(ui, "Send my position", &mut is_on) {
            commands.add(if is_on {
                TrackingCommand::Start { boat, key }
            } else {
                TrackingCommand::Stop
            });
            commands.add(ViewCommand::FindBoat);
        }
        if let Some((tone, text)) = state.tracking.status().filter(|_| is_on) {
            ui::notice(ui, tone, &text);
        }
        ui::hint(
            ui,
            "A browser gives a page no positions while it is hidden or the phone is locked. For a phone in a pocket, connect a tracker app.",
        );
    }
}
