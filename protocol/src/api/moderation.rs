use abeam_nav::Time;

use super::{Buoy, BuoyKind, Role};
use crate::{AuditId, BuoyId, InvitationId, Secret};

words! {
    #[cfg_attr(feature = "openapi", schema(as = Action))]
    pub enum ModerationAction {
        Hide = "hide",
        Restore = "restore",
        Edit = "edit",
        Delete = "delete",
        Ban = "ban",
        Unban = "unban",
        SetRole = "set_role",
        ResetPassword = "reset_password",
        Invite = "invite",
        Uninvite = "uninvite",
        SetRegistration = "set_registration",
    }
}

bodies! {
    pub struct Reason {
        #[new(into)]
        pub reason: String,
    }

    /// A moderator's edit. What is left out stays as it is.
    #[cfg_attr(feature = "openapi", schema(as = Redaction))]
    pub struct ModeratorEdit {
        #[new(into)]
        pub reason: String,
        #[new(default)]
        pub text: Option<String>,
        #[new(default)]
        pub kind: Option<BuoyKind>,
        #[new(default)]
        pub lat: Option<f64>,
        #[new(default)]
        pub lon: Option<f64>,
        #[serde(default)]
        #[new(default)]
        pub remove_photos: bool,
    }

    #[cfg_attr(feature = "openapi", schema(as = Affected))]
    pub struct AffectedBuoys {
        pub buoys: usize,
    }

    #[cfg_attr(feature = "openapi", schema(as = Complaint))]
    pub struct BuoyReport {
        pub reporter: String,
        pub reason: String,
        pub time: Time,
    }

    /// A buoy whose reports no moderator has yet answered.
    #[cfg_attr(feature = "openapi", schema(as = Case))]
    pub struct ReportedBuoy {
        pub buoy: Buoy,
        pub reports: Vec<BuoyReport>,
    }

    #[cfg_attr(feature = "openapi", schema(as = Queue))]
    pub struct ModerationQueue {
        /// The oldest buoy first.
        pub cases: Vec<ReportedBuoy>,
        pub next: Option<String>,
    }

    pub struct AuditEntry {
        pub id: AuditId,
        pub time: Time,
        /// Who acted. Null is the relay itself.
        pub moderator: Option<String>,
        pub action: ModerationAction,
        /// The user that it was done to, or the buoy's author.
        #[new(default)]
        pub user: Option<String>,
        #[new(default)]
        pub buoy: Option<BuoyId>,
        #[new(into)]
        pub reason: String,
        /// What a buoy said before, or what a setting became.
        #[new(default)]
        pub detail: Option<String>,
    }

    pub struct AuditPage {
        /// Newest first.
        pub entries: Vec<AuditEntry>,
        pub next: Option<String>,
    }

    /// A user as moderators see them.
    pub struct Member {
        pub username: String,
        pub role: Role,
        pub created: Time,
        /// The reason, while they are banned.
        pub banned: Option<String>,
    }

    pub struct MemberPage {
        pub users: Vec<Member>,
        pub next: Option<String>,
    }

    pub struct RoleChange {
        pub role: Role,
        #[new(into)]
        pub reason: String,
    }

    /// Shown only this once.
    pub struct NewPassword {
        pub password: Secret,
    }

    #[derive(Default)]
    pub struct NewInvitation {
        /// Who it is for.
        #[serde(default)]
        #[new(default)]
        pub name: String,
        /// By default, two weeks.
        #[new(default)]
        pub expires_in_s: Option<u64>,
    }

    /// It admits one user.
    pub struct Invitation {
        pub id: InvitationId,
        pub name: String,
        pub expires: Time,
        /// The username that it was used for.
        pub used_by: Option<String>,
        /// Shown only when it is made.
        #[new(default)]
        pub code: Option<Secret>,
    }

    pub struct InvitationPage {
        pub invitations: Vec<Invitation>,
        pub next: Option<String>,
    }
}
