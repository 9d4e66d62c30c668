//! The columns of a sweep's CSV: which there are, what each holds, and which a file has.

use rustc_hash::FxHashMap;

use super::axis::KILLS;
use super::cells::Kind::{
    self, Fraction, Grid, Scheduler, Setting, Text, Truth, Verdict, Whole, Word,
};
use crate::scenario::KEYS;

/// Every file has these, and a new column never goes between them.
const FIRST: [(&str, Kind); 37] = [
    ("algorithm", Word),
    ("particles", Whole),
    ("fault_rate", Fraction),
    ("hole_rate", Fraction),
    ("scheduler", Scheduler),
    ("seed", Whole),
    ("orientations", Word),
    ("max_rounds", Whole),
    ("crash_rate", Fraction),
    ("kill", Text),
    ("stall", Text),
    ("verdict", Verdict),
    ("guaranteed", Truth),
    ("ending", Text),
    ("lines", Whole),
    ("crashed", Whole),
    ("killed", Whole),
    ("victim", Text),
    ("faults", Whole),
    ("rounds", Whole),
    ("activations", Whole),
    ("moves", Whole),
    ("messages", Whole),
    ("conflicts", Whole),
    ("mean_moves", Fraction),
    ("max_moves", Whole),
    ("mean_messages", Fraction),
    ("max_messages", Whole),
    ("state_bytes", Whole),
    ("port_bytes", Whole),
    ("digest", Word),
    ("seconds", Fraction),
    ("reason", Text),
    ("sweep", Word),
    ("run", Whole),
    ("runs", Whole),
    ("shards", Whole),
];
/// Those of [`FIRST`] whose cells may be empty.
const BLANKS: [&str; 9] = [
    "fault_rate",
    "hole_rate",
    "max_rounds",
    "crash_rate",
    "kill",
    "stall",
    "ending",
    "victim",
    "reason",
];
/// These follow the other keys of the scenario. `grid` has a fixed length, so at the end it shows
/// whether a row was cut short.
const LAST: [(&str, Kind); 7] = [
    ("epochs", Whole),
    ("walled_in", Whole),
    ("warnings", Text),
    ("command", Text),
    ("varied", Text),
    ("build", Text),
    ("grid", Grid),
];

/// The keys that tell one run's scenario from another's.
pub(super) fn settings() -> impl Iterator<Item = &'static str> {
    KEYS.into_iter().chain([KILLS])
}

fn known() -> impl Iterator<Item = (&'static str, Kind)> {
    let others = settings().filter(|&key| !FIRST.iter().any(|column| column.0 == key));
    FIRST.into_iter().chain(others.map(|key| (key, Setting))).chain(LAST)
}

/// A header.
#[derive(Debug, Default)]
pub(crate) struct Columns {
    pub(crate) names: Vec<String>,
    /// `None` for a column that a user has added.
    pub(super) kinds: Vec<Option<Kind>>,
    places: FxHashMap<String, usize>,
}

impl Columns {
    /// `used` has the scenario's keys, and `epochs` if they are counted.
    pub(super) fn of_sweep(used: &[&str]) -> Self {
        Self::ours(|name, kind| used.contains(&name) || (kind != Setting && name != "epochs"))
    }

    /// Those of ours that any of `all` has.
    pub(super) fn union(all: &[&Self]) -> Self {
        let is_first = |name| FIRST.iter().any(|column| column.0 == name);
        Self::ours(|name, _| is_first(name) || all.iter().any(|columns| columns.has(name)))
    }

    fn ours(is_wanted: impl Fn(&'static str, Kind) -> bool) -> Self {
        let wanted = known().filter(|&(name, kind)| is_wanted(name, kind));
        Self::new(wanted.map(|(name, kind)| (name.to_owned(), Some(kind))))
    }

    /// From a file, in its order.
    pub(super) fn read(headings: impl Iterator<Item = String>) -> Result<Self, String> {
        let columns = Self::new(headings.map(|heading| {
            let plain = heading.to_lowercase().replace([' ', '-'], "_");
            let ours = known().find(|&(name, _)| name == plain);
            ours.map_or((heading, None), |(name, kind)| (name.to_owned(), Some(kind)))
        }));
        let is_repeated = |&(place, name): &(usize, &String)| {
            columns.kinds[place].is_some() && columns.places[name] != place
        };
        if let Some((_, name)) = columns.names.iter().enumerate().find(is_repeated) {
            return Err(format!("it has two columns `{name}`"));
        }
        let lacking = columns.lacking().find(|name| Self::is_always_filled(name));
        match lacking {
            Some(name) => Err(format!("it lacks the column `{name}`")),
            None => Ok(columns),
        }
    }

    fn new(columns: impl Iterator<Item = (String, Option<Kind>)>) -> Self {
        let (names, kinds): (Vec<String>, _) = columns.unzip();
        let places = names.iter().cloned().enumerate().rev().map(|(place, name)| (name, place));
        Self { places: places.collect(), names, kinds }
    }

    /// These, and then those of `other` that are not among them.
    pub(super) fn followed_by(&self, other: &Self) -> Self {
        let pairs = |of: &Self| Vec::from_iter(of.names.iter().cloned().zip(of.kinds.clone()));
        let added = pairs(other).into_iter().filter(|(name, _)| !self.has(name));
        Self::new(pairs(self).into_iter().chain(added))
    }

    /// Which of the columns that every sweep writes are not here.
    pub(super) fn lacking(&self) -> impl Iterator<Item = &'static str> {
        FIRST.into_iter().map(|(name, _)| name).filter(|name| !self.has(name))
    }

    pub(super) fn is_always_filled(name: &str) -> bool {
        !BLANKS.contains(&name) && FIRST.iter().any(|column| column.0 == name)
    }

    /// Whether `text` is a header that was cut off before it could be told from any other.
    pub(super) fn begin_with(text: &[u8]) -> bool {
        FIRST.map(|(name, _)| name).join(",").as_bytes().starts_with(text)
    }

    pub(super) fn has_additions(&self) -> bool {
        self.kinds.contains(&None)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.places.contains_key(name)
    }

    pub(super) fn place(&self, name: &str) -> Option<usize> {
        self.places.get(name).copied()
    }
}
