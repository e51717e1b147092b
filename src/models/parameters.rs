//! Named parameters: what each part of a model declares, and how it finds its values.

use super::formulas::Evaluator;
use crate::error::{Error, Result};
use crate::fluid::{Component, Library};
use crate::math::Scalar;
use std::fmt;
use std::sync::Arc;

/// What a parameter's name may be qualified with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Global,
    /// `name/component`.
    Component,
    /// `name/first/second`. `name/first` covers every partner, and `name` every pair, heavier first.
    Pair,
}

#[derive(Debug)]
pub struct Declared {
    pub name: &'static str,
    pub scope: Scope,
    /// The value when none is given. Without one, the part has a rule of its own or refuses.
    pub default: Option<f64>,
    /// Values outside these bounds have no physical meaning.
    pub bounds: (f64, f64),
    pub unit: &'static str,
    pub meaning: &'static str,
    /// Of a pair: the parameter that holds the same value with the two components swapped. Most are their own.
    pub mirror: &'static str,
}

impl Declared {
    pub const fn global(
        name: &'static str,
        default: f64,
        bounds: (f64, f64),
        unit: &'static str,
        meaning: &'static str,
    ) -> Self {
        Self {
            name,
            scope: Scope::Global,
            default: Some(default),
            bounds,
            unit,
            meaning,
            mirror: name,
        }
    }

    pub const fn optional(
        name: &'static str,
        scope: Scope,
        bounds: (f64, f64),
        unit: &'static str,
        meaning: &'static str,
    ) -> Self {
        Self {
            name,
            scope,
            default: None,
            bounds,
            unit,
            meaning,
            mirror: name,
        }
    }
}

impl Declared {
    pub const fn mirroring(self, mirror: &'static str) -> Self {
        Self { mirror, ..self }
    }

    /// The other way to name a pair's value.
    pub fn mirrored(&self, key: &Key) -> Option<Key> {
        let [first, second] = &key.components[..] else {
            return None;
        };
        Some(Key {
            name: self.mirror,
            components: vec![second.clone(), first.clone()],
        })
    }
}

/// A parameter's name with its qualifying components.
#[derive(Debug, Clone, PartialEq)]
pub struct Key {
    pub name: &'static str,
    pub components: Vec<Arc<str>>,
}

impl Key {
    /// Parses a name such as `kij/C1/decane`. `what` the names of `declared` are, for an error.
    pub fn parse(
        text: &str,
        what: &str,
        declared: &[&'static Declared],
        library: &Library,
    ) -> Result<(Self, &'static Declared)> {
        let mut words = text.split('/').map(str::trim);
        let name = words.next().unwrap_or_default();
        let unknown =
            || Error::unknown(what, name, declared.iter().map(|parameter| parameter.name));
        let parameter = *declared
            .iter()
            .find(|parameter| parameter.name == name)
            .ok_or_else(unknown)?;
        // A name that the library lacks may be a pseudo-component; `check_names` settles it.
        let components: Vec<_> = words
            .map(|word| {
                library
                    .find(word)
                    .map_or(word.into(), |component| component.name.clone())
            })
            .collect();
        let (allowed, form) = match parameter.scope {
            Scope::Global => (0..=0, ""),
            Scope::Component => (0..=1, "/n-C28"),
            Scope::Pair => (0..=2, "/n-C28/n-C7"),
        };
        if !allowed.contains(&components.len()) {
            return Err(Error::input(
                format!("`{text}` names too many components"),
                format!("write it like `{name}{form}`"),
            ));
        }
        Ok((
            Self {
                name: parameter.name,
                components,
            },
            parameter,
        ))
    }

    /// Whether it is the same parameter as `other`, for the same components or more.
    pub fn includes(&self, other: &Self) -> bool {
        let names_partner =
            self.components.len() == 1 && other.components.contains(&self.components[0]);
        self.name == other.name && (other.components.starts_with(&self.components) || names_partner)
    }

    pub(super) fn covers(&self, first: &Component, second: &Component) -> bool {
        match &self.components[..] {
            [] => (first.molar_mass, &first.name) > (second.molar_mass, &second.name),
            [a] => *a == first.name,
            [a, b, ..] => *a == first.name && *b == second.name,
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)?;
        self.components
            .iter()
            .try_for_each(|component| write!(f, "/{component}"))
    }
}

/// The values that were given, ordered from general to specific.
#[derive(Clone, Copy)]
pub struct Values<'a, D> {
    pub keys: &'a [Key],
    pub values: &'a [D],
    /// Nothing for a model without any.
    pub formulas: Option<&'a Evaluator<'a, D>>,
}

impl<D: Scalar> Values<'_, D> {
    fn entries(&self) -> impl Iterator<Item = (&Key, D)> {
        self.keys.iter().zip(self.values.iter().copied()).rev()
    }

    pub fn given(&self, parameter: &Declared) -> Option<D> {
        self.entries()
            .find(|(key, _)| key.name == parameter.name)
            .map(|(_, value)| value)
    }

    /// A global parameter, or its default.
    pub fn get(&self, parameter: &Declared) -> D {
        self.given(parameter)
            .unwrap_or(D::of(parameter.default.unwrap_or(f64::NAN)))
    }

    pub fn of_component(&self, parameter: &Declared, component: &Component) -> Option<D> {
        let own = |key: &Key| {
            key.name == parameter.name
                && key
                    .components
                    .first()
                    .is_none_or(|name| *name == component.name)
        };
        self.entries()
            .find(|(key, _)| own(key))
            .map(|(_, value)| value)
    }

    /// The value for the ordered pair (i, j): `forward` given for (i, j), or `backward` given for
    /// (j, i). The flag is true for the first.
    pub fn of_pair(
        &self,
        forward: &Declared,
        backward: &Declared,
        i: &Component,
        j: &Component,
    ) -> Option<(D, bool)> {
        let given = self.entries().find_map(|(key, value)| {
            let ahead = key.name == forward.name && key.covers(i, j);
            (ahead || key.name == backward.name && key.covers(j, i))
                .then_some((key.components.len(), (value, ahead)))
        });
        let named = given.map_or(0, |(named, _)| named);
        let stated = self
            .formulas
            .and_then(|formulas| formulas.of_pair(forward, backward, [i, j], named));
        stated.or(given.map(|(_, value)| value))
    }

    /// The value that a formula gives a pair, of a parameter that is otherwise one for all.
    pub fn stated_for_pair(&self, parameter: &Declared, i: &Component, j: &Component) -> Option<D> {
        Some(self.formulas?.of_pair(parameter, parameter, [i, j], 0)?.0)
    }

    pub fn symmetric(&self, parameter: &Declared, i: &Component, j: &Component) -> Option<D> {
        self.of_pair(parameter, parameter, i, j)
            .map(|(value, _)| value)
    }
}
