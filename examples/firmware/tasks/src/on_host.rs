//! Runs a task on the host: `on-host TASK < INPUT`.

use std::io::{Read, Write};

use firmware_tasks::{Both, Reply, Task, dimmer, gnss, http, lamp, meter, segments, thermometer};

struct Answers(Vec<u8>);

impl Reply for Answers {
    fn send(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }
}

fn run<T: Task>(input: &[u8]) -> Vec<u8> {
    let (mut task, mut answers) = (T::new(), Answers(Vec::new()));
    for &byte in input {
        task.receive(byte, &mut answers);
    }
    answers.0
}

fn main() -> std::io::Result<()> {
    let mut input = Vec::new();
    std::io::stdin().read_to_end(&mut input)?;
    std::io::stdout().write_all(&match std::env::args().nth(1).as_deref() {
        Some("http") => run::<http::Server>(&input),
        Some("gnss") => run::<gnss::Receiver>(&input),
        Some("segments") => run::<segments::Collector>(&input),
        Some("meter") => run::<meter::Derived>(&input),
        Some("meter-by-hand") => run::<meter::ByHand>(&input),
        Some("lamp") => run::<lamp::Derived>(&input),
        Some("lamp-by-hand") => run::<lamp::ByHand>(&input),
        Some("thermometer") => run::<thermometer::Derived>(&input),
        Some("dimmer") => run::<dimmer::Device>(&input),
        Some("remote") => run::<dimmer::Remote>(&input),
        Some("both") => run::<Both>(&input),
        _ => return Err(std::io::Error::other("name a task, as its image in `images/src/bin` is named")),
    })
}
