use abeam_nav::Time;

use super::BuoyKind;
use crate::{AlertId, BuoyId, NoticeId};

words! {
    pub enum NoticeKind {
        /// A buoy was dropped where the user has an alert.
        Alert = "alert",
        /// Moderation did something to the user or to their buoys. The text has the reason.
        Moderation = "moderation",
    }
}

bodies! {
    #[serde(deny_unknown_fields)]
    pub struct NewAlert {
        pub lat: f64,
        pub lon: f64,
        pub radius_m: f64,
        /// With none, every kind.
        #[serde(default)]
        pub kinds: Vec<BuoyKind>,
        /// What the notices call the place.
        #[serde(default)]
        #[new(default)]
        pub name: String,
    }

    pub struct Alert {
        pub id: AlertId,
        #[serde(flatten)]
        pub watches: NewAlert,
    }

    pub struct Alerts {
        pub alerts: Vec<Alert>,
    }

    pub struct Notice {
        pub id: NoticeId,
        pub time: Time,
        pub kind: NoticeKind,
        pub text: String,
        pub buoy: Option<BuoyId>,
        #[new(default)]
        pub read: bool,
    }

    pub struct NoticePage {
        /// Newest first.
        pub notices: Vec<Notice>,
        pub next: Option<String>,
    }

    pub struct NoticeChanges {
        pub read: bool,
    }
}
