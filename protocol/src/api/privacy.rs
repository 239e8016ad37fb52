use abeam_nav::Time;

use crate::{BoatId, LinkId, Secret, ZoneId};

/// A share link is the relay's URL, then this, then its token.
pub const LINK_PATH: &str = "/s/";

bodies! {
    pub struct Blocks {
        /// Their usernames.
        pub blocked: Vec<String>,
    }

    /// A circle inside which nobody else gets a position of any of the user's boats.
    pub struct NewZone {
        pub lat: f64,
        pub lon: f64,
        pub radius_m: f64,
        #[serde(default)]
        #[new(default)]
        pub name: String,
    }

    #[cfg_attr(feature = "openapi", schema(as = Zone))]
    pub struct PrivacyZone {
        pub id: ZoneId,
        #[serde(flatten)]
        pub covers: NewZone,
    }

    pub struct Zones {
        pub zones: Vec<PrivacyZone>,
    }

    #[derive(Default)]
    #[serde(deny_unknown_fields)]
    pub struct NewLink {
        /// Who it is for.
        #[serde(default)]
        #[new(default)]
        pub name: String,
        /// By default, a day.
        #[new(default)]
        pub expires_in_s: Option<u64>,
        /// Also shows the track from this time on. By default, the link is live only.
        #[new(default)]
        pub history_from: Option<Time>,
    }

    /// Shows one boat, whatever its visibility, to whoever has the token.
    #[cfg_attr(feature = "openapi", schema(as = Link))]
    pub struct ShareLink {
        pub id: LinkId,
        pub boat: BoatId,
        pub name: String,
        pub expires: Time,
        pub history_from: Option<Time>,
        /// This and the URL are shown only when the link is made.
        #[new(default)]
        pub token: Option<Secret>,
        #[new(default)]
        pub url: Option<Secret>,
    }

    pub struct Links {
        pub links: Vec<ShareLink>,
    }
}
