//! Privacy zones and alerts. Both are circles on the chart, and are set in the same way.

use abeam_client::{Api, ApiError};
use abeam_nav::{Bearing, LatLon};
use abeam_protocol::api::{BuoyKind, NewAlert, NewZone};
use abeam_protocol::{AlertId, ZoneId, limits};
use eframe::egui::{Pos2, Ui};

use crate::chart::{MapViewport, marks};
use crate::format::{self, BUOY_KINDS};
use crate::net::{Fetched, PendingRequest};
use crate::pages::command::Commands;
use crate::pages::page::{Page, PageHeight};
use crate::state::{AppState, ViewCommand};
use crate::ui::{self, Button, Field, Palette, Row, icons};

const RADII_M: [f64; 11] = [50.0, 100.0, 200.0, 500.0, 1e3, 2e3, 5e3, 10e3, 20e3, 50e3, 100e3];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum CircleKind {
    Zone,
    Alert,
}

#[derive(Debug, Clone, Default)]
struct Circle {
    id: u64,
    name: String,
    centre: LatLon,
    radius_m: f64,
    /// The kinds of buoy that an alert is for. With none, it is for all.
    kinds: Vec<BuoyKind>,
}

impl CircleKind {
    fn pick<T>(self, zone: T, alert: T) -> T {
        if self == Self::Zone { zone } else { alert }
    }

    async fn list(self, api: Api) -> Result<Vec<Circle>, ApiError> {
        let circle = |id, name, lat, lon, radius_m, kinds| Circle {
            id,
            name,
            centre: LatLon::new(lat, lon).unwrap_or_default(),
            radius_m,
            kinds,
        };
        Ok(match self {
            Self::Zone => {
                let zones = api.zones().await?.zones.into_iter().map(|zone| (zone.id, zone.covers));
                zones
                    .map(|(id, zone)| {
                        circle(id.0, zone.name, zone.lat, zone.lon, zone.radius_m, Vec::new())
                    })
                    .collect()
            }
            Self::Alert => {
                let alerts =
                    api.alerts().await?.alerts.into_iter().map(|alert| (alert.id, alert.watches));
                alerts
                    .map(|(id, alert)| {
                        circle(id.0, alert.name, alert.lat, alert.lon, alert.radius_m, alert.kinds)
                    })
                    .collect()
            }
        })
    }

    async fn add(
        self,
        api: Api,
        Circle { name, centre, radius_m, kinds, .. }: Circle,
    ) -> Result<(), ApiError> {
        let mut zone = NewZone::new(centre.lat(), centre.lon(), radius_m);
        let mut alert = NewAlert::new(centre.lat(), centre.lon(), radius_m, kinds);
        zone.name = name.clone();
        alert.name = name;
        match self {
            Self::Zone => api.add_zone(&zone).await.map(drop),
            Self::Alert => api.add_alert(&alert).await.map(drop),
        }
    }

    async fn delete(self, api: Api, id: u64) -> Result<(), ApiError> {
        match self {
            Self::Zone => api.delete_zone(ZoneId(id)).await,
            Self::Alert => api.delete_alert(AlertId(id)).await,
        }
    }
}

impl Circle {
    fn draw(&self, ui: &Ui, map: &MapViewport, purpose: CircleKind) {
        let palette = Palette::of(ui);
        marks::circle(
            ui,
            map,
            self.centre,
            self.radius_m,
            purpose.pick(palette.accent, palette.caution),
        );
    }

    fn rim(&self) -> Vec<LatLon> {
        [0.0, 90.0, 180.0, 270.0]
            .map(|degrees| self.centre.travel(Bearing::from_degrees(degrees), self.radius_m))
            .into()
    }
}

pub(crate) struct CircleListPage {
    purpose: CircleKind,
    list: Fetched<Vec<Circle>>,
}

impl CircleListPage {
    pub(crate) fn zones() -> Self {
        Self { purpose: CircleKind::Zone, list: Fetched::default() }
    }

    pub(crate) fn alerts() -> Self {
        Self { purpose: CircleKind::Alert, list: Fetched::default() }
    }
}

impl Page for CircleListPage {
    fn title(&self) -> String {
        self.purpose.pick("Privacy zones", "Alerts").into()
    }

