//! What the weather is, and the controls that override it, the hour and the quality.

use abeam_nav::Bearing;
use abeam_nav::weather::{Conditions, Waves, Wind};
use eframe::egui::Ui;
use strum::VariantArray;

use crate::format::{self, Units};
use crate::pages::command::{Command, Commands};
use crate::pages::page::Page;
use crate::scene::{Preset, Quality};
use crate::state::{AppState, Preferences, WeatherCommand};
use crate::ui;

const QUALITIES: [(Option<Quality>, &str); 4] = [
    (None, "Auto"),
    (Some(Quality::Low), "Low"),
    (Some(Quality::Medium), "Medium"),
    (Some(Quality::High), "High"),
];

pub(crate) struct WeatherPage;

impl Page for WeatherPage {
    fn title(&self) -> String {
        "Time and weather".into()
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let time = state.shown_time();
        let weather = &state.world.weather;
        let units = state.preferences.units;
        let now = weather.wanted();
        let [wind_source, sea_source] = weather.sources();
        let wind = format!(
            "Wind {} from {}, {wind_source}.",
            units.speed(now.wind.speed),
            format::bearing(now.wind.from)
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
            .chain(Preset::VARIANTS.iter().map(|&preset| (Some(preset), preset.name())))
            .collect();
        let is_chosen = |preset: Option<Preset>| match preset {
            Some(preset) => weather.is_chosen() && preset.conditions(&now) == now,
            None => !weather.is_chosen() && weather.sun_shift_h == 0.0,
        };
        if let Some(preset) = ui::chips(ui, &presets, is_chosen) {
            commands.add(WeatherCommand::Choose(preset.map(|preset| preset.conditions(&now))));
            if preset.is_none() {
                commands.add(WeatherCommand::ShiftSun(0.0));
            }
        }
        // By the sun, so that noon is noon wherever the boat is.
        let real_h = (time.unix_s() / 3600.0 + state.view.centre().lon() / 15.0).rem_euclid(24.0);
        let hour = (real_h + weather.sun_shift_h).rem_euclid(24.0);
        let shown = format!(
            "{:02}:{:02}{}",
            hour as u32,
            (hour.fract() * 60.0) as u32,
            if weather.sun_shift_h == 0.0 { ", now" } else { "" }
        );
        if let Some(hour) = ui::slider(ui, "Time by the sun", &shown, hour, 0.0..=23.75, 0.25) {
            commands.add(WeatherCommand::ShiftSun(hour - real_h));
        }
        let adjusted = sliders(ui, now, units);
        if adjusted != now {
            commands.add(WeatherCommand::Choose(Some(adjusted)));
        }
        ui::caption(ui, "Quality of the picture");
        if let Some(quality) =
            ui::chips(ui, &QUALITIES, |quality| quality == state.preferences.quality)
        {
            commands.add(Command::SetPreferences(Preferences { quality, ..state.preferences }));
        }
    }
}

/// Returns the conditions as the user has left the sliders.
fn sliders(ui: &mut Ui, mut conditions: Conditions, units: Units) -> Conditions {
    let force = conditions.wind.beaufort();
    let from = conditions.wind.from;
    if let Some(force) =
        ui::slider(ui, "Wind", &format!("Force {force:.1}"), force, 0.0..=12.0, 0.5)
    {
        conditions = conditions.with_wind(Wind::of_beaufort(force, from));
    }
    if let Some(degrees) =
        ui::slider(ui, "Wind from", &format::bearing(from), from.degrees(), 0.0..=355.0, 5.0)
    {
        conditions = conditions.with_wind(Wind::of_beaufort(force, Bearing::from_degrees(degrees)));
    }
    if let Some(height_m) = ui::slider(
        ui,
        "Swell",
        &format!("{:.1} m", conditions.swell.height_m),
        conditions.swell.height_m,
        0.0..=8.0,
        0.25,
    ) {
        conditions.swell = Waves::swell(height_m, conditions.swell.from);
    }
    let cover = conditions.cloud_cover;
    let rain = conditions.rain_mm_h;
    let sight = conditions.visibility_m;
    conditions.cloud_cover =
        ui::slider(ui, "Cloud", &format!("{:.0}%", 100.0 * cover), cover, 0.0..=1.0, 0.05)
            .unwrap_or(cover);
    conditions.rain_mm_h =
        ui::slider(ui, "Rain", &format!("{rain:.0} mm/h"), rain, 0.0..=30.0, 1.0).unwrap_or(rain);
    conditions.visibility_m =
        ui::slider(ui, "Visibility", &units.distance(sight), sight.log10(), 1.7..=5.0, 0.1)
            .map_or(sight, |power| 10f64.powf(power));
    conditions
}
