//! Changes to a small crate, as the real rustdoc describes it.

use std::collections::BTreeSet;
use std::process::Command;

use crate::{compare, list};

const RELEASED: &str = "
    mod inner {
        #[derive(Clone)]
        #[non_exhaustive]
        pub struct Plat { pub scale: f64 }
        impl Plat { pub fn near(_: u8) -> Option<Plat> { None } }
    }
    pub use inner::Plat;
    pub struct Feed { _open: bool }
    pub enum Side { Port }
    pub struct Grid { pub side: u8 }
    pub trait Writer { fn point(&self); }
    pub fn draw(_: &Plat) {}
";

fn items_of(source: &str) -> BTreeSet<String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("abeam_sample.rs"), source).unwrap();
    let rustdoc = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/rustdoc-json"))
        .args(["abeam_sample.rs", "--edition=2024", "--out-dir=."])
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(rustdoc.status.success(), "{}", String::from_utf8_lossy(&rustdoc.stderr));
    list::public_items(&[folder.path().join("abeam_sample.json")]).unwrap()
}

fn broken_by(source: &str) -> String {
    let released = items_of(RELEASED);
    let released: Vec<_> = released.iter().map(String::as_str).collect();
    compare::broken(&released, &items_of(source)).join("\n")
}

#[test]
fn additions_and_private_moves_break_nothing() {
    let grown = RELEASED
        .replace("inner", "moved")
        .replace("Feed { _open: bool }", "Feed(bool);")
        .replace("scale: f64", "scale: f64, pub more: u8")
        .replace("fn point(&self);", "fn point(&self); fn provided(&self) {}");
    assert_eq!(broken_by(&format!("{grown} pub fn new() {{}}")), "");
}

#[test]
fn a_rename_holds_only_with_an_alias_and_all_its_members() {
    let renamed = RELEASED.replace("Plat", "Projection");
    assert!(broken_by(&renamed).contains("pub struct abeam_sample::Plat"));
    assert_eq!(broken_by(&format!("{renamed} pub use Projection as Plat;")), "");

    let aliased = format!("{renamed} #[deprecated] pub type Plat = Projection;");
    assert_eq!(broken_by(&aliased), "");
    let without_a_method = broken_by(&aliased.replace("near", "around"));
    assert!(without_a_method.starts_with("pub fn abeam_sample::Plat::near"), "{without_a_method}");
}

#[test]
fn each_kind_of_breaking_change_is_named() {
    for (from, to, named) in [
        ("pub fn draw", "fn draw", "abeam_sample::draw"),
        ("near(_: u8)", "near(_: u16)", "Plat::near(u8)"),
        ("scale: f64", "scale: f32", "Plat::scale: f64"),
        ("#[derive(Clone)]", "", "Clone for abeam_sample::Plat"),
        ("scale: f64", "scale: f64, shared: std::rc::Rc<u8>", "Send for abeam_sample::Plat"),
        ("{ Port }", "{ Port, Starboard }", "exactly abeam_sample::Side { Port }"),
        ("side: u8", "side: u8, hidden: u8", "exactly abeam_sample::Grid { side }"),
        ("fn point(&self);", "fn point(&self); fn end(&self);", "exactly abeam_sample::Writer"),
    ] {
        let broken = broken_by(&RELEASED.replace(from, to));
        assert!(broken.contains(named), "{from} -> {to} gave: {broken}");
    }
}
