use abeam_protocol::api::Role;
use abeam_protocol::{Secret, UserId};

use crate::app::App;
use crate::error::{Error, Result};

impl App {
    /// The account itself goes last. If this fails part way, its owner can log in and do it again.
    pub async fn delete_account(&self, id: UserId, password: Secret) -> Result<()> {
        self.check_password(id, password).await?;
        let (_turn, user) = self.turn_of(id).await?;
        if user.role == Role::Admin && self.users.admins() == 1 {
            return Err(Error::conflict("you are the only admin; make another first"));
        }
        for boat in self.fleet.owned_by(id) {
            self.scrap_boat(id, boat).await?;
        }
        self.delete_regattas_of(id).await?;
        self.delete_routes_of(id).await?;
        self.delete_buoys_of(id).await?;
        self.delete_confirmations_by(id).await?;
        self.delete_reports_by(id).await?;
        self.delete_alerts_of(id).await?;
        self.empty_inbox(id).await?;
        self.cut_all_ties(id).await?;
        self.revoke_all(id, None).await?;
        self.store.delete(&*user).await?;
        self.users.forget(&user);
        tracing::info!(user = user.username, "deleted their account");
        Ok(())
    }
}
