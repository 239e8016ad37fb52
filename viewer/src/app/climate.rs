//! The weather that is shown: the relay's, a nearby instrument's, or the user's own, blended in.

use abeam_nav::Time;
use abeam_nav::weather::{Conditions, Wind};
use abeam_protocol::api::{Credit, Source};
use abeam_protocol::stream::Outlook;
use glam::DVec2;

use crate::scene::Scene;

/// The time constants of a real change, which must outlast a gust, and of one that the user makes.
const BLEND_S: (f64, f64) = (12.0, 0.8);
/// For so long after the user has changed something, changes are quick.
const EAGER_S: f64 = 5.0;

/// The weather of a moment in a race. It is shown as it is, whatever was shown before.
#[derive(Debug)]
pub struct Recalled {
    pub conditions: Conditions,
    pub air_run_m: DVec2,
    /// Of the wind and of the sea.
    pub sources: [Source; 2],
    pub credit: Option<Credit>,
}

#[derive(Debug, Default)]
pub struct Climate {
    recalled: Option<Recalled>,
    outlook: Option<Outlook>,
    measured: Option<Wind>,
    /// In place of all that is real.
    chosen: Option<Conditions>,
    /// How far the sun has been moved from the real time.
    pub sun_shift_h: f64,
    shown: Option<(Conditions, DVec2)>,
    eager_s: f64,
}

impl Climate {
    /// The first to come is not a change in the weather, and is shown at once.
    pub fn hear(&mut self, outlook: Option<&Outlook>, measured: Option<Wind>) {
        if let Some(outlook) = outlook.filter(|&it| Some(it) != self.outlook.as_ref()) {
            self.shown.take_if(|_| self.outlook.is_none() && self.chosen.is_none());
            self.outlook = Some(outlook.clone());
        }
        self.measured = measured;
    }

    pub fn recall(&mut self, recalled: Option<Recalled>) {
        self.recalled = recalled;
    }

    fn recalled(&self) -> Option<&Recalled> {
        self.recalled.as_ref().filter(|_| self.chosen.is_none())
    }

    pub fn choose(&mut self, chosen: Option<Conditions>) {
        (self.chosen, self.eager_s) = (chosen, EAGER_S);
    }

    pub fn is_chosen(&self) -> bool {
        self.chosen.is_some()
    }

    /// What it is blending towards.
    pub fn wanted(&self) -> Conditions {
        let mut real = self.outlook.as_ref().map(Outlook::conditions).unwrap_or_default();
        let sea = self.outlook.as_ref().and_then(|it| it.sea_source.parse().ok());
        match (self.measured, sea) {
            (Some(wind), Some(Source::Forecast | Source::LastKnown | Source::Estimated)) => {
                real.wind = wind
            }
            (Some(wind), _) => real = real.with_wind(wind),
            (None, _) => {}
        }
        self.chosen.or(self.recalled().map(|it| it.conditions)).unwrap_or(real)
    }

    /// The conditions, and how far the air has run.
    pub fn advance(&mut self, now: Time, elapsed_s: f64) -> (Conditions, DVec2) {
        if let Some(it) = self.recalled() {
            return *self.shown.insert((it.conditions, it.air_run_m));
        }

        let (wanted, blend_s) =
            (self.wanted(), if self.eager_s > 0.0 { BLEND_S.1 } else { BLEND_S.0 });
        let (shown, run_m) =
            self.shown.get_or_insert((wanted, Scene::usual_air_run_m(wanted.wind, now)));
        *shown = shown.blend(&wanted, 1.0 - (-elapsed_s / blend_s).exp());
        *run_m += shown.wind.velocity() * elapsed_s;
        self.eager_s -= elapsed_s;
        (*shown, *run_m)
    }

    /// Where the wind and the sea are from, in a word each.
    pub fn sources(&self) -> [String; 2] {
        if let Some(it) = self.recalled() {
            return it.sources.map(|it| it.to_string().replace('_', " "));
        }

        let told = self.outlook.as_ref().filter(|_| self.chosen.is_none());
        let [wind, sea] = told.map_or(["simulated"; 2], |it| {
            [&it.weather_source, &it.sea_source].map(String::as_str)
        });
        let sources = match (self.measured.filter(|_| self.chosen.is_none()), sea) {
            (Some(_), "simulated") => ["measured", "estimated"],
            (Some(_), _) => ["measured", sea],
            (None, _) => [wind, sea],
        };
        sources.map(|it| it.replace('_', " "))
    }

    /// Its text, and its link if that is to a web page.
    pub fn credit(&self) -> Option<(&str, Option<&str>)> {
        let (text, url) = match self.recalled() {
            Some(it) => it.credit.as_ref().map(|it| (&it.text, &it.url))?,
            None => self
                .outlook
                .as_ref()
                .filter(|_| self.chosen.is_none())?
                .credit
                .as_ref()
                .map(|it| (&it.0, &it.1))?,
        };
        Some((text, url.starts_with("https://").then_some(url)))
    }
}

#[cfg(test)]
mod tests {
    use abeam_nav::Bearing;

    use super::*;
    use crate::Preset;

    fn forecast(force: f64) -> Outlook {
        let conditions = Conditions::default().with_wind(Wind::of_beaufort(force, Bearing::NORTH));
        Outlook::of(&conditions, [Source::Forecast; 2], None)
    }

    fn force_after(climate: &mut Climate, seconds: u32) -> f64 {
        let frames = (0..=20 * seconds).map(|_| climate.advance(Time::UNIX_EPOCH, 0.05).0);
        (frames.last().unwrap().wind.beaufort() * 10.0).round() / 10.0
    }

    #[test]
    fn a_forecast_blends_in_an_instrument_beats_it_and_the_user_beats_both() {
        let mut climate = Climate::default();
        assert_eq!(force_after(&mut climate, 1), 3.6);
        climate.hear(Some(&forecast(2.0)), None);
        assert_eq!(force_after(&mut climate, 0), 2.0);
        climate.hear(Some(&forecast(6.0)), None);
        assert!((2.1..3.0).contains(&force_after(&mut climate, 1)));
        assert_eq!(force_after(&mut climate, 90), 6.0);

        climate.hear(None, Some(Wind::of_beaufort(4.0, Bearing::NORTH)));
        assert_eq!(
            (force_after(&mut climate, 90), climate.sources()),
            (4.0, ["measured", "forecast"].map(String::from))
        );
        assert!((climate.wanted().wave_height_m() - 3.0).abs() < 0.01);

        climate.choose(Some(Preset::Storm.conditions(&climate.wanted())));
        assert_eq!(
            (force_after(&mut climate, 5), climate.sources()),
            (9.0, ["simulated"; 2].map(String::from))
        );
    }
}
