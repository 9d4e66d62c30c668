//! The runs that a page may start: a scenario from a list, or a pattern, with a few keys changed.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Algorithms, Launch};
use crate::scenario::{BadInput, Plan, Scenario};
use crate::viewer::cover::spelled;
use crate::world::Scheduler;

const MAX_PARTICLES: usize = 5_000;

macro_rules! shipped {
    ($($name:literal),* $(,)?) => {
        [$(($name, include_str!(concat!("../../../scenarios/", $name, ".toml")))),*]
    };
}

const SHIPPED: &[(&str, &str)] = &shipped![
    "three-faults",
    "dead-leader",
    "waves",
    "fatal-crash",
    "barrage",
    "stall",
    "both-ends-dead",
    "nearly-all-dead",
    "no-faults-odd",
    "no-faults-even",
    "symmetric",
    "c1-both-grants",
    "c2-grant-and-handover",
    "c3-two-handovers",
    "c4-unmarked-end",
    "c5-duel",
    "even",
    "winner",
    "hexagon",
    "line-formation",
    "thousand",
];

/// What the form holds. An empty field leaves the scenario's own value, or the default.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Choice {
    /// An index into the menu, unless the pattern is typed.
    scenario: Option<usize>,
    algorithm: String,
    line: String,
    scheduler: String,
    seed: String,
}

/// How an algorithm takes a scenario.
#[derive(Debug, Serialize)]
struct Fit {
    scheduler: String,
    /// Whether the start meets its assumptions.
    suits: bool,
}

/// By name, without the algorithms that refuse the scenario.
type Fits = BTreeMap<&'static str, Fit>;

/// A scenario, and what the form shows once it is picked.
#[derive(Debug, Serialize)]
struct Item {
    label: String,
    algorithm: String,
    line: String,
    scheduler: String,
    seed: String,
    fits: Fits,
    #[serde(skip)]
    scenario: Scenario,
}

pub(super) struct Menu {
    algorithms: Algorithms,
    /// The scenario of the command line, and then the shipped ones that this binary can run.
    items: Vec<Item>,
}

impl Menu {
    /// Also gives the plan of `first`.
    pub(super) fn new(
        algorithms: Algorithms,
        first: Scenario,
    ) -> Result<(Self, (Plan, Launch)), BadInput> {
        let mut menu = Self { algorithms, items: Vec::new() };
        let planned = menu.plan(&first)?;
        menu.items.push(menu.item("As started", first, &planned.0));
        for (name, text) in SHIPPED {
            let scenario = Scenario::from_toml(text)?;
            // A file that names no algorithm means amoebot's default, not this binary's.
            let scenario =
                Scenario::default().with("algorithm", "line-recovery")?.overridden_by(scenario);
            if let Ok((plan, _)) = menu.plan(&scenario)
                && plan.resolved.0 != planned.0.resolved.0
            {
                menu.items.push(menu.item(name, scenario, &plan));
            }
        }
        Ok((menu, planned))
    }

    /// For the page's form.
    pub(super) fn describe(&self) -> Value {
        let any_pattern = Scenario::default().with("particles", 16);
        json!({
            "scenarios": self.items,
            "algorithms": self.algorithms.names,
            "schedulers": Scheduler::NAMED.map(|(name, _)| name),
            "typed": any_pattern.map(|line| self.fits(&line)).unwrap_or_default(),
        })
    }

    pub(super) fn choose(&self, choice: &Choice) -> Result<(Plan, Launch), BadInput> {
        let Choice { algorithm, line, scheduler, seed, .. } = choice;
        let mut scenario = match choice.scenario.map(|index| self.items.get(index)) {
            Some(Some(item)) => item.scenario.clone(),
            Some(None) => return Err(BadInput::new("scenario", "it is not in the list")),
            None => Scenario::default().with("line", line)?,
        };
        for (key, value) in [("algorithm", algorithm), ("scheduler", scheduler), ("seed", seed)] {
            if !value.trim().is_empty() {
                scenario = scenario.with(key, value)?;
            }
        }
        self.plan(&scenario)
    }

    fn item(&self, fallback_label: &str, scenario: Scenario, plan: &Plan) -> Item {
        let key = |name| plan.resolved.0.get(name).map(spelled).unwrap_or_default();
        Item {
            label: plan.name.clone().unwrap_or_else(|| fallback_label.to_owned()),
            algorithm: key("algorithm"),
            line: key("line"),
            scheduler: key("scheduler"),
            seed: if scenario.has("seed") { key("seed") } else { String::new() },
            fits: self.fits(&scenario),
            scenario,
        }
    }

    fn fits(&self, scenario: &Scenario) -> Fits {
        let fit = |&name: &&'static str| {
            let (plan, _) = self.plan(&scenario.clone().with("algorithm", name).ok()?).ok()?;
            let suits = plan.broken_assumptions().is_empty();
            Some((name, Fit { scheduler: plan.scheduler.to_string(), suits }))
        };
        self.algorithms.names.iter().filter_map(fit).collect()
    }

    fn plan(&self, scenario: &Scenario) -> Result<(Plan, Launch), BadInput> {
        let (plan, launch) = (self.algorithms.plan)(scenario)?;
        match plan.particles() {
            ..=MAX_PARTICLES => Ok((plan, launch)),
            count => Err(BadInput::new(
                "scenario",
                format!(
                    "{count} particles are more than the limit of {MAX_PARTICLES} for a live run"
                ),
            )),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Hexagon;
    use crate::model::Profile;
    use crate::runtime::Swarm;

    #[test]
    fn no_scenario_file_is_left_out() {
        let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios")).unwrap();
        let mut files: Vec<String> = folder
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .filter_map(|name| name.strip_suffix(".toml").map(str::to_owned))
            .collect();
        let mut shipped: Vec<&str> = SHIPPED.iter().map(|(name, _)| *name).collect();
        files.sort();
        shipped.sort_unstable();
        assert_eq!(files, shipped, "add the file to SHIPPED");
    }

    #[test]
    fn only_scenarios_of_the_binarys_algorithms_are_offered() {
        let plan = |scenario: &Scenario| {
            Ok((scenario.plan(Profile::of::<Hexagon>())?, Swarm::launch::<Hexagon> as Launch))
        };
        let algorithms = Algorithms { names: vec!["hexagon"], plan: Box::new(plan) };
        let first = Scenario::default().with("blob", 7).unwrap();
        let (menu, _) = Menu::new(algorithms, first).unwrap();
        let of_hexagon = SHIPPED.iter().filter(|(_, text)| text.contains("= \"hexagon\"")).count();
        assert_eq!(menu.items.len(), 1 + of_hexagon);
    }
}
