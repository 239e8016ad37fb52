//! What an engine must do. `contract.rs` holds both to it.

use abeam_nav::{Bearing, Fix, LatLon, Speed, Time};
use abeam_protocol::{BoatId, UserId};
use serde_json::Value;

use super::{Result, StoreError};

#[async_trait::async_trait]
pub trait Engine: Send + Sync + std::fmt::Debug {
    async fn ping(&self) -> Result<()>;

    /// Returns whether what was there met the expectation, and so whether the row was written.
    async fn write(&self, kind: Kind, row: Row, expect: Expect) -> Result<bool>;
    async fn delete(&self, kind: Kind, key: String) -> Result<()>;
    async fn scan(&self, kind: Kind, scan: Scan, limit: usize) -> Result<Vec<Value>>;
    async fn purge(&self, kind: Kind, now: Time) -> Result<()>;

    async fn append_fixes(&self, fixes: Vec<(BoatId, PackedFix)>) -> Result<()>;
    async fn track(
        &self,
        boat: BoatId,
        from: Time,
        to: Time,
        limit: usize,
    ) -> Result<Vec<PackedFix>>;
    async fn newest_fix(&self, boat: BoatId) -> Result<Option<PackedFix>>;
    async fn delete_fixes(&self, boat: BoatId) -> Result<()>;
}

macro_rules! kinds {
    ($($kind:ident = $name:literal,)*) => {
        /// A kind of record: a collection in MongoDB, a table in SQLite.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Kind {
            $($kind,)*
        }

        impl Kind {
            pub const ALL: &[Self] = &[$(Self::$kind),*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => $name,)*
                }
            }
        }
    };
}

kinds! {
    Users = "users",
    Sessions = "sessions",
    FriendAsks = "friend_asks",
    Boats = "boats",
}

/// A record's body, and the parts of it that are indexed.
#[derive(Debug)]
pub struct Row {
    pub key: String,
    pub owner: Option<UserId>,
    pub expires: Option<Time>,
    pub body: Value,
}

#[derive(Debug, Clone, Copy)]
pub enum Expect {
    Anything,
    Absent,
}

/// Which records to read.
#[derive(Debug, Clone, Default)]
pub struct Scan {
    pub owner: Option<UserId>,
    /// The key at which the previous page ended.
    pub after: Option<String>,
}

impl Scan {
    pub fn everything() -> Self {
        Self::default()
    }

    pub fn owned_by(owner: UserId) -> Self {
        Self { owner: Some(owner), ..Self::default() }
    }
}

/// A fix as both engines keep it: a MessagePack array of integers, which can grow at the end.
#[derive(Debug)]
pub struct PackedFix {
    pub time: Time,
    pub values: Vec<u8>,
}

/// Latitude and longitude to 1e-7° (a centimetre), speed to a mm/s, course and heading to 0.01°.
const SCALES: [f64; 5] = [1e7, 1e7, 1e3, 1e2, 1e2];

impl From<&Fix> for PackedFix {
    fn from(fix: &Fix) -> Self {
        let measured = [
            Some(fix.position.lat()),
            Some(fix.position.lon()),
            fix.sog.map(Speed::mps),
            fix.cog.map(Bearing::degrees),
            fix.heading.map(Bearing::degrees),
        ];
        let count = measured.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let scaled = |(value, scale): (Option<f64>, f64)| Some((value? * scale).round() as i64);
        let integers: Vec<_> = measured.into_iter().zip(SCALES).take(count).map(scaled).collect();
        // Writing integers to a Vec cannot fail.
        Self { time: fix.time, values: rmp_serde::to_vec(&integers).unwrap_or_default() }
    }
}

impl PackedFix {
    pub fn unpack(self) -> Result<Fix> {
        let damaged = || StoreError::Damaged(format!("the fix at {}", self.time));
        let integers: Vec<Option<i64>> =
            rmp_serde::from_slice(&self.values).map_err(|_| damaged())?;
        let value = |index: usize| Some((*integers.get(index)?)? as f64 / SCALES[index]);
        let position = value(0).zip(value(1)).and_then(|(lat, lon)| LatLon::new(lat, lon).ok());
        Ok(Fix::new(self.time, position.ok_or_else(damaged)?)
            .with_sog(value(2).map(Speed::from_mps))
            .with_cog(value(3).map(Bearing::from_degrees))
            .with_heading(value(4).map(Bearing::from_degrees)))
    }
}
