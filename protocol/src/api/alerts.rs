use abeam_nav::Time;

use super::BuoyKind;
use crate::{AlertId, BuoyId, NoticeId};

words! {
    /// What a notice in the inbox is about.
    pub enum NoticeKind {
        /// A buoy was dropped where the user has an alert.
        Alert = "alert",
        /// Moderation did something to the user or to their buoys. The text has the reason.
        Moderation = "moderation",
    }
}

bodies! {
    /// A request to be told when a buoy is dropped within a circle.
    #[serde(deny_unknown_fields)]
    pub struct NewAlert {
        /// The latitude of the circle's centre, in degrees.
        pub lat: f64,
        /// The longitude of the circle's centre, in degrees.
        pub lon: f64,
        /// The circle's radius in metres.
        pub radius_m: f64,
        /// The kinds of buoy to be told of. An empty list means every kind.
        #[serde(default)]
        pub kinds: Vec<BuoyKind>,
        /// What the notices call the place.
        #[serde(default)]
        #[new(default)]
        pub name: String,
    }

    /// An alert that the relay has stored.
    pub struct Alert {
        /// The alert's id.
        pub id: AlertId,
        /// The circle and the kinds of buoy that the alert watches.
        #[serde(flatten)]
        pub watches: NewAlert,
    }

    /// The reply that lists the caller's alerts.
    pub struct Alerts {
        /// All of the caller's alerts.
        pub alerts: Vec<Alert>,
    }

    /// A message from the relay, in one user's inbox.
    pub struct Notice {
        /// The notice's id.
        pub id: NoticeId,
        /// When the notice was sent.
        pub time: Time,
        /// What the notice is about.
        pub kind: NoticeKind,
        /// The message, in words for the user.
        pub text: String,
        /// The buoy that the notice is about, if it is about one.
        pub buoy: Option<BuoyId>,
        /// Whether the user has marked the notice as read.
        #[new(default)]
        pub read: bool,
    }

    /// One page of the caller's inbox.
    pub struct NoticePage {
        /// The notices, newest first.
        pub notices: Vec<Notice>,
        /// The path of the next page, or null after the last.
        pub next: Option<String>,
    }

    /// The body that marks a notice as read or unread.
    pub struct NoticeChanges {
        /// Whether the notice is to count as read.
        pub read: bool,
    }
}
