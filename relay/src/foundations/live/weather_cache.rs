//! The weather of each cell that is being watched, encoded once for all who watch it.

use std::collections::{HashMap, HashSet};

use abeam_nav::{LatLon, Time};
use abeam_protocol::stream::{Downlink, LocalWeather};
use bytes::Bytes;

use super::viewer::ViewerId;

const REVIEW_MS: i64 = 5000;
/// The cells are about as fine as the wave models are.
const CELLS_A_DEGREE: f64 = 10.0;

/// A piece of the Earth that has one weather.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct WeatherCell([i16; 2]);

impl WeatherCell {
    pub(crate) fn of(place: LatLon) -> Self {
        let lon = if place.lon() < -179.95 { 180.0 } else { place.lon() };
        Self([place.lat(), lon].map(|degrees| (degrees * CELLS_A_DEGREE).round() as i16))
    }

    pub(crate) fn centre(self) -> LatLon {
        let [lat, lon] = self.0.map(|index| f64::from(index) / CELLS_A_DEGREE);
        LatLon::new(lat, lon).unwrap_or_default()
    }
}

#[derive(Debug, Default)]
pub(crate) struct WeatherCache(HashMap<WeatherCell, CellWeather>);

#[derive(Debug, Default)]
struct CellWeather {
    subscribers: HashSet<ViewerId>,
    /// The message that was last sent, and when it was last found to be right.
    told: Option<(Bytes, Time)>,
    is_news: bool,
}

impl WeatherCache {
    /// Returns the message that the cell's other viewers have been sent.
    pub(crate) fn subscribe(&mut self, cell: WeatherCell, viewer: ViewerId) -> Option<Bytes> {
        let weather = self.0.entry(cell).or_default();
        weather.subscribers.insert(viewer);
        weather.told.as_ref().map(|(block, _)| block.clone())
    }

    pub(crate) fn unsubscribe(&mut self, cell: Option<WeatherCell>, viewer: ViewerId) {
        let Some(cell) = cell else { return };
        let is_last = |weather: &mut CellWeather| {
            weather.subscribers.remove(&viewer) && weather.subscribers.is_empty()
        };
        if self.0.get_mut(&cell).is_some_and(is_last) {
            self.0.remove(&cell);
        }
    }

    /// Asks for the outlook of each cell that is new, or has not been asked about lately.
    pub(crate) fn review(
        &mut self,
        now: Time,
        outlook: impl Fn(WeatherCell) -> Option<LocalWeather>,
    ) {
        for (&cell, weather) in &mut self.0 {
            if weather.told.as_ref().is_none_or(|&(_, when)| when.plus_ms(REVIEW_MS) <= now)
                && let Some(block) =
                    outlook(cell).map(|outlook| Downlink::Outlook(outlook).encode())
            {
                weather.is_news |= weather
                    .told
                    .replace((block.clone(), now))
                    .is_none_or(|(before, _)| before != block);
            }
        }
    }

    pub(crate) fn flush(&mut self, mut distribute: impl FnMut(&Bytes, &HashSet<ViewerId>)) {
        for CellWeather { subscribers, told, is_news } in self.0.values_mut() {
            if let Some((block, _)) = told.as_ref().filter(|_| std::mem::take(is_news)) {
                distribute(block, subscribers);
            }
        }
    }

    #[cfg(test)]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
