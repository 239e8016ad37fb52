//! An interface as plain statements, so that two versions of it can be compared.

use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub(super) struct Interface {
    /// What a user may rely on. A later version must offer all of it.
    offers: BTreeSet<String>,
    /// What a user must supply, by the thing that asks for it. A later version may ask for no more.
    demands: BTreeMap<String, BTreeSet<String>>,
}

impl Interface {
    pub(super) fn offer(&mut self, statement: String) {
        self.offers.insert(statement);
    }

    /// `subject` is a statement of what is offered, such as a route or a command.
    pub(super) fn demand(&mut self, subject: &str, what: String) {
        self.demands.entry(subject.into()).or_default().insert(what);
    }

    /// Lists each way in which a user of this interface would be let down by a later one.
    pub(super) fn broken_by(&self, later: &Self) -> Vec<String> {
        assert!(!self.offers.is_empty(), "the release offers nothing, so it was misread");
        let gone = self.offers.difference(&later.offers);
        let mut broken: Vec<_> = gone.map(|offer| format!("gone or changed: {offer}")).collect();
        for (subject, demands) in &later.demands {
            if self.offers.contains(subject) {
                let before = self.demands.get(subject).cloned().unwrap_or_default();
                broken.extend(
                    demands.difference(&before).map(|new| format!("{subject} now needs {new}")),
                );
            }
        }
        broken
    }
}
