//! Takes a legal plan one step past a limit, where random damage almost never lands.

use super::any::Drawn;
use super::column::{Column, Pass};

pub const KINDS: usize = 3;

/// Makes the body of `drawn` illegal in one `kind` of way. Returns false if its plan has no place for that.
pub fn breach(drawn: &mut Drawn, kind: usize) -> bool {
    let plan = &mut drawn.plan;
    let is_breached = match kind % KINDS {
        0 => anywhere(&mut plan.own, index_past_the_palette),
        1 => anywhere(&mut plan.own, one_past_the_bitmap),
        _ => empty_stretch(&mut plan.link),
    };
    if is_breached {
        drawn.body = plan.body();
    }
    is_breached
}

fn anywhere(column: &mut Column, change: fn(&mut Column) -> bool) -> bool {
    change(column) || column.made.iter_mut().any(|made| anywhere(made, change))
}

fn index_past_the_palette(column: &mut Column) -> bool {
    let (Some(Pass::Palette { .. }), [indices, values]) = (&column.pass, &mut column.made[..])
    else {
        return false;
    };
    let fits = indices.pass.is_none() && values.count < 1 << (8 * indices.width);
    if fits {
        indices.elements[indices.count / 2] = values.count as u64;
    }
    fits
}

/// The number of ones stays right.
fn one_past_the_bitmap(column: &mut Column) -> bool {
    let (Some(Pass::Mask { .. }), [_, bitmap]) = (&column.pass, &mut column.made[..]) else {
        return false;
    };
    let (bytes, bit) = (&mut bitmap.elements, column.count % 8);
    let Some(byte) = bytes.iter_mut().find(|byte| bit != 0 && **byte != 0) else { return false };
    *byte &= *byte - 1;
    bytes[column.count / 8] |= 1 << bit;
    true
}

fn empty_stretch(link: &mut Vec<u8>) -> bool {
    const COUNT_AT: usize = 12;
    let Some(count) = link.get_mut(COUNT_AT).filter(|count| **count < u8::MAX) else {
        return false;
    };
    *count += 1;
    link.extend([0; 11]);
    true
}
