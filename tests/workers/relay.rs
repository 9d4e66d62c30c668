//! Sits between one worker and its broker, sees every frame, and may meddle with one.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::thread::{self, JoinHandle};

/// With its length in front.
pub(crate) type Frame = Vec<u8>;

pub(crate) const LENGTH_BYTES: usize = 4;
const HEARTBEAT_BYTES: usize = LENGTH_BYTES + 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    ToBroker,
    ToWorker,
}

/// What happens to one frame.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Meddling {
    /// The connection ends before it.
    HangUp,
    FlipLastBit,
    /// The one before is sent again first.
    Replay,
    /// The next one overtakes it.
    Reorder,
    Drop,
    /// A heartbeat that is not sealed is sent first.
    InsertEmpty,
}

/// The frame is the `nth` that goes that way, from 0, and heartbeats do not count.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plot {
    pub(crate) way: Way,
    pub(crate) nth: usize,
    pub(crate) meddling: Meddling,
}

/// Gives the address for the worker, and in the end all that was sent to the broker and to it.
pub(crate) fn relay(broker: &str, plot: Option<Plot>) -> (String, JoinHandle<[Vec<Frame>; 2]>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (address, broker) = (listener.local_addr().unwrap().to_string(), broker.to_owned());
    let seen = thread::spawn(move || {
        let (worker, broker) = (listener.accept().unwrap().0, TcpStream::connect(broker).unwrap());
        let plot_for = |way| plot.filter(|plot| plot.way == way);
        thread::scope(|scope| {
            let up = scope.spawn(|| pass_on(&worker, &broker, plot_for(Way::ToBroker)));
            let down = pass_on(&broker, &worker, plot_for(Way::ToWorker));
            [up.join().unwrap(), down]
        })
    });
    (address, seen)
}

fn pass_on(from: &TcpStream, mut to: &TcpStream, plot: Option<Plot>) -> Vec<Frame> {
    to.set_nodelay(true).unwrap();
    let mut seen: Vec<Frame> = Vec::new();
    while let Ok(frame) = read_frame(from) {
        let counts = frame.len() != HEARTBEAT_BYTES;
        let mut bytes = frame.clone();
        match plot.filter(|plot| counts && plot.nth == seen.len()).map(|plot| plot.meddling) {
            None => {}
            Some(Meddling::HangUp) => break,
            Some(Meddling::FlipLastBit) => *bytes.last_mut().unwrap() ^= 1,
            Some(Meddling::Replay) => bytes = [seen.last().unwrap().clone(), bytes].concat(),
            Some(Meddling::Reorder) => bytes = [read_frame(from).unwrap(), bytes].concat(),
            Some(Meddling::Drop) => bytes.clear(),
            Some(Meddling::InsertEmpty) => bytes = [vec![0; LENGTH_BYTES], bytes].concat(),
        }
        seen.extend(counts.then_some(frame));
        // An end that has left shows in the other direction.
        let _ = to.write_all(&bytes);
    }
    let _ = to.shutdown(Shutdown::Write);
    seen
}

fn read_frame(mut from: &TcpStream) -> io::Result<Frame> {
    let mut length = [0; LENGTH_BYTES];
    from.read_exact(&mut length)?;
    let mut frame = length.to_vec();
    frame.resize(LENGTH_BYTES + u32::from_be_bytes(length) as usize, 0);
    from.read_exact(&mut frame[LENGTH_BYTES..])?;
    Ok(frame)
}
