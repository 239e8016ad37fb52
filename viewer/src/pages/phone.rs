//! Getting a real boat's positions to the relay: from a tracker app, or from this page.

use abeam_protocol::api::BoatKey;
use abeam_protocol::{BoatId, Secret};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use eframe::egui::Ui;

use super::{Height, Page};
use crate::app::{Beacon, Bridge, Errand};
use crate::ui::{self, Button, Row, Tone, icons};
use crate::words;

/// The boat's tracker key, or the means to make one.
struct Key {
    boat: BoatId,
    making: Errand<BoatKey>,
}

impl Key {
    fn of(boat: BoatId) -> Self {
        Self { boat, making: Errand::default() }
    }

    fn get(&mut self, ui: &mut Ui, bridge: &mut Bridge) -> Option<Secret> {
        if let Some(made) = self.making.take() {
            bridge
                .beacon
                .take_if(|it| it.boat == made.id)
                .into_iter()
                .for_each(|it| it.stop(&bridge.device));
            let name = bridge.account.own_boat(made.id).map(|boat| boat.name.clone());
            bridge.account.keep_key(&bridge.device, &name.unwrap_or_default(), made);
        }
        let key = bridge.account.key(self.boat).cloned();
        if key.is_none() {
            ui::paragraph(
                ui,
                "This needs the boat's tracker key, which is only on the device where it was made. A new key stops whatever uses the old one.",
            );
            self.offer(ui, Button::primary("Make a new key"), bridge);
        }
        key
    }

    fn offer(&mut self, ui: &mut Ui, button: Button<'_>, bridge: &Bridge) {
        self.making.show_error(ui);
        if button.icon(icons::KEY).enabled(self.making.is_idle()).show(ui) {
            let boat = self.boat;
            self.making.send(&bridge.remote, |api| async move { api.rotate_key(boat).await });
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Tracker {
    Traccar,
    OwnTracks,
    OsmAnd,
}

/// What to do, what goes in the QR code, and the same as settings to type.
fn recipe(
    tracker: Tracker,
    relay: &str,
    key: &str,
) -> (&'static str, String, Vec<(&'static str, String)>) {
    let (osmand, owntracks) =
        (format!("{relay}/ingest/osmand"), format!("{relay}/ingest/owntracks"));
    match tracker {
        Tracker::Traccar => (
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
        Tracker::OwnTracks => {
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
        Tracker::OsmAnd => {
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

/// Warns of an address that only this machine can reach.
pub fn check_reach(ui: &mut Ui, url: &str) {
    if ["://127.", "://localhost", "://[::1]", "://0.0.0.0"].iter().any(|it| url.contains(it)) {
        ui::notice(
            ui,
            Tone::Caution,
            "This relay's address works only on its own machine. Others can reach it once it is started with --listen and --public-url.",
        );
    }
}

pub struct Phone {
    key: Key,
    tracker: Tracker,
}

impl Phone {
    pub fn of(boat: BoatId) -> Self {
        Self { key: Key::of(boat), tracker: Tracker::Traccar }
    }
}

impl Page for Phone {
    fn title(&self) -> String {
        "Connect a phone".into()
    }

    fn height(&self) -> Height {
        Height::Tall
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let Some(key) = self.key.get(ui, bridge) else { return };
        ui::hint(ui, "A tracker app on the phone sends its position. Choose one.");
        let trackers = [
            (Tracker::Traccar, "Traccar"),
            (Tracker::OwnTracks, "OwnTracks"),
            (Tracker::OsmAnd, "OsmAnd"),
        ];
        self.tracker = ui::chips(ui, &trackers, |it| it == self.tracker).unwrap_or(self.tracker);
        let (advice, code, settings) = recipe(self.tracker, &bridge.public_url(), key.expose());
        ui::paragraph(ui, advice);
        check_reach(ui, &bridge.public_url());
        ui::qr_code(ui, &code);
        ui::caption(ui, "On this same phone? Copy these into the tracker");
        for (name, value) in settings {
            let row = Row::new(icons::EDIT, name).detail(&value).inert(true);
            if row.show_with(ui, [Button::bare(icons::COPY, &format!("Copy the {name}"))]).1
                == [true]
            {
                bridge.copy(ui, &value);
            }
        }
        ui::hint(
            ui,
            "Let the app use the location all the time, and exempt it from battery saving. Anyone with this code can move your boat.",
        );
        self.key.offer(ui, Button::drastic("Replace the key"), bridge);
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        match bridge.connection.boats.get(&self.key.boat).map(|it| it.fix().time) {
            Some(time) => ui::notice(
                ui,
                Tone::Good,
                &format!("A position came {}.", words::ago(bridge.now.seconds_since(time))),
            ),
            None => ui::notice(
                ui,
                Tone::News,
                "Waiting for a position… If a key has since been made on another device, replace this one.",
            ),
        }
    }
}

pub struct ThisDevice(Key);

impl ThisDevice {
    pub fn of(boat: BoatId) -> Self {
        Self(Key::of(boat))
    }
}

impl Page for ThisDevice {
    fn title(&self) -> String {
        "Track with this device".into()
    }

    /// Tracking outlasts a session, and so must the way to stop it.
    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let (Some(key), boat) = (self.0.get(ui, bridge), self.0.boat) else { return };
        ui::paragraph(
            ui,
            "The boat is wherever this device is. With no signal, positions are kept here and sent later.",
        );
        let mut is_on = bridge.beacon.as_ref().is_some_and(|it| it.boat == boat);
        if ui::switch(ui, "Send my position", &mut is_on) {
            bridge.beacon.take().into_iter().for_each(|beacon| beacon.stop(&bridge.device));
            bridge.beacon = is_on.then(|| Beacon::start(&bridge.device, &bridge.remote, boat, key));
            bridge.sight.find_a_boat();
        }
        if let Some((tone, text)) = bridge.beacon.as_ref().filter(|_| is_on).map(Beacon::status) {
            ui::notice(ui, tone, &text);
        }
        ui::hint(
            ui,
            "A browser gives a page no positions while it is hidden or the phone is locked. For a phone in a pocket, connect a tracker app.",
        );
    }
}
