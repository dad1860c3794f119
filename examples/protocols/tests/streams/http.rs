use miniz_oxide::deflate::{compress_to_vec, compress_to_vec_zlib};
use parse_runtime::{Error, ErrorKind, Limits, Parser};
use protocols::flow::Side::{self, Client, Server};
use protocols::http::{Body, CONTENTS, Connection, Exchange, Message};
use protocols::json::Document;

const OK: &str = "HTTP/1.1 200 OK\r\n";
const CHUNKED: &str = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n";

/// The method or status, and the body's length and checksum.
type Seen = (String, u64, u32);

fn seen(start: &str, body: &str) -> Seen {
    (start.to_owned(), body.len() as u64, crc32fast::hash(body.as_bytes()))
}

fn parts(message: &Message) -> (String, &Body) {
    match message {
        Message::Request(request) => (request.head.method.clone(), &request.body),
        Message::Response(response) => (response.head.status.to_string(), &response.body),
        Message::EmptyLine => panic!("an empty line is no message"),
    }
}

fn summary(message: &Message) -> Seen {
    let (start, body) = parts(message);
    (start, body.len(), body.crc32())
}

/// Plays the turns and then closes both sides: whole, byte by byte, and with each turn split at every offset.
fn play<T: PartialEq + std::fmt::Debug>(turns: &[(Side, &[u8])], look: fn(&Message) -> T) -> (Vec<T>, Option<Error>) {
    let run = |cut: &dyn Fn(&[u8]) -> Vec<&[u8]>| {
        let (mut connection, mut found) = (Connection::default(), Vec::new());
        let mut keep = |message| found.push(look(&message));
        let mut pieces = turns.iter().flat_map(|&(side, data)| cut(data).into_iter().map(move |piece| (side, piece)));
        let outcome = pieces
            .try_for_each(|(side, piece)| connection.feed(side, piece, &mut keep))
            .and_then(|()| [Client, Server].into_iter().try_for_each(|side| connection.finish(side, &mut keep)));
        (found, outcome.err())
    };
    let whole = run(&|data| vec![data]);
    assert_eq!(run(&|data| data.chunks(1).collect()), whole, "byte by byte");
    for at in 1..turns.iter().map(|(_, data)| data.len()).max().unwrap() {
        assert_eq!(run(&|data| <[_; 2]>::from(data.split_at(at.min(data.len()))).into()), whole, "split at {at}");
    }
    whole
}

fn talk(turns: &[(Side, &str)]) -> Vec<Seen> {
    let turns: Vec<_> = turns.iter().map(|&(side, text)| (side, text.as_bytes())).collect();
    let (messages, error) = play(&turns, summary);
    assert_eq!(error, None);
    messages
}

fn refusal(bytes: impl AsRef<[u8]>) -> Error {
    play(&[(Client, bytes.as_ref())], summary).1.unwrap()
}

fn gzip(data: &[u8]) -> Vec<u8> {
    let trailer = [crc32fast::hash(data), data.len().try_into().unwrap()].map(u32::to_le_bytes);
    [b"\x1F\x8B\x08\0\0\0\0\0\0\xFF", &compress_to_vec(data, 1)[..], trailer.as_flattened()].concat()
}

