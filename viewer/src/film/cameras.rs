//! How the camera moves in each kind of shot.

use abeam_nav::sky::Sky;
use abeam_nav::{Bearing, Time};
use abeam_protocol::BoatId;
use glam::FloatExt;

use crate::scene::{Boat, Camera, CameraMode};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum CameraAngle {
    /// The camera closes in from far off.
    Wide,
    /// The camera rises from the wake.
    Astern,
    /// The camera moves low along the side.
    Close,
    /// The camera crosses the bow.
    Ahead,
    Above,
    Circling,
    Sunward,
    /// The camera looks past the boat to this other boat.
    Beside(BoatId),
}

/// `key` holds the boats as of the shot's middle, which is at `time`. Taking the bearing from those
/// keeps it steady through a tack. `share` runs from 0 to 1 through the shot.
pub(super) fn camera(
    angle: CameraAngle,
    (key, time): (&[Boat], Time),
    boat: &Boat,
    share: f64,
) -> Camera {
    let pose = key.first().unwrap_or(boat).pose;
    let sun = Sky::over(pose.position, time).sun.azimuth;
    // With the sun behind it, the camera has the lit side of the sails.
    let off_the_bow =
        |degrees: f64| pose.heading.turned(-degrees * pose.heading.turn_to(sun).signum());
    let towards = |id| {
        key.iter()
            .find(|other| other.id == id)
            .map_or(Bearing::NORTH, |other| pose.position.bearing_to(other.pose.position))
    };
    let between = |from: f64, to: f64| from.lerp(to, share);

    // Distances are in multiples of the boat's own size.
    let (bearing, tilt_deg, distance) = match angle {
        CameraAngle::Wide => {
            (off_the_bow(between(112.0, 100.0)), between(-4.0, -3.0), between(4.6, 3.7))
        }
        CameraAngle::Astern => {
            (off_the_bow(between(14.0, 30.0)), between(1.0, 9.0), between(1.9, 2.7))
        }
        CameraAngle::Close => {
            (off_the_bow(between(62.0, 88.0)), between(-3.0, -1.0), between(1.75, 1.6))
        }
        CameraAngle::Ahead => (off_the_bow(between(160.0, 135.0)), 1.0, between(2.4, 2.0)),
        CameraAngle::Above => {
            (off_the_bow(between(50.0, 70.0)), between(32.0, 42.0), between(3.2, 4.0))
        }
        CameraAngle::Circling => (sun.turned(between(140.0, 175.0)), between(13.0, 9.0), 3.0),
        CameraAngle::Sunward => (sun.turned(between(17.0, 11.0)), 0.0, between(3.0, 2.6)),
        CameraAngle::Beside(id) => {
            (towards(id).turned(between(-24.0, -14.0)), between(6.0, 3.0), between(3.0, 2.6))
        }
    };
    let distance_m = distance * f64::from(boat.dimensions().radius_m());
    Camera { mode: CameraMode::Orbit, target: boat.pose.position, bearing, tilt_deg, distance_m }
}
