//! Runs a plan forwards, from a block's numbers to the columns that are split into planes.

use super::column::{Column, Emit, Unfit, take};
use super::plan::{Node, Plan};
use crate::kernel::numbers::{self as kernel, Mapping};

/// The spare room for choosing and running the plan of a block of `len` bytes. Each pass takes about a
/// column of it, and the samples and a palette's table the rest. A plan that needs more is not chosen.
pub(crate) const fn spare_len(len: usize) -> usize {
    const MAX_FOR_SAMPLES: usize = 192 * 1024;
    let for_samples = 20 * len + 4096;
    6 * len + if for_samples < MAX_FOR_SAMPLES { for_samples } else { MAX_FOR_SAMPLES }
}

impl Plan {
    /// Gives `split` each column that has no pass, in order, and fills in what the passes find.
    pub(crate) fn forward(
        &mut self,
        input: Column<'_>,
        spare: &mut [u8],
        split: &mut Emit<'_>,
    ) -> Result<(), Unfit> {
        run(&mut self.nodes, input, spare, split)
    }

    /// The number of columns that [`forward`](Self::forward) gives.
    pub(crate) fn split_columns(&self) -> usize {
        self.nodes.iter().filter(|node| node.pass.is_none()).count()
    }
}

/// `nodes` are those of `column` and of all that come of it.
fn run(
    nodes: &mut [Node],
    column: Column<'_>,
    mut spare: &mut [u8],
    split: &mut Emit<'_>,
) -> Result<(), Unfit> {
    let (node, mut below) = nodes.split_first_mut().expect("every column has a node");
    node.shape.count = column.count();
    let Some(pass) = &mut node.pass else { return split(column, spare) };
    let column = settled(column, &mut spare)?;
    pass.forward(column, spare, &mut |made, spare| {
        let own = below.split_off_mut(..=below[0].descendants).expect("they follow it");
        run(own, made, spare, split)
    })
}

/// `column` with its mapping done, as a pass wants it.
pub(super) fn settled<'a, 'spare: 'a>(
    column: Column<'a>,
    spare: &mut &'spare mut [u8],
) -> Result<Column<'a>, Unfit> {
    let Column { backend, width, bytes, mapping, .. } = column;
    if mapping == Mapping::NONE {
        return Ok(column);
    }
    let mapped = &mut take(spare, bytes.len())?[..bytes.len()];
    kernel::map(backend, width, mapping, bytes, mapped);
    Ok(column.with(mapped))
}
