use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use abeam_protocol::Secret;

/// Where the relay keeps its data. It prints without any password.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum StoreLocation {
    /// SQLite in memory: everything is gone when the relay stops.
    Memory,
    Sqlite(PathBuf),
    /// A connection string. Its database is `abeam` unless it names one.
    Mongo(Secret),
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("a store is a file's path, or a URL that starts with mongodb:// or mongodb+srv://")]
pub struct StoreLocationError;

impl FromStr for StoreLocation {
    type Err = StoreLocationError;

    fn from_str(text: &str) -> Result<Self, StoreLocationError> {
        match text.split_once("://") {
            Some(("mongodb" | "mongodb+srv", _)) => Ok(Self::Mongo(text.into())),
            None if text == ":memory:" => Ok(Self::Memory),
            None if !text.is_empty() => Ok(Self::Sqlite(text.into())),
            _ => Err(StoreLocationError),
        }
    }
}

impl fmt::Display for StoreLocation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Memory => f.write_str("memory"),
            Self::Sqlite(path) => path.display().fmt(f),
            Self::Mongo(url) => {
                let after_login = url.expose().rsplit('@').next().unwrap_or_default();
                let after_scheme = after_login.rsplit("://").next().unwrap_or_default();
                write!(f, "MongoDB at {}", after_scheme.split('?').next().unwrap_or_default())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_store_prints_without_its_password() {
        let store: StoreLocation =
            "mongodb://relay:hunter2@db:27017/club?tlsCertificateKeyFilePassword=x"
                .parse()
                .unwrap();
        assert_eq!(store.to_string(), "MongoDB at db:27017/club");
        assert!(!format!("{store:?}").contains("hunter2"));
    }

    #[test]
    fn another_database_url_is_not_taken_for_a_file_name() {
        assert_eq!("postgres://db/club".parse::<StoreLocation>(), Err(StoreLocationError));
    }
}
