"""A seeded program of many derived types, written for parse-runtime or for binrw.

The types come in formats of ten. The program parses a sample of each format's last type, which holds the others,
and fails unless it uses exactly the sample's bytes.
"""

from dataclasses import dataclass, field
from random import Random

TYPES_IN_A_FORMAT = 10
NUMBERS = {"u8": 1, "u16": 2, "u32": 4, "u64": 8, "i16": 2, "i32": 4, "f32": 4, "[u8; 6]": 6}


@dataclass(frozen=True)
class Source:
    """The same text in both languages."""

    ours: str = ""
    binrw: str = ""

    def __add__(self, other: "Source | str") -> "Source":
        other = Source(other, other) if isinstance(other, str) else other
        return Source(self.ours + other.ours, self.binrw + other.binrw)


DERIVE = Source("#[derive(parse_runtime::Unit)]\n", "#[derive(binrw::BinRead)]\n#[br(big)]\n")


@dataclass
class Format:
    rng: Random
    source: Source = Source()
    samples: dict[str, bytes] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)
    """The types that no other holds yet."""

    def number(self) -> tuple[str, bytes]:
        name = self.rng.choice(list(NUMBERS))
        return name, self.rng.randbytes(NUMBERS[name])

    def element(self) -> tuple[str, bytes]:
        if self.unused and self.rng.random() < 0.4:
            name = self.unused.pop()
            return name, self.samples[name]
        return self.number()

    def member(self, name: str) -> tuple[Source, bytes]:
        """A field, after the count or flags that it depends on."""
        draw = self.rng.random()
        if draw < 0.55:
            kind, sample = self.number()
            return Source() + f"{name}: {kind},\n", sample
        kind, sample = self.element()
        if draw < 0.8:
            return Source() + f"{name}: {kind},\n", sample
        count = self.rng.randrange(3)
        if draw < 0.9:
            attribute = Source(f"#[count(self.{name}_len)]", f"#[br(count = {name}_len)]")
            text = Source() + f"{name}_len: u16,\n" + attribute + f"\n{name}: Vec<{kind}>,\n"
            return text, count.to_bytes(2, "big") + sample * count
        attribute = Source(f"#[when(self.{name}_flags & 1 != 0)]", f"#[br(if({name}_flags & 1 != 0))]")
        text = Source() + f"{name}_flags: u8,\n" + attribute + f"\n{name}: Option<{kind}>,\n"
        return text, bytes([count]) + sample * (count & 1)

    def struct(self, name: str, *, holds_the_rest: bool) -> tuple[Source, bytes]:
        text, sample = DERIVE, b""
        if holds_the_rest or self.rng.random() < 0.2:
            magic = "".join(self.rng.choices("ABCDEFGHIJKLMNOP", k=4))
            text += Source(f'#[prefix(b"{magic}")]\n', f'#[br(magic = b"{magic}")]\n')
            sample = magic.encode()
        text += f"struct {name} {{\n"
        for index in range(self.rng.randrange(3, 9)):
            member, member_sample = self.member(f"field{index}")
            text, sample = text + member, sample + member_sample
        for inner in self.unused if holds_the_rest else ():
            text, sample = text + f"{inner.lower()}: {inner},\n", sample + self.samples[inner]
        return text + "}\n", sample

    def tagged(self, name: str) -> tuple[Source, bytes]:
        text, samples = DERIVE + Source("#[switch(tag = u8)]\n") + f"enum {name} {{\n", []
        for tag in range(self.rng.randrange(3, 7)):
            parts = [self.element() for _ in range(self.rng.randrange(3))]
            fields = f"({', '.join(kind for kind, _ in parts)})" if parts else ""
            text += Source(f"#[case({tag})]", f"#[br(magic = {tag}_u8)]") + f"\nCase{tag}{fields},\n"
            samples.append(bytes([tag]) + b"".join(sample for _, sample in parts))
        return text + "}\n", self.rng.choice(samples)

    def fieldless(self, name: str) -> tuple[Source, bytes]:
        values = self.rng.sample(range(256), self.rng.randrange(3, 9))
        variants = "".join(f"Value{value} = {value},\n" for value in values)
        text = DERIVE + Source("#[repr(u8)]\n", "#[br(repr = u8)]\n") + f"enum {name} {{\n{variants}}}\n"
        return text, bytes(values[:1])

    def add(self, name: str, *, is_last: bool) -> None:
        draw = 1.0 if is_last else self.rng.random()
        if draw < 0.25:
            text, self.samples[name] = self.fieldless(name) if draw < 0.1 else self.tagged(name)
        else:
            text, self.samples[name] = self.struct(name, holds_the_rest=is_last)
        self.source += text + "\n"
        self.unused.append(name)


CHECK = Source(
    """fn check<T: parse_runtime::Unit>(sample: &[u8]) {
    let (value, rest) = T::parse_prefix(std::hint::black_box(sample)).unwrap();
    assert!(rest.is_empty());
""",
    """fn check<T: for<'a> binrw::BinRead<Args<'a> = ()>>(sample: &[u8]) {
    let mut cursor = std::io::Cursor::new(std::hint::black_box(sample));
    let value = T::read_be(&mut cursor).unwrap();
    assert!(cursor.position() == sample.len() as u64);
""",
) + "    std::hint::black_box(&value);\n}\n\n"


def program(types: int) -> Source:
    rng, source, calls = Random(8), Source() + "#![allow(dead_code)]\n\n", ""
    for first in range(0, types, TYPES_IN_A_FORMAT):
        names, made = [f"Type{index}" for index in range(first, min(first + TYPES_IN_A_FORMAT, types))], Format(rng)
        for name in names:
            made.add(name, is_last=name == names[-1])
        source += made.source
        calls += f"    check::<{names[-1]}>(&{list(made.samples[names[-1]])});\n"
    return source + CHECK + f"fn main() {{\n{calls}}}\n"
