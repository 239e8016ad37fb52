//! What follows from a change of privacy: a zone, a friendship, a block or a ban.

use abeam_nav::Time;
use abeam_protocol::UserId;

use crate::domains::Domains;
use crate::foundations::live::Input;

/// Works out afresh who sees a user's boats, live and in races, and what their own viewers see.
pub(crate) fn review(domains: &Domains, user: UserId, now: Time) {
    for boat in domains.fleet.owned_by(user) {
        domains.regattas.mark_stale(boat);
        domains.fleet.review(boat, now);
    }
    domains.world.send(Input::RelationsChanged(user));
}
