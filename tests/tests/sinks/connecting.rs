//! Connecting units and filters, and reading the results back.

use std::sync::{Arc, Mutex};

use parse_runtime::sink::{Entry, Registry, UnitReceiver};
use parse_runtime::{Base64, Error, ErrorKind, Limits, Options, Sink, Unit, Zlib};

use crate::samples::{GZIP, TEXT, ZLIB, zlib};

#[derive(Unit, Debug, PartialEq)]
#[unit(mime_type = "Text/Plain", mime_type = "text/*", port = 79)]
struct Line(#[until("\n")] String);

#[derive(Unit, Debug, PartialEq)]
#[unit(mime_type = "*/*")]
struct All(Vec<u8>);

#[derive(Unit, Debug, PartialEq)]
#[unit(mime_type = "text/html", port = 79)]
struct Tag(
    #[prefix("<")]
    #[until(">")]
    String,
);

static REGISTRY: Registry = Registry::new(&[Entry::once::<All>(), Entry::stream::<Line>(), Entry::once::<Tag>()]);

fn names<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Vec<&'static str> {
    entries.into_iter().map(|entry| entry.metadata().name).collect()
}

fn errors(sink: &Sink) -> Vec<(ErrorKind, u64, String)> {
    sink.errors().map(|error| (error.kind(), error.offset(), error.path().to_string())).collect()
}

#[test]
fn a_registry_answers_by_mime_type_name_and_port() {
    assert_eq!(names(REGISTRY.by_mime_type(" TEXT / html ; charset=a/b")), ["Tag", "Line", "All"]);
    assert_eq!(names(REGISTRY.by_mime_type("text/plain")), ["Line", "All"]);
    assert_eq!(names(REGISTRY.by_mime_type("text/*")), ["Line", "All"]);
    assert_eq!(names(REGISTRY.by_mime_type("image/png")), ["All"]);
    for no_type in ["", "text", "text/", "/html", ";text/html"] {
        assert_eq!(REGISTRY.by_mime_type(no_type).count(), 0, "{no_type}");
    }
    assert_eq!((names(REGISTRY.by_name("tag")), names(REGISTRY.by_name("ta"))), (vec!["Tag"], vec![]));
    assert_eq!((names(REGISTRY.by_port(79)), names(REGISTRY.by_port(80))), (vec!["Line", "Tag"], vec![]));
}

#[test]
fn values_and_errors_are_read_back() -> Result<(), Error> {
    let mut sink = Sink::new();
    assert_eq!(
        (sink.connect_mime_type(&REGISTRY, "text/plain"), sink.connect_mime_type(&REGISTRY, b"text/html")),
        (2, 1)
    );
    sink.write(b"<a>\nb")?;
    assert_eq!((sink.value(), sink.value::<All>()), (Some(&Tag("a".into())), None));
    sink.write(b"\nc")?;
    sink.close()?;
    assert_eq!([sink.take(), sink.take(), sink.take()], [Some(Line("<a>".into())), Some(Line("b".into())), None]);
    assert_eq!(sink.take(), Some(All(b"<a>\nb\nc".into())));
    assert_eq!(errors(&sink), [(ErrorKind::Truncated, 7, "Line.0".into())]);
    Ok(())
}

#[test]
fn a_unit_sees_only_later_data_and_may_be_empty() -> Result<(), Error> {
    let mut sink = Sink::new();
    sink.write(b"lost")?;
    sink.connect::<All>();
    sink.connect::<Tag>();
    sink.connect_stream::<Line>();
    sink.close()?;
    assert_eq!((sink.take(), errors(&sink)), (Some(All(vec![])), vec![(ErrorKind::Truncated, 0, "Tag.0".into())]));
    Ok(())
}

