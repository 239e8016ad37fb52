//! The device's camera, and how the device is held. Only a browser has them: `web/room.js` is the other side.

use glam::{Quat, Vec3};

use crate::Backdrop;

#[cfg(target_arch = "wasm32")]
mod page {
    use wasm_bindgen::prelude::*;

    #[wasm_bindgen(raw_module = "./room.js")]
    extern "C" {
        pub type Room;
        pub type Picture;

        #[wasm_bindgen(constructor)]
        pub fn new() -> Room;
        #[wasm_bindgen(method, js_name = takePicture)]
        pub fn take_picture(this: &Room) -> Option<Picture>;
        #[wasm_bindgen(method, getter)]
        pub fn stance(this: &Room) -> Vec<f32>;
        #[wasm_bindgen(method, js_name = takeTrouble)]
        pub fn take_trouble(this: &Room) -> Option<String>;
        #[wasm_bindgen(method, getter, js_name = offersAnchor)]
        pub fn offers_anchor(this: &Room) -> bool;
        #[wasm_bindgen(method)]
        pub fn anchor(this: &Room);
        #[wasm_bindgen(method)]
        pub fn close(this: &Room);

        #[wasm_bindgen(method, getter)]
        pub fn width(this: &Picture) -> u32;
        #[wasm_bindgen(method, getter)]
        pub fn data(this: &Picture) -> Vec<u8>;
    }
}

/// How the device is held, in the axes of a [`Lens`](crate::scene::Lens).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stance {
    pub rotation: Quat,
    /// Only through WebXR.
    pub tracking: Option<Tracking>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tracking {
    /// In metres.
    pub position: Vec3,
    pub half_height: f32,
    /// How high the surface in the middle of the view is, once one has been found.
    pub surface_m: Option<f32>,
}

impl Stance {
    /// From the four angles of the device and its screen, or from a pose in WebXR's axes, where y is up.
    pub fn read(numbers: &[f32]) -> Option<Self> {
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
                let (position, surface_m) =
                    (upright * Vec3::new(x, y, z), Some(surface_m).filter(|it| it.is_finite()));
                Some(Self {
                    rotation: upright * Quat::from_xyzw(i, j, k, w),
                    tracking: Some(Tracking { position, half_height, surface_m }),
                })
            }
            _ => None,
        }
    }
}

/// What is new since the last look.
#[derive(Debug, Default)]
pub struct Glimpse {
    pub picture: Option<Backdrop>,
    pub stance: Vec<f32>,
    pub trouble: Option<String>,
    pub offers_anchor: bool,
}

/// It is on until it is dropped.
pub struct Camera(#[cfg(target_arch = "wasm32")] page::Room);

#[cfg(target_arch = "wasm32")]
impl Camera {
    pub fn open() -> Self {
        Self(page::Room::new())
    }

    pub fn look(&self) -> Glimpse {
        let picture = self.0.take_picture().and_then(|it| {
            let (width, bytes) = (it.width(), it.data());
            image::RgbaImage::from_raw(width, bytes.len() as u32 / 4 / width, bytes)
                .map(|it| Backdrop(it.into()))
        });
        Glimpse {
            picture,
            stance: self.0.stance(),
            trouble: self.0.take_trouble(),
            offers_anchor: self.0.offers_anchor(),
        }
    }

    /// Starts WebXR.
    pub fn anchor(&self) {
        self.0.anchor();
    }
}

#[cfg(target_arch = "wasm32")]
impl Drop for Camera {
    fn drop(&mut self) {
        self.0.close();
    }
}

#[cfg(not(target_arch = "wasm32"))]
impl Camera {
    pub fn open() -> Self {
        Self()
    }

    pub fn look(&self) -> Glimpse {
        Glimpse::default()
    }

    pub fn anchor(&self) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_that_is_held_upright_looks_away_however_that_is_told() {
        let (portrait, landscape) = ([0.0, 90.0, 0.0, 0.0], [90.0, 0.0, -90.0, 90.0]);
        let tracked = [0.0, 1.5, -2.0, 0.0, 0.0, 0.0, 1.0, 0.7, f32::NAN];
        for numbers in [&portrait[..], &landscape, &tracked] {
            let rotation = Stance::read(numbers).unwrap().rotation;
            assert!(
                (rotation * Vec3::NEG_Z).abs_diff_eq(Vec3::Y, 1e-5)
                    && (rotation * Vec3::Y).abs_diff_eq(Vec3::Z, 1e-5),
                "{numbers:?}"
            );
        }
        let tracking = Stance::read(&tracked).unwrap().tracking.unwrap();
        assert!(
            tracking.position.abs_diff_eq(Vec3::new(0.0, 2.0, 1.5), 1e-5)
                && tracking.surface_m.is_none()
        );
    }
}
