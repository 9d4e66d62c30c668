//! Handshakes between ends that differ, or that only pretend.

use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};

use super::{LONG, connect, token};
use crate::net::handshake::{
    Admission, Application, Decision, Greeting, HandshakeError, MAGIC, PROTOCOL, apply, examine,
};
use crate::net::link::{Link, LinkError};
use crate::net::signature::Signature;
use crate::net::token::{Challenge, Prover};
use crate::net::wire;
use crate::{Hexagon, LineRecovery};

fn signature() -> Signature {
    Signature::of::<LineRecovery>()
}

fn greeting(protocol: u32) -> Greeting {
    Greeting { magic: MAGIC, protocol, nonce: [7; 32] }
}

async fn pair() -> (Link, Link) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let near = connect(listener.local_addr().unwrap()).await;
    (near, Link::new(listener.accept().await.unwrap().0).unwrap())
}

async fn read<T: serde::de::DeserializeOwned>(link: &mut Link) -> T {
    wire::decode_handshake(&link.receive().await.unwrap()).unwrap()
}

/// What the worker and the broker make of `offers`.
async fn shake(offers: Vec<Signature>) -> (Result<usize, String>, Result<(), String>) {
    let ((mut worker, broker), token) = (pair().await, token());
    let admit = async { Ok(examine(broker, &token, &signature()).await?.admit(LONG)) };
    let (applied, admitted) = tokio::join!(apply(&mut worker, &token, offers), admit);
    let in_words = |error: HandshakeError| error.to_string();
    (applied.map(|got| got.algorithm).map_err(in_words), admitted.map(drop).map_err(in_words))
}

#[tokio::test]
async fn the_brokers_algorithm_is_picked_from_the_offers() {
    assert_eq!(shake(vec![Signature::of::<Hexagon>(), signature()]).await, (Ok(1), Ok(())));
}

#[tokio::test]
async fn both_ends_say_how_their_algorithms_differ() {
    for (offer, difference) in [
        (Signature::of::<Hexagon>(), "runs line-recovery, and the worker knows only hexagon"),
        (Signature { release: "0.0.1".into(), ..signature() }, "and the worker 0.0.1"),
        (Signature { sizes: [1, 2, 3], ..signature() }, "and [1, 2, 3] in the worker"),
        (Signature { vocabulary: 0, ..signature() }, "other roles or milestones"),
    ] {
        let (worker, broker) = shake(vec![offer]).await;
        for said in [worker.unwrap_err(), broker.unwrap_err()] {
            assert!(said.contains(difference), "{said}");
        }
    }
}

#[tokio::test]
async fn both_ends_name_both_protocol_versions() {
    let (mut newer, broker) = pair().await;
    let (token, signature) = (token(), signature());
    newer.outlet.tell(&greeting(99));
    let (examined, told) =
        tokio::join!(examine(broker, &token, &signature), read::<Greeting>(&mut newer));
    assert!(matches!(examined, Err(HandshakeError::Protocol { broker: PROTOCOL, worker: 99 })));
    assert_eq!(told.protocol, PROTOCOL);

    let (mut worker, mut newer) = pair().await;
    let answer = async {
        read::<Greeting>(&mut newer).await;
        newer.outlet.tell(&greeting(99));
    };
    let (applied, ()) = tokio::join!(apply(&mut worker, &token, vec![]), answer);
    assert!(matches!(applied, Err(HandshakeError::Protocol { broker: 99, worker: PROTOCOL })));
}

#[tokio::test]
async fn a_broker_cannot_pass_the_workers_proof_off_as_its_own() {
    let ((mut worker, mut impostor), token) = (pair().await, token());
    let mirror = async {
        let greeting: Greeting = read(&mut impostor).await;
        impostor.outlet.tell(&greeting);
        let Application { proof, .. } = read(&mut impostor).await;
        let admission = Admission { algorithm: 0, timeout_ms: 1000 };
        impostor.outlet.tell(&Decision::Proved(proof, Ok(admission)));
    };
    let (applied, ()) = tokio::join!(apply(&mut worker, &token, vec![signature()]), mirror);
    assert!(matches!(applied, Err(HandshakeError::Impostor)));
}

#[tokio::test]
async fn a_proof_is_good_for_one_connection() {
    let (token, signature) = (token(), signature());
    let mut overheard = None;
    for is_replay in [false, true] {
        let (mut worker, broker) = pair().await;
        let knock = async {
            worker.outlet.tell(&greeting(PROTOCOL));
            let Greeting { nonce, .. } = read(&mut worker).await;
            let challenge = Challenge { worker: greeting(PROTOCOL).nonce, broker: nonce };
            let proof = *overheard.get_or_insert(token.prove(Prover::Worker, &challenge));
            worker.outlet.tell(&Application { proof, offers: vec![signature.clone()] });
        };
        let (examined, ()) = tokio::join!(examine(broker, &token, &signature), knock);
        assert_eq!(examined.is_ok(), !is_replay);
    }
}

#[tokio::test]
async fn a_clean_end_a_cut_frame_and_a_huge_one_are_told_apart() {
    let ending = async |bytes: &[u8]| {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let mut sender = TcpStream::connect(listener.local_addr().unwrap()).await.unwrap();
        sender.write_all(bytes).await.unwrap();
        drop(sender);
        Link::new(listener.accept().await.unwrap().0).unwrap().receive().await.unwrap_err()
    };
    assert!(matches!(ending(&[0, 0, 0, 0]).await, LinkError::Closed));
    assert!(matches!(ending(&[0, 0, 0, 9, 1]).await, LinkError::Cut));
    assert!(matches!(ending(&[0, 1, 0, 0]).await, LinkError::Oversized));
}
