//! Whatever a user has typed so far, the derive answers with Rust and does not panic.

use fastrand::Rng;
use parse_core::Goal;
use proc_macro2::{Group, TokenStream, TokenTree};

const ITEMS: u64 = 1000;

// In each list a `#` after a blank separates the entries.
const ON_ITEM: &str = r#"byte_order(little) # byte_order(self.a) # max_size(9) # prefix("a") # suffix(end) #
    ignoring(" ") # ignoring(regex("[ ]+", shortest)) # ignoring(BLANK) # bitfield(u8) # bitfield(U24) # bit_order(msb0) #
    convert(from = u8) # try_convert(|text: &str| text.parse()) # requires(true, "m") # params(n: u8, t: &mut T) #
    synchronize # on_init(f) # on_done(cx.finish()) # on_error(|error| ()) # on_gap(|seq, len| ()) # tap(|raw| ()) #
    filter(Zlib::new()) # unit(context = C, port = 1) # unit(symbol = char) # unit(symbol = Token) # unit(origin) #
    unit(filter) # unit(snapshot) # unit(leaf) # unit(store) # unit(collection) # unit(crate = a::b) # repr(u8)"#;
const ON_ENUM: &str = "switch(tag = u8) # switch(tag = T) # switch(selector = &str) # switch(lookahead) # \
    switch(first) # switch(longest) # switch(any)";
const ON_VARIANT: &str = r#"prefix("a") # prefix(Token::Plus) # suffix(0xCAFE_u16) # byte_order(self.a) # blank #
    requires(self.a > 0) # bit_order(lsb0)"#;
const CASES: &str = r#"case(1 | 2) # case(n if n > 9) # case("a") # case(_) # case(Token::Number(_)) # case(1..=3)"#;
const ON_FIELD: &str = r#"byte_order(big) # size(2 * 3 - 1) # size(prefix = u16) # size(if x { 1 } else { return 2 }) #
    eod # max_size(4) # until(b"\0") # until(d) # until(|item| true) # until_including(nocase("a")) # literal(-1_i16) #
    literal(300) # regex("a|bc*") # prefix('é') # suffix(Self::END) # matches(1..=2 if g) # matches(Some("a")) #
    radix(16) # bits(8) # bits(0..=3) # bit_order(lsb0) # skip(1) # align_to(4) # convert(|raw: &[u8]| raw.len()) #
    try_convert(from = u8) # requires(self.a? > 0) # when(true) # when(cx.offset() > 0, otherwise = 0) # value(1) # var #
    var(0) # args(1, &mut t) # count(2) # count(prefix = u8) # count(1..n) # count(..) # take_while(true) #
    separator(",") # switch(1) # ahead("a") # not(unit = T) # peek # scan # scan(back = 9) # catch #
    catch(kind = _, thru = ";") # synchronize # truncate # hook('a: loop { break 'a }) # foreach(|&item| Ok(())) #
    chunked(|piece| ()) # tap(f) # parse_from(b"a") # parse_at(from_end = 1) # seek(from_origin = 1) #
    filter(f(), type = F) # sink(s, seq = 1)"#;
const TYPES: &str = "u8 # u32 # bool # () # String # Vec<u8> # Vec<T> # Option<u16> # Option<Box<Self>> # [u16; N] # \
    &'a str # Result<u8, E> # Option<Result<T, E>> # T # T::Item # <T as U>::V # (u8, T) # Other # list!(u8)";
const GENERICS: &str = "<> # <> # <'a> # <T> # <'a, T: Clone = u8, const N: usize = 1>";
const STRAYS: &str = r#", # = # | # .. # - # ? # self # self.0.1 # cx # _ # 'a # r#type # 0 # 1.5 # "" # () # {} # :: #
    999999999999999999999999999999999999999999 # 170141183460469231731687303715884105727_u8 # end # return # <"#;

