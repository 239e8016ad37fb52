//! What the user has begun and not yet sent. A draft outlasts its page, so closing that loses
//! nothing.

use abeam_client::ApiError;
use abeam_protocol::RegattaId;
use abeam_protocol::api::{BuoyContent, Course};

use super::route_draft::RouteDraft;
use crate::device::{Device, UserFile};

// These are the keys that the drafts are stored under on the device.
const ROUTE: &str = "draft";
const COURSE: &str = "course";
const COURSE_CHANGE: &str = "course-change";

/// A buoy whose page was closed before it was dropped.
#[derive(Debug, Clone)]
pub(crate) struct BuoyDraft {
    pub content: BuoyContent,
    pub has_ratings: bool,
    pub files: Vec<UserFile>,
    /// Why the last attempt to drop it failed.
    pub error: Option<ApiError>,
}

/// A draft to keep or to throw away.
#[derive(Debug)]
pub(crate) enum DraftCommand {
    KeepRoute(RouteDraft),
    DiscardRoute,
    KeepBuoy(Box<BuoyDraft>),
    DiscardBuoy,
    /// Keeps the course for a regatta's next race.
    KeepCourse(RegattaId, Course),
    /// Keeps a change to the course that a race has. With no course laid, it forgets the change.
    KeepCourseChange {
        laid: Option<Course>,
        changed: Course,
    },
}

/// Routes and courses are stored on the device. A buoy has photos, and is kept only in memory.
#[derive(Debug)]
pub(crate) struct Drafts {
    device: Device,
    route: Option<RouteDraft>,
    buoy: Option<Box<BuoyDraft>>,
}

impl Drafts {
    pub(crate) fn load(device: &Device, is_spectator: bool) -> Self {
        Self {
            device: device.clone(),
            route: device.load(ROUTE).filter(|_| !is_spectator),
            buoy: None,
        }
    }

    pub(crate) fn route(&self) -> Option<&RouteDraft> {
        self.route.as_ref()
    }

    pub(crate) fn buoy(&self) -> Option<&BuoyDraft> {
        self.buoy.as_deref()
    }

    /// Returns the course that was last laid on this device, if it was for this regatta.
    pub(crate) fn course_for(&self, regatta: RegattaId) -> Option<Course> {
        let (laid_for, course): (RegattaId, Course) = self.device.load(COURSE)?;
        (laid_for == regatta && has_start_and_finish(&course)).then_some(course)
    }

    /// Returns the change that was begun to this course and not sent.
    pub(crate) fn change_to(&self, laid: &Course) -> Option<Course> {
        let (original, changed): (Course, Course) = self.device.load(COURSE_CHANGE)?;
        (original == *laid && has_start_and_finish(&changed)).then_some(changed)
    }

    pub(crate) fn apply(&mut self, command: DraftCommand) {
        match command {
            DraftCommand::KeepRoute(draft) => self.device.store(ROUTE, self.route.insert(draft)),
            DraftCommand::DiscardRoute => {
                self.route = None;
                self.device.remove(ROUTE);
            }
            DraftCommand::KeepBuoy(draft) => self.buoy = Some(draft),
            DraftCommand::DiscardBuoy => self.buoy = None,
            DraftCommand::KeepCourse(regatta, course) => {
                self.device.store(COURSE, &(regatta, course))
            }
            DraftCommand::KeepCourseChange { laid, changed } => {
                self.device.store(COURSE_CHANGE, &laid.map(|laid| (laid, changed)))
            }
        }
    }

    pub(super) fn erase(&mut self) {
        self.route = None;
        self.buoy = None;
        for key in [ROUTE, COURSE, COURSE_CHANGE] {
            self.device.remove(key);
        }
    }
}

/// The editor adds marks before the finish, so it cannot open a course that has none.
fn has_start_and_finish(course: &Course) -> bool {
    course.course.len() > 1
}
