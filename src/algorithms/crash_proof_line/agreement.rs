//! How scouts agree which way is east.
//!
//! Guesses spread between scouts and posts, and the higher rank wins. A scout that has taken one
//! guess past every post asks the next post to decide. Two opposite guesses cannot both get that
//! far: the weaker would have met the stronger, unless it was decided first, and then the stronger
//! meets the decision.

use super::belief::{Belief, Guess};
use super::me::{Me, Rules};
use super::state::Pass;
use crate::model::Dir;

/// A scout is beside a post that holds `heard`, which is no plan.
pub(super) fn meet_post(
    me: &mut Me<impl Rules>,
    guess: &mut Option<Guess>,
    pass: &mut Pass,
    heard: Belief,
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
        Pass::Trial { pillars, .. } if *guess == before => Pass::Trial { saw_post: true, pillars },
        Pass::Verdict { .. } if *guess == before => *pass,
        _ => Pass::Plain { saw_post: true },
    };
}

/// A scout has turned, and now goes `ahead`. In its `last` pass it `met` so many bodies.
///
/// A trial begins only after a pass that saw a post. Otherwise two scouts could each try a guess on
/// a volunteer that had settled just behind the other.
pub(super) fn turned(
    me: &mut Me<impl Rules>,
    ahead: Dir,
    guess: Option<Guess>,
    last: Pass,
    met: u8,
) -> (Option<Guess>, Pass) {
    let plain = Pass::Plain { saw_post: false };
    match last {
        Pass::Trial { saw_post: true, pillars } => {
            (guess, Pass::Verdict { crowd: pillars == me.margins().crowd })
        }
        Pass::Plain { saw_post: true } => {
            let guess = guess.unwrap_or_else(|| Guess::draw(me, None, ahead));
            let trial = Pass::Trial { saw_post: false, pillars: 0 };
            (Some(guess), if guess.east == ahead { trial } else { plain })
        }
        // The coin keeps two lonely scouts from always settling at once.
        _ => (guess, if me.flip() { Pass::Lonely { met } } else { plain }),
    }
}
