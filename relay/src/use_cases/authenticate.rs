//! Finding out whose a bearer token is. It belongs to a session or to a share link.

use std::sync::Arc;

use abeam_protocol::Secret;

use crate::domains::Domains;
use crate::domains::accounts::{Session, User};
use crate::foundations::access::Requester;
use crate::foundations::error::{Error, Result};
use crate::foundations::secrets::TokenGrant;

/// What a token of either kind allows.
#[derive(Debug)]
pub(crate) struct TokenAccess {
    pub requester: Requester,
    pub grant: TokenGrant,
    /// The session's user, or the user who made the link.
    pub user: Arc<User>,
}

/// Accepts only a session's token.
pub(crate) fn session(domains: &Domains, token: &Secret) -> Result<Session> {
    let refusal = || match domains.links.find(token) {
        Some(_) => Error::unauthorised("a share link only shows its boat; log in to do this"),
        None => Error::unauthorised("the token is wrong, or its session has ended; log in again"),
    };
    let session = domains.accounts.session(token).ok_or_else(refusal)?;
    domains.accounts.in_good_standing(session.user)?;
    Ok(session)
}

pub(crate) fn session_or_link(domains: &Domains, token: &Secret) -> Result<TokenAccess> {
    if let Some(link) = domains.links.find(token) {
        let user = domains.accounts.get(link.owner)?;
        return Ok(TokenAccess { requester: link.requester(), user, grant: link.grant });
    }
    let ended =
        || Error::unauthorised("the token is wrong, or its session or share link has ended");
    let session = domains.accounts.session(token).ok_or_else(ended)?;
    let user = domains.accounts.in_good_standing(session.user)?;
    Ok(TokenAccess { requester: session.requester(), user, grant: session.grant })
}
