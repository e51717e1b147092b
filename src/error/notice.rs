//! What the user should know about a result. Its kind says how much it matters, and so where it is shown.

use super::message::{Choice, Front, Message};
use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};

/// Fewer notices of a kind than this are all shown.
const FOLDED_FROM: usize = 3;
/// In a brief front, the line of routine notices spells them out up to this many characters, and else only names their kinds.
const LONGEST_ROUTINE_LINE: usize = 300;

/// The most important comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    /// It may be the reason why the answer is wrong.
    Decisive,
    /// It limits how far the answer can be trusted.
    Caution,
    /// It changes nothing in a usual file.
    Routine,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Kind {
    /// The n-paraffin content of cuts is not measured.
    AssumedShare,

    /// A model is not the one that was tuned to this fluid, or this is not the fluid that it was tuned to.
    Mismatch,
    /// A file could have meant something else.
    Interpreted,
    /// Measurements lie so far from the model that they were likely misread.
    FarOff,
    /// A file of the user's has a new name.
    SetAside,
    OutOfRange,
    NoWax,
    /// Melting data are given, and the model does not use them.
    Unfrozen,
    NotConverged,
    Unreached,

    InventedTail,
    Extrapolated,
    StockTank,
    NoBand,
    AtBound,
    Undetermined,
    Correlated,
    RivalMinimum,
    Outliers,
    FalseSplit,
    Sampling,
    Intervals,
    /// About a campaign or a run as a whole.
    Run,
    /// A choice does nothing to one file. The loader refuses it if it does nothing to any.
    Idle(Choice),

    /// A fluid takes the recipe and the values that it was tuned with.
    Tuned,
    UnusedColumns,
    SkippedRows,
    ValuesBeside,
    Encoding,
    Format,
}

impl Kind {
    pub fn weight(self) -> Weight {
        use Kind::*;
        match self {
            AssumedShare | Mismatch | Interpreted | FarOff | SetAside | OutOfRange | NoWax
            | Unfrozen | NotConverged | Unreached => Weight::Decisive,
            InventedTail | Extrapolated | StockTank | NoBand | AtBound | Undetermined
            | Correlated | RivalMinimum | Outliers | FalseSplit | Sampling | Intervals | Run => {
                Weight::Caution
            }
            Idle(_) | Tuned | UnusedColumns | SkippedRows | ValuesBeside | Encoding | Format => {
                Weight::Routine
            }
        }
    }

    /// Whether there is one for each parameter, group, fold or file, so that the first stands for the others.
    fn is_repetitive(self) -> bool {
        use Kind::*;
        matches!(
            self,
            NotConverged
                | Unreached
                | AtBound
                | Undetermined
                | Correlated
                | RivalMinimum
                | Outliers
                | FalseSplit
                | Sampling
                | Intervals
                | OutOfRange
                | FarOff
        )
    }

