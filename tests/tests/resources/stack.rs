//! At the default depth, each way to recurse is parsed, refused and dropped on a stack of 2 MiB.

use std::ops::ControlFlow;

use parse_runtime::{Deflate, Discard, Error, Options, Parser, Unit};

use crate::caps::{MIB, capped};

const DEPTH: usize = 128;

#[derive(Unit)]
#[unit(snapshot)]
#[switch(tag = u8)]
enum Held {
    #[case(b'x')]
    Leaf,
    #[case(b'b')]
    Boxed(Box<Held>),
    #[case(b'v')]
    Listed(#[count(1)] Vec<Held>),
    #[case(b'd')]
    Dropped(#[count(1)] Discard<Held>),
    #[case(b'c')]
    Caught(
        #[catch]
        #[max_size(1000)]
        Result<Box<Held>, Error>,
    ),
}

#[derive(Unit)]
#[switch(first)]
enum Ordered {
    #[prefix("x")]
    Leaf,
    Node(u8, Box<Ordered>),
}

#[derive(Unit)]
#[switch(longest)]
enum Raced {
    #[prefix("x")]
    Leaf,
    #[prefix("(")]
    Node(Box<Raced>),
}

#[derive(Unit)]
struct Filtered(
    bool,
    #[when(self.0)]
    #[filter(Deflate::new())]
    Option<Box<Filtered>>,
);

fn pushed<T: Unit>(input: &[u8], size: usize) -> Result<Option<T>, Error> {
    let mut parser = Parser::<T>::new();
    let fed = input.chunks(size).find_map(|mut chunk| parser.feed(&mut chunk).transpose());
    fed.map_or_else(|| parser.finish(), |unit| unit.map(Some))
}

/// `nested` makes an input of so many levels.
fn fits<T: Unit>(nested: impl Fn(usize) -> Vec<u8> + Send + 'static) {
    capped(16 * MIB, move || {
        let (deepest, beyond) = (nested(DEPTH), nested(DEPTH + 1));
        assert_eq!(T::parse(&deepest).err(), None);
        let error = T::parse(&beyond).err().unwrap();
        assert!(error.to_string().contains("Limits::depth"), "{error}");
        for size in [7, usize::MAX] {
            assert_eq!(pushed::<T>(&deepest, size).map(|unit| unit.is_some()), Ok(true));
            assert_eq!(pushed::<T>(&beyond, size).err().as_ref(), Some(&error));
        }
        // It is dropped with every level under way.
        assert!(matches!(Parser::<T>::new().feed(&mut &deepest[..deepest.len() - 1]), Ok(None)));
    });
}

fn opened_by(open: u8) -> impl Fn(usize) -> Vec<u8> {
    move |levels| [vec![open; levels], b"x".into()].concat()
}

#[test]
fn through_each_holder() {
    b"bvdc".iter().for_each(|&open| fits::<Held>(opened_by(open)));
}

#[test]
fn through_each_kind_of_choice() {
    fits::<Ordered>(opened_by(b'('));
    fits::<Raced>(opened_by(b'('));
}

#[test]
fn through_a_filter() {
    let wrap = |inner: Vec<u8>, _| [vec![1], miniz_oxide::deflate::compress_to_vec(&inner, 0)].concat();
    fits::<Filtered>(move |levels| (0..levels).fold(vec![0], wrap));
}

#[test]
fn with_an_observer_and_a_snapshot() {
    capped(16 * MIB, || {
        let observed = || Options::new().on_event(|_| ControlFlow::Continue(())).parser::<Held>();
        for open in *b"bvdc" {
            let (mut parser, mut restored) = (observed(), observed());
            assert!(matches!(parser.feed(&mut &[open; DEPTH][..]), Ok(None)));
            restored.restore(&parser.snapshot().unwrap()).unwrap();
            assert!(matches!(restored.feed(&mut &b"x"[..]), Ok(Some(_))));
        }
    });
}