#[test]
fn trouble_between_the_units_of_a_stream_goes_to_the_next() -> Result<(), Error> {
    #[derive(Unit, Debug, PartialEq)]
    #[on_skipped(|_| self.0 = true)]
    struct Marked(#[var] bool, u8);

    let mut sink = Sink::new();
    sink.connect_stream::<Marked>();
    sink.write(b"a")?;
    sink.skip(5)?;
    sink.write(b"bc")?;
    sink.skip(9)?;
    sink.close()?;
    let units: Vec<Marked> = std::iter::from_fn(|| sink.take()).collect();
    assert_eq!((units, errors(&sink)), (vec![Marked(false, b'a'), Marked(true, b'b'), Marked(false, b'c')], vec![]));
    Ok(())
}

#[test]
fn a_receiver_has_arguments_and_a_context_of_its_own() -> Result<(), Error> {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(context = usize)]
    #[params(width: u8)]
    #[on_done(*cx.context() += 1)]
    struct Cell(#[size(width)] String);

    let (mut sink, count) = (Sink::new(), Arc::new(Mutex::new(0)));
    sink.connect_receiver(
        UnitReceiver::<Cell, usize>::stream().options(Options::new().args((2,))).context(Arc::clone(&count)),
    );
    let mut sink = std::thread::spawn(move || sink.write(b"aabbc").map(|()| sink)).join().unwrap()?;
    assert_eq!((sink.take(), *count.lock().unwrap()), (Some(Cell("aa".into())), 2));
    Ok(())
}

#[test]
fn values_that_nobody_takes_are_limited() -> Result<(), Error> {
    let mut sink = Sink::new();
    sink.set_limits(Limits::new().elements(2));
    sink.connect_stream::<Line>();
    sink.write(b"a\nb\nc\n")?;
    assert_eq!((sink.take(), errors(&sink)), (Some(Line("a".into())), vec![(ErrorKind::Limit, 6, "Line".into())]));
    Ok(())
}

#[test]
fn filters_are_chained_in_the_order_of_connection() -> Result<(), Error> {
    for size in 1..30 {
        let mut sink = Sink::new();
        sink.connect_filter(Zlib::new())?;
        sink.connect_filter(Base64::new())?;
        sink.connect::<All>();
        zlib(b"Zm9vYmFy").chunks(size).try_for_each(|chunk| sink.write(chunk))?;
        // The end of the zlib stream is the end of the unit's input.
        assert_eq!((sink.take(), sink.size()), (Some(All(b"foobar".into())), 6));
        assert_eq!(sink.connect_filter(Base64::new()).unwrap_err().kind(), ErrorKind::Rejected);
    }
    Ok(())
}

#[test]
fn closing_flushes_the_filters() -> Result<(), Error> {
    #[derive(Unit, Default)]
    #[unit(filter)]
    #[on_done(self.0.reverse(); cx.forward(&self.0))]
    struct Reverse(Vec<u8>);

    let mut sink = Sink::new();
    sink.connect_filter(Reverse::default())?;
    sink.connect::<All>();
    sink.write(b"ab")?;
    sink.write(b"c")?;
    sink.close()?;
    assert_eq!(sink.take(), Some(All(b"cba".into())));
    Ok(())
}

#[test]
fn a_filter_that_fails_fails_the_writer_and_the_units() -> Result<(), Error> {
    let mut sink = Sink::new();
    sink.connect_filter(Zlib::new())?;
    sink.connect::<All>();
    sink.write(&GZIP[..20])?;
    assert_eq!(sink.close().unwrap_err().kind(), ErrorKind::Truncated);
    assert_eq!((sink.take::<All>(), errors(&sink)), (None, vec![(ErrorKind::Truncated, 20, "All".into())]));

    sink.set_limits(Limits::new().filtered_bytes(TEXT.len() as u64 - 1));
    sink.connect_filter(Zlib::new())?;
    let error = sink.write(ZLIB).unwrap_err();
    assert_eq!((error.kind(), sink.size()), (ErrorKind::Limit, TEXT.len() as u64 - 1));
    assert_eq!((sink.write(b"more"), sink.close(), sink.close()), (Err(error.clone()), Err(error), Ok(())));

    // Bytes that no filter made do not count.
    sink.write(&TEXT.repeat(2))
}
