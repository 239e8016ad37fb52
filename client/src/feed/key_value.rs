//! A boat's unanswered fixes in a store of small texts, such as a browser's local storage.
//!
//! Released viewers have written this format, so it must stay readable. The key `held-BOAT` has a
//! JSON list of span numbers, and each `held-BOAT-NUMBER` has that span's fixes as a JSON object.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;

use abeam_nav::{Bearing, Fix, LatLon, Speed, Time};
use abeam_protocol::BoatId;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::FixStore;

/// Fixes are stored in spans this long, so that a new one does not mean writing a whole day again.
const SPAN_MS: i64 = 300_000;

/// A fix's latitude and longitude in degrees, its speed in metres a second and its course in degrees.
type Row = (f64, f64, Option<f32>, Option<f32>);
/// The fixes of one span, by their times in Unix milliseconds.
type Span = BTreeMap<i64, Row>;

/// Texts by key, which outlive the process.
pub trait KeyValueStore {
    /// Returns the text under a key, or `None` if there is none or it cannot be read.
    fn get(&self, key: &str) -> Option<String>;

    /// Replaces the text under a key, or with `None` removes it. A store that cannot write reports
    /// that in its own way.
    fn set(&self, key: &str, text: Option<String>);
}

/// A [`FixStore`] on a [`KeyValueStore`]. It keeps what a phone measures: position, speed and course.
/// Several boats' spools can share one store.
#[derive(Debug)]
pub struct KeyValueSpool<K> {
    store: K,
    index_key: String,
    spans: BTreeMap<i64, Span>,
}

impl<K: KeyValueStore> KeyValueSpool<K> {
    /// Reads what is saved for a boat. A span that is damaged counts as not there.
    pub fn open(store: K, boat: BoatId) -> Self {
        let mut spool = Self { store, index_key: format!("held-{boat}"), spans: BTreeMap::new() };
        for number in spool.read::<Vec<i64>>(&spool.index_key).unwrap_or_default() {
            if let Some(span) = spool.read(&spool.span_key(number)) {
                spool.spans.insert(number, span);
            }
        }
        spool
    }

    /// Whether no fixes are saved for the boat.
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// Removes all of the boat's fixes from the store, unsent, and leaves no key behind.
    pub fn erase(self) {
        self.spans.keys().for_each(|&number| self.store.set(&self.span_key(number), None));
        self.store.set(&self.index_key, None);
    }

    fn span_key(&self, number: i64) -> String {
        format!("{}-{number}", self.index_key)
    }

    fn read<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        serde_json::from_str(&self.store.get(key)?).ok()
    }

    fn write(&self, key: &str, value: Option<impl Serialize>) {
        self.store.set(key, value.and_then(|value| serde_json::to_string(&value).ok()));
    }

    /// Applies `change` to the span of each fix, and writes the spans that were touched.
    fn change_spans(&mut self, fixes: &[Fix], change: impl Fn(&mut Span, &Fix)) {
        let mut touched = BTreeSet::new();
        for fix in fixes {
            let number = fix.time.unix_ms() / SPAN_MS;
            change(self.spans.entry(number).or_default(), fix);
            touched.insert(number);
        }
        self.spans.retain(|_, span| !span.is_empty());
        for number in touched {
            self.write(&self.span_key(number), self.spans.get(&number));
        }
        self.write(&self.index_key, Some(self.spans.keys().collect::<Vec<_>>()));
    }
}

impl<K: KeyValueStore> FixStore for KeyValueSpool<K> {
    type Error = Infallible;

    fn load(&self) -> Result<Vec<Fix>, Infallible> {
        let rows = self.spans.values().flatten();
        Ok(rows.filter_map(|(&unix_ms, &row)| fix_of(unix_ms, row)).collect())
    }

    fn save(&mut self, fixes: &[Fix]) -> Result<(), Infallible> {
        self.change_spans(fixes, |span, fix| _ = span.insert(fix.time.unix_ms(), row_of(fix)));
        Ok(())
    }

    fn discard(&mut self, fixes: &[Fix]) -> Result<(), Infallible> {
        self.change_spans(fixes, |span, fix| _ = span.remove(&fix.time.unix_ms()));
        Ok(())
    }
}

fn row_of(fix: &Fix) -> Row {
    // Seven decimals are a centimetre, and more would only take room.
    let rounded = |degrees: f64| (degrees * 1e7).round() / 1e7;
    (
        rounded(fix.position.lat()),
        rounded(fix.position.lon()),
        fix.sog.map(|sog| sog.mps() as f32),
        fix.cog.map(|cog| cog.degrees() as f32),
    )
}

fn fix_of(unix_ms: i64, (lat, lon, sog_mps, cog_deg): Row) -> Option<Fix> {
    let fix = Fix::new(Time::from_unix_ms(unix_ms), LatLon::new(lat, lon).ok()?)
        .with_sog(sog_mps.and_then(|mps| Speed::try_from_mps(mps.into())))
        .with_cog(cog_deg.and_then(|degrees| Bearing::try_from_degrees(degrees.into())));
    Some(fix)
}
