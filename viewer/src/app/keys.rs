//! The keyboard's shortcuts.

use eframe::egui::{Event, Key, Ui, vec2};

use super::Bridge;
use super::hud::{Helm, dock_items};
use crate::race::Deck;
use crate::{CameraMode, pages};

/// For the help page, in groups.
pub const SHORTCUTS: [(&str, &[(&str, &str)]); 5] = [
    (
        "Looking",
        &[
            ("M", "Switch between the chart and 3D"),
            ("+  −", "Zoom in and out"),
            ("C", "The next camera"),
            ("F", "Go back to the boat"),
            ("W A S D", "Move the chart, or the free camera"),
            ("N", "Night mode"),
        ],
    ),
    (
        "Pages",
        &[
            ("/", "Find a boat or a position"),
            ("1 to 7", "The pages along the foot"),
            ("T", "Time, weather and quality"),
            ("Tab", "The next control"),
            ("Esc", "Go back, or close"),
            ("?", "This page"),
        ],
    ),
    (
        "Your simulated boat",
        &[("←  →", "Steer"), ("↑  ↓", "More or less sail, or throttle"), ("P", "Follow the route")],
    ),
    (
        "A race or a trip",
        &[
            ("K", "Play or pause"),
            ("J  L", "Ten seconds back, or on"),
            ("<  >", "Slower or faster"),
            ("[  ]", "The last mark, or the next"),
        ],
    ),
    (
        "Drawing a route",
        &[("Ctrl Z", "Undo"), ("Ctrl Y", "Redo"), ("Delete", "Delete the chosen waypoint")],
    ),
];

/// `is_typing` is whether a field had the keyboard as this frame began.
pub fn obey(ui: &Ui, bridge: &mut Bridge, helm: &mut Helm, is_typing: bool) {
    if is_typing {
        return;
    }
    // The arrows also move between controls, once Tab has been used to reach one.
    let has_arrows = ui.memory(|memory| memory.focused().is_none());
    for event in ui.input(|input| input.events.clone()) {
        match event {
            Event::Text(text) => {
                text.chars().for_each(|it| letter(it.to_ascii_lowercase(), bridge, helm))
            }
            Event::Key { key, pressed: true, modifiers, .. } if modifiers.is_none() => match key {
                Key::Escape => bridge.back(),
                Key::ArrowLeft if has_arrows => helm.turn(bridge, -1.0),
                Key::ArrowRight if has_arrows => helm.turn(bridge, 1.0),
                Key::ArrowUp if has_arrows => helm.trim(bridge, 1.0),
                Key::ArrowDown if has_arrows => helm.trim(bridge, -1.0),
                _ => {}
            },
            _ => {}
        }
    }

    let (held, step_s) = ui.input(|input| {
        let down = |key| f32::from(input.key_down(key) && input.modifiers.is_none());
        (vec2(down(Key::D) - down(Key::A), down(Key::W) - down(Key::S)), input.stable_dt.min(0.1))
    });
    let sight = &mut bridge.sight;
    if held.length() > 0.0 {
        if sight.is_chart {
            (sight.map, sight.is_pinned) =
                (sight.map.dragged(600.0 * step_s * held * vec2(-1.0, 1.0)), false);
        } else if sight.rig.camera.mode == CameraMode::Free {
            sight.rig.fly(step_s * held);
        }
        ui.ctx().request_repaint();
    }
}

fn letter(letter: char, bridge: &mut Bridge, helm: &mut Helm) {
    let sight = &mut bridge.sight;
    match letter {
        'm' => sight.show_chart(!sight.is_chart),
        '+' | '=' => sight.zoom_by(1.0),
        '-' => sight.zoom_by(-1.0),
        'c' => {
            let after =
                CameraMode::ALL.iter().skip_while(|it| it.0 != sight.rig.camera.mode).nth(1);
            let (mode, name) = *after.unwrap_or(&CameraMode::ALL[0]);
            sight.set_camera(mode);
            bridge.tell(crate::ui::Tone::News, format!("Camera: {name}"));
        }
        'f' => sight.return_to_boat(),
        'n' => bridge.preferences.is_night ^= true,
        'p' => helm.switch_autopilot(bridge),
        't' => bridge.open(pages::Weather),
        '/' => bridge.open(pages::Search::typing()),
        '?' => bridge.open(pages::Help),
        '1'..='7' => dock_items(bridge)
            .get(letter as usize - '1' as usize)
            .into_iter()
            .for_each(|it| (it.open)(bridge)),
        _ => bridge.deck().iter_mut().for_each(|deck| timeline(letter, deck)),
    }
}

fn timeline(letter: char, deck: &mut Deck<'_>) {
    let mut step = |seconds: f64| {
        deck.timeline.seek(deck.timeline.time().plus_seconds(seconds * deck.timeline.speed()))
    };
    match letter {
        'j' => step(-10.0),
        'l' => step(10.0),
        'k' => deck.play_or_pause(),
        '<' | ',' => deck.timeline.shift(-1),
        '>' | '.' => deck.timeline.shift(1),
        '[' | ']' => {
            deck.neighbouring_highlight(letter == ']').into_iter().for_each(|it| deck.watch(it))
        }
        _ => {}
    }
}
