//! A model's own correlations: formulas that take the place of a property or a binary coefficient.

mod evaluator;
mod heat_capacity;
mod idle;
mod target;
mod text;

pub use evaluator::{Evaluator, Restated};
pub use target::{Target, Variable};
pub use text::Text;

use super::parameters::{Declared, Key, Scope};
use crate::error::{Error, Result, shorten};
use crate::fluid::Library;
use crate::math::formula::{Formula, Op};
use indexmap::IndexMap;
use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

/// What a name in a formula stands for.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Input {
    Variable(Variable),
    /// Its place among the model's coefficients.
    Coefficient(usize),
}

#[derive(Debug)]
struct Stated {
    key: Key,
    target: Target,
    text: Text,
    formula: Formula,
    /// For each of the formula's names.
    inputs: Vec<Input>,
}

impl Stated {
    /// Whether it may have a step, a kink or a peak.
    fn may_be_rough(&self) -> bool {
        use crate::math::formula::{Binary::*, Unary::*};
        let is_smooth = |op: &Op| {
            matches!(
                op,
                Op::Number(_)
                    | Op::Name(_)
                    | Op::Unary(Negate | Ln | Log10)
                    | Op::Binary(Add | Subtract | Multiply)
            )
        };
        !self.formula.program.iter().all(is_smooth)
    }

    fn sees(&self, variable: Variable) -> bool {
        self.inputs.contains(&Input::Variable(variable))
    }
}

#[derive(Debug, Clone, Default)]
pub struct Formulas {
    /// From general to specific.
    stated: Vec<Arc<Stated>>,
    coefficients: Vec<&'static Declared>,
}

/// A coefficient is a parameter like any other. Those live as long as the program, so each name is declared only once.
fn coefficient(name: &str) -> &'static Declared {
    static KNOWN: LazyLock<Mutex<HashMap<String, &'static Declared>>> =
        LazyLock::new(Mutex::default);
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    known.entry(name.into()).or_insert_with(|| {
        let bounds = (f64::NEG_INFINITY, f64::INFINITY);
        let name = String::leak(name.into());
        Box::leak(Box::new(Declared::optional(
            name,
            Scope::Global,
            bounds,
            "",
            "a coefficient of a formula",
        )))
    })
}

