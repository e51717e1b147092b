//! What can go wrong: bad input ([`Error`]) and equilibria that have no answer ([`Failure`]).

mod message;
pub(crate) mod notice;

pub(crate) use message::{Choice, Front, Keys, Message, Piece, Role, message};
pub(crate) use notice::{Kind, Notice};

use std::fmt;
use std::path::Path;

/// A result whose error is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a request was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, a name or a value that cannot be used.
    #[error("{place}{cause}\n  fix: {fix}")]
    #[non_exhaustive]
    Input {
        /// The file and line, where known.
        place: Place,
        /// What is wrong.
        cause: String,
        /// What to do about it.
        fix: String,
        /// The cause and the fix, for a front to word in its own terms.
        #[doc(hidden)]
        wording: Box<[Message; 2]>,
    },
    /// A file that cannot be read or written.
    #[error("{path}: {source}\n  fix: {}", io_fix(source))]
    #[non_exhaustive]
    Io {
        /// The file.
        path: String,
        /// The system's report.
        source: std::io::Error,
    },
    /// A calculation that has no answer.
    #[error(transparent)]
    Failed(#[from] Failure),
}

/// Why an equilibrium has no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The model does not cover this fluid or pressure.
    #[error("out of range: {0}")]
    OutOfRange(String),
    /// The model needs a parameter that nobody gave.
    #[error("out of range: the parameter `{0}` has no value; give it one")]
    MissingParameter(String),
    /// No component can enter a solid.
    #[error("no WAT: the fluid has no component that forms a solid in this model")]
    NoFormers,
    /// The fluid stays free of solid, or below the asked amount, down to the lowest temperature searched.
    #[error("no WAT: too little solid forms above {0} K")]
    NoSolid(f64),
    /// The phase that a measurement describes is absent.
    #[error("the model has no {0} at this state")]
    PhaseAbsent(&'static str),
    /// A formula has no finite value.
    #[error("the formula has no value here")]
    Undefined,
    /// A formula of the model gives a value that cannot be.
    #[error("{0}")]
    Impossible(String),
    /// A solver gave up, or its answer failed its own checks.
    #[error("the {0} did not converge")]
    NotConverged(&'static str),
    /// The user stopped the work.
    #[error("interrupted")]
    Interrupted,
}

impl Failure {
    /// Whether the model declined the point, as opposed to failing on it.
    pub fn is_out_of_range(&self) -> bool {
        matches!(self, Self::OutOfRange(_) | Self::MissingParameter(_))
    }
}

/// A file and a line in it.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Place {
    file: Option<String>,
    pub(crate) line: Option<usize>,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}, line {line}: "),
            (Some(file), None) => write!(f, "{file}: "),
            (None, Some(line)) => write!(f, "line {line}: "),
            (None, None) => Ok(()),
        }
    }
}

impl Error {
    pub(crate) fn input(cause: impl Into<Message>, fix: impl Into<Message>) -> Self {
        let wording = Box::new([cause.into(), fix.into()]);
        Self::Input {
            place: Place::default(),
            cause: wording[0].to_string(),
            fix: wording[1].to_string(),
            wording,
        }
    }

    /// Refuses a choice that would do nothing.
    pub(crate) fn idle(choice: Choice, why: &str) -> Self {
        Self::input(Notice::idle(choice, why).message, "leave it out")
    }

    /// The whole message in a front's own words.
    pub(crate) fn in_words(&self, front: &dyn Front) -> String {
        let Self::Input {
            place,
            cause,
            wording,
            ..
        } = self
        else {
            return self.to_string();
        };
        let or = |worded: String, otherwise: &str| {
            if worded.is_empty() {
                otherwise.into()
            } else {
                worded
            }
        };
        format!(
            "{place}{}\n  fix: {}",
            or(wording[0].worded(front), cause),
            or(
                wording[1].worded(front),
                "edit the file so that it settles this itself"
            ),
        )
    }

