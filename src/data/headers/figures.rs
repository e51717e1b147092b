//! The numbers in a header or a title: a factor, the size of a denominator, or a condition with its unit.

use super::vocabulary::{PRESSURE, Words};
use crate::data::numbers::{self, Decimal, Unreadable};
use crate::fluid::units::Unit;
use std::ops::Range;

/// These introduce a condition.
const AT: Words = Words("at @ = bei à при");
const TIMES: &str = "×*·∙⋅";
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// A condition that the text states.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Value {
    /// In MPa.
    Pressure(f64),
    /// A range of pressures, or one whose digits could be read in two ways.
    UnclearPressure,
    Temperature,
    /// Such as a cooling rate.
    Rate,
}

/// What a number does. Each factor is a power of ten, and is given by its exponent.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// `100 x`: the column holds the quantity times the factor.
    Before(i32),
    /// `x × 100`: strictly as `Before`, but as often meant the other way round.
    After(i32),
    /// `P/10⁵ Pa`: the unit is that many times larger.
    OfUnit(i32),
    /// `(wt%)/10`, `× 5`: some arithmetic that is no usual factor.
    Unclear,
    /// `g/100 g`.
    Per(i32),
    Value(Value),
}

#[derive(Debug, Clone)]
pub(super) struct Figure {
    /// With its operator, or its unit.
    pub span: Range<usize>,
    pub role: Role,
}

/// The exponent of a unit of mass in grams, or of amount in moles, and whether it is a mass.
pub(super) fn mass_or_moles(unit: &str) -> Option<(i32, bool)> {
    Some(match unit {
        "kg" | "кг" => (3, true),
        "g" | "gr" | "gram" | "grams" | "г" => (0, true),
        "mg" | "мг" => (-3, true),
        "µg" | "μg" | "ug" => (-6, true),
        "ng" => (-9, true),
        "kmol" => (3, false),
        "mol" | "mole" | "moles" | "моль" => (0, false),
        "mmol" => (-3, false),
        "µmol" | "μmol" | "umol" => (-6, false),
        _ => return None,
    })
}

fn first_word(text: &str) -> &str {
    &text[..text
        .find(|c: char| !c.is_alphabetic())
        .unwrap_or(text.len())]
}

fn last_word(text: &str) -> &str {
    &text[text.trim_end_matches(char::is_alphabetic).len()..]
}

/// The length of the exponent that follows a 10, and its value: `^5`, `**-3`, `^(-3)` or `⁻³`.
fn exponent(text: &str) -> Option<(usize, i32)> {
    let raised = text.strip_prefix('^').or(text.strip_prefix("**"));
    let rest = raised.map_or(text, |rest| rest.trim_start_matches(['(', '{', '+']));
    let digits = rest.trim_start_matches(['-', '−', '–', '⁻']);
    let digit = digits.chars().next()?;
    let size = match raised {
        Some(_) => digit.to_digit(10)? as i32,
        None => SUPERSCRIPTS.chars().position(|own| own == digit)? as i32,
    };
    let mut after = &digits[digit.len_utf8()..];
    if after.starts_with(char::is_numeric) {
        return None;
    }
    if text[..text.len() - rest.len()].contains(['(', '{']) {
        after = after.strip_prefix([')', '}'])?;
    }
    let sign = if digits.len() < rest.len() { -1 } else { 1 };
    Some((text.len() - after.len(), sign * size))
}

/// A number as it is written.
struct Number<'a> {
    text: &'a str,
    /// Of `10^5` or `1e5`, which can only be a factor.
    power: Option<i32>,
}

impl<'a> Number<'a> {
    /// `text` starts with a digit.
    fn opening(text: &'a str) -> Self {
        if let Some((length, power)) = text.strip_prefix("10").and_then(exponent) {
            return Self {
                text: &text[..2 + length],
                power: Some(power),
            };
        }
        let in_number = |c: char| c.is_ascii_digit() || ".,eE+-−".contains(c);
        let end = text.find(|c| !in_number(c)).unwrap_or(text.len());
        let text = text[..end].trim_end_matches(|c: char| !c.is_ascii_digit());
        let mut number = Self { text, power: None };
        if text.starts_with('1') && text.contains(['e', 'E']) && !text.starts_with("10") {
            number.power = number.power_of_ten();
        }
        number
    }

