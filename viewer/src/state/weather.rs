//! The weather that is shown: the relay's, a nearby instrument's, or the user's own, blended in.

use abeam_nav::Time;
use abeam_nav::weather::{Conditions, Wind};
use abeam_protocol::api::DataSource;
use abeam_protocol::stream::LocalWeather;
use glam::DVec2;

use crate::playback::RecordedWeather;
use crate::scene::Scene;

/// The time constants of a real change, which must outlast a gust, and of one that the user makes.
const BLEND_S: (f64, f64) = (12.0, 0.8);
/// For this long after the user has changed something, changes are quick.
const EAGER_S: f64 = 5.0;

/// A change that the user makes to the weather that they see.
#[derive(Debug)]
pub(crate) enum WeatherCommand {
    /// Shows these conditions, or with `None` the real ones again.
    Choose(Option<Conditions>),
    /// Moves the sun this many hours from the real time.
    ShiftSun(f64),
}

/// The weather that is shown, and what it is blending towards.
#[derive(Debug, Default)]
pub(crate) struct WeatherState {
    recorded: Option<RecordedWeather>,
    outlook: Option<LocalWeather>,
    measured: Option<Wind>,
    /// The conditions that the user has chosen in place of the real ones.
    chosen: Option<Conditions>,
    /// How far the sun has been moved from the real time.
    pub sun_shift_h: f64,
    shown: Option<(Conditions, DVec2)>,
    eager_s: f64,
}

impl WeatherState {
    /// Takes in the forecast and the measured wind. The first forecast is not a change in the
    /// weather, and is shown at once.
    pub(crate) fn receive(&mut self, outlook: Option<&LocalWeather>, measured: Option<Wind>) {
        if let Some(outlook) = outlook.filter(|&outlook| Some(outlook) != self.outlook.as_ref()) {
            self.shown.take_if(|_| self.outlook.is_none() && self.chosen.is_none());
            self.outlook = Some(outlook.clone());
        }
        self.measured = measured;
    }

    pub(crate) fn set_recorded(&mut self, recorded: Option<RecordedWeather>) {
        self.recorded = recorded;
    }

    fn recorded(&self) -> Option<&RecordedWeather> {
        self.recorded.as_ref().filter(|_| self.chosen.is_none())
    }

    pub(crate) fn apply(&mut self, command: WeatherCommand) {
        match command {
            WeatherCommand::Choose(conditions) => self.choose(conditions),
            WeatherCommand::ShiftSun(hours) => self.sun_shift_h = hours,
        }
    }

    fn choose(&mut self, chosen: Option<Conditions>) {
        self.chosen = chosen;
        self.eager_s = EAGER_S;
    }

    pub(crate) fn is_chosen(&self) -> bool {
        self.chosen.is_some()
    }

    /// Returns the conditions that the picture is blending towards.
    pub(crate) fn wanted(&self) -> Conditions {
        let mut real = self.outlook.as_ref().map(LocalWeather::conditions).unwrap_or_default();
        let sea = self.outlook.as_ref().and_then(|outlook| outlook.sea_source.parse().ok());
        match (self.measured, sea) {
            (
                Some(wind),
                Some(DataSource::Forecast | DataSource::LastKnown | DataSource::Estimated),
            ) => real.wind = wind,
            (Some(wind), _) => real = real.with_wind(wind),
            (None, _) => {}
        }
        self.chosen.or(self.recorded().map(|recorded| recorded.conditions)).unwrap_or(real)
    }

    /// Blends the weather on. Returns the conditions to show, and how far the air has run.
    pub(crate) fn advance(&mut self, now: Time, elapsed_s: f64) -> (Conditions, DVec2) {
        if let Some(recorded) = self.recorded() {
            return *self.shown.insert((recorded.conditions, recorded.air_run_m));
        }

        let wanted = self.wanted();
        let blend_s = if self.eager_s > 0.0 { BLEND_S.1 } else { BLEND_S.0 };
        let (shown, run_m) =
            self.shown.get_or_insert((wanted, Scene::usual_air_run_m(wanted.wind, now)));
        *shown = shown.blend(&wanted, 1.0 - (-elapsed_s / blend_s).exp());
        *run_m += shown.wind.velocity() * elapsed_s;
        self.eager_s -= elapsed_s;
        (*shown, *run_m)
    }

    /// Returns where the wind and the sea are from, in a word each.
    pub(crate) fn sources(&self) -> [String; 2] {
        if let Some(recorded) = self.recorded() {
            return recorded.sources.map(|source| source.to_string().replace('_', " "));
        }

        let told = self.outlook.as_ref().filter(|_| self.chosen.is_none());
        let [wind, sea] = told.map_or(["simulated"; 2], |outlook| {
            [&outlook.weather_source, &outlook.sea_source].map(String::as_str)
        });
        let sources = match (self.measured.filter(|_| self.chosen.is_none()), sea) {
            (Some(_), "simulated") => ["measured", "estimated"],
            (Some(_), _) => ["measured", sea],
            (None, _) => [wind, sea],
        };
        sources.map(|source| source.replace('_', " "))
    }

    /// Returns the text of the weather's credit, and its link if that is to a web page.
    pub(crate) fn credit(&self) -> Option<(&str, Option<&str>)> {
        let (text, url) = match self.recorded() {
            Some(recorded) => recorded.credit.as_ref().map(|credit| (&credit.text, &credit.url))?,
            None => self
                .outlook
                .as_ref()
                .filter(|_| self.chosen.is_none())?
                .credit
                .as_ref()
                .map(|(text, url)| (text, url))?,
        };
        Some((text, url.starts_with("https://").then_some(url)))
    }
}

#[cfg(test)]
mod tests {
    use abeam_nav::Bearing;

    use super::*;
    use crate::scene::Preset;

    fn forecast(force: f64) -> LocalWeather {
        let conditions = Conditions::default().with_wind(Wind::of_beaufort(force, Bearing::NORTH));
        LocalWeather::of(&conditions, [DataSource::Forecast; 2], None)
    }

    fn force_after(weather: &mut WeatherState, seconds: u32) -> f64 {
        let frames = (0..=20 * seconds).map(|_| weather.advance(Time::UNIX_EPOCH, 0.05).0);
        (frames.last().unwrap().wind.beaufort() * 10.0).round() / 10.0
    }

    #[test]
    fn a_forecast_blends_in_an_instrument_beats_it_and_the_user_beats_both() {
        let mut weather = WeatherState::default();
        assert_eq!(force_after(&mut weather, 1), 3.6);
        weather.receive(Some(&forecast(2.0)), None);
        assert_eq!(force_after(&mut weather, 0), 2.0);
        weather.receive(Some(&forecast(6.0)), None);
        assert!((2.1..3.0).contains(&force_after(&mut weather, 1)));
        assert_eq!(force_after(&mut weather, 90), 6.0);

        weather.receive(None, Some(Wind::of_beaufort(4.0, Bearing::NORTH)));
        assert_eq!(
            (force_after(&mut weather, 90), weather.sources()),
            (4.0, ["measured", "forecast"].map(String::from))
        );
        assert!((weather.wanted().wave_height_m() - 3.0).abs() < 0.01);

        weather.choose(Some(Preset::Storm.conditions(&weather.wanted())));
        assert_eq!(
            (force_after(&mut weather, 5), weather.sources()),
            (9.0, ["simulated"; 2].map(String::from))
        );
    }
}
