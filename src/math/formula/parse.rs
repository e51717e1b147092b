//! Precedence climbing, from text to postfix form. It is written here because a fit needs the
//! program itself, a limit on depth, and `-x^2` to mean −(x²); exmex, the crate that comes closest, reads it as (−x)².

use super::{Aggregate, Binary, Formula, Op, Unary};
use crate::error::{Error, Result, shorten};
use crate::limits::{FORMULA_BYTES, FORMULA_DEPTH};

/// Each operator with how tightly it binds. Where one spelling starts another, the longer comes first.
const OPERATORS: [(&str, Binary, u8); 17] = [
    ("**", Binary::Power, POWER),
    ("^", Binary::Power, POWER),
    ("*", Binary::Multiply, 6),
    ("/", Binary::Divide, 6),
    ("+", Binary::Add, 5),
    ("-", Binary::Subtract, 5),
    ("−", Binary::Subtract, 5),
    ("<=", Binary::AtMost, COMPARISON),
    (">=", Binary::AtLeast, COMPARISON),
    ("<", Binary::Less, COMPARISON),
    (">", Binary::Greater, COMPARISON),
    ("==", Binary::Equal, COMPARISON),
    ("!=", Binary::Unequal, COMPARISON),
    ("and", Binary::And, 2),
    ("&&", Binary::And, 2),
    ("or", Binary::Or, 1),
    ("||", Binary::Or, 1),
];
const COMPARISON: u8 = 4;
const POWER: u8 = 8;

const FUNCTIONS: [(&str, Op); 19] = [
    ("exp", Op::Unary(Unary::Exp)),
    ("ln", Op::Unary(Unary::Ln)),
    ("log10", Op::Unary(Unary::Log10)),
    ("sqrt", Op::Unary(Unary::Sqrt)),
    ("sin", Op::Unary(Unary::Sin)),
    ("cos", Op::Unary(Unary::Cos)),
    ("tan", Op::Unary(Unary::Tan)),
    ("atan", Op::Unary(Unary::Atan)),
    ("arctan", Op::Unary(Unary::Atan)),
    ("tanh", Op::Unary(Unary::Tanh)),
    ("abs", Op::Unary(Unary::Abs)),
    ("round", Op::Unary(Unary::Round)),
    ("known", Op::Unary(Unary::Known)),
    ("if", Op::Choose),
    ("sum", Op::Aggregate(Aggregate::Sum)),
    ("mean", Op::Aggregate(Aggregate::Mean)),
    ("min", Op::Aggregate(Aggregate::Min)),
    ("max", Op::Aggregate(Aggregate::Max)),
    ("count", Op::Aggregate(Aggregate::Count)),
];

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    formula: Formula,
}

pub fn expression(text: &str) -> Result<Formula> {
    Parser::new(text)?.side("")
}

pub fn equation(text: &str) -> Result<(Formula, Formula)> {
    let mut parser = Parser::new(text)?;
    Ok((parser.side("=")?, parser.side("")?))
}

