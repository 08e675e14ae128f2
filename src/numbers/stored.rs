//! A plan as a block stores it: each column's pass and its fields, or an end byte if it has none.

use super::column::{Origin, Shape};
use super::passes::Pass;
use super::plan::{MAX_COLUMNS, MAX_DEPTH, Node, Plan};
use super::wire::{Fault, Writer, check, get};
use crate::version::{Plans, Version};

/// End bytes are below every pass's number. Only the last may be 1, and that is the caller's flag.
const END: u8 = 0;
const FLAGGED_END: u8 = 1;

/// Comes before the passes, if bytes come before the first whole element.
const SKIP: u8 = 2;

/// No stored plan is longer: a pass and its fields take under 32 bytes for each column that it makes.
#[cfg(feature = "std")]
pub(crate) const MAX_STORED_LEN: usize = 32 * MAX_COLUMNS;

impl Plan {
    pub(crate) fn write(&self, flag: bool, dst: &mut Writer<'_>) {
        if self.skip != 0 {
            dst.put_bytes(&[SKIP, self.skip as u8]);
        }
        let mut listed =
            self.nodes.iter().filter(|node| node.shape.origin != Origin::Bitmap).peekable();
        while let Some(Node { shape, pass, .. }) = listed.next() {
            match pass {
                Some(pass) => {
                    dst.put_bytes(&[pass.number()]);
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
        width: usize,
        len: usize,
        src: &mut &[u8],
    ) -> Result<bool, Fault> {
        self.skip = 0;
        self.nodes.clear();
        if let Some(rest) = src.strip_prefix(&[SKIP]) {
            *src = rest;
            self.skip = get(src, 1)? as usize;
            check((1..width).contains(&self.skip))?;
        }
        let count = len.saturating_sub(self.skip) / width;
        let mut reader = Reader { version, src, plan: self, flag: false };
        reader.column(Shape { origin: Origin::Block, width, count }, 0, SKIP)?;
        check(count > 0).map(|()| reader.flag)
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
        self.plan.nodes.push(Node { shape, pass: None, descendants: 0 });
        if shape.origin == Origin::Bitmap {
            return Ok(());
        }
        check(!self.flag)?;
        let number = get(self.src, 1)? as u8;
        if number <= FLAGGED_END {
            self.flag = number == FLAGGED_END;
            return Ok(());
        }
        let in_order = self.version.allows().plans == Plans::InOrder;
        check(number > if in_order { maker } else { SKIP } && depth < MAX_DEPTH)?;
        let pass = Pass::read(number, self.version, shape, self.src)?;
        for made in (0..).map_while(|nth| pass.column(shape, nth)) {
            self.column(made, depth + 1, number)?;
        }
        let descendants = self.plan.nodes.len() - at - 1;
        self.plan.nodes[at] = Node { shape, pass: Some(pass), descendants };
        Ok(())
    }
}
