//! Conflict rules (i) to (iii): which of a round's attempted movements happen.

use serde::{Deserialize, Serialize};

use crate::model::{Dir, Id, Node};

/// The model's three rules for movements that cannot all happen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ConflictRule {
    /// (i) Several expand into one node, and one of them gets it.
    #[serde(rename = "i")]
    SameNode,
    /// (ii) Several try a handover with one particle that stays still, and one of them gets it.
    #[serde(rename = "ii")]
    SamePartner,
    /// (iii) A handover fails because the partner attempts another movement.
    #[serde(rename = "iii")]
    PartnerMoves,
}

impl ConflictRule {
    pub(crate) fn numeral(self) -> &'static str {
        match self {
            Self::SameNode => "i",
            Self::SamePartner => "ii",
            Self::PartnerMoves => "iii",
        }
    }
}

/// Movements that were refused together.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Conflict {
    /// The rule that settled it.
    pub rule: ConflictRule,
    /// The node that was wanted or offered.
    pub node: Node,
    /// Who prevailed; under rule (iii), the partner.
    pub winner: Id,
    /// Whose movements were refused.
    pub losers: Vec<Id>,
}

/// `node` passes from `giver` to `taker`. A push and the matching pull are the same value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Handover {
    pub(super) giver: Id,
    pub(super) taker: Id,
    pub(super) node: Node,
    /// From the taker to the node.
    pub(super) dir: Dir,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Attempt {
    Enter(Node, Dir),
    Leave(Node),
    Handover(Handover),
}

/// What only one mover can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Prize {
    Node(Node),
    Partner(Id),
}

/// One round's attempts. The buffers are kept between rounds.
#[derive(Debug, Default)]
pub(super) struct Attempts {
    by_id: Vec<Option<Attempt>>,
    /// How many ask each particle that stays still for a handover.
    suitors: Vec<u8>,
    movers: Vec<Id>,
    courted: Vec<(Id, Id)>,
    claims: Vec<(Prize, Id)>,
    granted: Vec<(Id, Attempt)>,
}

impl Attempts {
    pub(super) fn new(particles: usize) -> Self {
        Self { by_id: vec![None; particles], suitors: vec![0; particles], ..Self::default() }
    }

    pub(super) fn clear(&mut self) {
        self.movers.drain(..).for_each(|id| self.by_id[id as usize] = None);
        self.claims.clear();
        self.granted.clear();
    }

    #[inline]
    pub(super) fn add(&mut self, id: Id, attempt: Attempt) {
        self.by_id[id as usize] = Some(attempt);
        self.movers.push(id);
    }

    pub(super) fn granted(&self) -> &[(Id, Attempt)] {
        &self.granted
    }

    /// Decides every attempt. `pick` gets rivals in ascending order, and gives the winner's index.
    pub(super) fn resolve(
        &mut self,
        conflicts: &mut Vec<Conflict>,
        mut pick: impl FnMut(&[Id]) -> usize,
    ) {
        for &id in &self.movers {
            let Some(attempt) = self.by_id[id as usize] else { continue };
            match attempt {
                Attempt::Leave(_) => self.granted.push((id, attempt)),
                Attempt::Enter(node, _) => self.claims.push((Prize::Node(node), id)),
                Attempt::Handover(Handover { giver, taker, node, .. }) => {
                    let partner = if id == giver { taker } else { giver };
                    match self.by_id[partner as usize] {
                        None => {
                            self.suitors[partner as usize] += 1;
                            self.courted.push((partner, id));
                        }
                        Some(theirs) if theirs != attempt => {
                            let rule = ConflictRule::PartnerMoves;
                            conflicts.push(Conflict {
                                rule,
                                node,
                                winner: partner,
                                losers: vec![id],
                            });
                        }
                        // Both ask for this handover, which happens once.
                        Some(_) => self.granted.extend((id == giver).then_some((id, attempt))),
                    }
                }
            }
        }
        // Nearly every handover is unopposed, and need not be sorted.
        for &(partner, id) in &self.courted {
            match (self.suitors[partner as usize], self.by_id[id as usize]) {
                (1, Some(attempt)) => self.granted.push((id, attempt)),
                _ => self.claims.push((Prize::Partner(partner), id)),
            }
        }
        self.courted.drain(..).for_each(|(partner, _)| self.suitors[partner as usize] = 0);
        self.claims.sort_unstable();
        for claims in self.claims.chunk_by(|a, b| a.0 == b.0) {
            let (mut winner, mut losers) = (claims[0].1, Vec::new());
            if claims.len() > 1 {
                losers.extend(claims.iter().map(|claim| claim.1));
                winner = losers.remove(pick(&losers));
            }
            let Some(attempt) = self.by_id[winner as usize] else { continue };
            self.granted.push((winner, attempt));
            if !losers.is_empty() {
                let (rule, node) = match attempt {
                    Attempt::Handover(handover) => (ConflictRule::SamePartner, handover.node),
                    Attempt::Enter(node, _) | Attempt::Leave(node) => {
                        (ConflictRule::SameNode, node)
                    }
                };
                conflicts.push(Conflict { rule, node, winner, losers });
            }
        }
    }
}
