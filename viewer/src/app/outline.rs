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
}

pub fn json(update: &TreeUpdate) -> String {
    let (nodes, mut items) =
        (update.nodes.iter().map(|(id, node)| (*id, node)).collect(), Vec::new());
    if let Some(tree) = &update.tree {
        gather(&nodes, tree.root, None, &mut items);
    }
    serde_json::to_string(&items).unwrap_or_default()
}

/// What pressing an item there amounts to.
pub fn presses(id: &str) -> impl Iterator<Item = Event> + use<> {
    id.parse().into_iter().flat_map(|id| {
        [Action::Focus, Action::Click].map(|action| {
            let request = ActionRequest {
                action,
                target_tree: TreeId::ROOT,
                target_node: NodeId(id),
                data: None,
            };
            Event::AccessKitActionRequest(request)
        })
    })
}

fn gather<'a>(
    nodes: &HashMap<NodeId, &'a Node>,
    id: NodeId,
    within: Option<[i32; 4]>,
    items: &mut Vec<Item<'a>>,
) {
    let Some(node) = nodes.get(&id) else { return };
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
            let within = if role == Role::ScrollView { rect.or(within) } else { within };
            return node.children().iter().for_each(|&child| gather(nodes, child, within, items));
        }
    };
    if let Some((name, rect)) = node.label().or(node.value()).zip(rect) {
        let is_on = node.toggled().map(|it| it == Toggled::True);
        items.push(Item {
            id: id.0.to_string(),
            role,
            name,
            is_on,
            is_enabled: !node.is_disabled(),
            rect,
            within,
        });
    }
}
