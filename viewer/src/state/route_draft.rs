//! A route that is being drawn, with its undo. It is kept on the device until it is saved.

use abeam_nav::LatLon;
use abeam_protocol::api::{Route, Waypoint};
use abeam_protocol::{RouteId, limits};
use serde::{Deserialize, Serialize};

const MOST_UNDOS: usize = 200;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct RouteDraft {
    /// The route and revision that the draft was begun from.
    pub base: Option<(RouteId, u64)>,
    pub name: String,
    pub waypoints: Vec<Waypoint>,
    is_edited: bool,
    #[serde(skip)]
    undone: Vec<Vec<Waypoint>>,
    #[serde(skip)]
    earlier: Vec<Vec<Waypoint>>,
}

impl RouteDraft {
    pub(crate) fn of(route: &Route) -> Self {
        let name = route.name.clone();
        let waypoints = route.waypoints.clone();
        Self { base: Some((route.id, route.revision)), name, waypoints, ..Self::default() }
    }

    /// Whether anything that the editor can change differs. It does not compare the undo history
    /// step by step, as it runs in every frame.
    pub(crate) fn differs_from(&self, other: &Self) -> bool {
        self.base != other.base
            || self.name != other.name
            || self.waypoints != other.waypoints
            || self.earlier.len() != other.earlier.len()
            || self.undone.len() != other.undone.len()
    }

    /// Returns the waypoints to change. What is done to them can be undone as one step.
    pub(crate) fn edit(&mut self) -> &mut Vec<Waypoint> {
        self.is_edited = true;
        self.undone.clear();
        self.earlier.drain(..self.earlier.len().saturating_sub(MOST_UNDOS));
        self.earlier.push(self.waypoints.clone());
        &mut self.waypoints
    }

    /// Inserts a waypoint, and returns whether there was room for it.
    pub(crate) fn insert(&mut self, index: usize, place: LatLon) -> bool {
        let has_room = self.waypoints.len() < *limits::WAYPOINTS.end();
        if has_room {
            self.edit().insert(index, Waypoint::new(place.lat(), place.lon(), ""));
        }
        has_room
    }

    pub(crate) fn is_unsaved(&self) -> bool {
        self.is_edited && !self.waypoints.is_empty()
    }

    pub(crate) fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    pub(crate) fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    pub(crate) fn undo(&mut self) {
        self.undone.extend(
            self.earlier.pop().map(|earlier| std::mem::replace(&mut self.waypoints, earlier)),
        );
    }

    pub(crate) fn redo(&mut self) {
        self.earlier
            .extend(self.undone.pop().map(|undone| std::mem::replace(&mut self.waypoints, undone)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn undo_and_redo_retrace_the_edits_until_a_new_one_is_made() {
        let mut draft = RouteDraft::default();
        let lats = |draft: &RouteDraft| {
            draft.waypoints.iter().map(|waypoint| waypoint.lat).collect::<Vec<_>>()
        };
        for (index, lat) in [(0, 1.0), (1, 3.0), (1, 2.0)] {
            draft.insert(index, LatLon::new(lat, 0.0).unwrap());
        }
        draft.edit().remove(0);
        (0..2).for_each(|_| draft.undo());
        assert_eq!(lats(&draft), [1.0, 3.0]);
        draft.redo();
        assert_eq!(lats(&draft), [1.0, 2.0, 3.0]);
        draft.edit().reverse();
        draft.redo();
        assert_eq!(lats(&draft), [3.0, 2.0, 1.0]);
        (0..9).for_each(|_| draft.undo());
        assert!(draft.waypoints.is_empty() && !draft.can_undo());
    }
}
