//! The map under the hand: dragging, flinging, pinching and the wheel.

use eframe::egui::{Pos2, Response, Ui, Vec2};

use super::Map;

/// The time constants with which a fling dies away, and a step of zoom is taken.
const COASTING_S: f32 = 0.3;
const ZOOMING_S: f32 = 0.08;
/// Scrolling this many points doubles the scale.
const SCROLL_TO_DOUBLE: f64 = 160.0;

#[derive(Debug, Default)]
pub struct Glide {
    /// In points a second.
    velocity: Vec2,
    /// The zoom that is still to come.
    owed: f64,
    is_zooming: bool,
}

impl Glide {
    pub fn zoom_by(&mut self, levels: f64) {
        self.owed += levels;
    }

    pub fn stop(&mut self) {
        *self = Self::default();
    }

    pub fn is_settled(&self) -> bool {
        !self.is_zooming
    }

    /// Gives the map as the hand leaves it, and whether that slid it. One that `is_pinned` to a boat
    /// zooms about its middle.
    pub fn steer(&mut self, ui: &Ui, hand: &Response, map: Map, is_pinned: bool) -> (Map, bool) {
        let (step_s, pinch, wheel, thrown) = ui.input(|input| {
            let wheel = f64::from(input.zoom_delta().log2())
                + f64::from(input.smooth_scroll_delta.y) / SCROLL_TO_DOUBLE;
            (input.stable_dt.min(0.1), input.multi_touch(), wheel, input.pointer.velocity())
        });
        let pinch = pinch.filter(|it| {
            hand.dragged() || ui.rect_contains_pointer(map.rect) && map.rect.contains(it.start_pos)
        });
        self.velocity *= (-step_s / COASTING_S).exp();
        if hand.is_pointer_button_down_on() || pinch.is_some() || self.velocity.length() < 15.0 {
            self.velocity = Vec2::ZERO;
        }
        if hand.drag_stopped() && !self.is_zooming {
            self.velocity = thrown;
        }
        let slide = match pinch {
            Some(_) if is_pinned => Vec2::ZERO,
            Some(pinch) => pinch.translation_delta,
            None => hand.drag_delta() + self.velocity * step_s,
        };
        let paid = if self.owed.abs() < 0.01 {
            self.owed
        } else {
            self.owed * f64::from(1.0 - (-step_s / ZOOMING_S).exp())
        };
        self.owed -= paid;
        let anchor: Option<Pos2> = pinch.map(|it| it.center_pos).or(hand.hover_pos());
        let wheel = if anchor.is_some() { wheel } else { 0.0 };
        self.is_zooming = wheel != 0.0 || paid != 0.0 || pinch.is_some();
        if self.is_zooming || self.velocity != Vec2::ZERO {
            ui.ctx().request_repaint();
        }
        let (middle, map) = (map.rect.center(), map.dragged(slide));
        (
            map.zoomed(wheel, anchor.filter(|_| !is_pinned).unwrap_or(middle)).zoomed(paid, middle),
            slide != Vec2::ZERO,
        )
    }
}
