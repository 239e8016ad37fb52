//! The checker itself, on small crates.

use crate::resolve::Import;
use crate::{imports_of, rules};

fn crate_of(files: &[(&str, &str)]) -> Vec<Import> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join("src").join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    imports_of(folder.path())
}

/// The cycles in a crate where `app` imports `pages`, and `pages/list.rs` has this code.
fn cycles_with(code: &str) -> Vec<String> {
    let imports = crate_of(&[
        (
            "lib.rs",
            "mod app; mod pages; mod ui; pub use app::State as Shared; pub use app::inner::*;",
        ),
        ("app.rs", "use crate::pages::list; pub struct State; pub mod inner { pub fn deep() {} }"),
        ("ui.rs", "pub struct Button;"),
        ("pages/mod.rs", "pub mod list; mod app { pub struct Own; }"),
        ("pages/list.rs", code),
    ]);
    rules::cycles(&imports, &[])
}

#[test]
fn a_cycle_is_named_with_its_files() {
    let expected = "a cycle in crate: app -> pages -> app
  app imports pages
    src/app.rs: crate::pages::list
  pages imports app
    src/pages/list.rs: crate::app::State";
    assert_eq!(cycles_with("use crate::app::State;"), [expected]);
}

#[test]
fn every_way_of_reaching_a_module_is_seen() {
    for code in [
        "use crate::{ui::Button, app::{self as owner}};",
        "use crate::app::*;",
        "use super::super::app;",
        "fn show() { use crate::app::State; }",
        "fn show(_: Vec<crate::app::State>) {}",
        "fn show() { super::super::app::State::new(); }",
        "fn show() { <crate::app::State as Default>::default(); }",
        "impl crate::app::State {}",
        "mod tests { use super::super::super::app::State; }",
        r#"fn show() { println!("{:?}", vec![crate::app::State]); }"#,
        "macro_rules! state { () => { $crate::app::State }; }",
        "wrapper! { use crate::{ui, app::State}; }",
        r#"struct Row { #[serde(default = "crate::app::inner::deep")] cell: u8 }"#,
        "#[route(body = crate::app::State)] fn show() {}",
        "use crate::Shared;",
        "fn show() { crate::deep(); }",
        "use crate as root; fn show(_: root::app::State) {}",
        "use crate::*; fn show(_: app::State) {}",
        "use crate::*; fn show(_: Shared) {}",
    ] {
        assert_eq!(cycles_with(code).len(), 1, "{code}");
    }
}

#[test]
fn what_only_looks_like_an_import_is_not_one() {
    for code in [
        "use crate::ui::Button;",
        "use super::app::Own;",
        "use other::app::State;",
        "/// See [`crate::app::State`].\nfn show() {} // crate::app::State",
        r#"fn show(app: u8) { println!("as in crate::app {}", app); }"#,
        "mod tests { use super::*; } use self::tests::*; fn show(_: nowhere::Thing) {}",
    ] {
        assert_eq!(cycles_with(code), [""; 0], "{code}");
    }
}

#[test]
fn a_long_cycle_is_found_through_the_files_of_every_platform() {
    let imports = crate_of(&[
        ("lib.rs", "mod a; mod b; mod c;"),
        ("a.rs", "use crate::b;"),
        ("b.rs", "use crate::c;"),
        (
            "c/mod.rs",
            r#"#[cfg_attr(unix, path = "native.rs")] #[cfg_attr(not(unix), path = "web.rs")] mod here;"#,
        ),
        ("c/native.rs", ""),
        ("c/web.rs", "use crate::a;"),
    ]);
    let [fault] = &rules::cycles(&imports, &[])[..] else { panic!("expected one cycle") };
    assert!(fault.contains("a -> b -> c -> a") && fault.contains("src/c/web.rs"), "{fault}");
}

#[test]
fn a_cycle_inside_a_layer_is_found_through_its_re_exports() {
    let imports = crate_of(&[
        ("lib.rs", "mod domains;"),
        ("domains/mod.rs", "mod buoys; mod fleet; pub use self::fleet::Fleet;"),
        ("domains/buoys.rs", "use super::Fleet; pub struct Buoys;"),
        ("domains/fleet.rs", "use crate::domains::buoys::Buoys; pub struct Fleet;"),
    ]);
    assert_eq!(rules::cycles(&imports, &[]), [""; 0]);
    let [fault] = &rules::cycles(&imports, &["domains"])[..] else { panic!("expected one cycle") };
    assert!(fault.starts_with("a cycle in crate::domains: buoys -> fleet -> buoys"), "{fault}");
}

#[test]
fn a_layer_may_not_reach_upwards_even_with_no_cycle() {
    let imports = crate_of(&[
        ("lib.rs", "mod http; mod store; use store::Store;"),
        ("http.rs", "pub struct Request;"),
        ("store.rs", "use crate::http::Request; pub struct Store;"),
    ]);
    assert_eq!(rules::layer_faults(&imports, &["store", "http"]), [""; 0]);
    let [fault] = &rules::layer_faults(&imports, &["http", "store"])[..] else {
        panic!("expected one")
    };
    assert!(fault.contains("store imports http\n    src/store.rs"), "{fault}");
    assert_eq!(rules::layer_faults(&imports, &["store", "gone"]).len(), 1);
}
