//! A header as words, and the vocabularies that name a column's role.

use super::figures::{self, Figure, Role, Value};
use super::vocabulary::{UNCERTAINTY, Words};
use crate::fluid::units::Unit;
use std::ops::Range;

pub const FLUID: &[&str] = &[
    "fluid",
    "sample",
    "oil",
    "mixture",
    "fluidname",
    "samplename",
    "sampleid",
    "образец",
    "проба",
    "amostra",
    "muestra",
    "样品",
    "油样",
    "試料",
    "시료",
];
pub const COMPONENT: &[&str] = &[
    "component",
    "components",
    "compound",
    "compounds",
    "componentname",
    "compoundname",
    "species",
    "name",
    "comp",
    "constituent",
    "analyte",
    "formula",
    "cas",
    "casnumber",
    "casno",
    "компонент",
    "componente",
    "composant",
    "komponente",
    "组分",
    "組分",
    "成分",
    "성분",
];
/// These name the components only where no header of [`COMPONENT`] does.
pub const CUT: &[&str] = &[
    "cut",
    "cuts",
    "fraction",
    "fractions",
    "pseudocomponent",
    "peak",
    "peakname",
];
/// A column of components under one of these holds n-paraffins alone.
pub const PARAFFIN: &[&str] = &[
    "nparaffin",
    "nparaffins",
    "nalkane",
    "nalkanes",
    "normalparaffin",
    "normalparaffins",
];
pub const CARBON_NUMBER: &[&str] = &[
    "carbonnumber",
    "carbonno",
    "carbons",
    "carbon",
    "carbonnum",
    "cn",
    "cno",
    "nc",
    "scn",
    "n",
    "碳数",
];
pub const FAMILY: &[&str] = &[
    "family",
    "class",
    "hydrocarbonclass",
    "hydrocarbontype",
    "hydrocarbonfamily",
];

#[derive(Debug, Clone)]
pub(super) struct Word {
    /// In lower case. Empty for a condition, such as `at 200 bar`.
    pub text: String,
    /// Where it stands in the header.
    pub span: Range<usize>,
}

#[derive(Debug, Clone)]
pub struct Header {
    pub text: String,
    key: String,
    /// What is left beside the figures.
    pub(super) words: Vec<Word>,
    pub(super) figures: Vec<Figure>,
}

/// Longer headers are prose.
const LONGEST: usize = 200;
/// Each of these is a word by itself.
const SIGNS: &str = "%‰±℃℉";

fn words_of(text: &str, skipped: &[Figure]) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    let in_word = |c: char| c.is_alphanumeric() && c != 'º' || c == '+' || SIGNS.contains(c);
    let is_skipped = |at: usize| skipped.iter().any(|figure| figure.span.contains(&at));
    for (at, c) in text
        .char_indices()
        .filter(|&(at, c)| in_word(c) && !is_skipped(at))
    {
        let end = at + c.len_utf8();
        let continues = |last: &&mut Word| {
            let camel_case = c.is_uppercase()
                && last.text.len() > 2
                && text[end..]
                    .chars()
                    .take(3)
                    .filter(|c| c.is_lowercase())
                    .count()
                    == 3;
            last.span.end == at
                && !SIGNS.contains(c)
                && !last.text.ends_with(|c| SIGNS.contains(c))
                && !camel_case
        };
        match words.last_mut().filter(continues) {
            Some(last) => {
                last.text.extend(c.to_lowercase());
                last.span.end = end;
            }
            None => words.push(Word {
                text: c.to_lowercase().collect(),
                span: at..end,
            }),
        }
    }
    words
}

impl Header {
    pub fn new(text: &str) -> Self {
        Self::parse(text, figures::of_header)
    }

    /// Of a title, in which `Pressure (100 bar)` states a value.
    pub fn of_sentence(text: &str) -> Self {
        Self::parse(text, figures::of_sentence)
    }

    fn parse(text: &str, figures_in: fn(&str) -> Vec<Figure>) -> Self {
        let read = text
            .char_indices()
            .nth(LONGEST)
            .map_or(text, |(end, _)| &text[..end]);
        let figures = figures_in(read);
        let mut words = words_of(read, &[]);
        let key = words.iter().map(|word| word.text.as_str()).collect();
        if !figures.is_empty() {
            words = words_of(read, &figures);
            let conditions = figures
                .iter()
                .filter(|figure| matches!(figure.role, Role::Value(_)));
            words.extend(conditions.map(|figure| Word {
                text: String::new(),
                span: figure.span.clone(),
            }));
            words.sort_by_key(|word| word.span.start);
        }
        Self {
            text: text.into(),
            key,
            words,
            figures,
        }
    }

    pub fn words(&self) -> impl Iterator<Item = &str> + Clone {
        self.words_in(0..self.words.len())
    }

    pub(super) fn words_in(&self, run: Range<usize>) -> impl Iterator<Item = &str> + Clone {
        self.words[run]
            .iter()
            .map(|word| word.text.as_str())
            .filter(|word| !word.is_empty())
    }

    /// The conditions that it states, as in `WAT at 200 bar`, each with the text before it.
    pub fn values(&self) -> impl Iterator<Item = (&str, Value)> {
        self.figures.iter().filter_map(|figure| match figure.role {
            Role::Value(value) => Some((&self.text[..figure.span.start], value)),
            _ => None,
        })
    }

    /// Its factors.
    pub(super) fn factors(&self) -> impl Iterator<Item = Role> {
        let roles = self.figures.iter().map(|figure| figure.role);
        roles.filter(|role| {
            matches!(
                role,
                Role::Before(_) | Role::After(_) | Role::OfUnit(_) | Role::Unclear
            )
        })
    }

