//! Every route of a release, with its parameters and the fields of its bodies, by its OpenAPI document.

use serde_json::{Value, json};

use super::Release;
use super::program::Relay;
use super::promises::Interface;

pub(super) async fn present_document() -> Value {
    Relay::start(":memory:", None).get(None, "openapi.json").await
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Request,
    Reply,
}

fn members(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

/// The elements of a list, or a lone value as the only one.
fn elements(value: &Value) -> &[Value] {
    match value {
        Value::Null => &[],
        Value::Array(list) => list,
        lone => std::slice::from_ref(lone),
    }
}

struct Reader<'a> {
    document: &'a Value,
    interface: Interface,
}

fn interface(document: &Value) -> Interface {
    let mut reader = Reader { document, interface: Interface::default() };
    for (path, methods) in members(&document["paths"]) {
        for (method, operation) in members(methods) {
            reader.add_route(&format!("{} {path}", method.to_uppercase()), operation);
        }
    }
    // Generated clients have a type for each schema, and call it by the schema's name.
    for (name, _) in members(&document["components"]["schemas"]) {
        reader.interface.offer(format!("the schema {name}"));
    }
    reader.interface
}

impl Reader<'_> {
    fn add_route(&mut self, route: &str, operation: &Value) {
        self.interface.offer(route.into());
        let logins = elements(&operation["security"]);
        if !logins.is_empty() && !logins.contains(&json!({})) {
            self.interface.demand(route, "a login".into());
        }
        for parameter in elements(&operation["parameters"]) {
            let [place, name] = ["in", "name"].map(|key| parameter[key].as_str().unwrap());
            let name = format!("{place} parameter {name}");
            self.add_value(&format!("{route} {name}"), &parameter["schema"], Direction::Request);
            if parameter["required"] == true {
                self.interface.demand(route, name);
            }
        }
        let request = &operation["requestBody"];
        if request["required"] == true {
            self.interface.demand(route, "a body".into());
        }
        for (media_type, body) in members(&request["content"]) {
            self.add_value(
                &format!("{route} takes {media_type} $"),
                &body["schema"],
                Direction::Request,
            );
        }
        for (status, reply) in members(&operation["responses"]) {
            let subject = format!("{route} answers {status}");
            for (media_type, body) in members(&self.resolved(reply)["content"].clone()) {
                self.add_value(
                    &format!("{subject} {media_type} $"),
                    &body["schema"],
                    Direction::Reply,
                );
            }
            self.interface.offer(subject);
        }
    }

    fn resolved<'a>(&'a self, value: &'a Value) -> &'a Value {
        value["$ref"].as_str().map_or(value, |path| self.document.pointer(&path[1..]).unwrap())
    }

    fn add_value(&mut self, subject: &str, schema: &Value, direction: Direction) {
        let schema = self.resolved(schema).clone();
        self.interface.offer(subject.into());
        for kind in elements(&schema["type"]) {
            // A request may come to allow more types, and a reply may come to have fewer.
            match direction {
                Direction::Request => self.interface.offer(format!("{subject} can be {kind}")),
                Direction::Reply => self.interface.demand(subject, format!("a reader of {kind}")),
            }
        }
        for format in elements(&schema["format"]) {
            self.interface.offer(format!("{subject} has the format {format}"));
        }
        for word in elements(&schema["enum"]) {
            self.interface.offer(format!("{subject} can be the word {word}"));
        }
        for name in elements(&schema["required"]) {
            match direction {
                Direction::Request => self.interface.demand(subject, format!("the field {name}")),
                Direction::Reply => self.interface.offer(format!("{subject} always has {name}")),
            }
        }
        for (name, field) in members(&schema["properties"]) {
            self.add_value(&format!("{subject}.{name}"), field, direction);
        }
        for inner in [&schema["items"], &schema["additionalProperties"]] {
            if inner.is_object() {
                self.add_value(&format!("{subject}[]"), inner, direction);
            }
        }
        for part in elements(&schema["allOf"]) {
            self.add_value(subject, part, direction);
        }
        for choice in elements(&schema["oneOf"]) {
            self.add_value(&format!("{subject}{}", tag_of(choice)), choice, direction);
        }
    }
}

/// The word that tells one choice of a tagged union from the others, such as `("postpone")`.
/// Without it, a new choice would seem to add demands to the old ones.
fn tag_of(choice: &Value) -> String {
    let parts = elements(&choice["allOf"]).iter().chain([choice]);
    let mut fields = parts.flat_map(|part| members(&part["properties"]));
    let tag = fields.find_map(|(_, field)| match elements(&field["enum"]) {
        [word] => Some(format!("({word})")),
        _ => None,
    });
    tag.unwrap_or_default()
}

#[tokio::test]
async fn every_released_route_parameter_and_field_is_still_there() {
    let present = interface(&present_document().await);
    for release in Release::committed() {
        release.assert_kept(&interface(&release.read_json("openapi.json")).broken_by(&present));
    }
}

#[tokio::test]
async fn each_kind_of_change_to_a_route_is_noticed() {
    let released = present_document().await;
    let broken_by = |pointer: &str, key: &str, value: Option<Value>| {
        let mut later = released.clone();
        let object = later.pointer_mut(pointer).unwrap().as_object_mut().unwrap();
        match value {
            Some(value) => object.insert(key.into(), value),
            None => object.remove(key),
        };
        interface(&released).broken_by(&interface(&later)).join("\n")
    };
    let (boat, boat_fields) = ("/components/schemas/Boat", "/components/schemas/Boat/properties");
    let (new_boat, search) = ("/components/schemas/NewBoat", "/paths/~1api~1v1~1buoys/get");
    assert_eq!(broken_by(boat_fields, "length_m", Some(json!({"type": "number"}))), "");
    assert_eq!(broken_by(new_boat, "required", None), "");
    for (pointer, key, value, named) in [
        ("/paths/~1api~1v1~1boats", "post", None, "gone or changed: POST /api/v1/boats\n"),
        (search, "parameters", None, "GET /api/v1/buoys query parameter bbox"),
        (search, "security", Some(json!([{"token": []}])), "GET /api/v1/buoys now needs a login"),
        (boat_fields, "owner", None, "$.boats[].owner"),
        (boat_fields, "name", Some(json!({"type": ["string", "null"]})), r#"reader of "null""#),
        (boat, "required", None, r#"always has "name""#),
        (new_boat, "required", Some(json!(["name", "look"])), r#"now needs the field "look""#),
        (
            "/components/schemas/Visibility",
            "enum",
            Some(json!(["public"])),
            "visibility can be the word",
        ),
    ] {
        let broken = broken_by(pointer, key, value);
        assert!(broken.contains(named), "{pointer}/{key} gave: {broken}");
    }
}
