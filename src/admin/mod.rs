//! Moderation and upkeep, through a relay's API.

mod tables;

use std::io::{self, IsTerminal, Write};

use abeam_client::{Api, BuoyQuery, BuoySelection, RelayUrl};
use abeam_nav::LatLon;
use abeam_protocol::api::{
    AffectedBuoys, AuditPage, BuoyKind, BuoyPage, Credentials, InvitationPage, MemberPage,
    ModerationQueue, ModeratorEdit, NewInvitation, Registration, Role, RoleChange, Settings,
};
use abeam_protocol::{BuoyId, InvitationId, Secret};
use anyhow::{Context, Result, ensure};
use serde::Serialize;
use serde::de::DeserializeOwned;

use self::tables::{Row, table};
use crate::process::print_json;

#[derive(Debug, clap::Args)]
#[command(
    after_help = "With no token it logs in, with ABEAM_PASSWORD or a password that it asks for."
)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,

    /// The relay
    #[arg(
        long,
        global = true,
        value_name = "URL",
        env = "ABEAM_RELAY",
        default_value = "http://127.0.0.1:8470"
    )]
    relay: RelayUrl,

    /// A moderator's or an admin's session token
    #[arg(long, global = true, env = "ABEAM_TOKEN", hide_env_values = true)]
    token: Option<Secret>,

    /// Who to log in as, if there is no token
    #[arg(long, global = true, env = "ABEAM_USER", default_value = "admin")]
    user: String,

    /// Print JSON in place of tables
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    /// Log in, and print a token for ABEAM_TOKEN
    Login,
    /// List the reported buoys that await a ruling
    Queue,
    /// List an author's buoys, hidden ones too
    Buoys { author: String },
    /// Take buoys out of sight
    Hide(BuoysAndReason),
    /// Bring hidden buoys back, or dismiss a buoy's reports
    Restore(BuoysAndReason),
    /// Change what buoys say
    Edit(Edit),
    /// Delete buoys for good
    Delete(BuoysAndReason),
    /// List the users
    Users,
    /// Shut a user out, and stop their trackers
    Ban(UserAndReason),
    /// Lift a ban
    Unban(UserAndReason),
    /// Make someone a user, a moderator or an admin
    Role {
        #[command(flatten)]
        subject: UserAndReason,
        /// user, moderator or admin
        role: Role,
    },
    /// Give a user a new password, and print it
    ResetPassword(UserAndReason),
    /// Show who may register, or set it to open, invitation or closed
    Registration { mode: Option<Registration> },
    /// Make a code that lets one user register
    Invite {
        /// Who it is for
        #[arg(default_value = "")]
        name: String,
        /// How long it lasts [default: 14]
        #[arg(long)]
        days: Option<u16>,
    },
    /// List the invitations
    Invitations,
    /// Withdraw an invitation
    Uninvite { id: InvitationId },
    /// Show the audit log, newest first
    Audit {
        /// How many entries
        #[arg(long, default_value = "50")]
        limit: usize,
    },
}

#[derive(Debug, clap::Args)]
struct BuoysAndReason {
    /// A buoy's id
    #[arg(required_unless_present = "author", conflicts_with = "author")]
    buoy: Option<BuoyId>,
    /// All of this user's buoys
    #[arg(long, value_name = "USERNAME")]
    author: Option<String>,
    /// Why. The author reads this
    #[arg(long)]
    reason: String,
}

impl BuoysAndReason {
    fn buoys(&self) -> BuoySelection {
        self.buoy.map_or_else(
            || BuoySelection::By(self.author.clone().unwrap_or_default()),
            BuoySelection::One,
        )
    }
}

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("change").required(true).multiple(true))]
struct Edit {
    #[command(flatten)]
    ruling: BuoysAndReason,
    /// The new text
    #[arg(long, group = "change")]
    text: Option<String>,
    /// The new kind
    #[arg(long, group = "change")]
    kind: Option<BuoyKind>,
    /// The new place
    #[arg(long, group = "change", value_name = "LAT,LON", allow_hyphen_values = true)]
    at: Option<LatLon>,
    /// Delete the photos
    #[arg(long, group = "change")]
    remove_photos: bool,
}

#[derive(Debug, clap::Args)]
struct UserAndReason {
    username: String,
    /// Why. The user reads this
    #[arg(long)]
    reason: String,
}

pub(crate) async fn run(args: Args) -> Result<()> {
    let mut admin = AdminClient { api: Api::new(args.relay)?, json: args.json };
    let wants_token = matches!(args.command, Command::Login);
    if let Some(token) = args.token.filter(|_| !wants_token) {
        admin.api = admin.api.with_token(token);
        return admin.run(args.command).await;
    }
    let login = admin.api.log_in(&Credentials::new(&args.user, password(&args.user)?)).await?;
    if wants_token {
        return admin.say(&login, login.token.expose());
    }
    admin.api = admin.api.with_token(login.token);
    let outcome = admin.run(args.command).await;
    // The session is already over if the command reset this user's own password.
    let _ = admin.api.log_out().await;
    outcome
}

