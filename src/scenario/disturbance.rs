//! The keys `kill` and `stall`: who is struck, and when.

use std::fmt;

use serde_json::json;

use super::start::parse_ids;
use super::value::{Flaw, Shape, Value, known_keys, quoted};
use crate::model::{Id, Role};

/// Far past any run, yet exact in JSON readers and safe to add up.
pub(super) const MAX_ROUND: i128 = 1_000_000_000_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Disturbance {
    pub(crate) victims: Victims,
    pub(crate) at: Moment,
    /// The length of a stall; `None` for a kill.
    pub(crate) rounds: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Victims {
    Listed(Vec<Id>),
    /// Everyone with `role`, or everyone at all; of those, `count` drawn from the seed.
    Among {
        role: Option<&'static str>,
        count: Option<usize>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Moment {
    /// Before the Look of a round drawn from this range, both ends included.
    Rounds(u64, u64),
    Rest,
    /// In the round after the victims' role first appears.
    First,
}

/// What the entries of one key are read against.
pub(super) struct Reader {
    pub(super) particles: usize,
    pub(super) roles: &'static [Role],
    pub(super) is_stall: bool,
}

/// An entry's parts, from a table or from a flag.
#[derive(Default)]
struct Fields {
    at: Option<Value>,
    particles: Option<Value>,
    role: Option<Value>,
    count: Option<Value>,
    rounds: Option<Value>,
}

impl Reader {
    pub(super) fn read(&self, value: &Value) -> Result<Vec<Disturbance>, Flaw> {
        match &value.shape {
            Shape::List(items) => Ok(items
                .iter()
                .map(|item| self.read(item))
                .collect::<Result<Vec<_>, _>>()?
                .concat()),
            Shape::Text(text) => text
                .split(';')
                .map(|spec| self.check(value, self.split_flag(value, spec)?))
                .collect(),
            Shape::Table(table) => {
                let keys = ["at", "particles", "role", "count", "rounds"];
                let known = known_keys(table.clone(), &keys[..4 + usize::from(self.is_stall)])
                    .map_err(|flaw| Flaw {
                        cause: format!(
                            "{} (the scenario's own keys go above the first [[table]])",
                            flaw.cause
                        ),
                        ..flaw
                    })?;
                let [at, particles, role, count, rounds] = keys.map(|key| {
                    known.iter().find(|entry| entry.0 == key).map(|entry| entry.1.clone())
                });
                Ok(vec![self.check(value, Fields { at, particles, role, count, rounds })?])
            }
        }
    }

    /// `WHO@WHEN`, and for a stall `WHO@WHEN+ROUNDS`.
    fn split_flag(&self, value: &Value, spec: &str) -> Result<Fields, Flaw> {
        let form = if self.is_stall {
            "WHO@WHEN+ROUNDS, such as 4,9@120+50"
        } else {
            "WHO@WHEN, such as 4,9@120 or leader@rest"
        };
        let malformed = || value.flaw(format!("{} is not of the form {form}", quoted(spec)));
        let (who, mut when) = spec.split_once('@').ok_or_else(malformed)?;
        let mut fields = Fields::default();
        if self.is_stall {
            let (start, rounds) = when.split_once('+').ok_or_else(malformed)?;
            (when, fields.rounds) = (start, Some(value.piece(rounds)));
        }
        fields.at = Some(value.piece(when));
        if !who.trim().starts_with(char::is_alphabetic) {
            fields.particles = Some(value.piece(who));
            return Ok(fields);
        }
        let (role, count) =
            who.split_once([':', '=']).map_or((who, None), |(role, count)| (role, Some(count)));
        let is_anyone = ["any", "count"].iter().any(|word| role.trim().eq_ignore_ascii_case(word));
        fields.role = (!is_anyone).then(|| value.piece(role));
        fields.count = count.or(is_anyone.then_some("1")).map(|count| value.piece(count));
        Ok(fields)
    }

    fn check(&self, entry: &Value, fields: Fields) -> Result<Disturbance, Flaw> {
        let when = fields
            .at
            .as_ref()
            .ok_or_else(|| entry.flaw("`at` is missing: give a round, \"rest\" or \"first\""))?;
        let at = parse_moment(when)?;
        let victims = self.victims(entry, &fields, at)?;
        if at == Moment::First && fields.role.is_none() {
            return Err(when.flaw("\"first\" waits for a role to appear, and no role is given"));
        }
        if self.is_stall && at == Moment::Rest {
            return Err(
                when.flaw("a stall at rest would hold nothing up; give a round or \"first\"")
            );
        }
        if self.is_stall && fields.rounds.is_none() {
            return Err(entry.flaw("`rounds` is missing: say how long the stall lasts"));
        }
        let rounds = fields.rounds.map(|rounds| rounds.whole(1..=MAX_ROUND)).transpose()?;
        Ok(Disturbance { victims, at, rounds })
    }

    fn victims(&self, entry: &Value, fields: &Fields, at: Moment) -> Result<Victims, Flaw> {
        match (&fields.particles, &fields.role, &fields.count) {
            (None, None, None) => {
                Err(entry.flaw("it names nobody: give `particles`, `role` or `count`"))
            }
            (Some(listed), None, None) => match parse_ids(listed, self.particles)? {
                ids if ids.is_empty() => Err(listed.flaw("the list of particles is empty")),
                ids => Ok(Victims::Listed(ids)),
            },
            (Some(listed), ..) => {
                Err(listed.flaw("`particles` goes with neither `role` nor `count`"))
            }
            (None, role, count) => {
                let names: Vec<&str> = self.roles.iter().map(|role| role.name).collect();
                let role = role.as_ref().map(|role| role.one_of("role", &names)).transpose()?;
                let count = count
                    .as_ref()
                    .map(|count| count.whole(1..=self.particles as i128))
                    .transpose()?;
                Ok(Victims::Among {
                    role: role.map(|index| names[index]),
                    count: count.or((at == Moment::First).then_some(1)),
                })
            }
        }
    }
}

fn parse_moment(value: &Value) -> Result<Moment, Flaw> {
    let text = value.as_text()?;
    if text.starts_with(char::is_alphabetic) {
        return Ok([Moment::Rest, Moment::First][value.one_of("moment", &["rest", "first"])?]);
    }
    let (from, to) = text.split_once("..").unwrap_or((text, text));
    let from: u64 = value.piece(from).whole(1..=MAX_ROUND)?;
    Ok(Moment::Rounds(from, value.piece(to).whole(from.into()..=MAX_ROUND)?))
}

impl Disturbance {
    pub(super) fn to_json(&self) -> serde_json::Value {
        let at = match self.at {
            Moment::Rounds(from, to) if from == to => json!(from),
            moment => json!(moment.to_string()),
        };
        let mut entry = match &self.victims {
            Victims::Listed(ids) => json!({ "at": at, "particles": ids, "rounds": self.rounds }),
            Victims::Among { role, count } => {
                json!({ "at": at, "role": role, "count": count, "rounds": self.rounds })
            }
        };
        if let Some(fields) = entry.as_object_mut() {
            fields.retain(|_, value| !value.is_null());
        }
        entry
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rounds(from, to) if from == to => write!(f, "{from}"),
            Self::Rounds(from, to) => write!(f, "{from}..{to}"),
            Self::Rest => f.write_str("rest"),
            Self::First => f.write_str("first"),
        }
    }
}

/// As its flag spells it.
impl fmt::Display for Disturbance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let who = match &self.victims {
            Victims::Listed(ids) => ids.iter().map(Id::to_string).collect::<Vec<_>>().join(","),
            Victims::Among { role, count: None } => role.unwrap_or("any").to_owned(),
            Victims::Among { role, count: Some(count) } => {
                format!("{}:{count}", role.unwrap_or("any"))
            }
        };
        write!(f, "{who}@{}", self.at)?;
        self.rounds.map_or(Ok(()), |rounds| write!(f, "+{rounds}"))
    }
}
