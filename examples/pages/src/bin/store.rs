//! A key-value store over TCP, with tokio: a server, and a client for it.
//!
//! ```sh
//! cargo run -p pages --bin store -- serve 127.0.0.1:7070 &
//! cargo run -p pages --bin store -- ask 127.0.0.1:7070 colour=green colour size
//! ```

use std::collections::HashMap;
use std::io;
use std::process::ExitCode;
use std::sync::{Arc, Mutex, PoisonError};

use bytes::Bytes;
use parse_runtime::{Codec, Parser, ReadError, Unit};
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio_stream::StreamExt;
use tokio_util::codec::FramedRead;

/// A slice of the read buffer, if one read brought all of it.
#[derive(Unit)]
struct Text(#[size(prefix = u16)] Bytes);

#[derive(Unit)]
enum Request {
    #[prefix("G")]
    Get { key: Text },
    #[prefix("S")]
    Set { key: Text, value: Text },
}

#[derive(Unit)]
enum Reply {
    #[prefix("+")]
    Value(Text),
    #[prefix("0")]
    Nothing,
    #[prefix("!")]
    Refusal(Text),
}

/// A request or a reply, as bytes.
fn message(tag: u8, texts: &[&[u8]]) -> io::Result<Vec<u8>> {
    let mut bytes = vec![tag];
    for text in texts {
        let len = u16::try_from(text.len()).map_err(|_| io::Error::other("a text is longer than 65,535 bytes"))?;
        bytes.extend(len.to_be_bytes().iter().chain(*text));
    }
    Ok(bytes)
}

type Store = Mutex<HashMap<Vec<u8>, Vec<u8>>>;

/// A `Set` is answered with the value that it replaces.
fn answer(request: Request, store: &Store) -> io::Result<Vec<u8>> {
    let mut store = store.lock().unwrap_or_else(PoisonError::into_inner);
    let value = match request {
        Request::Get { key } => store.get(&*key.0).cloned(),
        // Copies, since a slice would keep its whole read buffer for as long as the store has it.
        Request::Set { key, value } => store.insert(key.0.to_vec(), value.0.to_vec()),
    };
    value.map_or_else(|| message(b'0', &[]), |value| message(b'+', &[&value]))
}

async fn attend(mut socket: TcpStream, store: Arc<Store>) -> io::Result<()> {
    let (reader, mut writer) = socket.split();
    let mut requests = FramedRead::new(reader, Codec::new(Parser::<Request>::new()));
    while let Some(request) = requests.next().await {
        let reply = match request {
            Ok(request) => answer(request, &store)?,
            Err(ReadError::Parse(error)) => message(b'!', &[error.to_string().as_bytes()])?,
            Err(ReadError::Io(error)) => return Err(error),
        };
        writer.write_all(&reply).await?;
    }
    Ok(())
}

async fn serve(address: &str) -> io::Result<()> {
    let (listener, store) = (TcpListener::bind(address).await?, Arc::default());
    println!("{}", listener.local_addr()?);
    loop {
        tokio::spawn(attend(listener.accept().await?.0, Arc::clone(&store)));
    }
}

async fn ask(address: &str, commands: &[String]) -> io::Result<()> {
    let (reader, mut writer) = TcpStream::connect(address).await?.into_split();
    let mut replies = FramedRead::new(reader, Codec::new(Parser::<Reply>::new()));
    for command in commands {
        let request = match command.split_once('=') {
            Some((key, value)) => message(b'S', &[key.as_bytes(), value.as_bytes()]),
            None => message(b'G', &[command.as_bytes()]),
        };
        writer.write_all(&request?).await?;
        match replies.next().await.ok_or(io::ErrorKind::UnexpectedEof)?? {
            Reply::Value(Text(value)) => println!("\"{}\"", value.escape_ascii()),
            Reply::Nothing => println!("nothing"),
            Reply::Refusal(Text(reason)) => return Err(io::Error::other(reason.escape_ascii().to_string())),
        }
    }
    Ok(())
}

async fn run(arguments: &[String]) -> io::Result<()> {
    match arguments {
        [mode, address] if mode == "serve" => serve(address).await,
        [mode, address, commands @ ..] if mode == "ask" => ask(address, commands).await,
        _ => Err(io::Error::other("usage: store serve ADDRESS | store ask ADDRESS [KEY | KEY=VALUE]...")),
    }
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build();
    runtime.and_then(|runtime| runtime.block_on(run(&arguments))).map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
