//! Choosing a block's passes, from what the caller knows and from a search on a sample.

use super::recipe::Recipe;
use super::request::Request;
use super::search::{QUICK, THOROUGH, search};
use crate::block::Goal;
use crate::kernel::numbers::MAX_WIDTH;

/// Passes cannot repay their headers in fewer bytes.
const MIN_LEN: usize = 256;

pub(crate) struct Detection {
    pub(crate) passes: Recipe,
    /// For [`Goal::Size`]: others, too close for a sample to tell apart.
    pub(crate) rivals: [Option<Recipe>; 6],
    /// Whether the bytes are numbers, even if no pass suits them.
    pub(crate) numeric: bool,
}

/// `work` has [`DETECTION_LEN`](super::DETECTION_LEN) bytes.
pub(crate) fn detect(request: Request, src: &[u8], work: &mut [u8]) -> Detection {
    let Request { width, channels, only_planes, goal, .. } = request;
    let mut rivals = [None; _];
    if width.is_some() && only_planes || width == Some(1) && channels == 0 || src.len() < MIN_LEN {
        let passes = Recipe::planes(width.filter(|_| src.len() >= MAX_WIDTH).unwrap_or(1));
        return Detection { passes, rivals, numeric: false };
    }
    let quick = search(request, &QUICK, src, work);
    let found = if goal == Goal::Size { search(request, &THOROUGH, src, work) } else { quick };
    if goal == Goal::Size && !(found.best.is_plain() && quick.best.is_plain()) {
        // A float's first bits of mantissa depend on its exponent, so more of them may share its plane.
        let unpredicted = Some(found.unpredicted).filter(|_| !only_planes);
        let rotated = |rotation| {
            unpredicted
                .filter(|_| found.best.width > 1 && found.best.prediction.is_none())
                .map(|passes| Recipe { rotation, ..passes })
        };
        let [first, second, third] =
            [u32::from(found.unpredicted.rotation == 0), 3, 4].map(rotated);
        let planes = Recipe::planes(width.unwrap_or(1));
        rivals = [
            Some(quick.best),
            unpredicted.filter(|_| found.best.prediction.is_some()),
            first,
            second,
            third,
            Some(planes),
        ];
    }
    Detection { passes: found.best, rivals, numeric: found.numeric }
}