fn password(user: &str) -> Result<String> {
    let admins = || std::env::var("ABEAM_ADMIN_PASSWORD").ok().filter(|_| user == "admin");
    if let Some(password) = std::env::var("ABEAM_PASSWORD").ok().or_else(admins) {
        return Ok(password);
    }
    ensure!(io::stdin().is_terminal(), "give --token, or set ABEAM_PASSWORD");
    rpassword::prompt_password(format!("Password for {user}: ")).context("cannot read the password")
}

/// A client of the relay that prints each answer as a table or as JSON.
struct AdminClient {
    api: Api,
    json: bool,
}

impl AdminClient {
    async fn run(&self, command: Command) -> Result<()> {
        let (api, all) = (&self.api, usize::MAX);
        match command {
            Command::Login => Ok(()),
            Command::Queue => {
                self.list(api.queue().await?, |page: ModerationQueue| (page.cases, page.next), all)
                    .await
            }
            Command::Buoys { author } => {
                let first = api.buoys(&BuoyQuery::default().by(&author)).await?;
                self.list(first, |page: BuoyPage| (page.buoys, page.next), all).await
            }
            Command::Hide(target) => {
                self.count(api.hide(&target.buoys(), &target.reason).await?, "hidden")
            }
            Command::Restore(target) => {
                self.count(api.restore(&target.buoys(), &target.reason).await?, "restored")
            }
            Command::Delete(target) => {
                self.count(api.remove(&target.buoys(), &target.reason).await?, "deleted")
            }
            Command::Edit(Edit { ruling, text, kind, at, remove_photos }) => {
                let mut edit = ModeratorEdit::new(&ruling.reason);
                (edit.text, edit.kind, edit.remove_photos) = (text, kind, remove_photos);
                (edit.lat, edit.lon) = (at.map(LatLon::lat), at.map(LatLon::lon));
                self.count(api.redact(&ruling.buoys(), &edit).await?, "edited")
            }
            Command::Users => {
                self.list(api.members().await?, |page: MemberPage| (page.users, page.next), all)
                    .await
            }
            Command::Ban(user) => self.show(api.ban(&user.username, &user.reason).await?),
            Command::Unban(user) => self.show(api.unban(&user.username, &user.reason).await?),
            Command::Role { subject, role } => self.show(
                api.set_role(&subject.username, &RoleChange::new(role, subject.reason)).await?,
            ),
            Command::ResetPassword(user) => {
                let new = api.reset_password(&user.username, &user.reason).await?;
                self.say(
                    &new,
                    &format!("The password of {} is now {}", user.username, new.password.expose()),
                )
            }
            Command::Registration { mode } => {
                let settings = match mode {
                    Some(mode) => api.change_settings(&Settings::new(mode)).await?,
                    None => api.settings().await?,
                };
                self.say(&settings, &format!("Registration: {}", settings.registration))
            }
            Command::Invite { name, days } => {
                let mut new = NewInvitation::new();
                (new.name, new.expires_in_s) = (name, days.map(|days| u64::from(days) * 86_400));
                let made = api.invite(&new).await?;
                self.say(&made, made.code.as_ref().map_or("", Secret::expose))
            }
            Command::Invitations => {
                self.list(
                    api.invitations().await?,
                    |page: InvitationPage| (page.invitations, page.next),
                    all,
                )
                .await
            }
            Command::Uninvite { id } => {
                api.uninvite(id).await?;
                self.say(&serde_json::json!({ "id": id }), "Withdrawn")
            }
            Command::Audit { limit } => {
                self.list(
                    api.audit_log().await?,
                    |page: AuditPage| (page.entries, page.next),
                    limit,
                )
                .await
            }
        }
    }

    /// Follows the pages from the `first`, and prints up to `limit` rows.
    async fn list<Page: DeserializeOwned, T: Row + Serialize>(
        &self,
        first: Page,
        open: fn(Page) -> (Vec<T>, Option<String>),
        limit: usize,
    ) -> Result<()> {
        let (mut rows, mut next) = open(first);
        while let Some(path) = next.filter(|_| rows.len() < limit) {
            let more;
            (more, next) = open(self.api.next_page(&path).await?);
            rows.extend(more);
        }
        rows.truncate(limit);
        self.say(&rows, &table(&rows))
    }

    fn show(&self, row: impl Row + Serialize) -> Result<()> {
        self.say(&row, &table(std::slice::from_ref(&row)))
    }

    fn count(&self, affected: AffectedBuoys, done: &str) -> Result<()> {
        let plural = if affected.buoys == 1 { "" } else { "s" };
        self.say(&affected, &format!("{} buoy{plural} {done}", affected.buoys))
    }

    fn say(&self, json: &impl Serialize, text: &str) -> Result<()> {
        Ok(if self.json { print_json(json) } else { writeln!(io::stdout(), "{text}") }?)
    }
}
