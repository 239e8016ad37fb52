//! Moving the map by dragging, flinging, pinching and the wheel.

use eframe::egui::{Pos2, Response, Ui, Vec2};

use super::map::MapViewport;

/// The time constants with which a fling dies away, and a step of zoom is taken.
const COASTING_S: f32 = 0.3;
const ZOOMING_S: f32 = 0.08;
/// Scrolling this many points doubles the scale.
const SCROLL_TO_DOUBLE: f64 = 160.0;

/// What is left of a fling or a zoom after the gesture that began it.
#[derive(Debug, Default)]
pub(crate) struct MapGestures {
    /// The speed of a fling, in points a second.
    velocity: Vec2,
    /// The zoom that is still to come.
    pending_zoom: f64,
    is_zooming: bool,
}

impl MapGestures {
    pub(crate) fn zoom_by(&mut self, levels: f64) {
        self.pending_zoom += levels;
    }

    pub(crate) fn stop(&mut self) {
        *self = Self::default();
    }

    pub(crate) fn is_settled(&self) -> bool {
        !self.is_zooming
    }

    /// Returns the map as the gesture leaves it, and whether that slid it. A map that `is_pinned`
    /// to a boat zooms about its middle.
    pub(crate) fn steer(
        &mut self,
        ui: &Ui,
        gesture: &Response,
        map: MapViewport,
        is_pinned: bool,
    ) -> (MapViewport, bool) {
        let (step_s, pinch, wheel, thrown) = ui.input(|input| {
            let wheel = f64::from(input.zoom_delta().log2())
                + f64::from(input.smooth_scroll_delta.y) / SCROLL_TO_DOUBLE;
            (input.stable_dt.min(0.1), input.multi_touch(), wheel, input.pointer.velocity())
        });
        let pinch = pinch.filter(|touch| {
            gesture.dragged()
                || ui.rect_contains_pointer(map.rect) && map.rect.contains(touch.start_pos)
        });
        self.velocity *= (-step_s / COASTING_S).exp();
        if gesture.is_pointer_button_down_on() || pinch.is_some() || self.velocity.length() < 15.0 {
            self.velocity = Vec2::ZERO;
        }
        if gesture.drag_stopped() && !self.is_zooming {
            self.velocity = thrown;
        }
        let slide = match pinch {
            Some(_) if is_pinned => Vec2::ZERO,
            Some(pinch) => pinch.translation_delta,
            None => gesture.drag_delta() + self.velocity * step_s,
        };
        let zoom_step = if self.pending_zoom.abs() < 0.01 {
            self.pending_zoom
        } else {
            self.pending_zoom * f64::from(1.0 - (-step_s / ZOOMING_S).exp())
        };
        self.pending_zoom -= zoom_step;
        let anchor: Option<Pos2> = pinch.map(|touch| touch.center_pos).or(gesture.hover_pos());
        let wheel = if anchor.is_some() { wheel } else { 0.0 };
        self.is_zooming = wheel != 0.0 || zoom_step != 0.0 || pinch.is_some();
        if self.is_zooming || self.velocity != Vec2::ZERO {
            ui.ctx().request_repaint();
        }
        let middle = map.rect.center();
        let map = map.dragged(slide);
        (
            map.zoomed(wheel, anchor.filter(|_| !is_pinned).unwrap_or(middle))
                .zoomed(zoom_step, middle),
            slide != Vec2::ZERO,
        )
    }
}
