//! How scouts agree which way is east.
//!
//! Guesses spread between scouts and posts, and the higher rank wins. A scout that has taken one
//! guess past every post asks the next post to decide. Two opposite guesses cannot both get that
//! far: the weaker would have met the stronger, unless it was decided first, and then the stronger
//! meets the decision.
//!
//! That needs the deciding post to have been there when the other guess went by, and a volunteer
//! may not have been. So it decides only after a second trial: by then every scout has seen a post,
//! and no more volunteer.

use super::belief::{Belief, Guess};
use super::me::{Me, Rules};
use super::range::{Range, Reach};
use super::state::{Errand, Pass, Tenure};
use crate::model::Dir;

/// A scout is beside a post that holds `heard`, which is no plan.
pub(super) fn meet_post(
    me: &mut Me<impl Rules>,
    guess: &mut Option<Guess>,
    pass: &mut Pass,
    heard: Belief,
    tenure: Tenure,
) {
    let before = *guess;
    if let Belief::Guess(theirs) = heard {
        *guess = Some(match before {
            Some(mine) if mine.ties_with(theirs) && mine.rank < me.margins().top_rank => {
                Guess::draw(me, before, mine.east)
            }
            Some(mine) if Belief::Guess(mine).hearing(me, heard) != heard => mine,
            _ => theirs,
        });
    }
    *pass = match *pass {
        _ if *guess != before => Pass::Plain { saw_post: true },
        Pass::Trial { pillars, is_second, .. } => {
            Pass::Trial { saw_post: true, pillars, is_second }
        }
        Pass::Verdict { is_second: false, .. } if !tenure.is_original() => Pass::Retrial,
        Pass::Verdict { .. } | Pass::Retrial => *pass,
        _ => Pass::Plain { saw_post: true },
    };
}

/// A scout has turned after its `last` pass, and now goes `ahead`.
pub(super) fn turned(
    me: &mut Me<impl Rules>,
    ahead: Dir,
    mut guess: Option<Guess>,
    last: Pass,
    range: Range,
) -> Errand {
    let pass = match last {
        Pass::Trial { saw_post: true, pillars, is_second } => {
            Pass::Verdict { crowd: pillars == me.margins().crowd, is_second }
        }
        Pass::Retrial => Pass::Trial { saw_post: false, pillars: 0, is_second: true },
        Pass::Plain { saw_post: true } => {
            match guess.get_or_insert_with(|| Guess::draw(me, None, ahead)).east == ahead {
                true => Pass::Trial { saw_post: false, pillars: 0, is_second: false },
                false => Pass::Plain { saw_post: false },
            }
        }
        // Those who guess alike volunteer at the same end, where the second finds the first. The
        // coin keeps two others from always settling at once.
        Pass::Search { back: true }
            if guess.map_or_else(|| me.flip(), |mine| mine.east != ahead) =>
        {
            Pass::Lonely { met: range.met() }
        }
        // The dead may hide every hole from one lane.
        Pass::Lonely { .. } => Pass::Lonely { met: range.met() },
        Pass::Search { .. } => Pass::Search { back: true },
        _ => Pass::Search { back: false },
    };
    let reach = match pass {
        Pass::Search { .. } | Pass::Lonely { .. } => Reach::Searching,
        _ => Reach::Usual,
    };
    Errand::Scout { guess, pass, range: range.turned(me.margins(), reach) }
}
