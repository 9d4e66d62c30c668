//! A spanning forest grows from the finished shape. Its roots walk round the shape, with their
//! trees in tow, until a finished particle points at them.

use super::{Builder, Job};
use crate::model::{Dir, End, Part, Peer, Port, Turn};

type Me<'t, 'v, const SPIRAL: bool> = &'t mut Turn<'v, Builder<SPIRAL>>;

pub(super) fn activate<const SPIRAL: bool>(job: Job, me: Me<SPIRAL>) -> Job {
    if matches!(job, Job::Seed { .. } | Job::Finished { .. }) {
        return job;
    }
    if me.is_expanded() {
        if !me.peers().any(|(port, peer)| depends_on_tail(port, peer)) {
            me.contract_to(End::Head);
        }
        return job;
    }
    let shape = Dir::ALL.into_iter().find(|&dir| is_finished(me, dir));
    match (job, shape) {
        (Job::Root { .. }, Some(shape)) => root(me, shape).unwrap_or(job),
        (_, Some(_)) => Job::Root { stride: None },
        (Job::Follower { parent, .. }, None) => follower(me, parent).unwrap_or(job),
        (Job::Idle, None) => idle(me).unwrap_or(job),
        _ => job,
    }
}

fn idle<const SPIRAL: bool>(me: Me<SPIRAL>) -> Option<Job> {
    let (port, _) = me
        .peers()
        .find(|(_, peer)| matches!(peer.sign, Job::Root { .. } | Job::Follower { .. }))?;
    Some(Job::Follower { parent: port.dir, stride: None })
}

/// Takes its parent's tail, and from there points at the parent's head.
fn follower<const SPIRAL: bool>(me: Me<SPIRAL>, parent: Dir) -> Option<Job> {
    let peer = me.look(parent).peer().filter(|peer| peer.part == Part::Tail)?;
    let (Job::Root { stride } | Job::Follower { stride, .. }) = peer.sign else { return None };
    let onward = peer.translate(stride?);
    me.push(parent);
    Some(Job::Follower { parent: onward, stride: Some(parent) })
}

fn root<const SPIRAL: bool>(me: Me<SPIRAL>, shape: Dir) -> Option<Job> {
    if let Some((port, _)) = me.peers().find(|&(port, peer)| points_at_me(port, peer)) {
        let next = if SPIRAL { along_shape(me, port.dir, -1)? } else { port.dir.opposite() };
        return Some(Job::Finished { next });
    }
    let way = along_shape(me, shape, 1)?;
    let front = me.look(way);
    if front.is_empty() {
        me.expand(way);
    } else if front
        .peer()
        .is_some_and(|peer| peer.part == Part::Tail && matches!(peer.sign, Job::Root { .. }))
    {
        me.push(way);
    } else {
        return None;
    }
    Some(Job::Root { stride: Some(way) })
}

/// The first direction off the shape, turning from `shape` in the given sense.
fn along_shape<const SPIRAL: bool>(me: Me<SPIRAL>, shape: Dir, sense: i8) -> Option<Dir> {
    (1..6).map(|steps| shape.turned(sense * steps)).find(|&dir| !is_finished(me, dir))
}

fn is_finished<const SPIRAL: bool>(me: Me<SPIRAL>, dir: Dir) -> bool {
    matches!(me.look(dir).sign(), Some(Job::Seed { .. } | Job::Finished { .. }))
}

fn points_at_me<const SPIRAL: bool>(port: Port, peer: &Peer<Builder<SPIRAL>>) -> bool {
    match peer.sign {
        // A line grows from both sides of its seed.
        Job::Seed { next } if !SPIRAL && peer.translate(next) == port.dir => true,
        Job::Seed { next } | Job::Finished { next } => peer.translate(next) == port.dir.opposite(),
        _ => false,
    }
}

/// Contracting away from a child or an idle neighbour could split the swarm.
fn depends_on_tail<const SPIRAL: bool>(port: Port, peer: &Peer<Builder<SPIRAL>>) -> bool {
    port.end == End::Tail
        && match peer.sign {
            Job::Idle => true,
            Job::Follower { parent, .. } => {
                peer.part != Part::Tail && peer.translate(parent) == port.dir.opposite()
            }
            _ => false,
        }
}
