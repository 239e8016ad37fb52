//! The friends that were met on a trip.

use abeam_nav::trip::{Recording, TrackThinner};
use abeam_nav::{Fix, Time};
use abeam_protocol::api::{Meeting, Position};
use abeam_protocol::{BoatId, UserId, limits};

use crate::domains::Domains;
use crate::domains::logbook::trip_boat;
use crate::foundations::access::Requester;
use crate::foundations::error::Result;

/// Two boats that come this close have met.
const MEETING_M: f64 = 500.0;
/// A boat that is this close is worth drawing beside the other.
const DRAWN_M: f64 = 5000.0;
/// Of the friends' boats that were out at the time, so many are looked for. Each is a whole track to read.
const MOST_TRACKS: usize = 30;

/// Only boats that the requester may see too count, and only outside their owners' privacy zones.
pub(super) async fn meetings(
    domains: &Domains,
    owner: UserId,
    requester: Requester,
    track: &Recording,
    now: Time,
) -> Result<Vec<Meeting>> {
    let fleet = &domains.fleet;
    let Some((from, to)) = track.span() else { return Ok(Vec::new()) };
    let friends = domains.relations.with_friends(owner).filter(|&user| user != owner);
    let boats: Vec<BoatId> = friends.flat_map(|friend| fleet.owned_by(friend)).collect();
    // A link to a boat gives no right to its past.
    let requester = requester.user().map_or(Requester::Anyone, Requester::User);
    let mut meetings = Vec::new();
    let mut tracks_read = 0;
    for id in boats {
        let Ok(boat) =
            fleet.read(Requester::User(owner), id, now).and(fleet.read(requester, id, now))
        else {
            continue;
        };
        if tracks_read == MOST_TRACKS || domains.records.track(id, from, to, 1).await?.is_empty() {
            continue;
        }
        tracks_read += 1;
        let mut thinner = TrackThinner::new((from, to), limits::TRIP_FIXES / 4);
        let mut closest = None;
        let take = |fix: Fix, is_public: bool| {
            let ours = track.place_at(fix.time);
            let range_m =
                ours.map(|ours| ours.earth_centred().distance(fix.position.earth_centred()));
            let Some(range_m) = range_m.filter(|&range_m| is_public && range_m < DRAWN_M) else {
                return thinner.interrupt();
            };
            thinner.add(fix);
            if range_m < closest.map_or(MEETING_M, |(_, least_m)| least_m) {
                closest = Some((fix.time, range_m));
            }
        };
        fleet.walk_track(id, (from, to), now, take).await?;
        if let Some((time, range_m)) = closest {
            let friend = boat.owner.clone();
            let theirs = positions(&thinner.finish());
            meetings.push(Meeting::new(trip_boat(boat), friend, time, range_m.round(), theirs));
        }
    }
    meetings.sort_by_key(|meeting| meeting.time);
    Ok(meetings)
}

pub(super) fn positions(track: &Recording) -> Vec<Vec<Position>> {
    track.runs().iter().map(|run| run.iter().map(|&fix| fix.into()).collect()).collect()
}
