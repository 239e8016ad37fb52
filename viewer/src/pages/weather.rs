//! What the weather is, and the controls that override it, the hour and the quality.

use abeam_nav::Bearing;
use abeam_nav::weather::{Conditions, Waves, Wind};
use eframe::egui::Ui;

use super::Page;
use crate::app::{Bridge, Climate};
use crate::ui;
use crate::words::{self, Units};
use crate::{Preset, Quality};

const QUALITIES: [(Option<Quality>, &str); 4] = [
    (None, "Auto"),
    (Some(Quality::Low), "Low"),
    (Some(Quality::Medium), "Medium"),
    (Some(Quality::High), "High"),
];

pub struct Weather;

impl Page for Weather {
    fn title(&self) -> String {
        "Time and weather".into()
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let (time, climate, units) =
            (bridge.shown_time(), &mut bridge.climate, bridge.preferences.units);
        let (now, [wind_source, sea_source]) = (climate.wanted(), climate.sources());
        let wind = format!(
            "Wind {} from {}, {wind_source}.",
            units.speed(now.wind.speed),
            words::bearing(now.wind.from)
        );
        ui::hint(
            ui,
            &format!(
                "{wind} Sea {:.1} m, {sea_source}. What you change here is only for your eyes.",
                now.wave_height_m()
            ),
        );

        let presets: Vec<_> = [(None, "Real")]
            .into_iter()
            .chain(Preset::ALL.map(|(it, name)| (Some(it), name)))
            .collect();
        let is_chosen = |preset: Option<Preset>| match preset {
            Some(preset) => climate.is_chosen() && preset.conditions(&now) == now,
            None => !climate.is_chosen() && climate.sun_shift_h == 0.0,
        };
        if let Some(preset) = ui::chips(ui, &presets, is_chosen) {
            climate.choose(preset.map(|it| it.conditions(&now)));
            climate.sun_shift_h *= f64::from(preset.is_some());
        }
        // By the sun, so that noon is noon wherever the boat is.
        let real_h = (time.unix_s() / 3600.0 + bridge.sight.centre().lon() / 15.0).rem_euclid(24.0);
        let hour = (real_h + climate.sun_shift_h).rem_euclid(24.0);
        let shown = format!(
            "{:02}:{:02}{}",
            hour as u32,
            (hour.fract() * 60.0) as u32,
            if climate.sun_shift_h == 0.0 { ", now" } else { "" }
        );
        if let Some(hour) = ui::slider(ui, "Time by the sun", &shown, hour, 0.0..=23.75, 0.25) {
            climate.sun_shift_h = hour - real_h;
        }
        sliders(ui, climate, units);
        ui::caption(ui, "Quality of the picture");
        bridge.preferences.quality =
            ui::chips(ui, &QUALITIES, |it| it == bridge.preferences.quality)
                .unwrap_or(bridge.preferences.quality);
    }
}

fn sliders(ui: &mut Ui, climate: &mut Climate, units: Units) {
    let mut it: Conditions = climate.wanted();
    let (force, from) = (it.wind.beaufort(), it.wind.from);
    if let Some(force) =
        ui::slider(ui, "Wind", &format!("Force {force:.1}"), force, 0.0..=12.0, 0.5)
    {
        it = it.with_wind(Wind::of_beaufort(force, from));
    }
    if let Some(degrees) =
        ui::slider(ui, "Wind from", &words::bearing(from), from.degrees(), 0.0..=355.0, 5.0)
    {
        it = it.with_wind(Wind::of_beaufort(force, Bearing::from_degrees(degrees)));
    }
    if let Some(height_m) = ui::slider(
        ui,
        "Swell",
        &format!("{:.1} m", it.swell.height_m),
        it.swell.height_m,
        0.0..=8.0,
        0.25,
    ) {
        it.swell = Waves::swell(height_m, it.swell.from);
    }
    let (cover, rain, sight) = (it.cloud_cover, it.rain_mm_h, it.visibility_m);
    it.cloud_cover =
        ui::slider(ui, "Cloud", &format!("{:.0}%", 100.0 * cover), cover, 0.0..=1.0, 0.05)
            .unwrap_or(cover);
    it.rain_mm_h =
        ui::slider(ui, "Rain", &format!("{rain:.0} mm/h"), rain, 0.0..=30.0, 1.0).unwrap_or(rain);
    it.visibility_m =
        ui::slider(ui, "Visibility", &units.distance(sight), sight.log10(), 1.7..=5.0, 0.1)
            .map_or(sight, |it| 10f64.powf(it));
    if it != climate.wanted() {
        climate.choose(Some(it));
    }
}
