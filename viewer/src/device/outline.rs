//! What is on the screen, as a list. The web page makes elements of it for screen readers, and
//! tests find their way by it.

use std::collections::HashMap;

use eframe::egui::Event;
use eframe::egui::accesskit::{
    Action, ActionRequest, Node, NodeId, Rect, Role, Toggled, TreeId, TreeUpdate,
};
use serde::Serialize;

#[derive(Debug, Serialize)]
struct OutlineItem<'a> {
    id: String,
    /// The item's ARIA role.
    role: &'static str,
    name: &'a str,
    is_on: Option<bool>,
    is_enabled: bool,
    /// Left, top, width and height, in points.
    rect: [i32; 4],
    /// The rectangle of the area that the item scrolls in.
    within: Option<[i32; 4]>,
    /// Only a text box whose typing is left to the web page has this.
    field: Option<OutlineField<'a>>,
}

#[derive(Debug, Serialize)]
struct OutlineField<'a> {
    text: &'a str,
    purpose: &'a str,
    most_chars: f64,
    is_long: bool,
    has_focus: bool,
}

struct TreeWalk<'a> {
    nodes: HashMap<NodeId, &'a Node>,
    focus: NodeId,
    items: Vec<OutlineItem<'a>>,
}

pub(crate) fn json(update: &TreeUpdate) -> String {
    let nodes = update.nodes.iter().map(|(id, node)| (*id, node)).collect();
    let mut walk = TreeWalk { nodes, focus: update.focus, items: Vec::new() };
    if let Some(tree) = &update.tree {
        gather(&mut walk, tree.root, None);
    }
    serde_json::to_string(&walk.items).unwrap_or_default()
}

/// Returns the egui event that presses an item of the outline.
pub(crate) fn press(id: u64) -> Event {
    let action = Action::Click;
    let target_node = NodeId(id);
    Event::AccessKitActionRequest(ActionRequest {
        action,
        target_tree: TreeId::ROOT,
        target_node,
        data: None,
    })
}

fn gather(walk: &mut TreeWalk<'_>, id: NodeId, within: Option<[i32; 4]>) {
    let Some(&node) = walk.nodes.get(&id) else { return };
    let rect = node.bounds().map(|bounds: Rect| {
        [bounds.x0, bounds.y0, bounds.width(), bounds.height()].map(|points| points.round() as i32)
    });
    let role = match node.role() {
        Role::Button => "button",
        Role::RadioButton => "radio",
        Role::Switch => "switch",
        Role::Slider => "slider",
        Role::Link => "link",
        Role::TextInput | Role::MultilineTextInput | Role::PasswordInput => "textbox",
        Role::Image | Role::Canvas => "img",
        Role::Heading => "heading",
        Role::Status => "status",
        Role::Label => "paragraph",
        role => {
            let within = within.or(rect.filter(|_| role == Role::ScrollView));
            return node.children().iter().for_each(|&child| gather(walk, child, within));
        }
    };
    if let Some((name, rect)) = node.label().or(node.value()).zip(rect) {
        let is_on = node.toggled().map(|toggled| toggled == Toggled::True);
        let field = node.class_name().map(|purpose| OutlineField {
            text: node.value().unwrap_or_default(),
            purpose,
            most_chars: node.max_numeric_value().unwrap_or_default(),
            is_long: node.role() == Role::MultilineTextInput,
            has_focus: walk.focus == id,
        });
        walk.items.push(OutlineItem {
            id: id.0.to_string(),
            role,
            name,
            is_on,
            is_enabled: !node.is_disabled(),
            rect,
            within,
            field,
        });
    }
}

/// What the user has done to an item of the outline, which is named by its id.
#[derive(Debug)]
#[cfg_attr(
    not(target_arch = "wasm32"),
    expect(dead_code, reason = "a window's outline is only read")
)]
pub(crate) enum OutlineEvent {
    Press(u64),
    Type {
        id: u64,
        text: String,
        is_entered: bool,
    },
    /// Whether a field has the keyboard now.
    Focus(bool),
    Back,
}