    pub fn has_factor(&self) -> bool {
        self.factors().next().is_some()
    }

    /// The letters and digits alone.
    pub fn key(&self) -> String {
        self.key.clone()
    }

    pub fn is(&self, names: &[&str]) -> bool {
        names.contains(&self.key.as_str())
    }

    pub fn has(&self, words: Words) -> bool {
        self.words().any(|word| words.has(word))
    }

    /// What stands between a word and the one before it.
    pub(super) fn gap_before(&self, at: usize) -> &str {
        let start = at
            .checked_sub(1)
            .map_or(0, |last| self.words[last].span.end);
        let end = self
            .words
            .get(at)
            .map_or(self.text.len(), |word| word.span.start);
        self.text.get(start..end).unwrap_or_default()
    }

    pub fn mentions(&self, words: &[&str]) -> bool {
        self.words().any(|word| words.contains(&word))
    }

    /// The first, longest run of up to three words that `parse` accepts when they are joined.
    pub(super) fn phrase<T>(&self, parse: impl Fn(&str) -> Option<T>) -> Option<(Range<usize>, T)> {
        let count = self.words.len();
        let runs = (0..count).flat_map(|start| {
            (start + 1..=count.min(start + 3))
                .rev()
                .map(move |end| start..end)
        });
        runs.into_iter()
            .find_map(|run| Some((run.clone(), parse(&self.joined(run))?)))
    }

    pub(super) fn joined(&self, run: Range<usize>) -> String {
        self.words[run]
            .iter()
            .map(|word| word.text.as_str())
            .collect()
    }

    /// Some of the words, as they were written.
    pub(super) fn written(&self, run: Range<usize>) -> &str {
        if run.is_empty() {
            ""
        } else {
            &self.text[self.words[run.start].span.start..self.words[run.end - 1].span.end]
        }
    }

    /// Where the unit stands: the first in brackets or after a degree sign, or else the last words.
    pub(super) fn unit_run(&self, parse: fn(&str) -> Option<Unit>) -> Option<(Range<usize>, Unit)> {
        let count = self.words.len();
        let unit_in = |run: Range<usize>| {
            let words = self.words.get(run.clone())?;
            let unit = self.joined(run.clone());
            let is_area = ["cm2", "cm²", "см2", "см²"]
                .iter()
                .any(|area| unit.contains(area));
            if words.iter().any(|word| word.text.is_empty())
                || unit.contains(char::is_numeric) && !is_area
            {
                return None;
            }
            Some((run, parse(&unit)?))
        };
        let marked = |start: usize| {
            let gap = self.gap_before(start);
            let has_degrees =
                gap.contains(['°', 'º']) || self.words[start].text.contains(['℃', '℉']);
            let is_closed = |run: &Range<usize>| {
                has_degrees
                    || gap.contains(['(', '['])
                        && run.end <= count
                        && self.gap_before(run.end).contains([')', ']', ','])
            };
            [3, 2, 1]
                .map(|length| start..start + length)
                .into_iter()
                .filter(is_closed)
                .find_map(unit_in)
        };
        let end = self
            .words
            .iter()
            .rposition(|word| !word.text.is_empty())
            .map_or(0, |last| last + 1);
        let closing = |length: usize| unit_in(end.checked_sub(length)?..end);
        (0..count)
            .find_map(marked)
            .or_else(|| [3, 2, 1].into_iter().find_map(closing))
    }

    /// The words beside a unit, and that unit.
    pub(super) fn split(&self, parse: fn(&str) -> Option<Unit>) -> (Vec<&str>, Option<Unit>) {
        let Some((run, unit)) = self.unit_run(parse) else {
            return (self.words().collect(), None);
        };
        let after = self.words_in(run.end..self.words.len());
        (
            self.words_in(0..run.start).chain(after).collect(),
            Some(unit),
        )
    }

    pub fn is_uncertainty(&self) -> bool {
        self.has(UNCERTAINTY)
    }

    /// Whether the text is a unit and nothing else.
    pub fn is_unit(&self) -> bool {
        let bracketed = self.text.starts_with(['(', '[', '/']);
        let is_all = |parse: fn(&str) -> Option<Unit>| matches!(self.split(parse), (name, Some(_)) if name.is_empty());
        bracketed
            || is_all(Unit::temperature)
            || is_all(Unit::pressure)
            || Unit::molar_mass(&self.text)
                .or(Unit::density(&self.text))
                .is_some()
            || self.is(&["", "%", "fraction", "jmol", "kjmol"])
            || self.is(&["vol%", "%vol", "lv%", "%vv"])
            || self.amount().is_some_and(|amount| amount.of.is_empty())
    }

    /// Whether a column of this name would say what each row's component is.
    pub fn names_components(&self) -> bool {
        let in_corner = || {
            self.amount()
                .is_some_and(|amount| Header::new(amount.of).is(COMPONENT))
        };
        [COMPONENT, CARBON_NUMBER, CUT, PARAFFIN]
            .iter()
            .any(|names| self.is(names))
            || in_corner()
    }

    /// Whether this looks like the header of a column that waxfit knows.
    pub fn is_familiar(&self) -> bool {
        self.names_components()
            || [FLUID, FAMILY, &["solute", "solvent"]]
                .iter()
                .any(|names| self.is(names))
            || self.temperature().is_some()
            || self.pour_point().is_some()
            || self.pressure().is_some()
            || self.amount().is_some()
            || self.is_wax()
            || self.of_distillation().is_some()
            || self.boiling().is_some()
            || self.is_cumulative() && self.distilled_volume().is_some()
            || self.molar_mass().is_some()
            || self.density().is_some()
    }
}
