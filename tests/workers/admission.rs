//! Who gets in, and what becomes of those who do not.

use std::io::{ErrorKind, Read, Write};
use std::net::{TcpListener, TcpStream};

use crate::harness::{
    HELD, PATIENCE, Process, SMALL, amoebot, broker, held_run, listen, run, signal, unused_address,
    worker,
};

const TOKEN: &str = "correct-horse-battery-staple";

/// The greetings that the release with protocol version 1 sent.
const RELEASED_WORKER: &str =
    "00000028616d6f65626f7401570e3263b64aba7c01314e8a6117fe778d8c2a2884480164967d9f432cb15708";
const RELEASED_BROKER: &str =
    "00000028616d6f65626f740123ea9efdfb2f101d40868874a67323a850075579c829cfd2310cc7d114b3a0b9";

fn worker_with(token: &str, address: &str) -> Process {
    let mut command = amoebot(&format!("worker --connect {address}"));
    Process::start(command.env("AMOEBOT_TOKEN", token).env("RUST_LOG", "trace"))
}

/// Connections that say something senseless, half a frame or nothing, and stay open.
fn pester(address: &str) -> Vec<TcpStream> {
    let junk: [&[u8]; 6] = [
        b"GET / HTTP/1.1\r\n\r\n",
        &[0xff; 300],
        &[0, 0, 0, 3, 1, 2, 3],
        &[0, 0, 0, 40, b'a', b'm'],
        &[0; 64],
        &[],
    ];
    let connect = |bytes| {
        let mut stream = TcpStream::connect(address).unwrap();
        stream.write_all(bytes).unwrap();
        stream
    };
    junk.into_iter().map(connect).collect()
}

#[track_caller]
fn assert_closed_without_a_word(mut stream: TcpStream) {
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    let read = stream.read(&mut [0]).map_err(|error| error.kind());
    assert!(matches!(read, Ok(0) | Err(ErrorKind::ConnectionReset)), "{read:?}");
}

/// In the only form that version 1 can read: its own, but for the number.
#[track_caller]
fn assert_greets_as_version_2_and_leaves(mut stream: TcpStream) {
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    let (mut said, released) = (Vec::new(), hex::decode(RELEASED_WORKER).unwrap());
    stream.read_to_end(&mut said).unwrap();
    assert_eq!((&said[..11], said[11], said.len()), (&released[..11], 2, released.len()));
}

#[test]
fn a_wrong_token_is_refused_and_the_right_one_is_never_shown() {
    let mut command = amoebot(&format!("broker --listen 127.0.0.1:0 --workers 1 {SMALL}"));
    let (broker, address) = listen(command.env("AMOEBOT_TOKEN", TOKEN).env("RUST_LOG", "trace"));
    for wrong in ["", "correct-horse-battery-stapler"] {
        worker_with(wrong, &address).finish().assert(2, "do not have the same AMOEBOT_TOKEN");
    }
    let worker = worker_with(&format!("{TOKEN}\n"), &address).finish();
    let broker = broker.finish();
    assert_eq!(broker.report(), run(&format!("run {SMALL}")).report());
    for ended in [worker.assert(0, "the run is over"), broker.assert(0, "refused a worker")] {
        assert!(!ended.stderr.contains("horse") && !ended.stdout.contains("horse"));
    }
}

#[test]
fn a_worker_of_version_1_is_told_that_the_versions_differ() {
    let (mut broker, address) = broker(&format!("--workers 1 {SMALL}"));
    let mut released = TcpStream::connect(address).unwrap();
    released.write_all(&hex::decode(RELEASED_WORKER).unwrap()).unwrap();
    assert_greets_as_version_2_and_leaves(released);
    broker.await_line("the broker speaks protocol version 2, and the worker version 1");
}

#[test]
fn a_broker_of_version_1_is_told_that_the_versions_differ() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let worker = worker(&listener.local_addr().unwrap().to_string());
    let mut released = listener.accept().unwrap().0;
    released.write_all(&hex::decode(RELEASED_BROKER).unwrap()).unwrap();
    assert_greets_as_version_2_and_leaves(released);
    worker.finish().assert(2, "the broker speaks protocol version 1, and the worker version 2");
}

#[test]
fn any_address_but_loopback_needs_a_token() {
    let needs_token = "is not a loopback address, so AMOEBOT_TOKEN must be set";
    run(&format!("broker --listen 0.0.0.0:0 --workers 1 {SMALL}")).assert(2, needs_token);
    // The unspecified address reaches this machine, so a broken guard could not leave it.
    let own = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = own.local_addr().unwrap().port();
    run(&format!("worker --connect 0.0.0.0:{port}")).assert(2, needs_token);
}

#[test]
fn junk_and_silence_keep_no_worker_out() {
    let (broker, address) = broker(&format!("--workers 2 {SMALL}"));
    pester(&address).into_iter().for_each(assert_closed_without_a_word);
    let _more_than_may_wait: Vec<_> =
        (0..100).map(|_| TcpStream::connect(&address).unwrap()).collect();
    let _junk = pester(&address);
    let _workers = [worker(&address), worker(&address)];
    let ended = broker.finish();
    assert_eq!(ended.report(), run(&format!("run {SMALL}")).report());
    assert!(!ended.stderr.contains("warning"), "{}", ended.stderr);
}

#[test]
fn junk_does_not_disturb_a_run() {
    let (broker, address, _workers) = held_run("");
    let _open = pester(&address);
    drop(pester(&address));
    assert_eq!(broker.finish().report(), run(&format!("run {}", HELD)).report());
}

#[test]
fn a_worker_that_leaves_before_the_start_frees_its_place() {
    let (mut broker, address) = broker(&format!("--workers 2 {SMALL}"));
    let early = worker(&address);
    broker.await_line("(1 of 2)");
    drop(early);
    broker.await_line("before the start");
    let _workers = [worker(&address), worker(&address)];
    assert_eq!(broker.finish().report(), run(&format!("run {SMALL}")).report());
}

#[test]
fn neither_end_waits_for_ever() {
    let (broker, _) = broker(&format!("--workers 2 --join-timeout 0.2 {SMALL}"));
    broker.finish().assert(3, "0 of 2 workers joined");
    let mute = TcpListener::bind("127.0.0.1:0").unwrap();
    for address in [unused_address(), mute.local_addr().unwrap().to_string()] {
        run(&format!("worker --connect {address} --join-timeout 0.2"))
            .assert(3, "found no broker at");
    }
}

#[test]
fn an_interrupted_broker_sends_waiting_workers_away() {
    let (mut broker, address) = broker(&format!("--workers 2 {SMALL}"));
    let worker = worker(&address);
    broker.await_line("(1 of 2)");
    signal("INT", broker.id());
    broker.finish().assert(130, "interrupted");
    worker.finish().assert(3, "the run was called off");
}

#[test]
fn bad_flags_are_named() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let listen = format!("broker --workers 1 {SMALL} --listen");
    run(&format!("{listen} {}", taken.local_addr().unwrap())).assert(3, "cannot listen on");
    run(&format!("{listen} 7654")).assert(2, "expected HOST:PORT");
    run("worker --connect localhost").assert(2, "expected HOST:PORT");
    for (flags, complaint) in [
        ("--workers 0", "from 1 to 256"),
        ("--workers 2 --worker-timeout nan", "a number of seconds"),
        ("--workers 2 --engine inline", "excludes --engine inline"),
        ("--workers 2 --threads 2", "cannot be used with"),
        ("--on-worker-loss abort", "--workers <N>"),
    ] {
        run(&format!("run {SMALL} {flags}")).assert(2, complaint);
    }
}
