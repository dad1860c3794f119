//! Every attribute: where it may stand, and how it is written.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Item,
    /// An item with a conversion, which also takes the attributes that shape the value it is made from.
    ConvertedItem,
    /// An item with a `#[frame]`, which also takes `#[eod]`.
    FramedItem,
    Variant,
    Field,
}

pub(super) struct Entry {
    pub name: &'static str,
    places: u8,
    pub usage: &'static str,
}

const ITEM: u8 = 1;
const VARIANT: u8 = 2;
const FIELD: u8 = 4;
/// On a field, or on an item with a conversion.
const RAW: u8 = 8 | FIELD;

const fn entry(name: &'static str, places: u8, usage: &'static str) -> Entry {
    Entry { name, places, usage }
}

const CATALOG: &[Entry] = &[
    entry("unit", ITEM, "`#[unit(description = \"…\", context = Type, …)]`"),
    entry("byte_order", ITEM | VARIANT | FIELD, "`#[byte_order(big)]`, `little`, `native` or a `ByteOrder` expression"),
    entry("size", RAW, "`#[size(self.len)]` or `#[size(prefix = u16)]`"),
    entry("frame", ITEM | FIELD, "`#[frame(0x7E)]`"),
    entry("checksum", FIELD, "`#[checksum(checksum::CRC_16_MODBUS)]`, with `from`, `to`, `first`, `then` or `unless`"),
    entry("commit", FIELD, "`#[commit]`"),
    entry("golomb", RAW, "`#[golomb]`"),
    entry("each", RAW, "`#[each(size(8, padded), until(0))]`"),
    entry("bytes", RAW, "`#[bytes(3)]`"),
    entry("charset", RAW, "`#[charset(latin1)]`, `utf16`, `lossy` or an `&'static Encoding`"),
    entry("backtrack", RAW, "`#[backtrack]`"),
    entry("eod", RAW, "`#[eod]`"),
    entry("max_size", ITEM | FIELD, "`#[max_size(1024)]`"),
    entry("until", RAW, "`#[until(b\"\\r\\n\")]` or `#[until(|item| …)]`"),
    entry("until_including", RAW, "`#[until_including(b\"\\n\")]` or `#[until_including(|item| …)]`"),
    entry("literal", RAW, "`#[literal(b\"GET\")]`"),
    entry("regex", RAW, "`#[regex(\"[0-9]+\")]` or `#[regex(\"…\", shortest)]`"),
    entry("prefix", ITEM | VARIANT | FIELD, "`#[prefix(b\"GET\")]`"),
    entry("suffix", ITEM | VARIANT | FIELD, "`#[suffix(b\"\\r\\n\")]`"),
    entry("matches", RAW, "`#[matches(b'0'..=b'9')]`"),
    entry("ignoring", ITEM, "`#[ignoring(regex(\"[ \\t]+\"))]`"),
    entry("radix", RAW, "`#[radix(10)]`, with a radix from 2 to 36"),
    entry("bits", FIELD, "`#[bits(4)]`, or in a `#[bitfield]` `#[bits(1..=2)]`"),
    entry("bitfield", ITEM, "`#[bitfield(u32)]`"),
    entry("bit_order", ITEM | VARIANT | FIELD, "`#[bit_order(msb0)]` or `#[bit_order(lsb0)]`"),
    entry("skip", FIELD, "`#[skip(2)]` for padding; a field that reads nothing is `#[var]`"),
    entry("align_to", FIELD, "`#[align_to(4)]`"),
    entry("convert", ITEM | FIELD, "`#[convert(|raw: u16| …)]` or `#[convert(from = u16)]`"),
    entry("try_convert", ITEM | FIELD, "`#[try_convert(|raw: &str| …)]` or `#[try_convert(from = u16)]`"),
    entry("requires", ITEM | VARIANT | FIELD, "`#[requires(self.len > 0)]` or `#[requires(…, \"message\")]`"),
    entry("when", FIELD, "`#[when(self.flag)]` or `#[when(…, otherwise = 0)]`"),
    entry("value", FIELD, "`#[value(self.a + self.b)]`"),
    entry("var", FIELD, "`#[var]` or `#[var(0)]`"),
    entry("params", ITEM, "`#[params(len: u16, table: &Table)]`"),
    entry("args", RAW, "`#[args(self.len, &self.table)]`"),
    entry("count", RAW, "`#[count(self.n)]`, `#[count(prefix = u8)]` or `#[count(1..=3)]`"),
    entry("take_while", RAW, "`#[take_while(cx.offset() < 20)]`"),
    entry("separator", RAW, "`#[separator(\",\")]`"),
    entry(
        "switch",
        ITEM | FIELD,
        "`#[switch(tag = u8)]`, `selector = u8`, `lookahead`, `first`, `longest` or `any` on an enum, or `#[switch(self.kind)]` on a field",
    ),
    entry("case", VARIANT, "`#[case(1)]`, `#[case(2 | 3)]` or `#[case(n if n > 9)]`"),
    entry("blank", VARIANT | FIELD, "`#[blank]` on a variant, or `#[blank(EXPR)]` on a field"),
    entry("ahead", FIELD, "`#[ahead(\"a\")]` or `#[ahead(unit = Type)]`"),
    entry("not", FIELD, "`#[not(\"a\")]` or `#[not(unit = Type)]`"),
    entry("peek", FIELD, "`#[peek]`"),
    entry("scan", FIELD, "`#[scan]` or `#[scan(back = 1024)]`"),
    entry("catch", FIELD, "`#[catch]` or `#[catch(kind = ErrorKind::Capacity, thru = \"\\n\")]`"),
    entry("synchronize", ITEM | FIELD, "`#[synchronize]` or `#[synchronize(after = \"\\n\", within = 4096)]`"),
    entry("truncate", RAW, "`#[truncate]`"),
    entry("on_init", ITEM, "`#[on_init(self.n = 1)]`"),
    entry("on_done", ITEM, "`#[on_done(self.n += 1)]`"),
    entry("on_error", ITEM, "`#[on_error(|error| …)]`"),
    entry("on_gap", ITEM, "`#[on_gap(|seq, len| …)]`"),
    entry("on_skipped", ITEM, "`#[on_skipped(|seq| …)]`"),
    entry("on_overlap", ITEM, "`#[on_overlap(|seq, old, new| …)]`"),
    entry("on_undelivered", ITEM, "`#[on_undelivered(|seq, data| …)]`"),
    entry("hook", FIELD, "`#[hook(self.total += self.len)]`"),
    entry("foreach", FIELD, "`#[foreach(|item| …)]`"),
    entry("chunked", FIELD, "`#[chunked(|piece| …)]`"),
    entry("tap", ITEM | FIELD, "`#[tap(|raw| …)]`"),
    entry("parse_from", FIELD, "`#[parse_from(&self.bytes)]`"),
    entry("parse_at", FIELD, "`#[parse_at(self.offset)]`, `(from_origin = …)` or `(from_end = …)`"),
    entry("filter", ITEM | FIELD, "`#[filter(Zlib::new())]` or `#[filter(EXPR, type = Type)]`"),
    entry("sink", FIELD, "`#[sink(self.sink)]` or `#[sink(self.sink, seq = self.seq)]`"),
    entry("seek", FIELD, "`#[seek(self.offset)]`, `(from_origin = …)` or `(from_end = …)`"),
];

pub(super) fn find(name: &syn::Ident) -> Option<&'static Entry> {
    let name = name.to_string();
    CATALOG.iter().find(|entry| entry.name == name)
}

impl Entry {
    /// Where it belongs, if not here.
    pub fn misplaced(&self, place: Place) -> Option<String> {
        let here = match place {
            Place::FramedItem if self.name == "eod" => FIELD,
            Place::Item | Place::FramedItem => ITEM,
            Place::ConvertedItem => ITEM | (RAW & !FIELD),
            Place::Variant => VARIANT,
            Place::Field => FIELD,
        };
        let homes = [(ITEM, "the struct or enum"), (VARIANT, "a variant"), (FIELD, "a field")];
        let homes: Vec<_> = homes.iter().filter(|(bit, _)| self.places & bit != 0).map(|(_, home)| *home).collect();
        let hint = match (place, self.name) {
            (Place::Variant, "literal") => "; a variant starts with `#[prefix(…)]`",
            (Place::Variant, "regex") => "; a variant starts with `#[prefix(regex(\"…\"))]`",
            _ => "",
        };
        (self.places & here == 0).then(|| format!("`#[{}]` belongs on {}{hint}", self.name, homes.join(" or ")))
    }
}
