//! The keyboard's shortcuts. `pages/general/help.rs` lists them for the user.

use eframe::egui::{Event, Key, Ui, vec2};

use super::controller::Controller;
use crate::hud::{HelmControls, dock_items};
use crate::pages::{Command, Commands, HelpPage, Navigation, SearchPage, WeatherPage};
use crate::playback::PlaybackCommand;
use crate::scene::CameraMode;
use crate::state::{AppState, Preferences, ViewCommand};
use crate::ui::Tone;

/// Applies each key before it reads the next, as a slow frame can bring several.
pub(super) fn handle_keys(ui: &Ui, controller: &mut Controller, helm: &mut HelmControls) {
    // The arrows also move between controls, once Tab has been used to reach one.
    let has_arrows = ui.memory(|memory| memory.focused().is_none());
    for event in ui.input(|input| input.events.clone()) {
        match event {
            Event::Text(text) => {
                for letter in text.chars() {
                    controller.apply(shortcut(
                        letter.to_ascii_lowercase(),
                        &controller.state,
                        helm,
                    ));
                }
            }
            Event::Key { key, pressed: true, modifiers, .. } if modifiers.is_none() => match key {
                Key::Escape => controller.apply(Navigation::Back),
                Key::ArrowLeft if has_arrows => helm.turn(&controller.state, -1.0),
                Key::ArrowRight if has_arrows => helm.turn(&controller.state, 1.0),
                Key::ArrowUp if has_arrows => helm.trim(&controller.state, 1.0),
                Key::ArrowDown if has_arrows => helm.trim(&controller.state, -1.0),
                _ => {}
            },
            _ => {}
        }
    }

    let direction = ui.input(|input| {
        let down = |key| f32::from(input.key_down(key) && input.modifiers.is_none());
        vec2(down(Key::D) - down(Key::A), down(Key::W) - down(Key::S))
    });
    if direction.length() > 0.0 {
        let held_s = ui.input(|input| input.stable_dt.min(0.1));
        controller.apply(ViewCommand::Pan(held_s * direction));
    }
}

fn shortcut(letter: char, state: &AppState, helm: &mut HelmControls) -> Commands {
    let mut commands = Commands::default();
    match letter {
        'm' => commands.add(ViewCommand::ShowChart(!state.view.is_chart)),
        '+' | '=' => commands.add(ViewCommand::Zoom(1.0)),
        '-' => commands.add(ViewCommand::Zoom(-1.0)),
        'c' => {
            let current = state.view.controller.camera.mode;
            let mut from_current = CameraMode::MENU.into_iter().skip_while(|&mode| mode != current);
            let next = from_current.nth(1).unwrap_or(CameraMode::MENU[0]);
            commands.add(ViewCommand::SetCamera(next));
            commands.notify(Tone::News, format!("Camera: {}", next.name()));
        }
        'f' => commands.add(ViewCommand::ReturnToBoat),
        'n' => {
            let is_night = !state.preferences.is_night;
            commands.add(Command::SetPreferences(Preferences { is_night, ..state.preferences }));
        }
        'p' => helm.switch_autopilot(state, &mut commands),
        't' => commands.open_page(WeatherPage),
        '/' => commands.open_page(SearchPage::typing()),
        '?' => commands.open_page(HelpPage),
        '1'..='7' => {
            if let Some(item) = dock_items(state).get(letter as usize - '1' as usize) {
                (item.open)(state, &mut commands);
            }
        }
        'j' => commands.add(PlaybackCommand::Skip(-10.0)),
        'l' => commands.add(PlaybackCommand::Skip(10.0)),
        'k' => commands.add(PlaybackCommand::PlayOrPause),
        '<' | ',' => commands.add(PlaybackCommand::ShiftSpeed(-1)),
        '>' | '.' => commands.add(PlaybackCommand::ShiftSpeed(1)),
        '[' | ']' => {
            if let Some(time) = state
                .mode
                .playback()
                .and_then(|playback| playback.neighbouring_highlight(letter == ']'))
            {
                commands.add(PlaybackCommand::PlayEvent(time));
            }
        }
        _ => {}
    }
    commands
}
