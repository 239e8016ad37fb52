//! Trades quality and pixels for frame rate.

use crate::scene::Quality;

/// The steps, from the cheapest. Each is a quality, and the share of the window's width and height
/// that is drawn.
const STEPS: [(Quality, f32); 7] = [
    (Quality::Low, 0.35),
    (Quality::Low, 0.5),
    (Quality::Low, 0.7),
    (Quality::Low, 1.0),
    (Quality::Medium, 0.75),
    (Quality::Medium, 1.0),
    (Quality::High, 1.0),
];
/// Slower than 28 frames a second is too slow, and faster than 55 leaves room for more.
const FRAME_S: (f32, f32) = (1.0 / 28.0, 1.0 / 55.0);
/// How long frames are watched before a verdict.
const TRIAL_S: f32 = 1.5;
/// How long to wait before trying a step up. That doubles each time that a step fails.
const FIRST_WAIT_S: f32 = 4.0;

#[derive(Debug)]
pub(crate) struct AdaptiveQuality {
    step: usize,
    lowest: usize,
    frames_s: Vec<f32>,
    quick_for_s: f32,
    wait_s: f32,
    has_just_climbed: bool,
}

impl AdaptiveQuality {
    pub(crate) fn starting_on(adapter: wgpu::DeviceType) -> Self {
        let step = match adapter {
            wgpu::DeviceType::Cpu => 2,
            wgpu::DeviceType::DiscreteGpu => 6,
            _ => 5,
        };
        // Software is too slow at any size, so there is no point in blurring it further.
        let lowest = if adapter == wgpu::DeviceType::Cpu { step } else { 0 };
        Self {
            step,
            lowest,
            frames_s: Vec::new(),
            quick_for_s: 0.0,
            wait_s: FIRST_WAIT_S,
            has_just_climbed: false,
        }
    }

    pub(crate) fn setting(&self) -> (Quality, f32) {
        STEPS[self.step]
    }

    pub(crate) fn observe(&mut self, frame_s: f32) {
        self.frames_s.push(frame_s);
        if self.frames_s.len() < 5 || self.frames_s.iter().sum::<f32>() < TRIAL_S {
            return;
        }
        // The median, so that a pause to compile a shader or survey land is not held against it.
        self.frames_s.sort_by(f32::total_cmp);
        let usual_s = std::mem::take(&mut self.frames_s);
        let usual_s = usual_s[usual_s.len() / 2];
        let had_climbed = std::mem::take(&mut self.has_just_climbed);
        self.quick_for_s = if usual_s < FRAME_S.1 { self.quick_for_s + TRIAL_S } else { 0.0 };
        if usual_s > FRAME_S.0 {
            self.step = self.step.saturating_sub(1).max(self.lowest);
            self.wait_s *= if had_climbed { 2.0 } else { 1.0 };
        } else if self.quick_for_s >= self.wait_s && self.step + 1 < STEPS.len() {
            self.step += 1;
            self.quick_for_s = 0.0;
            self.has_just_climbed = true;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs for ten minutes on a 60 Hz screen. Returns the last step, and how often the step
    /// changed.
    fn run(cost_s: [f32; 7]) -> (usize, usize) {
        let mut adaptive_quality = AdaptiveQuality::starting_on(wgpu::DeviceType::IntegratedGpu);
        let mut changes = 0;
        let mut elapsed_s = 0.0;
        while elapsed_s < 600.0 {
            let before = adaptive_quality.step;
            let frame_s = cost_s[adaptive_quality.step].max(1.0 / 60.0);
            adaptive_quality.observe(frame_s);
            changes += usize::from(before != adaptive_quality.step);
            elapsed_s += frame_s;
        }
        (adaptive_quality.step, changes)
    }

    #[test]
    fn it_settles_on_the_best_that_a_device_can_keep_up() {
        assert_eq!(run([0.001; 7]), (6, 1));
        assert_eq!(run([0.01, 0.02, 0.03, 0.06, 0.1, 0.2, 0.3]), (2, 3));
        assert_eq!(run([1.0; 7]), (0, 5));
    }

    #[test]
    fn it_soon_stops_trying_a_step_that_is_just_too_much() {
        let (step, changes) = run([0.001, 0.001, 0.001, 0.001, 0.001, 0.01, 0.04]);
        assert!(step == 5 && changes <= 14, "{step}, {changes}");
    }
}
