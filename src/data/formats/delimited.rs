//! Text to rows of cells: separated by a character, or aligned with spaces.

use super::format::{Cells, Format};
use crate::data::grid::{Grid, usual};
use crate::data::numbers::is_number;
use crate::error::{Error, Result};

pub const FORMAT: Format<str> = Format {
    name: "text table",
    recognises: |_| true,
    read: |text, _| read(text),
};

/// In order of preference.
const SEPARATORS: [char; 4] = ['\t', ';', '|', ','];
const SAMPLED_LINES: usize = 200;

pub fn read(text: &str) -> Result<Cells> {
    let lines = text
        .lines()
        .filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    let sample: Vec<&str> = lines
        .take(SAMPLED_LINES)
        .map(|line| &line[..line.floor_char_boundary(20_000)])
        .collect();
    // Excel's own hint.
    let declared = SEPARATORS.into_iter().find(|&separator| {
        sample
            .first()
            .is_some_and(|line| line.trim_matches('"') == format!("sep={separator}"))
    });
    let joined = sample.join("\n");
    let best = || {
        SEPARATORS
            .into_iter()
            .rev()
            .map(|separator| (merit(&joined, separator), separator))
            .max_by_key(|candidate| candidate.0)
    };
    let separator = declared.or_else(|| best().filter(|best| best.0 > 0).map(|best| best.1));
    let grid = match separator {
        Some(separator) => separated(text, separator)?,
        None => aligned(text, &sample)?,
    };
    Ok(Cells {
        grid,
        separator,
        ..Cells::default()
    })
}

/// Without the quotes that a space after the separator hides from the CSV reader, and without the apostrophe that
/// keeps a spreadsheet from running a name as a formula.
fn unwrapped(cell: &str) -> &str {
    let cell = cell
        .strip_prefix(" \"")
        .and_then(|cell| cell.strip_suffix('"'))
        .unwrap_or(cell);
    cell.strip_prefix('\'')
        .filter(|rest| rest.trim_start().starts_with(['=', '+', '-', '@']))
        .unwrap_or(cell)
}

/// Numbers count for a separator, and cells that another separator would have split count against it.
fn merit(sample: &str, separator: char) -> isize {
    let Ok(grid) = separated(sample, separator) else {
        return 0;
    };
    let is_rival = |c: char| SEPARATORS.contains(&c) && c != separator;
    // If the header knows no other separator and every row fits it, others stand within cells, as in `0.6|0.4`.
    let is_unrivalled = grid.len() > 1
        && !grid
            .cells(0)
            .any(|cell| is_number(cell) || cell.contains(is_rival))
        && (0..grid.len()).all(|row| grid.width(row) == grid.width(0));
    let unsplit = |cell: &str| {
        let mut parts = cell.split(|c: char| is_rival(c) && !is_unrivalled);
        let (first, second) = (parts.next().unwrap_or_default(), parts.next());
        second.is_some_and(|second| is_number(first) || is_number(second) || second.is_empty())
            && !cell.contains(|c: char| c.is_alphabetic() && separator != ',' && cell.contains(' '))
            || cell.split_whitespace().count() > 1 && cell.split_whitespace().all(is_number)
            || separator == ','
                && cell.contains("  ")
                && cell.ends_with(|c: char| c.is_ascii_digit())
    };
    let rows = || (0..grid.len()).filter(|&row| grid.width(row) > 1);
    let worth = |cell: &str| {
        if is_number(cell) {
            4
        } else if unsplit(cell) {
            -8
        } else {
            0
        }
    };
    // No decimal comma follows a name such as `n-C10`.
    let is_name = |cell: &str| {
        cell.starts_with(char::is_alphabetic)
            && !cell.contains(|c: char| c.is_whitespace() || is_rival(c))
    };
    let named = rows().any(|row| {
        is_name(grid.cell(row, 0))
            || grid
                .filled(row)
                .filter(|cell| !cell.ends_with(|c: char| c.is_ascii_digit()))
                .count()
                > 1
            || !grid.filled(row).any(is_number)
    });
    let total = rows()
        .flat_map(|row| grid.filled(row))
        .map(worth)
        .sum::<isize>()
        + rows().count() as isize;
    // Decimal commas split too, but then no header does.
    if named || rows().count() == grid.len() {
        total
    } else {
        total.min(0)
    }
}

fn separated(text: &str, separator: char) -> Result<Grid> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator as u8)
        .from_reader(text.as_bytes());
    let (mut grid, mut record) = (Grid::default(), csv::StringRecord::new());
    while reader
        .read_record(&mut record)
        .map_err(|error| Error::input(error.to_string(), "save the table again as CSV"))?
    {
        // A record's position is that of the blank lines before it.
        let (line, byte) = record
            .position()
            .map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
        let line = line
            + text.as_bytes()[byte..]
                .iter()
                .take_while(|&&byte| byte == b'\n')
                .count();
        if text[byte..reader.position().byte() as usize]
            .bytes()
            .filter(|&byte| byte == b'"')
            .count()
            % 2
            == 1
            && record.as_slice().contains('\n')
        {
            return Err(Error::input(
                "a quote opens here and never closes",
                "close it, or remove it",
            )
            .at_line(line));
        }
        grid.push(line, record.iter().map(unwrapped))?;
    }
    Ok(grid)
}

