//! A plan as a block stores it: each column's pass and its fields, or an end byte if it has none.

use super::column::{Origin, Shape};
use super::passes::KINDS;
use super::plan::{MAX_COLUMNS, MAX_DEPTH, Node, Plan};
use super::wire::{Fault, Writer, check, get};
use crate::version::{Plans, Version};

/// End bytes are below every pass's number. Only the last may be 1, and that is the caller's flag.
const END: u8 = 0;
const FLAGGED_END: u8 = 1;

/// Comes before the passes, if bytes come before the first whole element.
const SKIP: u8 = 2;

/// Comes in its place if the elements are records, and gives their length too.
const RECORDS: u8 = 6;

/// No stored plan is longer: a pass and its fields take under 32 bytes for each column that it makes.
#[cfg(feature = "std")]
pub(crate) const MAX_STORED_LEN: usize = 32 * MAX_COLUMNS;

impl Plan {
    pub(crate) fn write(&self, flag: bool, dst: &mut Writer<'_>) {
        if self.nodes[0].shape.origin == Origin::Records {
            dst.put_bytes(&[RECORDS]);
            [self.width(), self.skip].into_iter().for_each(|field| dst.put(field as u64, 2));
        } else if self.skip != 0 {
            dst.put_bytes(&[SKIP, self.skip as u8]);
        }
        let mut listed =
            self.nodes.iter().filter(|node| node.shape.origin != Origin::Bitmap).peekable();
        while let Some(Node { shape, pass, .. }) = listed.next() {
            match pass {
                Some(pass) => {
                    dst.put_bytes(&[pass.kind().number]);
                    pass.write(shape.width, dst);
                }
                None if flag && listed.peek().is_none() => dst.put_bytes(&[FLAGGED_END]),
                None => dst.put_bytes(&[END]),
            }
        }
    }

    /// Becomes the plan at the front of `src`, for a block of `len` bytes whose header gives this `width`.
    /// Returns the flag.
    pub(crate) fn read(
        &mut self,
        version: Version,
        mut width: usize,
        len: usize,
        src: &mut &[u8],
    ) -> Result<bool, Fault> {
        self.skip = 0;
        self.nodes.clear();
        let mut origin = Origin::Block;
        if let (Plans::AnyOrder, Some(rest)) =
            (version.allows().plans, src.strip_prefix(&[RECORDS]))
        {
            check(width == 1)?;
            (*src, origin) = (rest, Origin::Records);
            (width, self.skip) = (get(src, 2)? as usize, get(src, 2)? as usize);
            check(self.skip < width)?;
        } else if let Some(rest) = src.strip_prefix(&[SKIP]) {
            *src = rest;
            self.skip = get(src, 1)? as usize;
            check((1..width).contains(&self.skip))?;
        }
        let count = len.saturating_sub(self.skip) / width;
        let mut reader = Reader { version, src, plan: self, flag: false };
        reader.column(Shape { origin, width, count }, 0, SKIP)?;
        let flag = reader.flag;
        check(count > 0 && self.is_in_proportion(len)).map(|()| flag)
    }
}

struct Reader<'a, 'src> {
    version: Version,
    src: &'a mut &'src [u8],
    plan: &'a mut Plan,
    flag: bool,
}

impl Reader<'_, '_> {
    /// Reads what becomes of a column that `depth` passes have made, the last with the number `maker`.
    fn column(&mut self, shape: Shape, depth: usize, maker: u8) -> Result<(), Fault> {
        let at = self.plan.nodes.len();
        check(at < MAX_COLUMNS)?;
        self.plan.nodes.push(Node::leaf(shape));
        if shape.origin == Origin::Bitmap {
            return Ok(());
        }
        check(!self.flag)?;
        let number = get(self.src, 1)? as u8;
        if number <= FLAGGED_END {
            self.flag = number == FLAGGED_END;
            return check(shape.origin != Origin::Records);
        }
        let in_order = self.version.allows().plans == Plans::InOrder;
        let is_due = if in_order { number > maker } else { number != SKIP && number != RECORDS };
        check(is_due && depth < MAX_DEPTH)?;
        let kind = KINDS.iter().find(|kind| kind.number == number && kind.since <= self.version);
        let kind = kind.ok_or(Fault::Unknown(number))?;
        check((kind.takes)(shape))?;
        let pass = (kind.read)(shape, self.src)?;
        for made in (0..).map_while(|nth| pass.column(shape, nth)) {
            self.column(made, depth + 1, number)?;
        }
        let descendants = self.plan.nodes.len() - at - 1;
        self.plan.nodes[at] = Node { shape, pass: Some(pass), descendants };
        Ok(())
    }
}