    fn draw_on_chart(
        &mut self,
        ui: &Ui,
        map: &MapViewport,
        _: Option<Pos2>,
        _: &AppState,
        _: &mut Commands,
    ) {
        self.list.value.iter().flatten().for_each(|circle| circle.draw(ui, map, self.purpose));
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let purpose = self.purpose;
        let icon = self.purpose.pick(icons::ZONE, icons::ALERT);
        let Some(circles) = self.list.show(ui, state.relay(), |api| purpose.list(api)) else {
            return;
        };
        if circles.is_empty() {
            let (title, advice) = purpose.pick(
                ("No privacy zones", "Inside one, such as round your berth, nobody else sees where your boats are."),
                ("No alerts", "An alert tells you when someone drops a buoy near a place that you care about."),
            );
            ui::empty(ui, icon, title, advice);
        }
        for circle in circles {
            let kinds: Vec<_> =
                circle.kinds.iter().map(|&kind| format::buoy_kind(Some(kind)).0).collect();
            let detail = format::joined([
                Some(format!("Within {}", state.preferences.units.distance(circle.radius_m))),
                Some(kinds.join(", ")),
            ]);
            let name = Some(circle.name.clone())
                .filter(|name| !name.is_empty())
                .unwrap_or(format::position(circle.centre));
            match Row::new(icon, &name)
                .detail(detail)
                .show_with(ui, [Button::bare(icons::DELETE, "Delete").twice()])
            {
                (true, _) => commands.add(ViewCommand::Fit(circle.rim())),
                (_, [true]) => state
                    .relay()
                    .submit(format!("{name} is deleted"), |api| purpose.delete(api, circle.id)),
                _ => {}
            }
        }
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if Button::primary(self.purpose.pick("Add a zone", "Add an alert"))
            .icon(icons::ADD)
            .show(ui)
        {
            let circle = Circle {
                centre: state.view.centre(),
                radius_m: self.purpose.pick(500.0, 2000.0),
                ..Circle::default()
            };
            commands.add(ViewCommand::Fit(circle.rim()));
            commands.push_page(NewCirclePage {
                purpose: self.purpose,
                circle,
                adding: PendingRequest::default(),
            });
        }
    }
}

struct NewCirclePage {
    purpose: CircleKind,
    circle: Circle,
    adding: PendingRequest<()>,
}

impl Page for NewCirclePage {
    fn title(&self) -> String {
        self.purpose.pick("A new zone", "A new alert").into()
    }

    fn takes_chart_taps(&self) -> bool {
        true
    }

    fn height(&self) -> PageHeight {
        PageHeight::Half
    }

    fn draw_on_chart(
        &mut self,
        ui: &Ui,
        map: &MapViewport,
        tap: Option<Pos2>,
        _: &AppState,
        _: &mut Commands,
    ) {
        self.circle.centre = tap.map_or(self.circle.centre, |at| map.place(at));
        self.circle.draw(ui, map, self.purpose);
        ui.painter().circle_filled(map.locate(self.circle.centre), 4.0, Palette::of(ui).ink);
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let circle = &mut self.circle;
        ui::hint(ui, self.purpose.pick("Tap the chart to move it. Put your berth off its centre, which others could work out.", "Tap the chart to move it."));
        let step = RADII_M.partition_point(|&radius_m| radius_m < circle.radius_m);
        let shown = state.preferences.units.distance(circle.radius_m);
        if let Some(step) =
            ui::slider(ui, "Radius", &shown, step as f64, 0.0..=(RADII_M.len() - 1) as f64, 1.0)
        {
            circle.radius_m = RADII_M[step as usize];
            commands.add(ViewCommand::Fit(circle.rim()));
        }
        Field::new("A name for the place", &mut circle.name, *limits::NAME_CHARS.end()).show(ui);
        if self.purpose == CircleKind::Alert {
            ui::caption(
                ui,
                if circle.kinds.is_empty() {
                    "For every kind of buoy, unless you choose some"
                } else {
                    "For these kinds of buoy"
                },
            );
            match ui::chips(ui, &BUOY_KINDS.map(|(kind, name, _)| (kind, name)), |kind| {
                circle.kinds.contains(&kind)
            }) {
                Some(kind) if circle.kinds.contains(&kind) => {
                    circle.kinds.retain(|&chosen| chosen != kind)
                }
                kind => circle.kinds.extend(kind),
            }
        }
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        self.adding.show_error(ui);
        if Button::primary(self.purpose.pick("Save the zone", "Save the alert"))
            .enabled(self.adding.is_idle())
            .show(ui)
        {
            self.adding.send(state.relay(), |api| self.purpose.add(api, self.circle.clone()));
        }
        self.adding.take().into_iter().for_each(|()| commands.back());
    }
}
