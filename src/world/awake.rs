//! The particles that might act if they were activated.

use crate::model::Id;

const ASLEEP: u32 = u32::MAX;
const RETIRED: u32 = u32::MAX - 1;

/// A set of ids whose every operation costs the same however many particles sleep.
#[derive(Debug)]
pub(crate) struct Awake {
    members: Vec<Id>,
    /// Each particle's index in `members`.
    index: Vec<u32>,
}

impl Awake {
    pub(crate) fn everyone(particles: usize) -> Self {
        let all: Vec<Id> = (0..particles as Id).collect();
        Self { members: all.clone(), index: all }
    }

    /// In no particular order.
    #[inline]
    pub(crate) fn members(&self) -> &[Id] {
        &self.members
    }

    #[inline]
    pub(crate) fn contains(&self, id: Id) -> bool {
        self.index[id as usize] < RETIRED
    }

    #[inline]
    pub(crate) fn wake(&mut self, id: Id) {
        if self.index[id as usize] == ASLEEP {
            self.index[id as usize] = self.members.len() as u32;
            self.members.push(id);
        }
    }

    #[inline]
    pub(crate) fn sleep(&mut self, id: Id) {
        if self.contains(id) {
            let at = std::mem::replace(&mut self.index[id as usize], ASLEEP);
            self.members.swap_remove(at as usize);
            if let Some(&moved) = self.members.get(at as usize) {
                self.index[moved as usize] = at;
            }
        }
    }

    /// Puts a crashed particle beyond waking.
    pub(crate) fn retire(&mut self, id: Id) {
        self.sleep(id);
        self.index[id as usize] = RETIRED;
    }
}
