use abeam_nav::Time;

use super::{Buoy, BuoyKind, Role};
use crate::{AuditId, BuoyId, InvitationId, Secret};

words! {
    /// Something that a moderator or an admin can do. Each is written in the audit log.
    #[cfg_attr(feature = "openapi", schema(as = Action))]
    pub enum ModerationAction {
        /// A buoy was taken out of sight.
        Hide = "hide",
        /// A buoy was brought back, or its reports were dismissed.
        Restore = "restore",
        /// What a buoy says was changed.
        Edit = "edit",
        /// A buoy was deleted for good.
        Delete = "delete",
        /// A user was shut out.
        Ban = "ban",
        /// A ban was lifted.
        Unban = "unban",
        /// A user's role was changed.
        SetRole = "set_role",
        /// A user was given a new password.
        ResetPassword = "reset_password",
        /// An invitation was made.
        Invite = "invite",
        /// An invitation was withdrawn.
        Uninvite = "uninvite",
        /// Who may register was changed.
        SetRegistration = "set_registration",
    }
}

bodies! {
    /// The body of a report, or of a moderator's action, that needs only a reason.
    pub struct Reason {
        /// Why, in words for whoever is to read it.
        #[new(into)]
        pub reason: String,
    }

    /// A moderator's edit of one or more buoys. A field that is left out stays as it is.
    #[cfg_attr(feature = "openapi", schema(as = Redaction))]
    pub struct ModeratorEdit {
        /// Why the edit is made. The author reads this.
        #[new(into)]
        pub reason: String,
        /// The new text.
        #[new(default)]
        pub text: Option<String>,
        /// The new kind.
        #[new(default)]
        pub kind: Option<BuoyKind>,
        /// The new latitude, in degrees.
        #[new(default)]
        pub lat: Option<f64>,
        /// The new longitude, in degrees.
        #[new(default)]
        pub lon: Option<f64>,
        /// Whether to delete the photos.
        #[serde(default)]
        #[new(default)]
        pub remove_photos: bool,
    }

    /// The reply to a moderator's action on buoys.
    #[cfg_attr(feature = "openapi", schema(as = Affected))]
    pub struct AffectedBuoys {
        /// How many buoys the action changed.
        pub buoys: usize,
    }

    /// One user's complaint about a buoy.
    #[cfg_attr(feature = "openapi", schema(as = Complaint))]
    pub struct BuoyReport {
        /// The username of whoever complained.
        pub reporter: String,
        /// Their reason.
        pub reason: String,
        /// When they complained.
        pub time: Time,
    }

    /// A buoy whose reports no moderator has yet answered.
    #[cfg_attr(feature = "openapi", schema(as = Case))]
    pub struct ReportedBuoy {
        /// The buoy that was reported.
        pub buoy: Buoy,
        /// The reports that await an answer.
        pub reports: Vec<BuoyReport>,
    }

    /// One page of the buoys that await a moderator.
    #[cfg_attr(feature = "openapi", schema(as = Queue))]
    pub struct ModerationQueue {
        /// The reported buoys, oldest first.
        pub cases: Vec<ReportedBuoy>,
        /// The path of the next page, or null after the last.
        pub next: Option<String>,
    }

    /// One action of moderation, as the audit log keeps it.
    pub struct AuditEntry {
        /// The entry's id.
        pub id: AuditId,
        /// When the action was taken.
        pub time: Time,
        /// The username of whoever acted. It is null if the relay itself did.
        pub moderator: Option<String>,
        /// What was done.
        pub action: ModerationAction,
        /// The user that it was done to, or the buoy's author.
        #[new(default)]
        pub user: Option<String>,
        /// The buoy that it was done to, if it was done to one.
        #[new(default)]
        pub buoy: Option<BuoyId>,
        /// The reason that was given.
        #[new(into)]
        pub reason: String,
        /// What a buoy said before, or what a setting became.
        #[new(default)]
        pub detail: Option<String>,
    }

    /// One page of the audit log.
    pub struct AuditPage {
        /// The entries, newest first.
        pub entries: Vec<AuditEntry>,
        /// The path of the next page, or null after the last.
        pub next: Option<String>,
    }

    /// A user as moderators see them.
    pub struct Member {
        /// The user's name.
        pub username: String,
        /// What the user may do.
        pub role: Role,
        /// When the user registered.
        pub created: Time,
        /// The reason for the ban, while the user is banned.
        pub banned: Option<String>,
    }

    /// One page of a relay's users.
    pub struct MemberPage {
        /// The users on this page.
        pub users: Vec<Member>,
        /// The path of the next page, or null after the last.
        pub next: Option<String>,
    }

    /// The body that gives a user another role.
    pub struct RoleChange {
        /// The new role.
        pub role: Role,
        /// Why the role is changed. The user reads this.
        #[new(into)]
        pub reason: String,
    }

    /// The reply to resetting a user's password.
    pub struct NewPassword {
        /// The new password, which is shown only this once.
        pub password: Secret,
    }

    /// The body that makes an invitation.
    #[derive(Default)]
    pub struct NewInvitation {
        /// A note of whom the invitation is for.
        #[serde(default)]
        #[new(default)]
        pub name: String,
        /// How many seconds the invitation lasts. By default it lasts two weeks.
        #[new(default)]
        pub expires_in_s: Option<u64>,
    }

    /// An invitation, whose code lets one user register.
    pub struct Invitation {
        /// The invitation's id.
        pub id: InvitationId,
        /// A note of whom the invitation is for.
        pub name: String,
        /// When the code stops working.
        pub expires: Time,
        /// The username that was registered with the code, once it has been used.
        pub used_by: Option<String>,
        /// The code, which is shown only when the invitation is made.
        #[new(default)]
        pub code: Option<Secret>,
    }

    /// One page of a relay's invitations.
    pub struct InvitationPage {
        /// The invitations on this page.
        pub invitations: Vec<Invitation>,
        /// The path of the next page, or null after the last.
        pub next: Option<String>,
    }
}
