//! Says in the user's terms why a run did not reach its goal.

use crate::model::{Body, Id, Node, Observation};
use crate::words::counted;

/// How many particles a reason names before it only counts them.
const NAMED: usize = 4;

/// `missed` is what the goal found wrong.
pub(super) fn stuck(swarm: &Observation, missed: String) -> String {
    let mut parts = vec![missed];
    let groups = swarm.groups().len();
    if groups > 0 {
        let survivors = counted(swarm.correct().count(), "survivor");
        parts.push(format!(
            "{survivors} in {}, with the roles {}",
            counted(groups, "group"),
            census(swarm.correct())
        ));
    }
    parts.join("; ")
}

/// `start` has each particle's node before round 1.
pub(super) fn round_limit(
    swarm: &Observation,
    limit: &str,
    start: &[Node],
    late_deaths: usize,
) -> String {
    let mut parts = vec![format!("not at rest after {limit}")];
    let strayed = |body: &&Body| body.place.head().distance(start[body.id as usize]);
    // No recovery takes a particle this far: each shifts a line by less than three of its lengths.
    let far = (late_deaths as u64 + 1) * (4 * start.len() as u64 + 20);
    match swarm.correct().max_by_key(strayed).filter(|body| strayed(body) > far) {
        Some(body) => parts.push(format!(
            "{} {} is walking away, {} nodes from where it started",
            body.role,
            body.id,
            strayed(&body)
        )),
        None => parts.push(format!("the roles are {}", census(swarm.correct()))),
    }
    parts.join("; ")
}

pub(super) fn walled_in(swarm: &Observation, ids: &[Id]) -> Option<String> {
    let name = |&id: &Id| format!("{} {id}", swarm.bodies[id as usize].role);
    let mut names: Vec<String> = ids.iter().take(NAMED).map(name).collect();
    names.extend((ids.len() > NAMED).then(|| format!("and {} more", ids.len() - NAMED)));
    (!ids.is_empty()).then(|| format!("the dead have walled in {}", names.join(", ")))
}

pub(super) fn deaths(swarm: &Observation, late_deaths: &[(Id, u64)]) -> Vec<String> {
    let earlier = late_deaths.len().saturating_sub(NAMED);
    let describe = |&(id, round): &(Id, u64)| {
        let dead = &swarm.bodies[id as usize];
        let beside = swarm.correct().filter(|body| body.place.touches(dead.place));
        let waiting: Vec<String> =
            beside.map(|body| format!("{} {}", body.role, body.id)).collect();
        let death = format!("particle {id} died as {} in round {round}", dead.role);
        match waiting.len() {
            0 => death,
            1 => format!("{death}, and {} waits beside it", waiting[0]),
            _ => format!("{death}, and {} wait beside it", waiting.join(", ")),
        }
    };
    let mut parts: Vec<String> = late_deaths[earlier..].iter().map(describe).collect();
    parts.extend((earlier > 0).then(|| format!("{earlier} more died before")));
    parts
}

/// Such as `marker (2), slave (5)`, in the order of first occurrence.
fn census<'a>(bodies: impl Iterator<Item = &'a Body>) -> String {
    let mut counts: Vec<(&str, usize)> = Vec::new();
    for body in bodies {
        match counts.iter_mut().find(|(role, _)| *role == body.role) {
            Some((_, count)) => *count += 1,
            None => counts.push((body.role, 1)),
        }
    }
    counts.iter().map(|(role, count)| format!("{role} ({count})")).collect::<Vec<_>>().join(", ")
}