    fn value(&self) -> Option<f64> {
        // A last group of three digits is thousands if it is round, and decimals after a point if it is not.
        let number = match numbers::parse(self.text, None) {
            Err(Unreadable::Ambiguous) if self.text.contains(',') == self.text.ends_with('0') => {
                numbers::parse(self.text, Some(Decimal::Point))
            }
            number => number,
        };
        number.ok().map(|number| number.value)
    }

    fn power_of_ten(&self) -> Option<i32> {
        let exponent = self.value()?.log10();
        ((exponent - exponent.round()).abs() < 1e-9).then_some(exponent.round() as i32)
    }

    /// Where only a factor can stand. Copied from a PDF, 10⁵ becomes `105` and 10⁻³ becomes `10-3`.
    fn factor(&self) -> Option<i32> {
        let flattened = || {
            let rest = self.text.strip_prefix("10")?.replace('−', "-");
            rest.parse().ok().filter(|power: &i32| {
                (2..=9).contains(&power.unsigned_abs()) && !rest.starts_with('0')
            })
        };
        self.power
            .or_else(|| self.power_of_ten())
            .or_else(flattened)
    }
}

/// The unit that opens the text, with its length.
fn opening_unit(text: &str, parse: fn(&str) -> Option<Unit>) -> Option<(usize, Unit)> {
    const LONGEST: usize = 14;
    let ends = text
        .char_indices()
        .take(LONGEST)
        .map(|(at, c)| at + c.len_utf8());
    let is_whole = |&end: &usize| {
        let unit = &text[..end];
        let is_area = unit.ends_with("m2") || unit.ends_with("м2");
        !text[end..].starts_with(char::is_alphanumeric)
            && unit.ends_with(|c: char| c.is_alphanumeric() || "℃℉".contains(c))
            && (is_area || !unit.contains(|c: char| c.is_ascii_digit() || ",;)]".contains(c)))
    };
    if !text.starts_with(|c: char| c.is_alphabetic() || "°℃℉".contains(c)) {
        return None;
    }
    ends.filter(is_whole)
        .filter_map(|end| Some((end, parse(&text[..end])?)))
        .last()
}

/// A number, with the text on both sides of it.
struct Context<'a> {
    before: &'a str,
    number: Number<'a>,
    after: &'a str,
    /// Of the whole text.
    length: usize,
}

