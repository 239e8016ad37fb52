//! The weather of each cell that is being watched, encoded once for all who watch it.

use std::collections::{HashMap, HashSet};

use abeam_nav::Time;
use abeam_protocol::stream::{Downlink, Outlook};
use bytes::Bytes;

use super::viewer::ViewerId;
use crate::weather::WeatherCell;

const REVIEW_MS: i64 = 5000;

#[derive(Debug, Default)]
pub struct Skies(HashMap<WeatherCell, Sky>);

#[derive(Debug, Default)]
struct Sky {
    subscribers: HashSet<ViewerId>,
    /// As it was last sent, and when it was last found to hold.
    told: Option<(Bytes, Time)>,
    is_news: bool,
}

impl Skies {
    /// Returns what the others there have been told.
    pub fn subscribe(&mut self, cell: WeatherCell, viewer: ViewerId) -> Option<Bytes> {
        let sky = self.0.entry(cell).or_default();
        sky.subscribers.insert(viewer);
        sky.told.as_ref().map(|(block, _)| block.clone())
    }

    pub fn unsubscribe(&mut self, cell: Option<WeatherCell>, viewer: ViewerId) {
        let Some(cell) = cell else { return };
        let is_last = |sky: &mut Sky| sky.subscribers.remove(&viewer) && sky.subscribers.is_empty();
        if self.0.get_mut(&cell).is_some_and(is_last) {
            self.0.remove(&cell);
        }
    }

    /// Asks for the outlook of each cell that is new, or has not been asked about lately.
    pub fn review(&mut self, now: Time, outlook: impl Fn(WeatherCell) -> Option<Outlook>) {
        for (&cell, sky) in &mut self.0 {
            if sky.told.as_ref().is_none_or(|&(_, when)| when.plus_ms(REVIEW_MS) <= now)
                && let Some(block) = outlook(cell).map(|it| Downlink::Outlook(it).encode())
            {
                sky.is_news |=
                    sky.told.replace((block.clone(), now)).is_none_or(|it| it.0 != block);
            }
        }
    }

    pub fn flush(&mut self, mut distribute: impl FnMut(&Bytes, &HashSet<ViewerId>)) {
        for Sky { subscribers, told, is_news } in self.0.values_mut() {
            if let Some((block, _)) = told.as_ref().filter(|_| std::mem::take(is_news)) {
                distribute(block, subscribers);
            }
        }
    }

    #[cfg(test)]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
