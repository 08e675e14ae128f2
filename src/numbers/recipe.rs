//! The passes that the search considers, in the one order that it tries them.

use super::column::{Origin, Shape};
use super::passes::rotate::Rotate;
use super::passes::{Pass, Transform, mask::Mask, predict::Predict};
use super::plan::{Node, Plan};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe {
    pub(super) width: usize,
    /// The bytes before the first whole element.
    pub(super) skip: usize,
    pub(super) mask: Option<Mask>,
    /// Left, in bits.
    pub(super) rotation: u32,
    pub(super) prediction: Option<Predict>,
}

impl Recipe {
    pub(super) fn planes(width: usize) -> Self {
        Self { width, skip: 0, mask: None, rotation: 0, prediction: None }
    }

    pub(super) fn is_plain(&self) -> bool {
        self.width == 1 && self.mask.is_none() && self.rotation == 0 && self.prediction.is_none()
    }

    pub(super) fn lags(&self) -> impl Iterator<Item = usize> {
        self.prediction.iter().flat_map(|prediction| prediction.lags()).map(|&lag| lag.into())
    }

    /// Makes `plan` the one that runs these passes. Running it fills in the counts.
    pub(crate) fn write_to(&self, plan: &mut Plan) {
        let rotate = (self.rotation != 0).then_some(Pass::Rotate(Rotate { bits: self.rotation }));
        let passes = [self.mask.map(Pass::Mask), rotate, self.prediction.map(Pass::Predict)];
        let (shape, count) = (Shape::derived(self.width, 0), passes.iter().flatten().count());
        plan.skip = self.skip;
        plan.nodes.clear();
        for (nth, pass) in passes.into_iter().flatten().map(Some).chain([None]).enumerate() {
            plan.nodes.push(Node { shape, pass, descendants: count - nth });
        }
        plan.nodes[0].shape.origin = Origin::Block;
        if let Some(bitmap) = self.mask.and_then(|mask| mask.column(shape, 1)) {
            plan.nodes.push(Node { shape: bitmap, pass: None, descendants: 0 });
            plan.nodes[0].descendants += 1;
        }
    }
}
