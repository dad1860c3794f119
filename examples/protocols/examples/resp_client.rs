//! Sends commands to a Redis server, and prints each reply.
//!
//! Usage: `resp_client HOST:PORT 'SET key value' 'GET key'`

use std::error::Error;
use std::net::TcpStream;
use std::time::Duration;

use parse_runtime::{Encode, Parser, Reader, Unit};
use protocols::resp::{Command, Value};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let stream = TcpStream::connect(arguments.next().ok_or("give the server's HOST:PORT")?)?;
    stream.set_read_timeout(Some(Duration::from_secs(10)))?;
    let mut replies = Reader::new(Parser::<Value>::new(), &stream);
    for line in arguments {
        // It is read as a line of words, and written as an array.
        Command::parse(format!("{line}\n").as_bytes())?.encode_to(&stream)?;
        let reply = replies.next().ok_or("the server hung up")??;
        println!("{}", reply.encode_to_vec()?.escape_ascii());
    }
    Ok(())
}
