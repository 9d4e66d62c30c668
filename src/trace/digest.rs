//! One number for a whole run.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::Round;

/// Chains the rounds' crashes, activations, changes, messages and conflicts through XXH3.
///
/// It leaves out why a particle died and what it holds, so that it is the same whether or not a
/// run is recorded, and wherever its particles live. The bytes hashed are part of the format.
#[derive(Debug, Default)]
pub(crate) struct Digest {
    value: u64,
    bytes: Vec<u8>,
}

impl Digest {
    pub(crate) fn add(&mut self, round: &Round) {
        if round.acted.is_empty() && round.crashed.is_empty() {
            return;
        }
        self.bytes.clear();
        self.bytes.extend(round.round.to_le_bytes());
        self.ids(&round.crashed);
        self.ids(&round.acted);
        self.words([round.changes.len() as u32]);
        for change in &round.changes {
            let [head, tail] = [change.head, change.tail];
            self.words([
                change.id,
                head.q as u32,
                head.r as u32,
                tail.q as u32,
                tail.r as u32,
                change.role.len() as u32,
            ]);
            self.bytes.extend(change.role.as_bytes());
        }
        self.words([round.messages.len() as u32]);
        for sent in &round.messages {
            self.words([sent.from, sent.to, sent.kind.len() as u32]);
            self.bytes.extend(sent.kind.as_bytes());
        }
        for conflict in &round.conflicts {
            self.words([conflict.rule as u32, conflict.winner]);
            self.ids(&conflict.losers);
        }
        self.value = xxh3_64_with_seed(&self.bytes, self.value);
    }

    fn ids(&mut self, ids: &[u32]) {
        self.words([ids.len() as u32]);
        ids.iter().for_each(|&id| self.words([id]));
    }

    #[inline]
    fn words<const N: usize>(&mut self, words: [u32; N]) {
        self.bytes.extend_from_slice(words.map(u32::to_le_bytes).as_flattened());
    }
}

impl std::fmt::Display for Digest {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:016x}", self.value)
    }
}
