use abeam_nav::Time;

use crate::{BoatId, LinkId, Secret, ZoneId};

/// A share link is the relay's URL, then this, then its token.
pub const LINK_PATH: &str = "/s/";

bodies! {
    /// The reply that lists the users whom the caller has blocked.
    pub struct Blocks {
        /// The blocked users' names.
        pub blocked: Vec<String>,
    }

    /// A circle inside which nobody else gets a position of any of the user's boats.
    pub struct NewZone {
        /// The latitude of the circle's centre, in degrees.
        pub lat: f64,
        /// The longitude of the circle's centre, in degrees.
        pub lon: f64,
        /// The circle's radius in metres.
        pub radius_m: f64,
        /// What the user calls the place, such as "home".
        #[serde(default)]
        #[new(default)]
        pub name: String,
    }

    /// A privacy zone that the relay has stored.
    #[cfg_attr(feature = "openapi", schema(as = Zone))]
    pub struct PrivacyZone {
        /// The privacy zone's id.
        pub id: ZoneId,
        /// The circle that the zone covers.
        #[serde(flatten)]
        pub covers: NewZone,
    }

    /// The reply that lists the caller's privacy zones.
    pub struct Zones {
        /// All of the caller's zones.
        pub zones: Vec<PrivacyZone>,
    }

    /// The body that makes a share link to a boat.
    #[derive(Default)]
    #[serde(deny_unknown_fields)]
    pub struct NewLink {
        /// A note of whom the link is for.
        #[serde(default)]
        #[new(default)]
        pub name: String,
        /// How many seconds the link lasts. By default it lasts a day.
        #[new(default)]
        pub expires_in_s: Option<u64>,
        /// The link also shows the boat's track from this time on. By default it shows only the
        /// live boat.
        #[new(default)]
        pub history_from: Option<Time>,
    }

    /// A link that shows one boat, whatever its visibility, to whoever has the token.
    #[cfg_attr(feature = "openapi", schema(as = Link))]
    pub struct ShareLink {
        /// The share link's id.
        pub id: LinkId,
        /// The boat that the link shows.
        pub boat: BoatId,
        /// A note of whom the link is for.
        pub name: String,
        /// When the link stops working.
        pub expires: Time,
        /// The start of the track that the link shows. It is null for a link that is live only.
        pub history_from: Option<Time>,
        /// The link's secret, which serves as a bearer token. It is shown only when the link is
        /// made.
        #[new(default)]
        pub token: Option<Secret>,
        /// The whole link, to give to someone. It is shown only when the link is made.
        #[new(default)]
        pub url: Option<Secret>,
    }

    /// The reply that lists the caller's share links.
    pub struct Links {
        /// The links to any of the caller's boats.
        pub links: Vec<ShareLink>,
    }
}
