//! Prints messages as they are found: a table, or one JSON object.

use std::io::{self, BufWriter, StdoutLock, Write};

use serde_json::json;

use crate::cli::Failure;
use crate::cli::console::{self, harmless};
use crate::trace::{MessageId, Scene, Sent};
use crate::words::counted;

pub(super) struct Listing {
    stdout: BufWriter<StdoutLock<'static>>,
    is_json: bool,
    count: u64,
    /// The first write that failed. Nothing is written after it.
    written: io::Result<()>,
}

impl Listing {
    pub(super) fn new(is_json: bool) -> Self {
        Self { stdout: BufWriter::new(io::stdout().lock()), is_json, count: 0, written: Ok(()) }
    }

    pub(super) fn is_closed(&self) -> bool {
        self.written.is_err()
    }

    /// `scene` gives the roles that both ends had when the round began.
    pub(super) fn add(&mut self, id: MessageId, sent: &Sent, scene: &Scene) {
        let [from_role, to_role] = [sent.from, sent.to].map(|id| &scene.particle(id).role);
        let is_first = self.count == 0;
        self.count += 1;
        if self.is_json {
            let message = json!({
                "id": id.to_string(), "round": id.round, "from": sent.from, "to": sent.to,
                "kind": sent.kind, "from_role": from_role, "to_role": to_role,
            });
            self.write(if is_first { r#"{"messages":["# } else { "," });
            return self.write(&message.to_string());
        }
        if is_first {
            self.row(["round", "id", "from", "to", "kind"]);
        }
        let [from, to] = [(sent.from, from_role), (sent.to, to_role)]
            .map(|(id, role)| format!("{id} {}", harmless(role)));
        self.row([&id.round.to_string(), &id.to_string(), &from, &to, &harmless(&sent.kind)]);
    }

    /// `ending` says why a relay goes no further.
    pub(super) fn finish(mut self, ending: Option<&str>) -> Result<(), Failure> {
        let count = self.count;
        if self.is_json {
            self.write(if count == 0 { r#"{"messages":["# } else { "" });
            let end = ending.map_or_else(String::new, |text| format!(r#","end":{}"#, json!(text)));
            self.write(&format!("],\"count\":{count}{end}}}\n"));
        } else if let Some(ending) = ending {
            self.write(&format!("{}; {ending}\n", counted(count, "hop")));
        } else if count == 0 {
            console::note("no message matches");
        }
        console::stdout_result(self.written.and_then(|()| self.stdout.flush()))
    }

    fn row(&mut self, [round, id, from, to, kind]: [&str; 5]) {
        self.write(&format!("{round:>7}  {id:13} {from:22} {to:22} {kind}\n"));
    }

    fn write(&mut self, text: &str) {
        if self.written.is_ok() {
            self.written = self.stdout.write_all(text.as_bytes());
        }
    }
}