    /// Keeps the words of a YAML file, whichever front reads it.
    pub(crate) fn in_keys(mut self) -> Self {
        if let Self::Input {
            cause,
            fix,
            wording,
            ..
        } = &mut self
        {
            **wording = [cause.as_str().into(), fix.as_str().into()];
        }
        self
    }

    /// Says which of a run's tables it is about, unless that is known.
    pub(crate) fn about(mut self, table: Role) -> Self {
        if let Self::Input { wording, .. } = &mut self {
            wording
                .iter_mut()
                .for_each(|message| message.set_role(table));
        }
        self
    }

    /// Says which of a run's tables it is about, whatever it was taken for.
    pub(crate) fn recast(mut self, table: Role) -> Self {
        if let Self::Input { wording, .. } = &mut self {
            wording.iter_mut().for_each(|message| message.table = table);
        }
        self
    }

    pub(crate) fn io(path: impl AsRef<Path>, source: std::io::Error) -> Self {
        Self::Io {
            path: path.as_ref().display().to_string(),
            source,
        }
    }

    /// A name that is not among `known`, with the nearest spelling.
    pub(crate) fn unknown<S: AsRef<str>>(
        what: &str,
        name: &str,
        known: impl IntoIterator<Item = S>,
    ) -> Self {
        let known: Vec<S> = known.into_iter().collect();
        let mut names: Vec<&str> = known.iter().take(40).map(AsRef::as_ref).collect();
        if known.len() > names.len() {
            names.push("...");
        }
        let fix = match nearest(name, known.iter().map(AsRef::as_ref)) {
            Some(near) => format!("did you mean `{near}`? Valid here: {}", names.join(", ")),
            None if names.is_empty() => format!("no {what} is defined here"),
            None => format!("use one of: {}", names.join(", ")),
        };
        Self::input(format!("unknown {what} `{}`", shorten(name)), fix)
    }

    /// The cause and the fix, for a cell of a table.
    pub(crate) fn on_one_line(&self) -> String {
        self.to_string().replace("\n  fix: ", "; ")
    }

    /// The first name that the cause quotes.
    pub(crate) fn quoted(&self) -> Option<&str> {
        if let Self::Input { cause, .. } = self {
            cause.split('`').nth(1)
        } else {
            None
        }
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, name: &str) -> Self {
        if let Self::Input { place, .. } = &mut self {
            place.file.get_or_insert_with(|| name.to_owned());
        }
        self
    }

    /// Names the line, unless the error already points somewhere. Line 0 means unknown.
    pub(crate) fn at_line(mut self, line: usize) -> Self {
        if let Self::Input { place, .. } = &mut self
            && *place == Place::default()
            && line > 0
        {
            place.line = Some(line);
        }
        self
    }
}

/// The candidate that `name` most likely misspells.
pub(crate) fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let name = shorten(name).to_lowercase();
    known
        .map(|candidate| {
            let lower = shorten(candidate).to_lowercase();
            let edits = strsim::normalized_damerau_levenshtein(&name, &lower);
            (
                0.5 * (edits + strsim::jaro_winkler(&name, &lower)),
                candidate,
            )
        })
        .filter(|(score, _)| *score > 0.55)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

/// Text from a user's file, cut to a length that suits a message.
pub(crate) fn shorten(text: &str) -> String {
    shorten_to(text, 80)
}

pub(crate) fn shorten_to(text: &str, length: usize) -> String {
    let mut short: String = text
        .chars()
        .take(length)
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    if text.chars().nth(length).is_some() {
        short.push('…');
    }
    short
}

fn io_fix(error: &std::io::Error) -> &'static str {
    use std::io::ErrorKind::*;
    match error.kind() {
        NotFound => "check the path and its spelling",
        PermissionDenied | ReadOnlyFilesystem => "check the permissions, or choose another folder",
        StorageFull | QuotaExceeded | FileTooLarge => "free some space, or choose another folder",
        IsADirectory => "name a file, not a folder",
        NotADirectory | AlreadyExists => {
            "a file stands where a folder is needed; choose another path"
        }
        _ => "check the path and try again",
    }
}