fn pick(rng: &mut Rng, list: &'static str) -> &'static str {
    let entries: Vec<_> = list.split(" #").collect();
    entries[rng.usize(..entries.len())].trim()
}

/// Drops, doubles, moves or replaces one token, at any depth.
fn mangle(rng: &mut Rng, tokens: TokenStream) -> TokenStream {
    let mut tokens: Vec<_> = tokens.into_iter().collect();
    if tokens.is_empty() {
        return pick(rng, STRAYS).parse().unwrap();
    }
    let (at, other) = (rng.usize(..tokens.len()), rng.usize(..tokens.len()));
    match (tokens[at].clone(), rng.u8(..5)) {
        (TokenTree::Group(group), 1..) => {
            tokens[at] = Group::new(group.delimiter(), mangle(rng, group.stream())).into();
        }
        (_, 0) => _ = tokens.remove(at),
        (token, 1) => tokens.insert(at, token),
        (_, 2) => tokens.swap(at, other),
        _ => _ = tokens.splice(at..=at, pick(rng, STRAYS).parse::<TokenStream>().unwrap()),
    }
    tokens.into_iter().collect()
}

fn attribute(rng: &mut Rng, list: &'static str) -> String {
    let list = if rng.u8(..40) == 0 { [ON_ITEM, ON_ENUM, CASES, ON_FIELD][rng.usize(..4)] } else { list };
    let text = pick(rng, list);
    match text.strip_suffix(')').and_then(|text| text.split_once('(')) {
        Some((name, arguments)) if rng.u8(..8) == 0 => {
            format!("#[{name}({})]", mangle(rng, arguments.parse().unwrap()))
        }
        _ => format!("#[{text}]"),
    }
}

fn attributes(rng: &mut Rng, list: &'static str, most: usize) -> String {
    (0..rng.usize(..=most)).map(|_| attribute(rng, list)).collect()
}

fn fields(rng: &mut Rng) -> String {
    let names = ["a", "r#type"].into_iter().take(rng.usize(..=2));
    let fields: Vec<_> =
        names.map(|name| format!("{} {name}: {}", attributes(rng, ON_FIELD, 3), pick(rng, TYPES))).collect();
    format!("{{ {} }}", fields.join(", "))
}

fn item(rng: &mut Rng) -> String {
    let (outer, generics) = (attributes(rng, ON_ITEM, 2), pick(rng, GENERICS));
    if rng.bool() {
        return format!("{outer} struct Item{generics} {}", fields(rng));
    }
    let switch = attributes(rng, ON_ENUM, 1);
    let has_cases = switch.contains('=');
    let variant = |name| {
        let case = if has_cases { attribute(rng, CASES) } else { String::new() };
        format!("{case} {} {name} {}", attributes(rng, ON_VARIANT, 1), fields(rng))
    };
    format!("{outer} {switch} enum Item{generics} {{ {} }}", ["A", "B"].map(variant).join(", "))
}

fn is_error(item: &syn::Item) -> bool {
    matches!(item, syn::Item::Macro(call) if call.mac.path.segments.last().unwrap().ident == "compile_error")
}

fn expand_items(first_seed: u64, goal: Goal) {
    let (mut refused, mut faults) = (0, Vec::new());
    for seed in first_seed..first_seed + ITEMS {
        let source = item(&mut Rng::with_seed(seed));
        // A torn lifetime is no token, and would never reach a macro.
        if source.parse::<TokenStream>().is_err() {
            continue;
        }
        let expansion = std::panic::catch_unwind(|| parse_core::derive(source.parse().unwrap(), goal));
        match expansion.map(syn::parse2::<syn::File>) {
            Ok(Ok(file)) => refused += u64::from(file.items.iter().any(is_error)),
            Ok(Err(error)) => faults.push(format!("seed {seed}: {error}: {source}")),
            Err(_) => faults.push(format!("seed {seed}: panic: {source}")),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!((ITEMS / 5..ITEMS * 4 / 5).contains(&refused), "{refused} refused: one of the two paths is hardly tested");
}

#[test]
fn any_item_expands_to_rust_for_speed() {
    expand_items(0, Goal::Speed);
}

#[test]
fn any_item_expands_to_rust_for_size() {
    expand_items(ITEMS, Goal::Size);
}

#[test]
fn a_literal_too_long_to_match_is_refused() {
    let expand = |len| {
        let source = format!("#[prefix(\"{}\")] struct Item;", "a".repeat(len));
        parse_core::derive(source.parse().unwrap(), Goal::Speed).to_string()
    };
    assert!(!expand(4096).contains("compile_error"));
    assert!(expand(4097).contains("a token has at most 4096 bytes: split it"));
}

#[test]
fn a_trait_in_place_of_a_type_is_refused() {
    let items = [
        "struct Item(u8, TYPE);",
        "#[convert(from = u8)] struct Item(TYPE);",
        "#[unit(context = TYPE)] struct Item;",
        "#[unit(symbol = TYPE)] struct Item;",
        "#[params(a: TYPE)] struct Item;",
        "#[switch(tag = TYPE)] enum Item { #[case(_)] A }",
        "#[switch(selector = TYPE)] enum Item { #[case(_)] A }",
        "struct Item(#[size(prefix = TYPE)] String);",
        "struct Item(#[count(prefix = TYPE)] Vec<u8>);",
        "struct Item(#[convert(from = TYPE)] u8);",
        "struct Item(#[convert(|raw: TYPE| 0)] u8);",
        "struct Item(#[not(unit = TYPE)] u8);",
        "struct Item(#[filter(f(), type = TYPE)] u8);",
    ];
    let types = ["u +", "dyn Read", "impl Unit +", "Vec<u +>", "Option<Result<u +, E>>"];
    for source in items.iter().flat_map(|item| types.map(|ty| item.replace("TYPE", ty))) {
        let expansion = parse_core::derive(source.parse().unwrap(), Goal::Speed);
        assert!(expansion.to_string().contains("a trait is no type"), "{source}: {expansion}");
        syn::parse2::<syn::File>(expansion).expect(&source);
    }
}
