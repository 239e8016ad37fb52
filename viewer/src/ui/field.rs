//! A box to type in. In a browser the web page lays a real input over it, because only that gets a
//! phone's own keyboard, pasting and a password manager.

use eframe::egui::accesskit::Role;
use eframe::egui::{Context, Frame, Id, Key, Margin, RichText, Sense, Stroke, TextEdit, Ui};

use super::theme::{Palette, font};
use super::{CONTROL, CORNER, describe, strip};

/// What the web page says has happened in one of its inputs.
#[derive(Debug, Clone, Default)]
struct TypedInput {
    text: Option<String>,
    is_entered: bool,
}

#[derive(Debug)]
#[must_use]
pub(crate) struct Field<'a> {
    name: &'a str,
    text: &'a mut String,
    most_chars: usize,
    /// The field's purpose, as a value of HTML's `autocomplete`.
    purpose: &'static str,
    is_long: bool,
    wants_focus: bool,
}

impl<'a> Field<'a> {
    /// The name is shown in the field while it is empty.
    pub(crate) fn new(name: &'a str, text: &'a mut String, most_chars: usize) -> Self {
        Self { name, text, most_chars, purpose: "off", is_long: false, wants_focus: false }
    }

    pub(crate) fn username(self) -> Self {
        Self { purpose: "username", ..self }
    }

    pub(crate) fn password(self, is_new: bool) -> Self {
        Self { purpose: if is_new { "new-password" } else { "current-password" }, ..self }
    }

    pub(crate) fn long(self) -> Self {
        Self { is_long: true, ..self }
    }

    pub(crate) fn focus_if(self, wants_focus: bool) -> Self {
        Self { wants_focus, ..self }
    }

    /// Shows the field, and returns whether Enter was pressed in it.
    pub(crate) fn show(self, ui: &mut Ui) -> bool {
        let id = ui.scope_id().with(self.name);
        if self.wants_focus {
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        if cfg!(target_arch = "wasm32") { self.leave_to_page(ui, id) } else { self.edit(ui, id) }
    }

    fn edit(self, ui: &mut Ui, id: Id) -> bool {
        let palette = Palette::of(ui);
        let has_focus = ui.memory(|memory| memory.has_focus(id));
        let frame = Frame::new()
            .fill(palette.well)
            .stroke(Stroke::new(2.0, if has_focus { palette.accent } else { palette.well }))
            .corner_radius(CORNER)
            .inner_margin(Margin::same(12));
        let edit = match self.is_long {
            true => TextEdit::multiline(self.text).desired_rows(2),
            false => TextEdit::singleline(self.text),
        };
        let edit = edit.id(id).frame(frame).font(font(16.0)).desired_width(f32::INFINITY);
        let edit = edit.hint_text(RichText::new(self.name).size(16.0).color(palette.faint));
        let response =
            ui.add(edit.password(self.purpose.ends_with("password")).char_limit(self.most_chars));
        ui.ctx().accesskit_node_builder(id, |node| node.set_label(self.name));
        response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
    }

    fn leave_to_page(self, ui: &mut Ui, id: Id) -> bool {
        let rect = strip(ui, if self.is_long { 72.0 } else { CONTROL }, Sense::hover()).rect;
        ui.painter().rect_filled(rect, CORNER, Palette::of(ui).well);
        let typed: TypedInput =
            ui.data_mut(|data| data.remove_temp(mailbox(id.value()))).unwrap_or_default();
        if let Some(text) = typed.text {
            *self.text = text.chars().take(self.most_chars).collect();
            ui.ctx().request_repaint();
        }
        let role = if self.is_long { Role::MultilineTextInput } else { Role::TextInput };
        describe(&ui.interact(rect, id, Sense::FOCUSABLE), role, self.name);
        ui.ctx().accesskit_node_builder(id, |node| {
            node.set_value(self.text.as_str());
            node.set_class_name(self.purpose);
            node.set_max_numeric_value(self.most_chars as f64);
        });
        typed.is_entered
    }

    /// Passes on what an input holds now, for the field with that id in the outline.
    pub(crate) fn receive(context: &Context, id: u64, text: String, is_entered: bool) {
        context.data_mut(|data| {
            data.insert_temp(mailbox(id), TypedInput { text: Some(text), is_entered })
        });
    }
}

fn mailbox(id: u64) -> Id {
    Id::unique(("typed", id))
}
