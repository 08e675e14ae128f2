//! Reads the body of a block that lists a plan, in version 2 or 3.

use super::column::{Column, Pass, field};
use super::{Block, Header, number, parts, require};

/// What a frame's header allows its plans.
#[derive(Clone, Copy)]
pub struct Rules<'a> {
    pub version: u64,
    /// If the frame may need one, and there is one.
    pub base: Option<&'a [u8]>,
}

struct Reader<'a> {
    input: &'a [u8],
    rules: Rules<'a>,
    columns: usize,
    of_records: bool,
    /// Whether the latest end says that the first part has a header.
    more: bool,
}

impl Reader<'_> {
    fn get(&mut self, len: usize) -> Option<u64> {
        number(&mut self.input, len)
    }

    fn within(&mut self, len: usize, least: usize, most: usize) -> Option<usize> {
        Some(self.get(len)? as usize).filter(|value| (least..=most).contains(value))
    }

    fn take_if(&mut self, byte: u8) -> bool {
        self.input.first() == Some(&byte) && self.get(1).is_some()
    }

    fn counted(&mut self, width: usize, count: usize) -> Option<Column> {
        self.columns += 1;
        require(self.columns <= 512)?;
        Some(Column { width, count, ..Column::default() })
    }

    /// `maker` is the number of the last of the `depth` passes before it.
    fn column(&mut self, (w, count): (usize, usize), depth: usize, maker: u64) -> Option<Column> {
        let (mut column, number) = (self.counted(w, count)?, self.get(1)?);
        require(!self.more && (number == 11) == (self.of_records && depth == 0))?;
        if number <= 1 {
            self.more = number == 1;
            return Some(column);
        }
        require(if self.rules.version == 2 { maker < number && number <= 5 } else { depth < 8 })?;
        let mut shapes = vec![(w, count)];
        column.pass = Some(match number {
            3 => {
                let fill = self.get(w)?;
                shapes = vec![(w, self.within(3, 0, count)?)];
                Pass::Mask { fill }
            }
            4 => Pass::Rotate { bits: self.within(1, 1, 8 * w - 1)? },
            5 => {
                let order = self.within(1, 0, 3)?;
                let lags = (0..order).map(|_| self.within(2, 1, 32_768)).collect::<Option<_>>()?;
                let seed = if order > 0 { self.get(w)? } else { 0 };
                Pass::Predict { lags, seed, centre: self.get(w)? }
            }
            7 if w > 1 => Pass::Swap,
            8 if w >= 4 => {
                let multiplies = self.within(1, 0, 1)? == 1;
                let (factor, offset) = (f64::from_bits(self.get(8)?), f64::from_bits(self.get(8)?));
                let most = (0..if w == 4 { 64 } else { 256 }).fold(1.0, |power, _| 2.0 * power);
                let bounds = 1.0 / most..most;
                require(bounds.contains(&factor))?;
                require(offset.to_bits() == 0 || bounds.contains(&offset.abs()))?;
                shapes.push((w, count));
                Pass::Scale { multiplies, factor, offset }
            }
            9 => Pass::Step { step: self.get(w).filter(|&step| step > 1)?, offset: self.get(w)? },
            10 => {
                let (index_width, values) = (self.within(1, 1, 2)?, self.get(2)? as usize + 1);
                require(values <= count && (index_width == 2 || values <= 256))?;
                shapes = vec![(index_width, count), (w, values)];
                Pass::Palette { index_width }
            }
            11 => {
                let n = self.within(1, 0, 128)?;
                let codes = self.input.split_off(..n)?.to_vec();
                let fields: Vec<_> = codes.iter().copied().map(field).collect::<Option<_>>()?;
                require(fields.iter().map(|(len, _)| len).sum::<usize>() == w)?;
                shapes = fields.iter().map(|&(_, width)| (width, count)).collect();
                Pass::Fields { codes }
            }
            12 if depth == 0 => Pass::Subtract,
            _ => return None,
        });
        for shape in shapes {
            column.made.push(self.column(shape, depth + 1, number)?);
        }
        if number == 3 {
            column.made.push(self.counted(1, count.div_ceil(8))?);
        }
        Some(column)
    }

    /// Returns what the base has for each of the block's `len` bytes.
    fn link(&mut self, len: usize) -> Option<Vec<u8>> {
        let (base, mut paired) = (self.rules.base?, Vec::new());
        require(self.get(8)? == base.len() as u64)?;
        let (_tail, n) = (self.get(4)?, self.get(1)?);
        for _ in 0..n {
            let len = self.within(3, 1, len - paired.len())?;
            match self.get(8)? {
                u64::MAX => paired.resize(paired.len() + len, 0),
                from => paired.extend(base.get(usize::try_from(from).ok()?..)?.get(..len)?),
            }
        }
        (paired.len() == len).then_some(paired)
    }
}

fn fill(column: &mut Column, planes: &mut &[u8]) {
    column.made.iter_mut().for_each(|made| fill(made, planes));
    if column.pass.is_none() {
        column.elements = vec![0; column.count];
        for plane in 0..column.width {
            for (i, &byte) in planes.split_off(..column.count).unwrap().iter().enumerate() {
                column.elements[i] |= u64::from(byte) << (8 * plane);
            }
        }
    }
}

/// Returns the original bytes.
pub(super) fn body(header: &Header, body: &[u8], rules: Rules<'_>) -> Option<(Vec<u8>, Block)> {
    let mut reader = Reader { input: body, rules, columns: 0, of_records: false, more: false };
    let (len, mut width, mut skip) = (header.len, header.width, 0);
    if reader.take_if(2) {
        skip = reader.within(1, 1, width - 1)?;
    } else if rules.version >= 3 && width == 1 && reader.take_if(6) {
        (width, reader.of_records) = (reader.within(2, 1, 65_535)?, true);
        skip = reader.within(2, 0, width - 1)?;
    }
    let count = len.checked_sub(skip)? / width;
    let mut own = reader.column((width, count), 0, 0)?;
    require(count > 0 && own.total_len() <= 16 * len)?;
    let paired = match own.pass {
        Some(Pass::Subtract) => reader.link(len)?.split_off(skip),
        _ => Vec::new(),
    };
    let (head, tail) = reader.input.split_off(..len - count * width)?.split_at(skip);

    let ends = own.all().into_iter().filter(|column| column.pass.is_none());
    let (planes, part_lens) = parts(reader.more, reader.input, ends.map(Column::total_len).sum())?;
    fill(&mut own, &mut &planes[..]);
    let passes = own.all().iter().filter_map(|column| column.pass.clone()).collect();
    let block = Block { width: header.width, part_lens, passes, bytes: 0..0 };
    Some(([head, &own.bytes(&paired)?, tail].concat(), block))
}
