//! Headers whose data says what does not fit the header of the next entry.

use alloc::vec::Vec;

use parse_runtime::Unit;

use super::{BLOCK_LEN, Header, Kind};

const LONGEST: u64 = 1 << 20;

#[derive(Unit, Debug, Clone, PartialEq, Eq)]
pub(super) struct Extension {
    #[requires(self.header.is_extension())]
    header: Header,
    #[commit]
    #[requires(self.header.size <= LONGEST, "the extension header is longer than 1 MiB")]
    start: (),
    #[size(self.header.size, padded)]
    #[switch(self.header.kind)]
    body: Body,
    #[align_to(BLOCK_LEN)]
    padding: (),
}

#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[switch(selector = Kind)]
enum Body {
    #[case(Kind::Other(b'L'))]
    GnuPath(
        #[until(0)]
        #[eod]
        Vec<u8>,
    ),
    #[case(Kind::Other(b'K'))]
    GnuLink(
        #[until(0)]
        #[eod]
        Vec<u8>,
    ),
    #[case(_)]
    Pax(Vec<PaxRecord>),
}

/// Such as `12 path=a/b` and a line feed. The length counts all of that, and a value may hold any byte.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
struct PaxRecord {
    #[radix(10)]
    #[suffix(" ")]
    len: u32,
    #[size(self.len - cx.offset() - 1)]
    #[suffix("\n")]
    attribute: Attribute,
}

#[derive(Unit, Debug, Clone, PartialEq, Eq)]
enum Attribute {
    #[prefix("path=")]
    Path(Vec<u8>),
    #[prefix("linkpath=")]
    Link(Vec<u8>),
    #[prefix("uname=")]
    User(Vec<u8>),
    #[prefix("gname=")]
    Group(Vec<u8>),
    #[prefix("size=")]
    Size(#[radix(10)] u64),
    #[prefix("uid=")]
    Uid(#[radix(10)] u64),
    #[prefix("gid=")]
    Gid(#[radix(10)] u64),
    #[prefix("mtime=")]
    #[suffix(regex(r"(\.[0-9]*)?"))]
    Modified(#[radix(10)] i64),
    #[case(_)]
    Other(#[eod] ()),
}

impl Extension {
    pub(super) fn apply_to(self, header: &mut Header) {
        match self.body {
            Body::GnuPath(path) => header.path = path,
            Body::GnuLink(link) => header.link = link,
            Body::Pax(records) => records.into_iter().for_each(|record| record.attribute.apply_to(header)),
        }
    }
}

impl Attribute {
    fn apply_to(self, header: &mut Header) {
        match self {
            Self::Path(path) => header.path = path,
            Self::Link(link) => header.link = link,
            Self::User(user) => header.user = user,
            Self::Group(group) => header.group = group,
            Self::Size(size) => header.size = size,
            Self::Uid(uid) => header.uid = uid,
            Self::Gid(gid) => header.gid = gid,
            Self::Modified(modified) => header.modified = modified,
            Self::Other(()) => {}
        }
    }
}
