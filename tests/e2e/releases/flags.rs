//! Every command of a release, with its arguments, flags, defaults and environment variables.

use std::collections::BTreeMap;

use super::program::abeam;
use super::promises::Interface;
use crate::club::output_of;

/// What `--help` prints, by command, such as `abeam admin ban`.
pub(super) type Help = BTreeMap<String, String>;

pub(super) fn present_help() -> Help {
    let mut all = Help::new();
    let mut commands = vec!["abeam".to_owned()];
    while let Some(command) = commands.pop() {
        let arguments: Vec<_> = command.split(' ').skip(1).chain(["--help"]).collect();
        let help = output_of(&mut abeam(&arguments));
        let listed = help.split("\n\n").find_map(|part| part.strip_prefix("Commands:\n"));
        let names = entries(listed.unwrap_or_default(), |line| !line.starts_with("   "));
        let names = names.iter().filter_map(|entry| entry.split(' ').next());
        commands
            .extend(names.filter(|name| *name != "help").map(|name| format!("{command} {name}")));
        all.insert(command, help);
    }
    all
}

/// Joins each line that starts an entry with the indented lines below it.
fn entries(text: &str, starts_entry: impl Fn(&str) -> bool) -> Vec<String> {
    let mut entries: Vec<String> = Vec::new();
    let mut is_in_entry = false;
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let words = line.split_whitespace().collect::<Vec<_>>().join(" ");
        if !line.starts_with(' ') {
            is_in_entry = false;
        } else if starts_entry(line) {
            is_in_entry = true;
            entries.push(words);
        } else if let Some(entry) = entries.last_mut().filter(|_| is_in_entry) {
            *entry += &format!(" {words}");
        }
    }
    entries
}

/// The text in a note such as `[default: 15]`.
fn note<'a>(entry: &'a str, label: &str) -> Option<&'a str> {
    Some(entry.split_once(&format!("[{label}: "))?.1.split_once(']')?.0)
}

/// The values that an argument can have, where clap lists them in either of its two ways.
fn choices(entry: &str) -> Vec<&str> {
    let described = entry.split_once("Possible values:").map_or("", |(_, list)| list);
    let described = described.split(" - ").filter_map(|choice| choice.split([':', ' ']).next());
    let plain = note(entry, "possible values").unwrap_or_default().split(", ");
    described.chain(plain).filter(|choice| !choice.is_empty()).collect()
}

fn interface(all: &Help) -> Interface {
    let mut interface = Interface::default();
    for (command, help) in all {
        interface.offer(command.clone());
        let words = help.split(|letter: char| !letter.is_ascii_uppercase() && letter != '_');
        for variable in words.filter(|word| word.starts_with("ABEAM_")) {
            interface.offer(format!("{command} reads {variable}"));
        }
        let usage = help.lines().find(|line| line.starts_with("Usage:")).unwrap();
        for flag in usage.split([' ', '<', '|']).filter(|word| word.starts_with("--")) {
            interface.demand(command, flag.into());
        }
        let starts_entry = |line: &str| {
            ["  <", "  [", "  -", "      --"].iter().any(|start| line.starts_with(start))
        };
        let mut positions = 1..;
        for entry in entries(help, starts_entry) {
            let subject = if entry.starts_with('-') {
                add_flag(&mut interface, command, &entry)
            } else {
                let argument = format!("argument {}", positions.next().unwrap());
                if entry.starts_with('<') {
                    interface.demand(command, argument.clone());
                }
                if entry.split(' ').next().unwrap().ends_with("...") {
                    interface.offer(format!("{command} {argument} can be repeated"));
                }
                format!("{command} {argument}")
            };
            add_notes(&mut interface, subject, &entry);
        }
    }
    interface
}

/// Adds what an entry such as `-h, --help` or `--listen <ADDR>` declares, and returns its subject.
fn add_flag(interface: &mut Interface, command: &str, entry: &str) -> String {
    let mut words = entry.split(' ');
    let mut flag = words.next().unwrap();
    if let Some(short) = flag.strip_suffix(',') {
        interface.offer(format!("{command} {short}"));
        flag = words.next().unwrap();
    }
    let takes_value = words.next().is_some_and(|word| word.starts_with('<'));
    format!("{command} {flag}{}", if takes_value { " VALUE" } else { "" })
}

fn add_notes(interface: &mut Interface, subject: String, entry: &str) {
    if let Some(variable) = note(entry, "env").and_then(|env| env.split('=').next()) {
        interface.offer(format!("{subject} can be given as {variable}"));
    }
    // A default that is several words is a description, which may be reworded.
    if let Some(default) = note(entry, "default").filter(|default| !default.contains(' ')) {
        interface.offer(format!("{subject} is {default} by default"));
    }
    choices(entry).iter().for_each(|choice| interface.offer(format!("{subject} can be {choice}")));
    interface.offer(subject);
}

// Without the viewer, the commands that draw are left out on purpose.
#[cfg(feature = "viewer")]
#[test]
fn every_released_command_flag_and_variable_is_still_there() {
    let present = interface(&present_help());
    for release in super::Release::committed() {
        release.assert_kept(&interface(&release.read_json("help.json")).broken_by(&present));
    }
}

#[test]
fn each_kind_of_change_to_a_command_is_noticed() {
    let released = present_help();
    let broken_by = |command: &str, from: &str, to: &str| {
        let mut later = released.clone();
        later.insert(command.into(), released[command].replace(from, to));
        interface(&released).broken_by(&interface(&later)).join("\n")
    };
    assert_eq!(broken_by("abeam relay", "Where to listen", "The address"), "");
    assert_eq!(broken_by("abeam feed", "Options:\n", "Options:\n      --new <N>  More\n"), "");
    for (command, from, to, named) in [
        ("abeam relay", "--tick-hz", "--rate", "abeam relay --tick-hz VALUE"),
        ("abeam relay", "ABEAM_NATS", "ABEAM_BUS", "--nats VALUE can be given as ABEAM_NATS"),
        ("abeam relay", "ABEAM_ADMIN_PASSWORD", "X", "abeam relay reads ABEAM_ADMIN_PASSWORD"),
        ("abeam relay", "abeam.db", "club.db", "--store VALUE is abeam.db by default"),
        ("abeam relay", "- json:", "- lines:", "--log-format VALUE can be json"),
        ("abeam feed", "--keep-times  ", "--keep-times <N>", "abeam feed --keep-times"),
        ("abeam feed", "[OPTIONS]", "--speed <N>", "abeam feed now needs --speed"),
        ("abeam coast install", "[WHEEL]", "<WHEEL>", "install now needs argument 1"),
    ] {
        let broken = broken_by(command, from, to);
        assert!(broken.contains(named), "{from} -> {to} gave: {broken}");
    }
}
