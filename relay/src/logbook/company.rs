//! The friends that were met on a trip.

use abeam_nav::trip::{Recording, Thinner};
use abeam_protocol::api::Meeting;
use abeam_protocol::{BoatId, UserId, limits};

use super::story::positions;
use super::trip_boat;
use crate::access::Onlooker;
use crate::app::App;
use crate::error::Result;

/// Within the first, two boats have met. Within the second, one is worth drawing beside the other.
const RANGES_M: (f64, f64) = (500.0, 5000.0);

/// Of the friends' boats that were out at the time, so many are looked for. Each is a whole track to read.
const MOST_TRACKS: usize = 30;

impl App {
    /// Only with boats that the onlooker may see too, and outside their owners' privacy zones.
    pub(super) async fn meetings(
        &self,
        owner: UserId,
        onlooker: Onlooker,
        track: &Recording,
    ) -> Result<Vec<Meeting>> {
        let Some((from, to)) = track.span() else { return Ok(Vec::new()) };
        let friends = self.relations.circle(owner).filter(|&it| it != owner);
        let boats: Vec<BoatId> = friends.flat_map(|it| self.fleet.owned_by(it)).collect();
        // A link to a boat gives no right to its past.
        let onlooker = onlooker.user().map_or(Onlooker::Anyone, Onlooker::User);
        let (mut meetings, mut read) = (Vec::new(), 0);
        for id in boats {
            let Ok(boat) = self.boat(Onlooker::User(owner), id).and(self.boat(onlooker, id)) else {
                continue;
            };
            if read == MOST_TRACKS || self.store.track(id, from, to, 1).await?.is_empty() {
                continue;
            }
            read += 1;
            let (mut thinner, mut closest) =
                (Thinner::new((from, to), limits::TRIP_FIXES / 4), None);
            self.walk_track(id, (from, to), |fix, is_public| {
                let range_m = track
                    .place_at(fix.time)
                    .map(|it| it.earth_centred().distance(fix.position.earth_centred()));
                let Some(range_m) = range_m.filter(|&it| is_public && it < RANGES_M.1) else {
                    return thinner.interrupt();
                };
                thinner.add(fix);
                if range_m < closest.map_or(RANGES_M.0, |(_, least_m)| least_m) {
                    closest = Some((fix.time, range_m));
                }
            })
            .await?;
            if let Some((time, range_m)) = closest {
                let friend = boat.owner.clone();
                meetings.push(Meeting::new(
                    trip_boat(boat),
                    friend,
                    time,
                    range_m.round(),
                    positions(&thinner.finish()),
                ));
            }
        }
        meetings.sort_by_key(|it| it.time);
        Ok(meetings)
    }
}
