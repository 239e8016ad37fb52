//! What the weather is, where that is from, and the controls that override it.

use std::ops::RangeInclusive;

use abeam_nav::Bearing;
use abeam_nav::weather::{Conditions, Waves, Wind};
use eframe::egui::{self, Align2, Context, RichText, Slider, Ui};

use super::climate::Climate;
use super::panels::panel;
use crate::labels::FAINT;
use crate::scene::Scene;
use crate::{Preset, Quality};

const TERRAIN_CREDIT: &str = "https://github.com/tilezen/joerd/blob/master/docs/attribution.md";

pub fn show(
    context: &Context,
    scene: &Scene,
    climate: &mut Climate,
    quality: &mut Option<Quality>,
) {
    let (Conditions { wind, .. }, [wind_source, sea_source]) =
        (scene.conditions, climate.sources());
    let summary = format!(
        "Wind {:.0} kn from {:03.0}°, {wind_source} · Sea {:.1} m, {sea_source}",
        wind.speed.knots(),
        wind.from.degrees(),
        scene.conditions.wave_height_m()
    );
    panel(context, "weather", Align2::RIGHT_BOTTOM, |ui| {
        ui.set_width(390.0);
        egui::CollapsingHeader::new(summary).id_salt("weather").show_unindented(ui, |ui| {
            presets(ui, climate);
            egui::Grid::new("sliders").show(ui, |ui| sliders(ui, climate));
            ui.horizontal(|ui| {
                ui.label("Quality");
                let named =
                    [(Quality::Low, "Low"), (Quality::Medium, "Medium"), (Quality::High, "High")];
                ui.selectable_value(quality, None, "Automatic");
                named.into_iter().for_each(|(choice, name)| {
                    drop(ui.selectable_value(quality, Some(choice), name))
                });
            });
        });
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let small = |text: &str| RichText::new(text).size(11.0).color(FAINT);
            let place = scene.camera.target;
            ui.label(small(&format!(
                "{:.4}, {:.4} · Not for navigation",
                place.lat(),
                place.lon()
            )));
            let terrain = scene
                .land
                .is_measured
                .then_some(("Heights: Mapzen and its sources", Some(TERRAIN_CREDIT)));
            for (text, url) in climate.credit().into_iter().chain(terrain) {
                match url {
                    Some(url) => ui.hyperlink_to(small(text).underline(), url),
                    None => ui.label(small(text)),
                };
            }
        });
    });
}

fn presets(ui: &mut Ui, climate: &mut Climate) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        if ui.selectable_label(!climate.is_chosen() && climate.sun_shift_h == 0.0, "Real").clicked()
        {
            climate.choose(None);
            climate.sun_shift_h = 0.0;
        }
        for (preset, name) in Preset::ALL {
            let conditions = preset.conditions(&climate.wanted());
            if ui
                .selectable_label(climate.is_chosen() && climate.wanted() == conditions, name)
                .clicked()
            {
                climate.choose(Some(conditions));
            }
        }
    });
}

fn sliders(ui: &mut Ui, climate: &mut Climate) {
    ui.spacing_mut().slider_width = 190.0;
    let mut slide = |name: &str, value: f64, range: RangeInclusive<f64>, unit: &str| {
        let (mut value, is_wide) = (value, *range.start() > 0.0);
        let decimals = usize::from(*range.end() < 50.0);
        ui.label(name);
        let slider = Slider::new(&mut value, range)
            .clamping(egui::SliderClamping::Edits)
            .logarithmic(is_wide);
        let has_changed = ui.add(slider.suffix(unit).fixed_decimals(decimals)).changed();
        ui.end_row();
        has_changed.then_some(value)
    };
    let mut it = climate.wanted();
    let force = slide("Force", it.wind.beaufort(), 0.0..=12.0, "");
    let from =
        slide("Wind from", it.wind.from.degrees(), 0.0..=359.0, "°").map(Bearing::from_degrees);
    if force.is_some() || from.is_some() {
        it = it.with_wind(Wind::of_beaufort(
            force.unwrap_or(it.wind.beaufort()),
            from.unwrap_or(it.wind.from),
        ));
    }
    if let Some(height_m) = slide("Swell", it.swell.height_m, 0.0..=8.0, " m") {
        it.swell = Waves::swell(height_m, it.swell.from);
    }
    it.cloud_cover = slide("Cloud", 100.0 * it.cloud_cover, 0.0..=100.0, "%")
        .map_or(it.cloud_cover, |it| it / 100.0);
    it.rain_mm_h = slide("Rain", it.rain_mm_h, 0.0..=30.0, " mm/h").unwrap_or(it.rain_mm_h);
    it.visibility_m =
        slide("Visibility", it.visibility_m, 50.0..=100_000.0, " m").unwrap_or(it.visibility_m);
    climate.sun_shift_h =
        slide("Hour", climate.sun_shift_h, -12.0..=12.0, " h on").unwrap_or(climate.sun_shift_h);
    if it != climate.wanted() {
        climate.choose(Some(it));
    }
}
