//! A depth-first visit of every state, which keeps nothing but the states.

use super::space::{Halt, Space};
use super::store::Store;
use super::{Budget, Shortfall};
use crate::model::{Algorithm, Orientation};

pub(super) struct Survey {
    pub(super) states: u64,
    pub(super) transitions: u64,
    /// `None` if no state is wrong and none lies on a cycle, fair or not. Otherwise orientations
    /// that lead there, as far as the space knows them.
    pub(super) suspect: Result<Option<Vec<Orientation>>, Shortfall>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    New,
    OnPath,
    Finished,
}

#[derive(Clone, Copy)]
enum Task {
    Enter(u32),
    Leave(u32),
}

pub(super) fn survey<A: Algorithm>(mut space: Space<'_, A>, budget: &Budget<'_>) -> Survey {
    let (mut store, mut transitions) = (Store::new(space.width()), 0);
    let suspect = explore(&mut space, &mut store, &mut transitions, budget);
    Survey { states: store.len() as u64, transitions, suspect }
}

fn explore<A: Algorithm>(
    space: &mut Space<'_, A>,
    store: &mut Store,
    transitions: &mut u64,
    budget: &Budget<'_>,
) -> Result<Option<Vec<Orientation>>, Shortfall> {
    let mut tasks: Vec<Task> =
        space.initial_states()?.iter().map(|state| Task::Enter(store.insert(state).0)).collect();
    let mut marks = vec![Mark::New; store.len()];
    let (mut state, mut has_cycle) = (Vec::new(), false);
    let mut meter = budget.meter();
    while let Some(task) = tasks.pop() {
        let number = match task {
            Task::Enter(number) if marks[number as usize] == Mark::New => number,
            Task::Enter(_) => continue,
            Task::Leave(number) => {
                marks[number as usize] = Mark::Finished;
                continue;
            }
        };
        marks[number as usize] = Mark::OnPath;
        tasks.push(Task::Leave(number));
        state.clear();
        state.extend_from_slice(store.get(number));
        let space_bytes = space.bytes();
        let expanded = space.expand(&state, &mut |successor, _| {
            let (next, is_new) = store.insert(successor);
            marks.extend(is_new.then_some(Mark::New));
            match marks[next as usize] {
                Mark::New => tasks.push(Task::Enter(next)),
                Mark::OnPath => has_cycle = true,
                Mark::Finished => {}
            }
            *transitions += 1;
            meter.tick(is_new, || {
                space_bytes + store.bytes() + marks.len() + size_of_val(&tasks[..])
            })
        });
        match expanded {
            Err(Halt::Short(shortfall)) => return Err(shortfall),
            Err(Halt::Wrong { state, .. }) => return Ok(Some(space.orientations_in(&state))),
            Ok(_) if has_cycle => return Ok(Some(space.orientations_in(&state))),
            Ok(_) => {}
        }
    }
    if space.has_strayed { Err(Shortfall::Strayed) } else { Ok(None) }
}
