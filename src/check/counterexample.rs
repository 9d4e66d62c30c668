//! Plays what a search found on the ordinary runtime, to get an ordinary recording.

use std::io;

use super::space::{Step, ids};
use super::starts::Configuration;
use crate::model::{Observation, Orientation, Profile};
use crate::runtime::{Cue, Engine, Options, Swarm};
use crate::scenario::{Plan, Scenario};
use crate::trace::{Report, Writer};

#[derive(Debug)]
pub(crate) struct Counterexample {
    pub(super) claim: String,
    scenario: Scenario,
    profile: Profile,
    orientations: String,
    steps: Vec<Step>,
}

/// A counterexample, played.
pub(crate) struct Played {
    pub(crate) recording: Vec<u8>,
    pub(crate) report: Report,
    pub(crate) end: Observation,
}

impl Counterexample {
    pub(super) fn new(
        configuration: &Configuration<'_>,
        orientations: &[Orientation],
        steps: Vec<Step>,
        claim: String,
    ) -> Self {
        let orientations = orientations
            .iter()
            .map(|&orientation| u8::from(orientation).to_string())
            .collect::<Vec<_>>()
            .join(",");
        Self {
            claim,
            scenario: configuration.scenario.clone(),
            profile: configuration.plan.profile,
            orientations,
            steps,
        }
    }

    pub(crate) fn play(
        &self,
        launch: fn(Plan, Options) -> io::Result<Swarm>,
    ) -> io::Result<Played> {
        let scenario = self
            .scenario
            .clone()
            .with("orientations", &self.orientations)
            .and_then(|scenario| scenario.with("max_rounds", self.steps.len()));
        let plan =
            scenario.and_then(|scenario| scenario.plan(self.profile)).map_err(io::Error::other)?;
        let mut swarm = launch(
            plan,
            Options {
                engine: Engine::Inline,
                memories: true,
                scripted: true,
                ..Options::default()
            },
        )?;
        let mut writer = Writer::new(Vec::new(), swarm.header())?;
        for step in &self.steps {
            ids(step.victims).try_for_each(|id| swarm.kill(id)).map_err(io::Error::other)?;
            writer.round(&swarm.follow(Cue {
                activated: ids(step.activated).collect(),
                winners: ids(step.winners).collect(),
                coins: Vec::new(),
            }))?;
        }
        swarm.end_script();
        let report = swarm.report();
        Ok(Played { recording: writer.finish(&report)?, report, end: swarm.observe() })
    }
}