fn in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '.'
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Result<Self> {
        if text.len() > FORMULA_BYTES {
            return Err(Error::input(
                format!("the formula is longer than the limit of {FORMULA_BYTES} bytes"),
                "compute parts of it as columns",
            ));
        }
        Ok(Self {
            text,
            rest: text.trim_start(),
            formula: Formula::default(),
        })
    }

    /// A whole expression, up to `end` or else to the end of the text.
    fn side(&mut self, end: &str) -> Result<Formula> {
        self.climb(0, 0)?;
        match end {
            "" if self.rest.is_empty() => {}
            "" => {
                return Err(self.expected(
                    "an operator",
                    "write a product as `2*x`, and a comparison as `a == b`",
                ));
            }
            _ if self.take(end) => {}
            _ => return Err(self.expected("`=`", "write an equation, like `y = a*x + b`")),
        }
        Ok(std::mem::take(&mut self.formula))
    }

    fn expected(&self, what: &str, fix: &str) -> Error {
        let place = match self.rest {
            "" => "at its end".into(),
            rest => format!(
                "at character {}",
                self.text[..self.text.len() - rest.len()].chars().count() + 1
            ),
        };
        Error::input(
            format!("the formula `{}` needs {what} {place}", shorten(self.text)),
            fix,
        )
    }

    fn sees(&self, token: &str) -> bool {
        self.rest
            .strip_prefix(token)
            .is_some_and(|after| !(token.ends_with(in_name) && after.starts_with(in_name)))
    }

    fn advance(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest.trim_start();
        taken
    }

    fn take(&mut self, token: &str) -> bool {
        self.sees(token) && !self.advance(token.len()).is_empty()
    }

    fn require(&mut self, token: &str) -> Result<()> {
        if self.take(token) {
            Ok(())
        } else {
            Err(self.expected(
                &format!("`{token}`"),
                "check the brackets and the number of arguments",
            ))
        }
    }

    /// An operand, and every operator after it that binds at least as tightly as `least`.
    fn climb(&mut self, least: u8, depth: usize) -> Result<()> {
        if depth > FORMULA_DEPTH {
            return Err(Error::input(
                format!("the formula is nested deeper than the limit of {FORMULA_DEPTH}"),
                "compute parts of it as columns",
            ));
        }
        self.operand(depth + 1)?;
        let mut compared = false;
        while let Some(&(token, binary, binding)) = OPERATORS
            .iter()
            .find(|operator| self.sees(operator.0))
            .filter(|operator| operator.2 >= least)
        {
            if binding == COMPARISON && std::mem::replace(&mut compared, true) {
                return Err(self.expected("`and`", "write `a < x and x < b`"));
            }
            self.advance(token.len());
            self.climb(
                if binding == POWER { POWER } else { binding + 1 },
                depth + 1,
            )?;
            self.formula.program.push(Op::Binary(binary));
        }
        Ok(())
    }

    fn operand(&mut self, depth: usize) -> Result<()> {
        let op = match self.rest.chars().next() {
            _ if self.take("-") || self.take("−") => self
                .climb(POWER, depth)
                .map(|()| Op::Unary(Unary::Negate))?,
            _ if self.take("not") => self
                .climb(COMPARISON, depth)
                .map(|()| Op::Unary(Unary::Not))?,
            _ if self.take("+") => return self.climb(POWER, depth),
            Some('(' | '[') => return self.bracket(1, depth),
            Some(quote @ ('"' | '\'' | '`')) => {
                let length = self.rest[1..].find(quote).ok_or_else(|| {
                    self.expected("a closing quote for the one", "close the quote")
                })?;
                let text = &self.advance(length + 2)[1..=length];
                if quote == '`' {
                    self.name(text)
                } else {
                    Op::Text(text.into())
                }
            }
            Some('0'..='9' | '.') => self.number()?,
            Some(first) if in_name(first) => {
                let word = self.advance(self.rest.find(|c| !in_name(c)).unwrap_or(self.rest.len()));
                if self.rest.starts_with(['(', '[']) {
                    let known = FUNCTIONS.iter().find(|function| function.0 == word);
                    let op = known
                        .ok_or_else(|| {
                            Error::unknown("function", word, FUNCTIONS.map(|function| function.0))
                        })?
                        .1
                        .clone();
                    self.bracket(if op == Op::Choose { 3 } else { 1 }, depth)?;
                    op
                } else if word == "pi" {
                    Op::Number(std::f64::consts::PI)
                } else {
                    self.name(word)
                }
            }
            _ => {
                return Err(self.expected(
                    "a number, a name or `(`",
                    "put a column's name in backticks if it holds spaces or signs",
                ));
            }
        };
        self.formula.program.push(op);
        Ok(())
    }

    fn bracket(&mut self, arguments: usize, depth: usize) -> Result<()> {
        let close = if self.advance(1) == "(" { ")" } else { "]" };
        (1..=arguments).try_for_each(|argument| {
            self.climb(0, depth)?;
            self.require(if argument < arguments { "," } else { close })
        })
    }

    fn number(&mut self) -> Result<Op> {
        let bytes = self.rest.as_bytes();
        let signed_exponent =
            |i: usize| matches!(bytes[i], b'+' | b'-') && matches!(bytes[i - 1], b'e' | b'E');
        let length = (1..bytes.len()).find(|&i| {
            !matches!(bytes[i], b'0'..=b'9' | b'.' | b'e' | b'E') && !signed_exponent(i)
        });
        let length = length.unwrap_or(bytes.len());
        let number = self.rest[..length]
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite());
        let number = number
            .ok_or_else(|| self.expected("a valid number", "write numbers like 1.5 or 2e-3"))?;
        self.advance(length);
        Ok(Op::Number(number))
    }

    fn name(&mut self, name: &str) -> Op {
        let names = &mut self.formula.names;
        Op::Name(
            names
                .iter()
                .position(|known| known == name)
                .unwrap_or_else(|| {
                    names.push(name.into());
                    names.len() - 1
                }),
        )
    }
}
