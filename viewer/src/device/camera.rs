//! The device's camera, and how the device is held. Only a browser has them: `web/room.js` is the
//! other side.

use glam::{Quat, Vec3};

use crate::scene::Backdrop;

#[cfg(target_arch = "wasm32")]
mod page {
    use wasm_bindgen::prelude::*;

    #[wasm_bindgen(raw_module = "./room.js")]
    extern "C" {
        pub type Room;
        pub type CameraPicture;

        #[wasm_bindgen(constructor)]
        pub fn new() -> Room;
        #[wasm_bindgen(method, js_name = takePicture)]
        pub fn take_picture(this: &Room) -> Option<CameraPicture>;
        #[wasm_bindgen(method, getter)]
        pub fn pose(this: &Room) -> Vec<f32>;
        #[wasm_bindgen(method, js_name = takeTrouble)]
        pub fn take_trouble(this: &Room) -> Option<String>;
        #[wasm_bindgen(method, getter, js_name = offersAnchor)]
        pub fn offers_anchor(this: &Room) -> bool;
        #[wasm_bindgen(method)]
        pub fn anchor(this: &Room);
        #[wasm_bindgen(method)]
        pub fn close(this: &Room);

        #[wasm_bindgen(method, getter)]
        pub fn width(this: &CameraPicture) -> u32;
        #[wasm_bindgen(method, getter)]
        pub fn data(this: &CameraPicture) -> Vec<u8>;
    }
}

/// How the device is held, in the axes of a [`TableCamera`](crate::scene::TableCamera).
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct DevicePose {
    pub rotation: Quat,
    /// Where the device is, which only WebXR can tell.
    pub tracking: Option<XrTracking>,
}

/// Where WebXR says that the device is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct XrTracking {
    /// The device's position, in metres.
    pub position: Vec3,
    pub half_height: f32,
    /// How high the surface in the middle of the view is, once one has been found.
    pub surface_m: Option<f32>,
}

impl DevicePose {
    /// Reads a pose from the four angles of the device and its screen, or from a pose in WebXR's
    /// axes, where y is up.
    pub(crate) fn read(numbers: &[f32]) -> Option<Self> {
        let upright = Quat::from_rotation_x(std::f32::consts::FRAC_PI_2);
        match *numbers {
            [alpha, beta, gamma, screen] => {
                let [alpha, beta, gamma, screen] =
                    [alpha, beta, gamma, screen].map(f32::to_radians);
                let rotation = Quat::from_euler(glam::EulerRot::ZXY, alpha, beta, gamma)
                    * Quat::from_rotation_z(-screen);
                Some(Self { rotation, tracking: None })
            }
            [x, y, z, i, j, k, w, half_height, surface_m] => {
                let position = upright * Vec3::new(x, y, z);
                let surface_m = Some(surface_m).filter(|height_m| height_m.is_finite());
                Some(Self {
                    rotation: upright * Quat::from_xyzw(i, j, k, w),
                    tracking: Some(XrTracking { position, half_height, surface_m }),
                })
            }
            _ => None,
        }
    }
}

/// What is new from the camera since it was last read.
#[derive(Debug, Default)]
pub(crate) struct CameraUpdate {
    pub picture: Option<Backdrop>,
    pub pose: Vec<f32>,
    pub trouble: Option<String>,
    pub offers_anchor: bool,
}

/// The device's camera, which is on until this is dropped.
pub(crate) struct DeviceCamera(#[cfg(target_arch = "wasm32")] page::Room);

#[cfg(target_arch = "wasm32")]
impl DeviceCamera {
    pub(crate) fn open() -> Self {
        Self(page::Room::new())
    }

    pub(crate) fn read_update(&self) -> CameraUpdate {
        let picture = self.0.take_picture().and_then(|frame| {
            let width = frame.width();
            let bytes = frame.data();
            image::RgbaImage::from_raw(width, bytes.len() as u32 / 4 / width, bytes)
                .map(|image| Backdrop(image.into()))
        });
        CameraUpdate {
            picture,
            pose: self.0.pose(),
            trouble: self.0.take_trouble(),
            offers_anchor: self.0.offers_anchor(),
        }
    }

    /// Starts WebXR.
    pub(crate) fn anchor(&self) {
        self.0.anchor();
    }
}

#[cfg(target_arch = "wasm32")]
impl Drop for DeviceCamera {
    fn drop(&mut self) {
        self.0.close();
    }
}

#[cfg(not(target_arch = "wasm32"))]
impl DeviceCamera {
    pub(crate) fn open() -> Self {
        Self()
    }

    pub(crate) fn read_update(&self) -> CameraUpdate {
        CameraUpdate::default()
    }

    pub(crate) fn anchor(&self) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_that_is_held_upright_looks_away_however_that_is_told() {
        let portrait = [0.0, 90.0, 0.0, 0.0];
        let landscape = [90.0, 0.0, -90.0, 90.0];
        let tracked = [0.0, 1.5, -2.0, 0.0, 0.0, 0.0, 1.0, 0.7, f32::NAN];
        for numbers in [&portrait[..], &landscape, &tracked] {
            let rotation = DevicePose::read(numbers).unwrap().rotation;
            assert!(
                (rotation * Vec3::NEG_Z).abs_diff_eq(Vec3::Y, 1e-5)
                    && (rotation * Vec3::Y).abs_diff_eq(Vec3::Z, 1e-5),
                "{numbers:?}"
            );
        }
        let tracking = DevicePose::read(&tracked).unwrap().tracking.unwrap();
        assert!(
            tracking.position.abs_diff_eq(Vec3::new(0.0, 2.0, 1.5), 1e-5)
                && tracking.surface_m.is_none()
        );
    }
}
