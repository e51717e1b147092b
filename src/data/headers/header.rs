//! A header as words, and the vocabularies that name a column's role.

use crate::fluid::units::Unit;
use std::ops::Range;

pub(super) const UNCERTAINTY: &[&str] = &[
    "u",
    "uc",
    "sigma",
    "σ",
    "unc",
    "uncertainty",
    "error",
    "err",
    "sd",
    "std",
    "stdev",
    "±",
    "delta",
];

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
    /// In lower case.
    pub text: String,
    /// Where it stands in the header.
    span: Range<usize>,
}

#[derive(Debug, Clone)]
pub struct Header {
    pub text: String,
    pub(super) words: Vec<Word>,
}

/// Longer headers are prose.
const LONGEST: usize = 200;
/// Each of these is a word by itself.
const SIGNS: &str = "%±℃℉";

impl Header {
    pub fn new(text: &str) -> Self {
        let mut words: Vec<Word> = Vec::new();
        let in_word = |c: char| c.is_alphanumeric() && c != 'º' || c == '+' || SIGNS.contains(c);
        for (at, c) in text
            .char_indices()
            .take(LONGEST)
            .filter(|&(_, c)| in_word(c))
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
        Self {
            text: text.into(),
            words,
        }
    }

    pub fn words(&self) -> impl Iterator<Item = &str> + Clone {
        self.words.iter().map(|word| word.text.as_str())
    }

    /// The letters and digits alone.
    pub fn key(&self) -> String {
        self.words().collect()
    }

    pub fn is(&self, names: &[&str]) -> bool {
        names.contains(&self.key().as_str())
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

    /// The words before a closing unit, and that unit.
    pub(super) fn split(&self, parse: fn(&str) -> Option<Unit>) -> (Vec<&str>, Option<Unit>) {
        let count = self.words.len();
        let closing = |length: usize| {
            let start = count.checked_sub(length)?;
            let unit = self.joined(start..count);
            let has_no_number = !unit.contains(char::is_numeric)
                || ["cm2", "cm²", "см2", "см²"]
                    .iter()
                    .any(|area| unit.contains(area));
            Some((start, parse(&unit).filter(|_| has_no_number)?))
        };
        let found = [3, 2, 1].into_iter().find_map(closing);
        (
            self.words()
                .take(found.map_or(count, |(start, _)| start))
                .collect(),
            found.map(|(_, unit)| unit),
        )
    }

    pub fn is_uncertainty(&self) -> bool {
        self.mentions(UNCERTAINTY)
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