/// A cell of aligned text, with the columns of the line that it spans.
struct Word<'a> {
    text: &'a str,
    span: (usize, usize),
}

/// Splits at runs of at least `gap` spaces. A unit stays with its name, and an uncertainty with its value.
fn words(line: &str, gap: usize) -> Vec<Word<'_>> {
    let (mut words, mut start, mut end, mut column) = (Vec::<Word>::new(), 0, 0, 0);
    for word in line.split_whitespace() {
        let at = word.as_ptr() as usize - line.as_ptr() as usize;
        let spaces = line[end..at]
            .chars()
            .map(|c| if c == '\t' { 2 } else { 1 })
            .sum::<usize>();
        let span = (column + spaces, column + spaces + word.chars().count());
        (end, column) = (at + word.len(), span.1);
        let continues = |last: &Word| {
            let unit = word.starts_with(['(', '[', '/', '%']) && !last.text.starts_with(['(', '[']);
            let open = last.text.ends_with('/')
                || last.text.matches(['(', '[']).count() > last.text.matches([')', ']']).count();
            spaces < gap
                || spaces == 1 && (unit || open)
                || word.starts_with('±')
                || word == "+/-"
                || last.text.ends_with('±')
                || last.text.ends_with("+/-")
        };
        match words
            .last_mut()
            .filter(|last| last.text.len() < 1000 && continues(last))
        {
            Some(last) => {
                *last = Word {
                    text: &line[start..end],
                    span: (last.span.0, span.1),
                }
            }
            None => {
                start = at;
                words.push(Word { text: word, span });
            }
        }
    }
    words
}

fn aligned(text: &str, sample: &[&str]) -> Result<Grid> {
    let shape = |gap: usize| {
        let with_numbers = sample
            .iter()
            .map(|line| words(line, gap))
            .filter(|words| words.iter().any(|word| is_number(word.text)));
        let width = usual(with_numbers.map(|words| words.len())).0;
        (
            width,
            sample
                .iter()
                .filter(|line| width > 1 && words(line, gap).len() == width)
                .count(),
        )
    };
    let gap = if shape(2).1 > shape(1).1 { 2 } else { 1 };
    let width = shape(gap).0;
    // A number in a header does not make columns of its words.
    let is_one_column =
        sample.len() > 1 && sample[1..].iter().all(|line| words(line, 1).len() == 1);
    if width == 1 || is_one_column {
        let mut grid = Grid::default();
        (1..)
            .zip(text.lines())
            .try_for_each(|(line, content)| grid.push(line, [content]))?;
        return Ok(grid);
    }
    let full = sample
        .iter()
        .map(|line| words(line, gap))
        .filter(|words| words.len() == width && words.iter().any(|word| is_number(word.text)));
    let mut spans = vec![(usize::MAX, 0); width];
    full.for_each(|words| {
        spans
            .iter_mut()
            .zip(words)
            .for_each(|(span, word)| *span = (span.0.min(word.span.0), span.1.max(word.span.1)))
    });
    let lined_up = spans.windows(2).all(|pair| pair[0].1 <= pair[1].0) && spans[0].0 < spans[0].1;

    let mut grid = Grid::default();
    for (line, content) in (1..).zip(text.lines()) {
        let mut words = words(content, gap);
        words.drain(..usize::from(words.len() > width && words[0].text == "#"));
        let mut cells: Vec<&str> = words.iter().map(|word| word.text).collect();
        // A short row has empty cells, which only the alignment can place.
        if lined_up && words.len() < width {
            let distance = |word: &Word, span: (usize, usize)| {
                word.span.0.max(span.0) as isize - word.span.1.min(span.1) as isize
            };
            let places: Vec<usize> = words
                .iter()
                .map(|word| {
                    // The spans are in order, so the nearest is among those that the word touches and their neighbours.
                    let first = spans.partition_point(|span| span.1 < word.span.0);
                    let beyond = spans.partition_point(|span| span.0 <= word.span.1);
                    (first.saturating_sub(1)..width.min(beyond + 1))
                        .min_by_key(|&k| distance(word, spans[k]))
                        .unwrap_or(0)
                })
                .collect();
            if places.is_sorted_by(|a, b| a < b) {
                cells = vec![""; width];
                places
                    .into_iter()
                    .zip(&words)
                    .for_each(|(place, word)| cells[place] = word.text);
            }
        }
        grid.push(line, cells)?;
    }
    Ok(grid)
}
