//! Compares the direct reader with the resumable machine. A difference is a panic, and so a fault of the batch.

use std::fmt::Debug;

use parse_runtime::engine::{Served, is_direct};
use parse_runtime::{Error, ErrorKind, Limits, Parser, Unit};

use crate::CARRY;
use crate::push::Pushable;

/// A parser that may carry so little leaves all its units to the machine.
const MACHINE_ONLY: Limits = Limits::new().carried_bytes(31);

/// Does nothing for a grammar with no direct reader. One that has it has no hooks, so nobody sees it run again.
pub fn whole<T: Unit<u8, B> + Debug, B: Served<'static>>(input: &'static [u8]) {
    if const { !is_direct::<T::Alphabet, T>() } {
        return;
    }
    let Some((value, rest)) = T::read_plainly(input, B::loan(input)) else { return };
    let mut by_machine = T::blank();
    let used = by_machine.parse_plainly(input, B::loan(input), false);
    assert_eq!(used, Ok(input.len() - rest.len()), "the direct reader read {value:?}");
    assert_eq!(format!("{value:?}"), format!("{by_machine:?}"), "the direct reader, and the machine");
}

/// How much of the input a parser has been compared on. A jump may need more of a carry than `MACHINE_ONLY` allows.
enum Reach {
    All,
    UpToTheLimit,
}

fn is_of_the_carry(error: &Error) -> bool {
    error.kind() == ErrorKind::Limit && error.to_string().contains("carried_bytes")
}

/// After each call, both parsers have given the same and show the same.
pub fn pushed<T: Pushable>(input: &[u8], ends: &[usize]) {
    if const { !is_direct::<T::Alphabet, T>() } {
        return;
    }
    let [direct, by_machine] = [Limits::new(), MACHINE_ONLY].map(|limits| {
        let mut parser = Parser::<T, CARRY>::with_limits(limits);
        let mut seen = Vec::new();
        for (&start, &end) in [0].iter().chain(ends).zip(ends) {
            let mut chunk = &input[start..end];
            loop {
                let fed = parser.feed(&mut chunk);
                if limits == MACHINE_ONLY && fed.as_ref().is_err_and(is_of_the_carry) {
                    return (seen, Reach::UpToTheLimit);
                }
                seen.push(format!("{fed:?} at {} with {:?}", parser.position(), parser.partial()));
                match fed {
                    Ok(Some(_)) => {}
                    Ok(None) => break seen.push(format!("{:?}", parser.carried())),
                    Err(_) => return (seen, Reach::All),
                }
            }
        }
        (seen, Reach::All)
    });
    let (mut direct, _) = direct;
    let (by_machine, reach) = by_machine;
    if let Reach::UpToTheLimit = reach {
        direct.truncate(by_machine.len());
    }
    assert_eq!(direct, by_machine, "a parser that waits, and one that does not");
}