fn sized(head: &str, body: &[u8]) -> Vec<u8> {
    [format!("{head}\r\nContent-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

#[test]
fn pipelined_responses_answer_their_requests_in_order() {
    let requests =
        "\r\nPUT / HTTP/1.1\ncontent-length: 2, 2\n\nhi\r\nHEAD / HTTP/1.1\r\n\r\nGET / HTTP/1.1\r\n\r\n\r\n";
    let sized = format!("{OK}Content-Length: 3\r\n\r\n");
    let responses = format!("HTTP/1.1 100 Continue\r\n\r\n{sized}one{sized}\n{sized}two");
    let expected = [("PUT", "hi"), ("HEAD", ""), ("GET", ""), ("100", ""), ("200", "one"), ("200", ""), ("200", "two")];
    assert_eq!(talk(&[(Client, requests), (Server, &responses)]), expected.map(|(start, body)| seen(start, body)));
}

#[test]
fn some_statuses_have_no_body_whatever_their_fields_say() {
    for status in ["103", "204", "304"] {
        let response = format!("HTTP/1.1 {status} \r\nContent-Length: 5\r\nContent-Encoding: gzip\r\n\r\n");
        assert_eq!(talk(&[(Server, &response.repeat(2))]), [seen(status, ""), seen(status, "")]);
    }
}

#[test]
fn a_response_that_is_seen_before_its_request_still_uses_it_up() {
    let head = format!("{OK}Content-Length: 1\r\n\r\n");
    let turns = [(Server, &format!("{head}a")[..]), (Client, "GET / HTTP/1.1\n\nHEAD / HTTP/1.1\n\n"), (Server, &head)];
    assert_eq!(talk(&turns), [seen("200", "a"), seen("GET", ""), seen("HEAD", ""), seen("200", "")]);
}

#[test]
fn chunks_have_extensions_and_trailers() {
    let response = format!("{CHUNKED}0A ; a=\"b;c\";d\r\n0123456789\r\n1\n!\n000;last\r\nSum: 7\r\n\r\n");
    assert_eq!(talk(&[(Server, &response.repeat(2))]), vec![seen("200", "0123456789!"); 2]);
    let trailers = play(&[(Server, response.as_bytes())], |message| parts(message).1.trailers().to_vec()).0.concat();
    assert_eq!((trailers.len(), trailers[0].name.as_str(), &trailers[0].value[..]), (1, "Sum", &b"7"[..]));
}

#[test]
fn a_response_with_no_length_ends_at_the_close() {
    assert_eq!(talk(&[(Server, "HTTP/1.0 200 OK\r\n\r\nHTTP/1.0 404\n\n")]), [seen("200", "HTTP/1.0 404\n\n")]);
    assert_eq!(talk(&[(Server, "HTTP/1.0 200 OK\r\n\r\n")]), [seen("200", "")]);
}

#[test]
fn codings_are_undone() {
    let text = "to be or not to be";
    for (coding, body) in [
        ("gzip", gzip(text.as_bytes())),
        ("X-GZIP", gzip(text.as_bytes())),
        ("deflate", compress_to_vec_zlib(text.as_bytes(), 6)),
        ("deflate", compress_to_vec(text.as_bytes(), 6)),
        ("deflate, identity, gzip", gzip(&compress_to_vec_zlib(text.as_bytes(), 6))),
        ("br", text.into()),
    ] {
        let request = sized(&format!("POST / HTTP/1.1\r\nContent-Encoding: {coding}"), &body);
        assert_eq!(play(&[(Client, &request.repeat(2))], summary), (vec![seen("POST", text); 2], None));
    }
    let chunks = gzip(b"hi").into_iter().flat_map(|byte| [b'1', b'\n', byte, b'\n']).collect::<Vec<_>>();
    let response = [b"HTTP/1.1 200\nTransfer-Encoding: gzip, Chunked\n\n", &chunks[..], b"0\n\n"].concat();
    assert_eq!(play(&[(Server, &response)], summary), (vec![seen("200", "hi")], None));
}

#[test]
fn a_range_is_decoded_only_if_it_is_all_of_the_content() {
    let body = gzip(b"hi");
    for (total, len) in [(body.len(), 2), (99, body.len() as u64)] {
        let head = format!("HTTP/1.1 206\nContent-Encoding: gzip\nContent-Range: bytes 0-{}/{total}", body.len() - 1);
        assert_eq!(play(&[(Server, &sized(&head, &body))], |message| summary(message).1), (vec![len], None));
    }
}

#[test]
fn a_body_goes_to_the_unit_for_its_type() {
    let look = |message: &Message| {
        let body = parts(message).1;
        (body.content::<Document>().map(|it| it.value.count()), body.content_error().map(Error::offset))
    };
    for (content_type, body, expected) in [
        ("Application/JSON; charset=utf-8", "[1, 2]", (Some(3), None)),
        ("application/problem+json", "{}", (Some(1), None)),
        ("application/json", "[1, x]", (None, Some(4))),
        ("application/json", "", (None, None)),
        ("text/plain", "[1, 2]", (None, None)),
    ] {
        let head = format!("{OK}Content-Type: {content_type}\r\nContent-Encoding: gzip");
        assert_eq!(play(&[(Server, &sized(&head, &gzip(body.as_bytes())))], look), (vec![expected], None));
    }
}

#[test]
fn after_a_switch_of_protocols_nothing_is_parsed() {
    let inner = "GET /inner HTTP/1.1\r\n\r\n";
    for (request, method, status) in
        [("GET / HTTP/1.1\nUpgrade: websocket\n\n", "GET", "101"), ("CONNECT a:443 HTTP/1.1\n\n", "CONNECT", "200")]
    {
        let (response, expected) = (format!("HTTP/1.1 {status}\n\n{inner}"), [seen(method, ""), seen(status, "")]);
        assert_eq!(talk(&[(Client, request), (Server, &response), (Client, inner)]), expected);
        assert_eq!(talk(&[(Client, request), (Client, "\x16\x03 sent ahead"), (Server, &response)]), expected);
    }
    let refused =
        [(Client, "CONNECT a:443 HTTP/1.1\n\n"), (Server, "HTTP/1.1 407\nContent-Length: 1\n\n!"), (Client, inner)];
    assert_eq!(talk(&refused), [seen("CONNECT", ""), seen("407", "!"), seen("GET", "")]);
}

#[test]
fn lengths_that_conflict_or_are_no_numbers_are_errors() {
    for (fields, cause) in [
        ("Content-Length: 1\nContent-Length: 2", "conflicting lengths"),
        ("Content-Length: 1, 2", "conflicting lengths"),
        ("Content-Length: 1\nTransfer-Encoding: chunked", "conflicting lengths"),
        ("Content-Length: +1", "not a number"),
        ("Content-Length: -1", "not a number"),
        ("Content-Length:", "not a number"),
        ("Content-Length: 18446744073709551616", "not a number"),
        ("Transfer-Encoding: chunked, gzip", "not the last"),
        ("Content-Length: 1\nContent-Encoding: gzip, gzip, gzip", "more than twice"),
    ] {
        for line in ["POST / HTTP/1.1", "HTTP/1.1 200 OK"] {
            let error = refusal(format!("{line}\n{fields}\n\n0\n\n"));
            assert!(error.to_string().contains(cause), "{fields}: {error}");
        }
    }
    assert!(refusal("POST / HTTP/1.1\nTransfer-Encoding: gzip\n\n").to_string().contains("not chunked"));
}

#[test]
fn a_bad_body_is_an_error_at_its_place() {
    for (body, kind, offset) in [
        ("x\r\n", ErrorKind::Mismatch, 0),
        ("10000000000000000\r\n", ErrorKind::Conversion, 16),
        ("1\r\nab\r\n", ErrorKind::NoVariant, 4),
        ("5\r\nab", ErrorKind::Truncated, 5),
        ("0\r\n", ErrorKind::Truncated, 3),
    ] {
        let error = refusal(format!("{CHUNKED}{body}"));
        assert_eq!((error.kind(), error.offset()), (kind, CHUNKED.len() as u64 + offset), "{error}");
        assert!(error.path().to_string().starts_with("Message.Response.0.body.payload.Chunked."), "{error}");
    }
    let (head, body) = (format!("{OK}Content-Encoding: gzip"), gzip(b"hi"));
    assert_eq!(refusal(sized(&head, b"plain")).kind(), ErrorKind::Conversion);
    assert_eq!(refusal(sized(&head, &body[..body.len() - 1])).kind(), ErrorKind::Truncated);
    assert_eq!(refusal(format!("{OK}Content-Length: 9223372036854775807\n\nab")).kind(), ErrorKind::Truncated);
}

#[test]
fn a_connection_that_is_joined_midway_starts_at_the_next_head() {
    let (mut connection, mut found) = (Connection::default(), Vec::new());
    connection.join_midway();
    let sized = format!("{OK}Content-Length: 1\r\n\r\n");
    let turns = [
        (Server, "</p>"),
        (Server, "word"),
        (Server, &format!("{sized}a")),
        (Client, "HEAD / HTTP/1.1\n\n"),
        (Server, &sized),
    ];
    let outcomes =
        turns.map(|(side, text)| connection.feed(side, text.as_bytes(), |it| found.push(summary(&it))).is_ok());
    assert_eq!(outcomes, [false, true, true, true, true]);
    assert_eq!(found, [seen("200", "a"), seen("HEAD", ""), seen("200", "")]);
    assert!(connection.feed(Server, b"</p>", drop).is_err() && !connection.is_searching(Server));
}

#[test]
fn a_long_chunked_body_streams_in_flat_memory() {
    let chunk = [b"FFF0\r\n", &vec![b'x'; 0xFFF0][..], b"\r\n"].concat();
    let mut parser = Parser::<Message>::new();
    let counted = allocation_counter::measure(|| {
        for mut piece in [CHUNKED.as_bytes()].into_iter().chain((0..256).flat_map(|_| chunk.chunks(1460))) {
            assert!(parser.feed(&mut piece).unwrap().is_none());
        }
    });
    assert!(counted.bytes_max < 4096 && counted.count_total < 16, "{counted:?}");
    assert_eq!(summary(&parser.feed(&mut &b"0\r\n\r\n"[..]).unwrap().unwrap()).1, 256 * 0xFFF0);
}

#[test]
fn a_bomb_meets_the_limit_on_filtered_bytes() {
    for (len, expected) in [(1 << 20, Ok(())), ((1 << 20) + 1, Err(ErrorKind::Limit))] {
        let response = sized(&format!("{OK}Content-Encoding: gzip, gzip"), &gzip(&gzip(&vec![0; len])));
        let exchange = Exchange::with_contents(&CONTENTS, Limits::new().filtered_bytes(1 << 20));
        assert!(response.len() < 1000);
        assert_eq!(Connection::new(exchange).feed(Server, &response, drop).map_err(|error| error.kind()), expected);
    }
}

fn json_response(text: &[u8]) -> Vec<u8> {
    let head = format!("{OK}Content-Type: application/json\r\nContent-Encoding: deflate\r\n\r\n");
    [head.as_bytes(), &compress_to_vec_zlib(text, 1)].concat()
}

#[test]
fn text_after_an_escape_counts_against_the_limit_on_content() {
    for escaped in ["\\n".repeat(1001), format!("\\t{}", "a".repeat(1000))] {
        let exchange = Exchange::with_contents(&CONTENTS, Limits::new().stored_bytes(1000));
        let (mut connection, mut kind) = (Connection::new(exchange), None);
        connection.feed(Server, &json_response(format!("\"{escaped}\"").as_bytes()), drop).unwrap();
        connection.finish(Server, |message| kind = parts(&message).1.content_error().map(Error::kind)).unwrap();
        assert_eq!(kind, Some(ErrorKind::Limit));
    }
}

#[test]
fn a_connection_tells_the_memory_of_its_message_under_way() {
    let response = json_response(format!("[{}\"{}\"]", "[1],".repeat(5000), "\\nabc".repeat(50_000)).as_bytes());
    let mut connection = Connection::default();
    let used = allocation_counter::measure(|| connection.feed(Server, &response, drop).unwrap());
    let (told, used) = (connection.heap_bytes(), usize::try_from(used.bytes_current).unwrap());
    assert!((used / 4..=used).contains(&told), "{told} of {used}");
    connection.finish(Server, drop).unwrap();
    assert_eq!(connection.heap_bytes(), 0);
}
