//! What is on the screen, as a list. A page makes elements of it for screen readers, and tests find
//! their way by it.

use std::collections::HashMap;

use eframe::egui::Event;
use eframe::egui::accesskit::{
    Action, ActionRequest, Node, NodeId, Rect, Role, Toggled, TreeId, TreeUpdate,
};
use serde::Serialize;

#[derive(Debug, Serialize)]
struct Item<'a> {
    id: String,
    /// As in ARIA.
    role: &'static str,
    name: &'a str,
    is_on: Option<bool>,
    is_enabled: bool,
    /// Left, top, width and height, in points.
    rect: [i32; 4],
    /// What it scrolls in.
    within: Option<[i32; 4]>,
    /// For a box whose typing is left to the page.
    field: Option<Field<'a>>,
}

#[derive(Debug, Serialize)]
struct Field<'a> {
    text: &'a str,
    purpose: &'a str,
    most_chars: f64,
    is_long: bool,
    has_focus: bool,
}

struct Walk<'a> {
    nodes: HashMap<NodeId, &'a Node>,
    focus: NodeId,
    items: Vec<Item<'a>>,
}

pub fn json(update: &TreeUpdate) -> String {
    let nodes = update.nodes.iter().map(|(id, node)| (*id, node)).collect();
    let mut walk = Walk { nodes, focus: update.focus, items: Vec::new() };
    if let Some(tree) = &update.tree {
        gather(&mut walk, tree.root, None);
    }
    serde_json::to_string(&walk.items).unwrap_or_default()
}

/// What pressing an item there amounts to.
pub fn press(id: u64) -> Event {
    let (action, target_node) = (Action::Click, NodeId(id));
    Event::AccessKitActionRequest(ActionRequest {
        action,
        target_tree: TreeId::ROOT,
        target_node,
        data: None,
    })
}

fn gather(walk: &mut Walk<'_>, id: NodeId, within: Option<[i32; 4]>) {
    let Some(&node) = walk.nodes.get(&id) else { return };
    let rect = node
        .bounds()
        .map(|it: Rect| [it.x0, it.y0, it.width(), it.height()].map(|it| it.round() as i32));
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
        let is_on = node.toggled().map(|it| it == Toggled::True);
        let field = node.class_name().map(|purpose| Field {
            text: node.value().unwrap_or_default(),
            purpose,
            most_chars: node.max_numeric_value().unwrap_or_default(),
            is_long: node.role() == Role::MultilineTextInput,
            has_focus: walk.focus == id,
        });
        walk.items.push(Item {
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
