//! Sends each distinct value once, and from then on its number.
//!
//! Particles are finite automata, so a run repeats a few hundred views and answers millions of
//! times. Looking one up costs a fraction of encoding and decoding it.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::wire::WireError;
use crate::model::Id;

/// The most particles in one frame.
pub(super) const MAX_ENTRIES: usize = 1024;
/// The most values that an end remembers. When they might not do, both ends start afresh.
const MAX_VALUES: usize = 8192;

/// For each of some particles, a value `T` and a list of `X`, which is mostly empty.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Packed<T, X> {
    pub(super) forget: bool,
    /// They take the next numbers.
    pub(super) new: Vec<T>,
    pub(super) entries: Vec<(Id, u16, Vec<X>)>,
}

/// The sender's numbering. All that it packs must reach one [`Unpacker`], in order.
pub(super) struct Packer<T>(FxHashMap<T, u16>);

pub(super) struct Unpacker<T>(Vec<T>);

impl<T: Copy + Eq + Hash> Packer<T> {
    pub(super) fn new() -> Self {
        Self(FxHashMap::default())
    }

    /// With room for up to [`MAX_ENTRIES`] calls of [`add`](Self::add).
    pub(super) fn begin<X>(&mut self, entries: usize) -> Packed<T, X> {
        let forget = self.0.len() + entries > MAX_VALUES;
        if forget {
            self.0.clear();
        }
        Packed { forget, new: Vec::new(), entries: Vec::with_capacity(entries) }
    }

    #[inline]
    pub(super) fn add<X>(&mut self, packed: &mut Packed<T, X>, id: Id, value: &T, list: Vec<X>) {
        let number = self.0.get(value).copied().unwrap_or_else(|| {
            let number = self.0.len() as u16;
            self.0.insert(*value, number);
            packed.new.push(*value);
            number
        });
        packed.entries.push((id, number, list));
    }
}

impl<T> Unpacker<T> {
    pub(super) fn new() -> Self {
        Self(Vec::new())
    }

    pub(super) fn unpack<X, U>(
        &mut self,
        Packed { forget, mut new, entries }: Packed<T, X>,
        join: impl Fn(Id, &T, Vec<X>) -> U,
    ) -> Result<Vec<U>, WireError> {
        if forget {
            self.0.clear();
        }
        if entries.len() > MAX_ENTRIES || self.0.len() + new.len() > MAX_VALUES {
            return Err(WireError::TooLong);
        }
        self.0.append(&mut new);
        if let Some(&(_, number, _)) = entries.iter().find(|at| usize::from(at.1) >= self.0.len()) {
            return Err(WireError::UnknownNumber(number));
        }
        let join = |(id, number, list)| join(id, &self.0[usize::from(number)], list);
        Ok(entries.into_iter().map(join).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_cross_once_and_survive_forgetting() {
        let (mut packer, mut unpacker) = (Packer::new(), Unpacker::new());
        let mut fresh_starts = 0;
        for frame in 0..100 {
            let values: Vec<u32> = (0..1000).map(|at| frame * 250 + at % 500).collect();
            let mut packed = packer.begin::<()>(values.len());
            values.iter().for_each(|value| packer.add(&mut packed, 0, value, Vec::new()));
            assert_eq!(packed.new.len(), if packed.forget || frame == 0 { 500 } else { 250 });
            fresh_starts += u32::from(packed.forget);
            assert_eq!(unpacker.unpack(packed, |_, &value, _| value).unwrap(), values);
        }
        assert_eq!(fresh_starts, 3);
    }

    #[test]
    fn a_sender_cannot_point_outside_the_table_or_grow_it_for_ever() {
        let unpack = |values, entries| {
            let packed = Packed::<u8, ()> { forget: false, new: vec![0; values], entries };
            Unpacker::new().unpack(packed, |id, _, _| id)
        };
        assert!(matches!(unpack(1, vec![(0, 1, vec![])]), Err(WireError::UnknownNumber(1))));
        assert!(matches!(unpack(MAX_VALUES + 1, vec![]), Err(WireError::TooLong)));
        let crowd = vec![(0, 0, vec![]); MAX_ENTRIES + 1];
        assert!(matches!(unpack(1, crowd), Err(WireError::TooLong)));
    }
}
