//! How the viewer goes to a trip, and what that changes in each frame.

use abeam_protocol::TripId;

use super::Bridge;
use crate::film::{Film, Filming};
use crate::pages::logbook::TripPage;
use crate::race::Deck;
use crate::trip::Voyage;
use crate::ui::Tone;
use crate::{FilmError, Viewpoint, words};

impl Bridge {
    /// Whether a race or a trip is shown in place of the sea as it is now.
    pub fn is_away(&self) -> bool {
        self.race.is_some() || self.trip.is_some()
    }

    pub fn voyage(&self) -> Option<&Voyage> {
        self.trip.as_ref()?.voyage.value.as_ref()
    }

    pub fn deck(&mut self) -> Option<Deck<'_>> {
        match &mut self.race {
            Some(race) => race.deck(),
            None => self.trip.as_mut()?.deck(),
        }
    }

    /// Its page goes on top of those that are open.
    pub fn open_trip(&mut self, id: TripId) {
        self.look(Viewpoint { trip: Some(id), ..Viewpoint::default() });
        self.push(TripPage::default());
    }

    /// Puts the trip's boats and weather in place of the stream's.
    pub(super) fn refresh_trip(&mut self, elapsed_s: f64) {
        let Some(trip) = &mut self.trip else { return };
        let is_new = trip.voyage.value.is_none();
        trip.advance(&self.remote, elapsed_s);
        self.boats.clear();
        let (Some(voyage), time) = (&trip.voyage.value, trip.timeline.time()) else { return };
        self.boats = voyage.boats_at(
            time,
            self.own_model.as_ref().filter(|_| self.account.is(&voyage.story.trip.owner)),
        );
        self.climate.recall(Some(voyage.weather_at(time)));
        if is_new {
            self.sight.follow(voyage.story.trip.boat.id);
            self.sight.fit(voyage.places());
        }
    }

    /// It goes on whatever the user does meanwhile.
    pub fn start_filming(&mut self, size: [u32; 2], seconds: Option<f64>) {
        let (Some(trip), Some(voyage)) = (&self.trip, self.voyage()) else { return };
        let mut film = Film::of(self.remote.api.clone(), trip.id, trip.telling(true).key);
        (film.size, film.quality, film.units) =
            (size, self.preferences.quality, self.preferences.units);
        (film.seconds, film.coast, film.elevation) =
            (seconds, self.coast.clone(), self.elevation.clone());
        film.own_model =
            self.own_model.clone().filter(|_| self.account.is(&voyage.story.trip.owner));
        let file = self.device.download_path(&words::file_stem(&voyage.title()), "mp4");
        self.filming = Some(Filming::start(film, file, self.easel.clone()));
    }

    pub(super) fn follow_filming(&mut self) {
        let Some(outcome) = self.filming.as_mut().and_then(Filming::outcome) else { return };
        self.filming = None;
        match outcome {
            Ok(file) => self.tell(Tone::Good, format!("Your film is saved as {}", file.display())),
            Err(FilmError::Cancelled) => {}
            Err(error) => self.tell(Tone::Trouble, words::sentence(&error.to_string())),
        }
    }
}
