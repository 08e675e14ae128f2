//! Runs a plan forwards, from a block's numbers to the columns that are split into planes.

use super::column::{Column, Unfit, take};
use super::passes::Emit;
use super::plan::{Node, Plan};
use crate::kernel::numbers::{self as kernel, Mapping};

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
    let Column { backend, width, bytes, mapping } = column;
    if mapping == Mapping::NONE {
        return Ok(column);
    }
    let mapped = &mut take(spare, bytes.len())?[..bytes.len()];
    kernel::map(backend, width, mapping, bytes, mapped);
    Ok(column.with(mapped))
}