    /// What routine notices of this kind are about.
    fn topic(self) -> &'static str {
        match self {
            Self::Tuned => "the tuned oil's recipe",
            Self::UnusedColumns => "columns that are not used",
            Self::SkippedRows => "rows that are skipped",
            Self::ValuesBeside => "values taken from beside the table",
            Self::Encoding => "the encoding",
            Self::Idle(_) => "options that only some files need",
            _ => "the file's format",
        }
    }

    pub fn says(self, message: impl Into<Message>) -> Notice {
        Notice {
            kind: self,
            place: String::new(),
            message: message.into(),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Notice {
    pub kind: Kind,
    /// The stage, the group and the file that it is about, each followed by a colon.
    place: String,
    pub message: Message,
}

impl Notice {
    pub fn idle(choice: Choice, why: &str) -> Self {
        let message = Message::of(vec![
            choice.into(),
            format!(" has no effect, since {why}").into(),
        ]);
        Kind::Idle(choice).says(message)
    }

    /// About something that is a part of `outer`.
    pub fn within(mut self, outer: &str) -> Self {
        self.place.insert_str(0, &format!("{outer}: "));
        self
    }

    /// No longer about a part of `outer`.
    pub fn outside(mut self, outer: &str) -> Self {
        if let Some(rest) = self.place.strip_prefix(&format!("{outer}: ")) {
            self.place = rest.into();
        }
        self
    }

    /// With its place in front.
    pub fn into_message(self) -> Message {
        self.message.after(self.place)
    }

    pub fn worded(&self, front: &dyn Front) -> String {
        format!("{}{}", self.place, self.message.worded(front))
    }
}

/// Each notice once, the most important first.
fn arranged(notices: &[Notice]) -> Vec<&Notice> {
    let distinct: IndexSet<&Notice> = notices.iter().collect();
    let mut arranged: Vec<&Notice> = distinct.into_iter().collect();
    arranged.sort_by_key(|notice| (notice.kind.weight(), notice.kind != Kind::AssumedShare));
    arranged
}

/// A line for each notice.
pub fn listed(notices: &[Notice], front: &dyn Front) -> Vec<String> {
    arranged(notices)
        .iter()
        .map(|notice| notice.worded(front))
        .collect()
}

/// A line for each notice that can change the answer, with those that are alike as one, and then one line for all
/// the routine ones.
pub fn folded(notices: &[Notice], front: &dyn Front) -> Vec<String> {
    let (routine, weighty): (Vec<&Notice>, Vec<&Notice>) = arranged(notices)
        .into_iter()
        .partition(|notice| notice.kind.weight() == Weight::Routine);
    let mut groups: IndexMap<(Kind, Option<&Message>), Vec<&Notice>> = IndexMap::new();
    for notice in weighty {
        let wording = (!notice.kind.is_repetitive()).then_some(&notice.message);
        groups
            .entry((notice.kind, wording))
            .or_default()
            .push(notice);
    }
    let mut lines = Vec::new();
    for alike in groups.values() {
        if alike.len() < FOLDED_FROM
            && alike
                .last()
                .is_some_and(|last| alike.len() == 1 || last.message != alike[0].message)
        {
            lines.extend(alike.iter().map(|notice| notice.worded(front)));
        } else {
            let others = alike.len() - 1;
            lines.push(format!(
                "{} (and {others} more like it)",
                alike[0].worded(front)
            ));
        }
    }
    lines.extend(routine_line(&routine, front));
    lines
}

fn routine_line(notices: &[&Notice], front: &dyn Front) -> Option<String> {
    let (first, others) = notices.split_first()?;
    let mut line = first.worded(front);
    for (earlier, notice) in notices.iter().zip(others) {
        line += ". ";
        line += &if notice.place == earlier.place {
            notice.message.worded(front)
        } else {
            notice.worded(front)
        };
    }
    if others.is_empty() || !front.is_brief() || line.chars().count() <= LONGEST_ROUTINE_LINE {
        return Some(line);
    }
    let topics: IndexSet<&str> = notices.iter().map(|notice| notice.kind.topic()).collect();
    Some(format!(
        "{} routine notes, which `waxfit check` lists: {}",
        notices.len(),
        Vec::from_iter(topics).join(", ")
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Keys;

    #[test]
    fn what_can_change_the_answer_leads_and_the_routine_share_a_line() {
        let mut notices = vec![
            Kind::SkippedRows.says("skipped: line 9").within("a.csv"),
            Kind::InventedTail.says("the tail"),
            Kind::UnusedColumns.says("not used: `x`").within("a.csv"),
            Kind::AssumedShare.says("the share"),
        ];
        notices.extend(["a", "b", "c"].map(|name| Kind::AtBound.says(name)));
        assert_eq!(
            folded(&notices, &Keys),
            [
                "the share",
                "the tail",
                "a (and 2 more like it)",
                "a.csv: skipped: line 9. not used: `x`"
            ]
        );
        assert_eq!(listed(&notices, &Keys).len(), notices.len());
    }
}
