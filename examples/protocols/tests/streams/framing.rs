//! Where an HTTP message ends, by RFC 9112.

use parse_runtime::{Error, Options, testing};
use protocols::flow::Side::{Client, Server};
use protocols::http::{Connection, Exchange, Framing, Message};

const POST: &str = "POST / HTTP/1.1";
const OK: &str = "HTTP/1.1 200 OK";

fn parse(start: &str, codings: &str, rest: &str) -> Result<Message, Error> {
    let mut strictly = testing::with(|| Options::new().context(Exchange::default().strict_responses()));
    strictly.parse(format!("{start}\r\nTransfer-Encoding: {codings}\r\n{rest}").as_bytes())
}

#[track_caller]
fn assert_refused(outcome: Result<Message, Error>, words: &str) {
    let error = outcome.unwrap_err().to_string();
    assert!(error.contains(words), "{error}");
}

#[test]
fn any_transfer_encoding_beside_a_length_is_an_error() {
    for (start, codings) in [POST, OK].into_iter().flat_map(|start| ["identity", "", ",", "gzip"].map(|it| (start, it)))
    {
        assert_refused(parse(start, codings, "Content-Length: 0\r\n\r\n"), "conflicting lengths");
    }
}

#[test]
fn a_request_with_codings_must_be_chunked_once_and_last() {
    for codings in ["identity", "", "chunked, identity", "chunked, chunked", "chunked;a=b", "\"chunked\"", "xchunked"] {
        assert_refused(parse(POST, codings, "\r\n0\r\n\r\n"), "transfer coding");
    }
    assert_refused(parse("POST / HTTP/1.0", "chunked", "\r\n0\r\n\r\n"), "HTTP/1.0");
    assert!(parse(POST, "identity, CHUNKED,", "\r\n0\r\n\r\n").is_ok());
}

#[test]
fn a_response_is_framed_by_its_last_coding() {
    for (codings, framing, len) in [
        ("identity", Framing::UntilClose, 11),
        ("chunked, identity", Framing::UntilClose, 11),
        ("chunked\r\nTransfer-Encoding: br", Framing::UntilClose, 11),
        ("chunked, chunked", Framing::Chunked, 1),
    ] {
        let Ok(Message::Response(response)) = parse(OK, codings, "\r\n1\r\na\r\n0\r\n\r\n") else {
            panic!("{codings}")
        };
        assert_eq!((response.framing, response.body.len()), (framing, len));
    }
}

#[test]
fn each_chunk_line_needs_cr_lf() {
    for body in ["1\na\r\n0\r\n\r\n", "1;x\na\r\n0\r\n\r\n", "1\r\na\n0\r\n\r\n", "0\n\r\n", "0\r\n\n"] {
        for start in [POST, OK] {
            assert_refused(parse(start, "chunked", &format!("\r\n{body}")), "must end in CR LF");
        }
    }
}

#[test]
fn a_lenient_response_does_not_loosen_the_request_under_way() {
    let (mut connection, head) = (Connection::default(), "\r\nTransfer-Encoding: chunked\r\n\r\n");
    connection.feed(Client, format!("{POST}{head}").as_bytes(), drop).unwrap();
    connection.feed(Server, format!("{OK}{head}0\n\n").as_bytes(), drop).unwrap();
    assert!(connection.feed(Client, b"0\n\n", drop).is_err());
}

#[test]
fn a_length_may_be_a_list_of_equal_numbers() {
    let parse = |value: &str| testing::parse::<Message>(format!("{POST}\nContent-Length: {value}\n\nab").as_bytes());
    for value in ["2,2", "2 ,\t02 , 2"] {
        assert!(parse(value).is_ok(), "{value}");
    }
    assert_refused(parse("2, 3, 2"), "conflicting lengths");
    for value in ["2,", ",2", "2,,2", "2 2", "2, 2 2", "2, x"] {
        assert_refused(parse(value), "not a number");
    }
}
