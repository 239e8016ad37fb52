//! A route that is being drawn, with its undo. It is kept on the device until it is saved.

use abeam_nav::LatLon;
use abeam_protocol::api::{Route, Waypoint};
use abeam_protocol::{RouteId, limits};
use serde::{Deserialize, Serialize};

use crate::device::Device;

const MOST_UNDOS: usize = 200;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Draft {
    /// The route and revision that it was begun from.
    pub base: Option<(RouteId, u64)>,
    pub name: String,
    pub waypoints: Vec<Waypoint>,
    is_edited: bool,
    #[serde(skip)]
    undone: Vec<Vec<Waypoint>>,
    #[serde(skip)]
    earlier: Vec<Vec<Waypoint>>,
}

impl Draft {
    pub fn of(route: &Route) -> Self {
        let (name, waypoints) = (route.name.clone(), route.waypoints.clone());
        Self { base: Some((route.id, route.revision)), name, waypoints, ..Self::default() }
    }

    pub fn recall(device: &Device) -> Option<Self> {
        device.recall("draft")
    }

    pub fn keep(draft: Option<&Self>, device: &Device) {
        device.remember("draft", &draft);
    }

    /// What is done to the waypoints next can be undone as one step.
    pub fn edit(&mut self) -> &mut Vec<Waypoint> {
        self.is_edited = true;
        self.undone.clear();
        self.earlier.drain(..self.earlier.len().saturating_sub(MOST_UNDOS));
        self.earlier.push(self.waypoints.clone());
        &mut self.waypoints
    }

    /// Whether there was room.
    pub fn insert(&mut self, index: usize, place: LatLon) -> bool {
        let has_room = self.waypoints.len() < *limits::WAYPOINTS.end();
        if has_room {
            self.edit().insert(index, Waypoint::new(place.lat(), place.lon(), ""));
        }
        has_room
    }

    pub fn is_unsaved(&self) -> bool {
        self.is_edited && !self.waypoints.is_empty()
    }

    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    pub fn undo(&mut self) {
        self.undone.extend(self.earlier.pop().map(|it| std::mem::replace(&mut self.waypoints, it)));
    }

    pub fn redo(&mut self) {
        self.earlier.extend(self.undone.pop().map(|it| std::mem::replace(&mut self.waypoints, it)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn undo_and_redo_retrace_the_edits_until_a_new_one_is_made() {
        let mut draft = Draft::default();
        let lats = |draft: &Draft| draft.waypoints.iter().map(|it| it.lat).collect::<Vec<_>>();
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
