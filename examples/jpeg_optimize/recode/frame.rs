//! The picture's components, and the order in which a scan visits their blocks.

use super::Result;

const MAX_SCAN_COMPONENTS: usize = 4;
const MAX_UNIT_BLOCKS: usize = 10;

/// The coefficients of 8 by 8 samples, in zigzag order.
pub type Block = [i16; 64];

pub struct Frame {
    pub components: Vec<Component>,
    /// How many units an interleaved scan has, across and down.
    units: [usize; 2],
}

pub struct Component {
    pub id: u8,
    /// How many blocks it has in a unit of an interleaved scan, across and down.
    sampling: [usize; 2],
    /// How many blocks hold its samples, across and down.
    size: [usize; 2],
    pub blocks: Vec<Block>,
}

/// One block of a scan.
pub struct Visit {
    /// Whether a restart marker comes before it.
    pub restarts: bool,
    /// The place of its component in the scan.
    pub place: usize,
    /// Its index in the component, unless it only fills a unit at the picture's edge.
    pub block: Option<usize>,
}

impl Frame {
    /// From the body of a baseline frame header, which `data_len` bytes follow.
    pub fn new(header: &[u8], data_len: usize) -> Result<Self> {
        let Some((&[precision, y1, y0, x1, x0, count], specs)) = header.split_first_chunk() else {
            return Err("the frame header is too short".into());
        };
        let pixels = [[x1, x0], [y1, y0]].map(|bytes| usize::from(u16::from_be_bytes(bytes)));
        if precision != 8 {
            return Err(format!("a {precision}-bit JPEG is not baseline").into());
        }
        if pixels[1] == 0 {
            return Err("a JPEG whose height comes after its first scan is not supported".into());
        }
        let samplings: Vec<_> =
            specs.chunks_exact(3).map(|s| [s[1] >> 4, s[1] & 0xf].map(usize::from)).collect();
        let in_range = samplings.as_flattened().iter().all(|factor| (1..=4).contains(factor));
        if pixels[0] == 0 || count == 0 || specs.len() != 3 * usize::from(count) || !in_range {
            return Err("the frame header is corrupt".into());
        }

        let unit_pixels =
            [0, 1].map(|axis| 8 * samplings.iter().map(|s| s[axis]).fold(1, usize::max));
        let mut components = Vec::new();
        // A block takes at least two bits, so a small file cannot claim much memory.
        let mut room = data_len.saturating_mul(4);
        for (spec, sampling) in specs.chunks(3).zip(samplings) {
            let size =
                [0, 1].map(|axis| (pixels[axis] * sampling[axis]).div_ceil(unit_pixels[axis]));
            room = room.checked_sub(size[0] * size[1]).ok_or("the file ended early")?;
            let blocks = vec![[0; 64]; size[0] * size[1]];
            components.push(Component { id: spec[0], sampling, size, blocks });
        }
        Ok(Self { components, units: [0, 1].map(|axis| pixels[axis].div_ceil(unit_pixels[axis])) })
    }

    /// Whether one scan may hold these components.
    pub fn can_interleave(&self, components: &[usize]) -> bool {
        let blocks =
            components.iter().map(|&c| self.components[c].sampling.iter().product::<usize>());
        components.len() == 1
            || (components.len() <= MAX_SCAN_COMPONENTS && blocks.sum::<usize>() <= MAX_UNIT_BLOCKS)
    }

    /// The blocks of a scan, in order (T.81, A.2).
    pub fn visits(
        &self,
        components: &[usize],
        restart_interval: u16,
    ) -> impl Iterator<Item = Visit> + use<> {
        // A component that is alone in its scan goes block by block, whatever its sampling.
        let alone = components.len() == 1;
        let units = if alone { self.components[components[0]].size } else { self.units };
        let mut unit_blocks = Vec::new();
        for (place, component) in components.iter().map(|&c| &self.components[c]).enumerate() {
            let step @ [across, down] = if alone { [1, 1] } else { component.sampling };
            let offsets = (0..down).flat_map(|y| (0..across).map(move |x| [x, y]));
            unit_blocks.extend(offsets.map(|offset| (place, component.size, step, offset)));
        }

        let len = unit_blocks.len();
        let order = (0..units[0] * units[1]).flat_map(move |unit| (0..len).map(move |i| (unit, i)));
        order.map(move |(unit, index)| {
            let (place, size, step, offset) = unit_blocks[index];
            let x = unit % units[0] * step[0] + offset[0];
            let y = unit / units[0] * step[1] + offset[1];
            Visit {
                restarts: index == 0 && unit > 0 && unit.is_multiple_of(restart_interval.into()),
                place,
                block: (x < size[0] && y < size[1]).then_some(y * size[0] + x),
            }
        })
    }
}