impl Formulas {
    /// `declared` are the parameters of the model's parts, and `given` the names that have values beside the formulas.
    pub fn parse(
        texts: &IndexMap<String, Text>,
        declared: &[&'static Declared],
        given: &IndexMap<String, f64>,
        library: &Library,
    ) -> Result<Self> {
        let mut formulas = Self::default();
        for (name, text) in texts {
            let targets = Target::all(declared);
            let (key, _) = Key::parse(
                name,
                "formula",
                &targets
                    .iter()
                    .map(|target| target.declared)
                    .collect::<Vec<_>>(),
                library,
            )?;
            let Some(target) = targets
                .into_iter()
                .find(|target| target.declared.name == key.name)
            else {
                continue;
            };
            let mirrored = target.declared.mirrored(&key);
            if formulas
                .stated
                .iter()
                .any(|old| old.key == key || Some(&old.key) == mirrored.as_ref())
            {
                return Err(Error::input(
                    format!("`{name}` has two formulas"),
                    "keep one",
                ));
            }
            let formula = Formula::parse(&text.0)?;
            if formula
                .program
                .iter()
                .any(|op| matches!(op, Op::Text(_) | Op::Aggregate(_)))
            {
                return Err(Error::input(
                    format!(
                        "`{name}` has text, or a function of a whole column such as min or mean"
                    ),
                    "use numbers alone; write the smaller of two as if(a < b, a, b)",
                ));
            }
            let input = |word: &String| formulas.input(word, &target, declared, given);
            let inputs = formula.names.iter().map(input).collect::<Result<_>>()?;
            let place = formulas
                .stated
                .partition_point(|old| old.key.components.len() <= key.components.len());
            formulas.stated.insert(
                place,
                Arc::new(Stated {
                    key,
                    target,
                    text: text.clone(),
                    formula,
                    inputs,
                }),
            );
        }
        formulas.check_all_used(declared, given)?;
        Ok(formulas)
    }

    fn input(
        &mut self,
        word: &str,
        target: &Target,
        declared: &[&'static Declared],
        given: &IndexMap<String, f64>,
    ) -> Result<Input> {
        let name = target.declared.name;
        let seen = || {
            target
                .sees
                .iter()
                .map(|variable| variable.name())
                .collect::<Vec<_>>()
                .join(", ")
        };
        let refusal = |cause: &str, fix: String| {
            Err(Error::input(format!("`{}` {cause}", shorten(word)), fix))
        };
        if let Some(variable) = Variable::named(word) {
            return if given.contains_key(word) && declared.iter().all(|own| own.name != word) {
                refusal(
                    "is a variable of formulas, and cannot be a coefficient",
                    "give the coefficient another name".into(),
                )
            } else if target.sees.contains(&variable) {
                Ok(Input::Variable(variable))
            } else {
                refusal(
                    &format!("is not known to a formula for {name}"),
                    format!("use {}", seen()),
                )
            };
        }
        if declared.iter().any(|own| own.name == word) {
            return refusal(
                "is a parameter of the model itself, and cannot be a coefficient too",
                "give the coefficient another name".into(),
            );
        }
        if !given.contains_key(word) {
            let fix = format!(
                "give it a value under the model's own `parameters`; besides its coefficients, this formula sees {}",
                seen()
            );
            return refusal(
                &format!("in the formula for {name} is an unknown name"),
                fix,
            );
        }
        let known = self.coefficients.iter().position(|own| own.name == word);
        Ok(Input::Coefficient(known.unwrap_or_else(|| {
            self.coefficients.push(coefficient(word));
            self.coefficients.len() - 1
        })))
    }

    fn check_all_used(
        &self,
        declared: &[&'static Declared],
        given: &IndexMap<String, f64>,
    ) -> Result<()> {
        let is_unused = |name: &&String| {
            !name.contains('/')
                && declared
                    .iter()
                    .chain(&self.coefficients)
                    .all(|own| own.name != name.trim())
        };
        match given.keys().find(is_unused) {
            Some(name) if !self.is_empty() => Err(Error::input(
                format!(
                    "`{}` is used by no formula, and is no parameter of the model",
                    shorten(name)
                ),
                "use it or leave it out; `waxfit models PRESET` lists the model's own",
            )),
            _ => Ok(()),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.stated.is_empty()
    }

    pub fn coefficients(&self) -> &[&'static Declared] {
        &self.coefficients
    }

    pub fn keys(&self) -> impl Iterator<Item = &Key> {
        self.stated.iter().map(|stated| &stated.key)
    }

    /// The keys of those that have this coefficient.
    pub fn using(&self, coefficient: &str) -> impl Iterator<Item = &Key> {
        let uses = move |stated: &&Arc<Stated>| {
            stated.formula.names.iter().any(|name| name == coefficient)
        };
        self.stated.iter().filter(uses).map(|stated| &stated.key)
    }

    pub fn texts(&self) -> IndexMap<String, Text> {
        self.stated
            .iter()
            .map(|stated| (stated.key.to_string(), stated.text.clone()))
            .collect()
    }

    pub fn see(&self, variable: Variable) -> bool {
        self.stated.iter().any(|stated| stated.sees(variable))
    }

    /// Whether those for these parameters are the same for every fluid and temperature.
    pub fn are_fixed_for(&self, parameters: &[&Declared]) -> bool {
        let mut own = self.stated.iter().filter(|stated| {
            parameters
                .iter()
                .any(|parameter| parameter.name == stated.key.name)
        });
        own.all(|stated| !stated.sees(Variable::Temperature) && !stated.sees(Variable::Formers))
    }

    /// The formula that a value of this parameter would clash with.
    pub fn replacing(&self, key: &Key) -> Option<&Key> {
        let replaces = |stated: &&Arc<Stated>| {
            let is_general = stated.key.components.is_empty();
            let is_overridden = stated.target.declared.scope == Scope::Component
                && stated.key.name != "heat_capacity"
                && key.includes(&stated.key);
            stated.key == *key
                || is_overridden
                || stated.target.declared.mirrored(&stated.key).as_ref() == Some(key)
                || is_general && stated.target.replaces.contains(&key.name)
        };
        self.stated.iter().find(replaces).map(|stated| &stated.key)
    }
}
