//! Agrees on the keys of one connection, and seals its frames. No other file knows Noise.

use std::io;
use std::sync::Arc;

use snow::{Builder, HandshakeState, StatelessTransportState};

use super::Token;

/// The broker begins, with a message that owes nothing to the token. The token enters the worker's
/// reply after the Diffie-Hellman secret, so an eavesdropper cannot test guesses against that either.
const PATTERN: &str = "Noise_NNpsk2_25519_ChaChaPoly_SHA256";
const TOKEN_POSITION: u8 = 2;

const PUBLIC_KEY: usize = 32;
const TAG: usize = 16;
/// The longest message that Noise allows, and how much of a frame that holds.
const SEALED_PIECE: usize = 65_535;
const PIECE: usize = SEALED_PIECE - TAG;
/// Noise reserves this nonce, so nothing opens under it.
const SPENT: u64 = u64::MAX;

/// The bytes were not written with this connection's keys, or not for this place in it.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct NotAuthentic;

#[derive(Clone, Copy, Debug)]
pub(super) enum End {
    Broker,
    Worker,
}

/// Two messages: the broker writes the first, and the worker the second.
pub(super) struct KeyExchange(HandshakeState);

impl KeyExchange {
    /// It succeeds only if both ends give the same `token` and `prologue`.
    pub(super) fn new(end: End, token: &Token, prologue: &[u8]) -> Self {
        let key = token.key();
        let build = || {
            let builder = Builder::new(PATTERN.parse()?);
            let builder = builder.psk(TOKEN_POSITION, &key)?.prologue(prologue)?;
            match end {
                End::Broker => builder.build_initiator(),
                End::Worker => builder.build_responder(),
            }
        };
        Self(build().expect("snow is built with all that the pattern names"))
    }

    pub(super) fn write(&mut self, payload: &[u8]) -> io::Result<Vec<u8>> {
        let mut message = vec![0; PUBLIC_KEY + payload.len() + TAG];
        self.0.write_message(payload, &mut message).map_err(io::Error::other)?;
        Ok(message)
    }

    pub(super) fn read(&mut self, message: &[u8]) -> Result<Vec<u8>, NotAuthentic> {
        let mut payload = vec![0; message.len()];
        let length = self.0.read_message(message, &mut payload).or(Err(NotAuthentic))?;
        payload.truncate(length);
        Ok(payload)
    }

    pub(super) fn finish(self) -> (Sealer, Opener) {
        let keys = self.0.into_stateless_transport_mode().expect("both messages have passed");
        let keys = Arc::new(keys);
        (Sealer { keys: keys.clone(), nonce: 0 }, Opener { keys, nonce: 0 })
    }
}

pub(super) const fn sealed_length(length: usize) -> usize {
    length + TAG * (length / PIECE + 1)
}

/// Full pieces, and then one that is shorter, be it empty. That one marks the end of a frame, so
/// nobody can end it elsewhere by changing the length in front of it.
fn pieces(bytes: &[u8], full: usize) -> impl Iterator<Item = &[u8]> {
    let pieces = bytes.chunks_exact(full);
    let last = pieces.remainder();
    pieces.chain([last])
}

/// Frames must be sent in the order in which they were sealed.
pub(super) struct Sealer {
    keys: Arc<StatelessTransportState>,
    nonce: u64,
}

impl Sealer {
    pub(super) fn seal(&mut self, frame: &[u8]) -> Vec<u8> {
        let mut sealed = vec![0; sealed_length(frame.len())];
        for (piece, room) in pieces(frame, PIECE).zip(sealed.chunks_mut(SEALED_PIECE)) {
            let written = self.keys.write_message(self.nonce, piece, room);
            written.expect("a piece fits a message, and 2^64 of them are never sent");
            self.nonce += 1;
        }
        sealed
    }
}

pub(super) struct Opener {
    keys: Arc<StatelessTransportState>,
    nonce: u64,
}

impl Opener {
    /// Gives the next frame whole, or fails now and ever after.
    pub(super) fn open(&mut self, sealed: &[u8]) -> Result<Vec<u8>, NotAuthentic> {
        let mut nonce = std::mem::replace(&mut self.nonce, SPENT);
        let (mut frame, mut length) = (vec![0; sealed.len()], 0);
        for piece in pieces(sealed, SEALED_PIECE) {
            let read = self.keys.read_message(nonce, piece, &mut frame[length..]);
            length += read.or(Err(NotAuthentic))?;
            nonce += 1;
        }
        self.nonce = nonce;
        frame.truncate(length);
        Ok(frame)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The broker's keys and the worker's.
    fn connection() -> [(Sealer, Opener); 2] {
        let [mut broker, mut worker] =
            [End::Broker, End::Worker].map(|end| KeyExchange::new(end, &Token::new(b"same"), b""));
        worker.read(&broker.write(b"").unwrap()).unwrap();
        broker.read(&worker.write(b"").unwrap()).unwrap();
        [broker.finish(), worker.finish()]
    }

    #[test]
    fn frames_of_every_length_near_a_border_arrive() {
        let [(mut sealer, _), (_, mut opener)] = connection();
        for length in [0, 1, PIECE - 1, PIECE, PIECE + 1, SEALED_PIECE, 2 * PIECE, 2 * PIECE + 1] {
            let frame: Vec<u8> = (0..length).map(|at| (at % 251) as u8).collect();
            assert!(opener.open(&sealer.seal(&frame)) == Ok(frame), "{length}");
        }
    }

    #[test]
    fn a_frame_that_is_cut_spliced_or_shuffled_is_refused_and_so_is_all_after_it() {
        const FULL: usize = SEALED_PIECE;
        type Forge = fn(&[u8], &[u8]) -> Vec<u8>;
        let forgeries: [(&str, Forge); 10] = [
            ("nothing", |_, _| Vec::new()),
            ("one piece", |first, _| first[..FULL].to_vec()),
            ("all full pieces", |first, _| first[..2 * FULL].to_vec()),
            ("a byte short", |first, _| first[..first.len() - 1].to_vec()),
            ("a byte long", |first, _| [first, &[0]].concat()),
            ("no first piece", |first, _| first[FULL..].to_vec()),
            ("swapped pieces", |first, _| {
                [&first[FULL..2 * FULL], &first[..FULL], &first[2 * FULL..]].concat()
            }),
            ("another's end", |first, second| [&first[..2 * FULL], &second[2 * FULL..]].concat()),
            ("two as one", |first, second| [first, second].concat()),
            ("the next", |_, second| second.to_vec()),
        ];
        for (length, (name, forge)) in [2 * PIECE, 2 * PIECE + 9]
            .into_iter()
            .flat_map(|length| forgeries.map(|forgery| (length, forgery)))
        {
            let [(mut sealer, _), (_, mut opener)] = connection();
            let [first, second] = [(); 2].map(|()| sealer.seal(&vec![7; length]));
            for sealed in [forge(&first, &second), first, second] {
                assert!(opener.open(&sealed).is_err(), "{name}, of {length} bytes");
            }
        }
    }

    #[test]
    fn a_frame_opens_once_at_the_other_end_of_its_own_connection() {
        let [(mut sealer, mut own), (_, mut other)] = connection();
        let [_, (_, mut elsewhere)] = connection();
        let sealed = sealer.seal(b"kill 3");
        assert_eq!(own.open(&sealed), Err(NotAuthentic));
        assert_eq!(elsewhere.open(&sealed), Err(NotAuthentic));
        assert_eq!(other.open(&sealed).unwrap(), b"kill 3");
        assert_eq!(other.open(&sealed), Err(NotAuthentic));
    }
}
