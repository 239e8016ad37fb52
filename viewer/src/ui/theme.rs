//! Colours and type.

use std::sync::Arc;

use eframe::egui::{
    Color32, Context, FontData, FontDefinitions, FontFamily, FontId, Rect, Shadow, Stroke,
    StrokeKind, TextStyle, Theme, Ui, vec2,
};

const STRONG: &str = "strong";

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Palette {
    pub card: Color32,
    /// The colour behind fields and plain buttons.
    pub well: Color32,
    pub line: Color32,
    pub ink: Color32,
    pub faint: Color32,
    pub accent: Color32,
    pub good: Color32,
    pub caution: Color32,
    pub danger: Color32,
    pub route: Color32,
    pub sea: Color32,
    pub shallows: Color32,
    pub shore: Color32,
    pub land: Color32,
    /// What pictures, and colours that are not ours to choose, are multiplied by.
    pub tint: Color32,
}

const fn rgb(hex: u32) -> Color32 {
    let [_, red, green, blue] = hex.to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

impl Palette {
    /// The day's colours are dark on white and opaque, which is what can still be read in the sun.
    pub(crate) const DAY: Self = Self {
        card: rgb(0xffffff),
        well: rgb(0xeaf0f5),
        line: rgb(0xd3dde6),
        ink: rgb(0x0b2239),
        faint: rgb(0x475d72),
        accent: rgb(0x0a5cad),
        good: rgb(0x0f7040),
        caution: rgb(0x8a5000),
        danger: rgb(0xb82318),
        route: rgb(0xc01a7a),
        sea: rgb(0xd3e8f4),
        shallows: rgb(0xa5d0ea),
        shore: rgb(0x6d8288),
        land: rgb(0xf5edd3),
        tint: Color32::WHITE,
    };

    /// The night's colours are red on black, which spares the eyes of the watch.
    const NIGHT: Self = Self {
        card: rgb(0x130908),
        well: rgb(0x261210),
        line: rgb(0x40201a),
        ink: rgb(0xf58c72),
        faint: rgb(0xcc6f5c),
        accent: rgb(0xf0603c),
        good: rgb(0xb89440),
        caution: rgb(0xe08a30),
        danger: rgb(0xff4a3c),
        route: rgb(0xd0485c),
        sea: rgb(0x040508),
        shallows: rgb(0x0c121c),
        shore: rgb(0x6a3c2c),
        land: rgb(0x20150f),
        tint: rgb(0xb46e5a),
    };

    pub(crate) fn of(ui: &Ui) -> Self {
        if ui.visuals().dark_mode { Self::NIGHT } else { Self::DAY }
    }

    pub(crate) fn tinted(&self, [red, green, blue]: [u8; 3]) -> Color32 {
        Color32::from_rgb(red, green, blue) * self.tint
    }
}

pub(crate) fn font(size: f32) -> FontId {
    FontId::proportional(size)
}

pub(crate) fn strong(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(STRONG.into()))
}

pub(crate) fn install(context: &Context) {
    let mut fonts = FontDefinitions::empty();
    for (name, bytes) in [
        ("text", &include_bytes!("../../fonts/text.ttf")[..]),
        (STRONG, include_bytes!("../../fonts/strong.ttf")),
        ("icons", include_bytes!("../../fonts/icons.ttf")),
    ] {
        fonts.font_data.insert(name.into(), Arc::new(FontData::from_static(bytes)));
    }
    for (family, face) in [
        (FontFamily::Proportional, "text"),
        (FontFamily::Monospace, "text"),
        (FontFamily::Name(STRONG.into()), STRONG),
    ] {
        fonts.families.insert(family, vec![face.into(), "icons".into()]);
    }
    context.set_fonts(fonts);

    for (theme, palette) in [(Theme::Light, Palette::DAY), (Theme::Dark, Palette::NIGHT)] {
        context.style_mut_of(theme, |style| {
            style.text_styles.insert(TextStyle::Body, font(15.0));
            style.spacing.item_spacing = vec2(8.0, 8.0);
            style.interaction.selectable_labels = false;
            let visuals = &mut style.visuals;
            visuals.override_text_color = Some(palette.ink);
            visuals.weak_text_color = Some(palette.faint);
            visuals.hyperlink_color = palette.faint;
            visuals.selection.bg_fill = palette.accent.gamma_multiply(0.3);
            visuals.selection.stroke.color = palette.ink;
            visuals.text_cursor.stroke.color = palette.accent;
            // A cursor that blinks would keep the screen awake.
            visuals.text_cursor.blink = false;
            visuals.window_fill = palette.card;
            visuals.window_stroke.color = palette.line;
            visuals.panel_fill = palette.card;
            visuals.extreme_bg_color = palette.well;
            let widgets = &mut visuals.widgets;
            for state in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
                state.fg_stroke.color = palette.faint;
            }
        });
    }
    // A tap on a moving boat wanders, and on a slow device it can straddle a long frame.
    context.options_mut(|options| {
        let input = &mut options.input_options;
        input.max_click_dist = 12.0;
        input.max_click_duration = f64::INFINITY;
        input.max_double_click_delay = 0.45;
    });
    set_theme(context, false);
}

pub(crate) fn set_theme(context: &Context, is_night: bool) {
    context.set_theme(if is_night { Theme::Dark } else { Theme::Light });
}

pub(crate) fn paint_raised(ui: &Ui, rect: Rect, corner: f32, fill: Color32) {
    let shadow =
        Shadow { offset: [0, 2], blur: 12, spread: 0, color: Color32::from_black_alpha(46) };
    ui.painter().add(shadow.as_shape(rect, corner));
    let rim = Stroke::new(f32::from(ui.visuals().dark_mode), Palette::of(ui).line);
    ui.painter().rect(rect, corner, fill, rim, StrokeKind::Inside);
}

#[cfg(test)]
mod tests {
    use eframe::egui::Rgba;

    use super::*;

    #[test]
    fn all_text_has_the_contrast_that_wcag_asks_for() {
        let light = |colour: Color32| {
            let linear = Rgba::from(colour);
            0.2126 * linear.r() + 0.7152 * linear.g() + 0.0722 * linear.b() + 0.05
        };
        for palette in [Palette::DAY, Palette::NIGHT] {
            for text in [
                palette.ink,
                palette.faint,
                palette.accent,
                palette.good,
                palette.caution,
                palette.danger,
            ] {
                for ground in [palette.card, palette.well] {
                    let ratio = light(text) / light(ground);
                    assert!(ratio.max(ratio.recip()) >= 4.5, "{text:?} on {ground:?}");
                }
            }
        }
    }

    #[test]
    fn the_fonts_have_three_scripts_and_every_icon() {
        let codes = include_str!("icons.rs").split("\\u{").skip(1);
        let icons =
            codes.map(|code| char::from_u32(u32::from_str_radix(&code[..5], 16).unwrap()).unwrap());
        let wanted: String =
            "Garbí Łódź Hồng Ἀργώ Θάλασσα Чайка Їжак °·′…→".chars().chain(icons).collect();
        let context = Context::default();
        install(&context);
        let mut output = context.run_ui(Default::default(), |ui| {
            for face in [font(15.0), strong(15.0)] {
                let lacks = |letter: &char| !ui.fonts_mut(|fonts| fonts.has_glyph(&face, *letter));
                assert_eq!(wanted.chars().chain(['海']).filter(lacks).collect::<String>(), "海");
            }
        });
        output.textures_delta.clear();
    }
}
