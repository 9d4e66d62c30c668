//! Sets of orientations, and the maps of the grid onto itself.

use crate::model::{Node, Orientation, Place};
use crate::scenario::Plan;

/// A set of orientations, one bit each.
pub(super) type FrameSet = u16;

pub(super) const ROTATIONS: FrameSet = 0b11_1111;
pub(super) const MIRRORS: FrameSet = ROTATIONS << 6;

pub(super) fn members(set: FrameSet) -> impl Iterator<Item = Orientation> + Clone {
    Orientation::all().filter(move |&orientation| set & only(orientation) != 0)
}

pub(super) fn only(orientation: Orientation) -> FrameSet {
    1 << u8::from(orientation)
}

/// A turn or mirror of the grid, and then a shift.
#[derive(Clone, Copy, Debug)]
pub(super) struct Isometry {
    pub(super) by: Orientation,
    shift: Node,
}

impl Isometry {
    /// The one that turns `by` and lays the start of `from` on that of `to`, with the dead on the
    /// dead and the seed on the seed.
    pub(super) fn between(from: &Plan, to: &Plan, by: Orientation) -> Option<Self> {
        let marked = |plan: &Plan, isometry: Self| {
            let mark = |id: usize| {
                let is_seed = plan.profile.assumes.seed && id == 0;
                (isometry.apply(plan.start.nodes[id]), plan.start.faulty[id], is_seed)
            };
            let mut all: Vec<_> = (0..plan.particles()).map(mark).collect();
            all.sort_unstable();
            all
        };
        let about_origin = |by| Self { by, shift: Node::default() };
        let wanted = marked(to, about_origin(Orientation::ALIGNED));
        let (least, goal) = (marked(from, about_origin(by))[0].0, wanted[0].0);
        let isometry = Self { by, shift: Node::new(goal.q - least.q, goal.r - least.r) };
        (marked(from, isometry) == wanted).then_some(isometry)
    }

    pub(super) fn apply(self, node: Node) -> Node {
        let turned = node.transformed(self.by);
        Node::new(turned.q + self.shift.q, turned.r + self.shift.r)
    }

    pub(super) fn place(self, place: Place) -> Place {
        Place { tail: self.apply(place.tail), stretch: place.stretch.map(|dir| self.by.apply(dir)) }
    }

    /// What becomes of `frames`.
    pub(super) fn frames(self, frames: FrameSet) -> FrameSet {
        members(frames).map(|frame| only(frame.then(self.by))).sum()
    }
}
