//! The constants of the rules. Distances are lane nodes in a row with no body beside them.

#[derive(Clone, Copy, Debug)]
pub(super) struct Margins {
    /// A settler founds the new line this far out. The alarm leaves holes of at most 6 nodes, even
    /// once every spare post has tired; the rest is for posts that the dead drive out.
    pub(super) settle: u16,
    /// Scouts and heralds turn this far out. It is well past `settle`, so that they cross the gap
    /// before a new line in both directions, on a lane with or without dead on it.
    pub(super) turn: u16,
    /// So many lane nodes beside bodies are the row itself. A walker that dies while it turns is a
    /// body too, and has two.
    pub(super) mainland: u8,
    /// So many pillars, or members of one line, are a crowd: too many to die in one recovery.
    pub(super) crowd: u8,
    /// Without a crowd, a runner gives up this far out. At least every fourth particle of a long
    /// segment is a pillar, so no gap is longer than 4 × `crowd` + 2 × `turn` + `settle`.
    pub(super) give_up: u16,
    /// So long a row can fill a new line that, hit before a late runner gets there, moves on and
    /// leaves a gap longer than `give_up`.
    pub(super) long_row: u8,
    /// So a runner that has passed such a row gives up only this far out.
    pub(super) give_up_late: u16,
    /// A scout counts its way back up to this far, so its memory is constant.
    pub(super) way_back: u16,
    /// A spare post tires after so many turns without a walker beside it. That is longer than a lap
    /// round a line of 25, so it is rare unless the walkers are dead, stalled or far apart.
    pub(super) patience: u8,
    /// A new guess outranks the last by 1 to this much, which makes most ties the last.
    pub(super) lots: u16,
    /// Ranks stop here, and coins then settle ties, which is no longer safe. That takes at least
    /// 65 ties in a row.
    pub(super) top_rank: u16,
}

impl Margins {
    pub(super) const SHIPPED: Self = Self {
        settle: 8,
        turn: 16,
        mainland: 5,
        crowd: 24,
        give_up: 160,
        long_row: 128,
        give_up_late: 5000,
        way_back: u16::MAX,
        patience: 250,
        lots: 1000,
        top_rank: u16::MAX,
    };

    /// The longest gap that a runner crosses without a crowd, once it has passed so long a `row`.
    pub(super) fn run(&self, row: u8) -> u16 {
        if row < self.long_row { self.give_up } else { self.give_up_late }
    }
}