impl Context<'_> {
    fn figure(&self, start: usize, unit_length: usize, role: Role) -> Option<Figure> {
        let end = self.length - self.after.len() + unit_length;
        Some(Figure {
            span: start..end,
            role,
        })
    }

    /// The text before a sign of multiplication, if one stands before the number.
    fn multiplied(&self) -> Option<&str> {
        let by_letter = || {
            let signs = ["x", "times", "multiplied by"];
            let capital = self.number.power.map(|_| "X");
            let rest = signs
                .into_iter()
                .chain(capital)
                .find_map(|sign| self.before.strip_suffix(sign))?;
            (!rest.is_empty() && last_word(rest).len() < 2).then_some(rest)
        };
        self.before
            .strip_suffix(|c| TIMES.contains(c))
            .or_else(by_letter)
    }

    fn opens(&self) -> bool {
        self.before.is_empty() || self.before.ends_with(['(', '[', ',', '/'])
    }

    fn condition(&self, pressure: Option<(usize, Unit)>) -> Option<Figure> {
        let before = self.before.trim_end_matches(['-', '−', '+']).trim_end();
        let link = if before.ends_with(['@', '=']) {
            &before[before.len() - 1..]
        } else {
            last_word(before)
        };
        let is_linked = AT.has(&link.to_lowercase());
        let start = before.len() - if is_linked { link.len() } else { 0 };
        if let Some((length, unit)) = pressure {
            let follows_another = before
                .trim_end_matches(['–', '…', '.'])
                .ends_with(|c: char| c.is_ascii_digit())
                || last_word(before) == "to";
            // Pounds per square inch come with a decimal point.
            let in_psi = Unit::pressure("psi").is_some_and(|psi| psi.scale == unit.scale);
            let by_point = numbers::parse(self.number.text, Some(Decimal::Point))
                .ok()
                .map(|number| number.value);
            let value = match if in_psi {
                by_point
            } else {
                self.number.value()
            } {
                Some(value) if !follows_another => Value::Pressure(unit.convert(value)),
                _ => Value::UnclearPressure,
            };
            return self.figure(start, length, Role::Value(value));
        }
        let (length, _) = opening_unit(self.after, Unit::temperature)?;
        match self.after[length..].strip_prefix('/') {
            Some(time) => self.figure(
                start,
                length + 1 + first_word(time).len(),
                Role::Value(Value::Rate),
            ),
            None if is_linked || self.after.starts_with(['°', 'º', '℃', '℉']) => {
                self.figure(start, length, Role::Value(Value::Temperature))
            }
            None => None,
        }
    }

    /// A last number that multiplies or divides what stands before it.
    fn arithmetic(&self) -> Option<Figure> {
        let divided = self
            .before
            .strip_suffix('/')
            .is_some_and(|rest| rest.trim_end().ends_with([')', ']', '%']));
        let is_last = self.after.is_empty() || self.after.starts_with([')', ']', '(', '[']);
        if is_last && (divided || self.before.ends_with(['×', '*', '÷'])) {
            self.figure(self.before.len(), 0, Role::Unclear)
        } else {
            None
        }
    }

    fn role(&self) -> Option<Figure> {
        let start = self.before.len();
        let pressure = opening_unit(self.after, Unit::pressure);
        let Some(power) = self.number.factor() else {
            return self.condition(pressure);
        };
        let is_power = self.number.power.is_some();
        let next = first_word(self.after).to_lowercase();
        let previous = last_word(self.before.trim_end_matches(['/', '(', '·', ' '])).to_lowercase();
        let divides =
            self.before.ends_with('/') || previous == "per" || mass_or_moles(&previous).is_some();
        if divides && mass_or_moles(&next).is_some() {
            return self.figure(start, 0, Role::Per(power));
        }
        if pressure.is_some() {
            let names_pressure = self
                .before
                .split(|c: char| !c.is_alphabetic())
                .any(|word| PRESSURE.has(&word.to_lowercase()));
            let is_placed = self.opens() || self.multiplied().is_some();
            let scales_unit = is_power || is_placed && names_pressure;
            if !scales_unit {
                return self.condition(pressure);
            }
            return self.figure(
                self.multiplied().map_or(start, str::len),
                0,
                Role::OfUnit(power),
            );
        }
        if let Some(rest) = self.multiplied() {
            return self.figure(rest.len(), 0, Role::After(power));
        }
        if self.before.ends_with('/')
            && (is_power || self.before.ends_with("%/") || previous == "x")
        {
            return self.figure(start, 0, Role::OfUnit(power));
        }
        let is_symbol = ["x", "w", "p"].contains(&next.as_str())
            || self.after.starts_with(|c| TIMES.contains(c));
        match (self.opens(), is_symbol) {
            (true, true) => self.figure(start, 0, Role::Before(power)),
            (true, false) if is_power && start > 0 => self.figure(start, 0, Role::OfUnit(power)),
            _ if is_power => self.figure(start, 0, Role::After(power)),
            _ => self.condition(None),
        }
    }
}

pub(super) fn of_header(text: &str) -> Vec<Figure> {
    find(text, |context| {
        context.role().or_else(|| context.arithmetic())
    })
}

/// In a sentence, no number scales a unit.
pub(super) fn of_sentence(text: &str) -> Vec<Figure> {
    find(text, |context| {
        context.condition(opening_unit(context.after, Unit::pressure))
    })
}

/// The numbers that have a role. Any other is a part of some name.
fn find(text: &str, role: fn(&Context) -> Option<Figure>) -> Vec<Figure> {
    let mut figures = Vec::new();
    let mut from = 0;
    while let Some(offset) = text[from..].find(|c: char| c.is_ascii_digit()) {
        let start = from + offset;
        let number = Number::opening(&text[start..]);
        from = start + number.text.len();
        let context = Context {
            before: text[..start].trim_end_matches([' ', '_', '\u{A0}']),
            number,
            after: text[from..].trim_start_matches([' ', '_', '\u{A0}']),
            length: text.len(),
        };
        let is_in_name =
            text[..start].ends_with(char::is_alphanumeric) && context.multiplied().is_none();
        if !is_in_name && let Some(figure) = role(&context) {
            from = figure.span.end;
            figures.push(figure);
        }
    }
    figures
}
