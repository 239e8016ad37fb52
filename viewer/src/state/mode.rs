//! Whether the viewer shows the sea as it is, a race, or a trip.

use abeam_nav::Time;
use abeam_protocol::{RaceId, TripId};

use super::tabletop::Tabletop;
use super::viewpoint::Viewpoint;
use crate::playback::{Playback, PlaybackCommand};
use crate::race::{RaceFrame, RaceInfo, RaceView};
use crate::scene::SeaArea;
use crate::trip::{TripData, TripView};

/// A race and a trip can each be shown on a table, in place of the sea.
pub(crate) enum Mode {
    /// The boats of the stream, as they are now.
    Live,
    Race {
        race: Box<RaceView>,
        table: Option<Tabletop>,
    },
    Trip {
        trip: Box<TripView>,
        table: Option<Tabletop>,
    },
}

/// A change of mode.
#[derive(Debug)]
pub(crate) enum ModeCommand {
    /// Does all that a link says: shows its view, and opens the page that goes with it.
    FollowLink(Viewpoint),
    /// Shows a view, and leaves the pages as they are.
    Show(Viewpoint),
    /// Puts the race or the trip on a table.
    OpenTable,
    CloseTable,
}

impl Mode {
    /// Returns the mode that a link asks for. One that names both a race and a trip shows the race.
    pub(crate) fn of(view: &Viewpoint, now: Time) -> Self {
        match (view.race, view.trip) {
            (Some(id), _) => {
                Self::Race { race: Box::new(RaceView::of(id, view.time, now)), table: None }
            }
            (None, Some(id)) => {
                Self::Trip { trip: Box::new(TripView::of(id, view.key, view.time)), table: None }
            }
            (None, None) => Self::Live,
        }
    }

    /// Goes to another mode, and returns whether that is of another subject. A table stays for as
    /// long as its race or trip does.
    pub(super) fn switch_to(&mut self, mut next: Self) -> bool {
        let is_other_subject = self.race_id() != next.race_id() || self.trip_id() != next.trip_id();
        if !is_other_subject {
            next.set_table(self.table_slot().and_then(Option::take));
        }
        *self = next;
        is_other_subject
    }

    pub(crate) fn is_live(&self) -> bool {
        matches!(self, Self::Live)
    }

    /// Whether the picture is of a time that has passed. A race that is watched live is not.
    pub(crate) fn is_replay(&self) -> bool {
        match self {
            Self::Live => false,
            Self::Race { race, .. } => !race.timeline.is_live(),
            Self::Trip { .. } => true,
        }
    }

    /// Whether the user is likely to be watching without touching anything.
    pub(crate) fn is_playing(&self) -> bool {
        match self {
            Self::Live => false,
            Self::Race { race, table } => {
                table.is_some() || race.frame.is_some() && !race.timeline.is_paused()
            }
            Self::Trip { trip, table } => table.is_some() || !trip.timeline.is_paused(),
        }
    }

    pub(crate) fn race(&self) -> Option<&RaceView> {
        match self {
            Self::Race { race, .. } => Some(race),
            _ => None,
        }
    }

    pub(crate) fn race_mut(&mut self) -> Option<&mut RaceView> {
        match self {
            Self::Race { race, .. } => Some(race),
            _ => None,
        }
    }

    pub(crate) fn race_id(&self) -> Option<RaceId> {
        self.race().map(|race| race.id)
    }

    /// Returns the course, entries and events of the race, once they have loaded.
    pub(crate) fn race_info(&self) -> Option<&RaceInfo> {
        self.race()?.info()
    }

    /// Returns the moment of the race that is shown, once there is one.
    pub(crate) fn race_frame(&self) -> Option<&RaceFrame> {
        self.race()?.frame.as_ref()
    }

    pub(crate) fn trip(&self) -> Option<&TripView> {
        match self {
            Self::Trip { trip, .. } => Some(trip),
            _ => None,
        }
    }

    pub(crate) fn trip_id(&self) -> Option<TripId> {
        self.trip().map(|trip| trip.id)
    }

    /// Returns the track and the details of the trip, once they have loaded.
    pub(crate) fn trip_data(&self) -> Option<&TripData> {
        self.trip()?.data.value.as_ref()
    }

    pub(crate) fn table(&self) -> Option<&Tabletop> {
        match self {
            Self::Live => None,
            Self::Race { table, .. } | Self::Trip { table, .. } => table.as_ref(),
        }
    }

    pub(crate) fn table_mut(&mut self) -> Option<&mut Tabletop> {
        self.table_slot()?.as_mut()
    }

    /// The live sea cannot be put on a table, so there this does nothing.
    pub(crate) fn set_table(&mut self, table: Option<Tabletop>) {
        if let Some(slot) = self.table_slot() {
            *slot = table;
        }
    }

    fn table_slot(&mut self) -> Option<&mut Option<Tabletop>> {
        match self {
            Self::Live => None,
            Self::Race { table, .. } | Self::Trip { table, .. } => Some(table),
        }
    }

    /// Returns the water that a table would show: all of the course, or all of the track.
    pub(crate) fn sea_area(&self) -> Option<SeaArea> {
        match self {
            Self::Live => None,
            Self::Race { race, .. } => SeaArea::round(&race.frame.as_ref()?.laid_course.marks),
            Self::Trip { trip, .. } => SeaArea::round(&trip.data.value.as_ref()?.places()),
        }
    }

    /// Returns what the controls of time show, once the race or the trip has loaded.
    pub(crate) fn playback(&self) -> Option<Playback> {
        match self {
            Self::Live => None,
            Self::Race { race, .. } => race.playback(),
            Self::Trip { trip, .. } => trip.playback(),
        }
    }

    pub(crate) fn control_playback(&mut self, command: PlaybackCommand) {
        let Some(playback) = self.playback() else { return };
        match self {
            Self::Live => {}
            Self::Race { race, .. } => race.timeline = playback.after(command),
            Self::Trip { trip, .. } => trip.timeline = playback.after(command),
        }
    }
}
