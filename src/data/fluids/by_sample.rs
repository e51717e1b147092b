//! Which of the facts around a table belong to which of its fluids.

use crate::data::facts::Fact;
use crate::data::headers::Header;
use std::collections::BTreeSet;

pub struct BySample {
    facts: Vec<Fact>,
    /// The key of each fact's heading, with the fact's place. Those that start with a sample's name are adjacent.
    headings: BTreeSet<(String, usize)>,
}

impl BySample {
    pub fn new(facts: Vec<Fact>) -> Self {
        let keys = facts
            .iter()
            .map(|fact| Header::new(&fact.heading).key().to_string());
        let headings = keys.zip(0..).collect();
        Self { facts, headings }
    }

    /// The facts under the name whose key is `sample`. A fluid that is alone also has those that stand alone in their row.
    pub fn of(&self, sample: &str, is_alone: bool) -> Vec<&Fact> {
        let mut places = BTreeSet::new();
        if !sample.is_empty() {
            let from_name = self.headings.range((sample.to_owned(), 0)..);
            let named = from_name.take_while(|(heading, _)| heading.starts_with(sample));
            places.extend(named.map(|(_, place)| *place));
        }
        if is_alone {
            places.extend((0..self.facts.len()).filter(|&place| !self.has_rival(place)));
        }
        places.into_iter().map(|place| &self.facts[place]).collect()
    }

    /// Whether the fact's row gives another value for the same thing, as it does for several streams.
    fn has_rival(&self, place: usize) -> bool {
        let fact = &self.facts[place];
        let is_in_row = |other: &&Fact| other.line == fact.line;
        let before = self.facts[..place].iter().rev().take_while(is_in_row);
        let after = self.facts[place + 1..].iter().take_while(is_in_row);
        before
            .chain(after)
            .any(|other| other.property == fact.property)
    }
}
