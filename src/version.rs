//! The one table of what each release, and each version of the frame format, allows.

/// The oldest release that must be able to read what an encoder writes.
///
/// ```
/// use huffkraft::block::{Compatibility, Encoder};
///
/// let for_old_readers = Encoder::new().with_compatibility(Compatibility::V0_1);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compatibility {
    /// The release that writes it. Every stored form may be used.
    #[default]
    Latest,
    /// Release 0.1: blocks have no tuples, and frames are of version 1, with no numeric pass but planes.
    V0_1,
    /// Release 0.2: frames are of version 2, whose numeric passes are a mask, a rotation and a prediction.
    V0_2,
}

impl Compatibility {
    /// The newest version of the frame format that the release reads.
    pub(crate) const fn version(self) -> Version {
        match self {
            Self::V0_1 => Version::One,
            Self::V0_2 => Version::Two,
            Self::Latest => Version::Three,
        }
    }

    pub(crate) const fn allows_tuples(self) -> bool {
        self.version().allows().tuples
    }
}

/// A version of the frame format. Each pass names the first that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Version {
    One = 1,
    Two = 2,
    Three = 3,
}

/// What a version has.
#[derive(Clone, Copy)]
pub(crate) struct Allows {
    /// Whether an encoder may write blocks of tuples.
    pub(crate) tuples: bool,
    pub(crate) checksum: Checksum,
    pub(crate) plans: Plans,
    /// Whether a frame says if it was coded against a base.
    pub(crate) base: bool,
}

/// Which of a block's bytes its checksum covers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Checksum {
    OfCoded,
    OfOriginal,
}

/// What a block may do to its numbers before they are split into planes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Plans {
    /// Nothing, so it lists no passes.
    None,
    /// Each pass once at most, in the order of their numbers.
    InOrder,
    /// Any pass on any column, and fields of records.
    AnyOrder,
}

impl Version {
    pub(crate) const fn numbered(number: u8) -> Option<Self> {
        match number {
            1 => Some(Self::One),
            2 => Some(Self::Two),
            3 => Some(Self::Three),
            _ => None,
        }
    }

    pub(crate) const fn allows(self) -> Allows {
        let (tuples, checksum, plans, base) = match self {
            Self::One => (false, Checksum::OfCoded, Plans::None, false),
            Self::Two => (true, Checksum::OfOriginal, Plans::InOrder, false),
            Self::Three => (true, Checksum::OfOriginal, Plans::AnyOrder, true),
        };
        Allows { tuples, checksum, plans, base }
    }
}
