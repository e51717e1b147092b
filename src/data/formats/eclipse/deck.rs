//! The text of a deck. A keyword starts its line, its records follow, and `/` ends each of them.

use crate::data::formats::simulator::{Token, numbers, too_many, words};
use crate::data::grid::past_limit;
use crate::data::{File, encoding};
use crate::error::{Error, Result, shorten};
use crate::limits::{COMPONENTS, FILE_BYTES, INCLUDE_DEPTH, INCLUDES, ROWS};
use indexmap::{IndexMap, IndexSet};

const COMMENT: &str = "--";
const USED: [&str; 6] = ["CNAMES", "ZI", "ZMFVD", "COMPVD", "MW", "NCOMPS"];

/// A deck shows its kind within this many lines.
const PREAMBLE: usize = 20_000;

/// A quick test, which decodes nothing and which every deck passes.
pub fn may_open(bytes: &[u8]) -> bool {
    let opens = |line: &[u8]| {
        // UTF-16 has a zero beside each letter.
        let letters = line
            .iter()
            .filter(|byte| byte.is_ascii_graphic() && !b"'\"".contains(byte));
        let start = letters.map(u8::to_ascii_uppercase);
        ["CNAMES", "RUNSPEC", "INCLUDE"]
            .iter()
            .any(|keyword| start.clone().take(keyword.len()).eq(keyword.bytes()))
    };
    // A line may end in both of these bytes.
    let lines = bytes.split(|byte| matches!(byte, b'\n' | b'\r'));
    lines.take(2 * PREAMBLE).any(opens)
}

pub fn recognises(text: &str) -> bool {
    let opens = |line: &str| {
        let mut words = words(line, 0, COMMENT, &['/']);
        match words.next() {
            Some(first) if is(first, &["CNAMES"]) => true,
            Some(first) if is(first, &["RUNSPEC", "INCLUDE"]) => {
                let is_table_row = line.trim_end().ends_with(',');
                !is_table_row && words.last().is_none_or(|last| last.text == "/")
            }
            _ => false,
        }
    };
    text.lines().take(PREAMBLE).any(opens)
}

fn is(word: Token, keywords: &[&str]) -> bool {
    keywords
        .iter()
        .any(|own| own.eq_ignore_ascii_case(word.text))
}

/// One region's values. Within an included file, its line is that of the deck's own `INCLUDE`.
#[derive(Clone)]
pub struct Record {
    pub line: usize,
    /// Of `CNAMES`, each with its line.
    pub names: Vec<(String, usize)>,
    pub values: Vec<f64>,
}

#[derive(Default)]
pub struct Deck {
    pub records: IndexMap<&'static str, Vec<Record>>,
    pub unused: IndexSet<String>,
    pub has_skipped_text: bool,
    /// By their paths from the deck's folder.
    pub included: IndexMap<String, File>,
    /// The included files that cannot or may not be read, as the deck names them.
    pub unopened: IndexSet<String>,
    pub has_endless_skip: bool,
    /// Why some text was not read. It is the refusal if the composition is incomplete.
    pub gap: Option<Error>,
    inclusions: usize,
    bytes: u64,
    values: usize,
    has_ended: bool,
}

/// Where some text stands in the deck.
#[derive(Clone, Copy)]
struct Place<'a> {
    deck: &'a File,
    /// The deck, or the included file that holds the text.
    name: &'a str,
    depth: usize,
    /// The line of the deck's `INCLUDE` that leads here.
    included_at: Option<usize>,
}

impl Deck {
    /// After an error, `included` still holds the files that were opened.
    pub fn read(&mut self, deck: &File, text: &str) -> Result<()> {
        self.bytes = deck.bytes.len() as u64;
        self.parse(
            text,
            Place {
                deck,
                name: &deck.name,
                depth: 0,
                included_at: None,
            },
        )
    }

    fn parse(&mut self, text: &str, place: Place) -> Result<()> {
        let mut has_skipped_text = false;
        let mut skipping_from = None;
        let counts = |&(line, content): &(usize, &str)| {
            let Some(first) = words(content, 0, COMMENT, &['/']).next() else {
                return false;
            };
            // `SKIP100` hides text from the black-oil simulator alone.
            if is(first, &["SKIP", "SKIP300", "ENDSKIP"]) {
                skipping_from = (!is(first, &["ENDSKIP"])).then_some(line);
                has_skipped_text |= skipping_from.is_some();
                return false;
            }
            skipping_from.is_none() && !is(first, &["SKIP100"])
        };
        let mut lines = (1..).zip(text.lines()).filter(counts);
        // The keyword to which another record would belong.
        let mut current = None;
        while let Some((line, content)) = lines.next() {
            let mut tokens = words(content, line, COMMENT, &['/']).peekable();
            let Some(&first) = tokens.peek() else {
                continue;
            };
            let is_word = content.trim_start().starts_with(char::is_alphabetic);
            let is_alone = words(content, line, COMMENT, &['/']).nth(1).is_none();
            if let Some(keyword) = USED.into_iter().find(|own| is_word && is(first, &[own])) {
                if self.records.insert(keyword, Vec::new()).is_some() {
                    let cause = format!("`{keyword}` is given twice");
                    let fix = "give it once, with a record for each region";
                    return Err(Error::input(cause, fix).at_line(line));
                }
                current = Some(keyword);
                tokens.next();
            } else if is_word && is(first, &["INCLUDE"]) {
                current = None;
                let named = |(line, content)| words(content, line, COMMENT, &[]);
                let name = named((line, content))
                    .nth(1)
                    .or_else(|| named(lines.next()?).next());
                let name = name.map_or("", |name| name.text.trim_end_matches('/'));
                self.include(name, line, place)?;
            } else if is_word && !(current == Some("CNAMES") && self.lists_names(content)) {
                current = None;
                match first.text.to_ascii_uppercase().as_str() {
                    _ if !is_alone => {}
                    "END" => self.has_ended = true,
                    "ENDINC" => break,
                    "TITLE" => drop(lines.next()),
                    _ => drop(self.unused.insert(shorten(first.text))),
                }
            }
            if let Some(keyword) = current {
                let later = lines
                    .by_ref()
                    .flat_map(|(line, content)| words(content, line, COMMENT, &['/']));
                self.add_record(keyword, tokens.chain(later), line, place)?;
            }
            if self.has_ended {
                break;
            }
        }
        self.has_skipped_text |= has_skipped_text;
        if let Some(line) = skipping_from {
            let cause =
                "`SKIP` has no `ENDSKIP`, and what stands before it is no whole composition";
            let error = Error::input(cause, "add `ENDSKIP` where the skipped text ends");
            self.gap = Some(error.at_line(line).in_file(place.name));
            self.has_endless_skip = true;
        }
        Ok(())
    }

