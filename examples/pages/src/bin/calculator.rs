//! A calculator: `cargo run -p pages --bin calculator -- '1 + 2 * (3 - 2) / 4'`.
//!
//! Each level of precedence is a unit, and its first token picks each variant, so nothing is read twice.

use std::process::ExitCode;

use parse_runtime::Unit;

#[derive(Unit, Debug, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
struct Sum(Product, #[count(..)] Vec<Term>);

#[derive(Unit, Debug, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
enum Term {
    #[prefix("+")]
    Plus(Product),
    #[prefix("-")]
    Minus(Product),
}

#[derive(Unit, Debug, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
struct Product(Power, #[count(..)] Vec<Factor>);

#[derive(Unit, Debug, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
enum Factor {
    #[prefix("*")]
    Times(Power),
    #[prefix("/")]
    Over(Power),
}

#[derive(Unit, Debug, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[ignoring(regex(r"\s+"))]
enum Power {
    Of(Atom, Option<Exponent>),
    #[prefix("-")]
    Negated(Box<Power>),
}

#[derive(Unit, Debug, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[prefix("**")]
struct Exponent(Box<Power>);

#[derive(Unit, Debug, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
enum Atom {
    Number(
        #[regex(r"[0-9]+(\.[0-9]+)?")]
        #[try_convert(|text: &str| text.parse::<f64>())]
        f64,
    ),
    #[prefix("(")]
    #[suffix(")")]
    Bracketed(Box<Sum>),
}

impl Sum {
    fn value(&self) -> f64 {
        self.1.iter().fold(self.0.value(), |sum, term| match term {
            Term::Plus(product) => sum + product.value(),
            Term::Minus(product) => sum - product.value(),
        })
    }
}

impl Product {
    fn value(&self) -> f64 {
        self.1.iter().fold(self.0.value(), |product, factor| match factor {
            Factor::Times(power) => product * power.value(),
            Factor::Over(power) => product / power.value(),
        })
    }
}

impl Power {
    fn value(&self) -> f64 {
        let (base, exponent) = match self {
            Self::Of(Atom::Number(number), exponent) => (*number, exponent),
            Self::Of(Atom::Bracketed(sum), exponent) => (sum.value(), exponent),
            Self::Negated(power) => return -power.value(),
        };
        exponent.as_ref().map_or(base, |exponent| base.powf(exponent.0.value()))
    }
}

fn main() -> ExitCode {
    let text = std::env::args_os().skip(1).collect::<Vec<_>>().join(" ".as_ref());
    match Sum::parse(text.as_encoded_bytes()) {
        Ok(sum) => println!("{}", sum.value()),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

#[test]
#[cfg(feature = "serde")]
fn a_snapshot_at_any_point_changes_nothing() {
    let (sums, _) = parse_runtime::testing::snapshots::<Sum>(b"1.5 + 2 ** -(3 - 4) * 10");
    assert_eq!(sums[0].value().to_string(), "21.5");
}
