//! The observer's judgement, from positions and roles alone.

use crate::model::{Damage, Goal, Line, Observation, is_line};
use crate::words::counted;

/// One contracted line of all survivors, with one leader.
pub(super) fn judge(swarm: &Observation) -> Goal {
    let nodes = match swarm.settled_nodes() {
        Ok(nodes) => nodes,
        Err(missed) => return missed,
    };
    if !is_line(&nodes) {
        return Goal::missed("the survivors are not all in one line");
    }
    match swarm.with_role("leader").collect::<Vec<_>>()[..] {
        [leader] => Goal::met_by(vec![Line::new(nodes.len(), leader.id)]),
        ref leaders => Goal::missed(format!("the line has {}", counted(leaders.len(), "leader"))),
    }
}

/// More crashes are nearly always survived too, but two can wall a survivor in.
pub(super) fn tolerates(damage: &Damage<'_>) -> Result<(), String> {
    match damage.died_at_work.len() {
        0 | 1 => Ok(()),
        _ => Err("that at most one particle crashes during a recovery".to_owned()),
    }
}