    /// Whether a line after a record of `CNAMES` starts the next region's names, and is no keyword.
    fn lists_names(&self, content: &str) -> bool {
        let Some(earlier) = self.records.get("CNAMES").and_then(|all| all.first()) else {
            return false;
        };
        let mut own = words(content, 0, COMMENT, &['/']).take_while(|word| word.text != "/");
        let is_known = |word: Token| earlier.names.iter().any(|(name, _)| name == word.text);
        own.next().is_some_and(is_known) || own.count() + 1 == earlier.names.len().max(3)
    }

    /// Takes the words up to a `/`. An empty record repeats the one before it.
    fn add_record<'a>(
        &mut self,
        keyword: &'static str,
        mut words: impl Iterator<Item = Token<'a>>,
        line: usize,
        place: Place,
    ) -> Result<()> {
        let mut tokens = Vec::new();
        loop {
            match words.next() {
                Some(token) if token.text == "/" => break,
                Some(token) if tokens.len() > COMPONENTS * COMPONENTS => {
                    return Err(too_many(token.line));
                }
                Some(token) => tokens.push(token),
                None => {
                    let cause = format!("`{keyword}` has no closing `/`");
                    return Err(
                        Error::input(cause, "the file is cut short; export it again").at_line(line),
                    );
                }
            }
        }
        let records = self.records.entry(keyword).or_default();
        let in_deck = |line: usize| place.included_at.unwrap_or(line);
        let mut record = Record {
            line: in_deck(line),
            names: Vec::new(),
            values: Vec::new(),
        };
        match records.last() {
            Some(before) if tokens.is_empty() => record = before.clone(),
            _ if keyword != "CNAMES" => record.values = numbers(&tokens)?,
            _ if tokens.len() > COMPONENTS => return Err(too_many(line)),
            _ => record.names.extend(
                tokens
                    .iter()
                    .map(|name| (shorten(name.text), in_deck(name.line))),
            ),
        }
        self.values += 1 + record.names.len() + record.values.len();
        if self.values > ROWS {
            return Err(past_limit("values", ROWS).at_line(line));
        }
        // A table by depth that is left to its default holds no new fluid.
        let repeats = !records.is_empty() && !["ZMFVD", "COMPVD"].contains(&keyword);
        if !tokens.is_empty() || repeats {
            records.push(record);
        }
        Ok(())
    }

    fn include(&mut self, name: &str, line: usize, place: Place) -> Result<()> {
        let beyond = |limit: String| {
            let fix = "check that no file includes itself, or give the file that holds `CNAMES`";
            Err(Error::input(format!("`INCLUDE` passes the limit of {limit}"), fix).at_line(line))
        };
        self.inclusions += 1;
        if place.depth >= INCLUDE_DEPTH {
            return beyond(format!("{INCLUDE_DEPTH} levels"));
        }
        if self.inclusions > INCLUDES {
            return beyond(format!("{INCLUDES} files"));
        }
        let (path, file) = match place.deck.below(name) {
            Ok(found) => found,
            Err(error) => {
                self.unopened.insert(shorten(name));
                // Grids come first in a deck, so the last such file is the likeliest to hold the fluid.
                if !self.has_endless_skip {
                    self.gap = Some(error.at_line(line).in_file(place.name));
                }
                return Ok(());
            }
        };
        self.bytes += file.bytes.len() as u64;
        if self.bytes > FILE_BYTES {
            return beyond(format!("{} MB in all", FILE_BYTES >> 20));
        }
        let inner = Place {
            name: &file.name,
            depth: place.depth + 1,
            included_at: place.included_at.or(Some(line)),
            ..place
        };
        let parsed = encoding::decode(&file.bytes, None, &mut Vec::new())
            .and_then(|text| self.parse(&text, inner))
            .map_err(|error| error.in_file(&file.name));
        self.included.insert(path, file);
        parsed
    }
}
