//! HTTP heads in both forms, and the two directions of a connection with their bodies.

#![no_main]

use parse_fuzz::{invariant, random, units};
use parse_runtime::Limits;
use protocols::flow::Side;
use protocols::http::{Body, CONTENTS, Connection, Exchange, Message, RequestHead, ResponseHead, spans};
use protocols::{dns, json};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (requests, responses) = (units::<RequestHead>(input), units::<ResponseHead>(input));
    let (request_spans, response_spans) =
        (units::<spans::RequestHead<8>>(input), units::<spans::ResponseHead<8>>(input));
    let owned = requests.iter().map(|head| &head.headers).chain(responses.iter().map(|head| &head.headers));
    let spanned = request_spans.iter().map(|head| &head.headers).chain(response_spans.iter().map(|head| &head.headers));
    for (owned, spanned) in owned.flatten().zip(spanned.flatten()) {
        assert_eq!(
            (owned.name.as_bytes(), &*owned.value),
            (&input[spanned.name.range()], &input[spanned.value.range()])
        );
    }
    drop(invariant(input, |chunks| converse(input, chunks, false)));
    // What a connection that is joined midway drops depends on the cuts.
    if random(input).u8(..4) == 0 {
        drop(converse(input, &parse_fuzz::chunks(input), true));
    }
});

/// The server sends all from the first status line on. Gives the text of each message and error.
fn converse(input: &[u8], chunks: &[&[u8]], is_midway: bool) -> Vec<String> {
    let mut of_client = input.windows(6).position(|start| start == b"\nHTTP/").map_or(0, |at| at + 1);
    let limits = Limits::new().stored_bytes(2000).filtered_bytes(100_000);
    let (mut connection, mut heard) = (Connection::new(Exchange::with_contents(&CONTENTS, limits)), Vec::new());
    if is_midway {
        connection.join_midway();
    }
    for chunk in chunks {
        let (client, server) = chunk.split_at(of_client.min(chunk.len()));
        of_client -= client.len();
        for (side, data) in [(Side::Client, client), (Side::Server, server)] {
            // `finish` repeats the error.
            drop(connection.feed(side, data, |message| heard.push(describe(&message))));
        }
    }
    for side in [Side::Client, Side::Server] {
        let outcome = connection.finish(side, |message| heard.push(describe(&message)));
        heard.push(format!("{outcome:?}"));
    }
    heard
}

fn describe(message: &Message) -> String {
    let content = |body: &Body| {
        let units = (body.content::<json::Document>(), body.content::<dns::Message>());
        format!("{:?}", (body.len(), body.crc32(), body.trailers(), units, body.content_error()))
    };
    match message {
        Message::Request(request) => format!("{} {}", request.head.target, content(&request.body)),
        Message::Response(response) => format!("{} {}", response.head.status, content(&response.body)),
        Message::EmptyLine => String::new(),
    }
}
