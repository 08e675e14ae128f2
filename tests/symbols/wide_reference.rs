//! A decoder of `docs/format-wide.md` that goes a bit at a time, and shares nothing with the library.

use std::collections::HashMap;

struct Bits<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Bits<'a> {
    fn bits(&mut self, count: u64) -> Option<u64> {
        (0..count).try_fold(0, |value, _| {
            let bit = self.bytes.get(self.position / 8)? >> (7 - self.position % 8) & 1;
            self.position += 1;
            Some(2 * value + u64::from(bit))
        })
    }

    fn number(&mut self, order: u64) -> Option<u64> {
        let mut digits = order;
        while self.bits(1)? == 0 {
            digits += 1;
        }
        require(digits <= 62)?;
        Some(self.bits(digits)? + (1 << digits) - (1 << order))
    }

    /// The bytes after the zeros that complete this one.
    fn rest(mut self) -> Option<&'a [u8]> {
        require(self.bits(self.position.wrapping_neg() as u64 % 8)? == 0)?;
        Some(&self.bytes[self.position / 8..])
    }
}

fn require(rule: bool) -> Option<()> {
    rule.then_some(())
}

/// The values, if `bytes` hold at most `max_len` of this `width` and break no rule.
pub fn decode(bytes: &[u8], width: u64, max_len: u64) -> Option<Vec<u32>> {
    let mut header = Bits { bytes, position: 0 };
    require(header.bits(8)? == 1)?;
    let form = header.bits(4)?;
    require(header.bits(4)? == width)?;
    let count = header.number(0)?;
    require(count <= max_len)?;
    match form {
        0 => plain(header.rest()?, width, count),
        1 => {
            let copies = plain(header.rest()?, width, count.div_ceil(32768))?;
            require(copies.iter().all(|&copy| copy == copies[0]))?;
            Some((0..count).map(|_| copies[0]).collect())
        }
        2 => coded(header, width, count),
        _ => None,
    }
}

fn plain(body: &[u8], width: u64, count: u64) -> Option<Vec<u32>> {
    require(body.len() as u64 == width * count)?;
    let value = |bytes: &[u8]| bytes.iter().rfold(0, |high, &low| high << 8 | u32::from(low));
    Some(body.chunks(width as usize).map(value).collect())
}

fn coded(mut header: Bits, width: u64, count: u64) -> Option<Vec<u32>> {
    let code = code(&mut header, width, count)?;
    let sizes: Vec<u64> = (0..6).map(|_| header.number(8)).collect::<Option<_>>()?;
    let mut body = header.rest()?;
    let mut streams = Vec::new();
    for size in sizes {
        let bytes;
        (bytes, body) = body.split_at_checked(size.try_into().ok()?)?;
        streams.push(Bits { bytes, position: 0 });
    }
    require(body.is_empty())?;

    let mut values = Vec::new();
    for index in 0..count as usize {
        let (mut length, mut codeword) = (0, 0);
        while !code.contains_key(&(length, codeword)) {
            codeword = 2 * codeword + streams[index % 6].bits(1)?;
            length += 1;
        }
        values.push(code[&(length, codeword)]);
    }
    streams.into_iter().try_for_each(|stream| require(stream.rest()?.is_empty()))?;
    Some(values)
}

/// The value of each length and codeword.
fn code(header: &mut Bits, width: u64, count: u64) -> Option<HashMap<(u64, u64), u32>> {
    let longest = header.bits(5)?;
    require((1..=28).contains(&longest))?;
    let mut code = HashMap::new();
    let mut codeword = 0;
    for length in 1..=longest {
        codeword *= 2;
        let mut left = header.number(0)?;
        require(code.len() as u64 + left <= count && (left > 0 || length < longest))?;
        if left == 0 {
            continue;
        }
        let (runs, order, mut next) = (header.bits(1)?, header.bits(5)?, 0);
        while left > 0 {
            next += header.number(order)?;
            let more = if runs == 1 { header.number(0)? } else { 0 };
            for _ in 0..=more {
                require(left > 0 && next < 1 << (8 * width))?;
                code.insert((length, codeword), next as u32);
                (left, next, codeword) = (left - 1, next + 1, codeword + 1);
            }
        }
    }
    require(codeword == 1 << longest)?;
    Some(code)
}
