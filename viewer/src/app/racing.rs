//! How the viewer goes to a race and leaves it, and what watching one changes in each frame.

use abeam_nav::Time;
use abeam_protocol::RaceId;

use super::connection::Connection;
use super::{Bridge, Sight};
use crate::Viewpoint;
use crate::pages::logbook::TripPage;
use crate::pages::racing::Join;
use crate::race::{Picture, Programme, Spectacle};
use crate::trip::Replay;

impl Bridge {
    /// Does what a link says.
    pub fn go_to(&mut self, view: Viewpoint) {
        if self.look(view) {
            self.close();
        }
        if let Some(code) = view.join.filter(|_| !self.is_spectator) {
            self.open(Join::with(code.to_string()));
        } else if self.trip.is_some() {
            self.open(TripPage::default());
        }
    }

    /// The same, but it leaves the pages be. Gives whether it has gone to or from a race or a trip.
    pub fn look(&mut self, view: Viewpoint) -> bool {
        let trip = view.trip.filter(|_| view.race.is_none());
        let is_other_race = self.race.as_ref().map(|it| it.id) != view.race;
        let has_moved = is_other_race || self.trip.as_ref().map(|it| it.id) != trip;
        if is_other_race {
            // A race's boats are on a clock of its own, so none is carried over.
            self.connection =
                Connection::open(self.remote.api.relay(), self.remote.api.token().cloned());
        }
        if has_moved || !self.is_away() {
            self.climate.recall(None);
            self.boats.clear();
            self.table = None;
        }
        self.race = view.race.map(|id| Spectacle::of(id, view.time, self.now));
        self.trip = trip.map(|id| Replay::of(id, view.key, view.time));
        self.sight = Sight::new(view);
        has_moved
    }

    pub fn watch_race(&mut self, race: RaceId) {
        self.go_to(Viewpoint { race: Some(race), ..Viewpoint::default() });
        self.close();
    }

    /// A link that `is_for_another` has the moment of a replay even while that plays.
    pub fn viewpoint(&self, is_for_another: bool) -> Viewpoint {
        let race = self.race.as_ref();
        let is_still =
            |it: &&Spectacle| is_for_another || it.timeline.is_paused() || it.span.is_none();
        Viewpoint {
            race: race.map(|it| it.id),
            time: race.filter(is_still).and_then(Spectacle::bookmark),
            trip: self.trip.as_ref().map(|it| it.id),
            key: self.trip.as_ref().and_then(|it| it.key),
            ..self.sight.viewpoint(is_for_another)
        }
    }

    /// The time that the picture is of.
    pub fn shown_time(&self) -> Time {
        let on_trip = self.voyage().and(self.trip.as_ref()).map(|it| it.timeline.time());
        on_trip.or(self.picture().map(|it| it.time)).unwrap_or(self.now)
    }

    pub fn programme(&self) -> Option<&Programme> {
        self.race.as_ref()?.programme()
    }

    pub fn picture(&self) -> Option<&Picture> {
        self.race.as_ref()?.picture.as_ref()
    }

    pub fn is_organiser(&self) -> bool {
        self.programme().is_some_and(|it| self.account.is(&it.race.organiser))
    }

    pub fn is_replaying(&self) -> bool {
        self.trip.is_some() || self.race.as_ref().is_some_and(|it| !it.timeline.is_live())
    }

    /// Puts the race's boats, camera and weather in place of the stream's.
    pub(super) fn refresh_race(&mut self, elapsed_s: f64) {
        let Some(race) = &mut self.race else { return };
        race.advance(&self.remote, self.now, elapsed_s);
        self.connection.lag_by(race.delay_s());
        race.compose(
            std::mem::take(&mut self.boats),
            self.sight.boat(),
            self.sight.rig.camera.target,
        );
        let Some(picture) = &race.picture else { return };
        self.boats.clone_from(&picture.boats);
        self.sight.direct(picture);
        if let Some(weather) = race.weather(&self.remote, self.sight.rig.camera.target) {
            self.climate.recall(Some(weather));
        }
    }
}
