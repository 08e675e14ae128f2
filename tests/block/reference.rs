//! The block format, one bit at a time, written from `docs/format.md`. It shares nothing with the
//! library. `None` means that the format refuses the input.

pub type Lengths = [usize; 256];

const STREAMS: usize = 6;
const SEGMENT: usize = 65536;

#[derive(Default)]
pub struct Writer(Vec<bool>);

impl Writer {
    pub fn put(&mut self, value: usize, bits: usize) {
        self.0.extend((0..bits).map(|bit| value >> bit & 1 == 1));
    }

    fn pad(&mut self) {
        self.0.resize(self.0.len().next_multiple_of(8), false);
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.0
            .chunks(8)
            .map(|bits| bits.iter().rfold(0, |byte, &bit| 2 * byte + u8::from(bit)))
            .collect()
    }
}

pub struct Reader<'a>(pub &'a [u8], pub usize);

impl Reader<'_> {
    fn bit(&mut self) -> Option<bool> {
        self.1 += 1;
        Some(self.0.get((self.1 - 1) / 8)? >> ((self.1 - 1) % 8) & 1 == 1)
    }

    pub fn get(&mut self, bits: usize) -> Option<usize> {
        (0..bits).map(|bit| Some(usize::from(self.bit()?) << bit)).sum()
    }

    fn skip_padding(&mut self) -> Option<()> {
        (self.get(self.1.wrapping_neg() % 8)? == 0).then_some(())
    }

    pub fn end(&mut self) -> Option<()> {
        self.skip_padding().filter(|()| self.1 == 8 * self.0.len())
    }
}

/// A block of `form` 2 (streams) or 3 (pivot) that holds `data` in the code of `lengths`.
pub fn encode(form: u8, lengths: &Lengths, data: &[u8]) -> Vec<u8> {
    let mut out = Writer::default();
    write_header(form, lengths, &mut out);
    if form == 2 {
        write_streams(lengths, data, STREAMS, &mut out);
    } else {
        out.pad();
        write_segments(lengths, data, SEGMENT, &mut out);
    }
    out.bytes()
}

/// A tuples block with these `common` bytes, 1, 3 or 15 of them. `inner` codes each inner block.
pub fn encode_tuples(
    common: &[u8],
    data: &[u8],
    mut inner: impl FnMut(&[u8]) -> Vec<u8>,
) -> Vec<u8> {
    let bits = (common.len() + 1).ilog2() as usize;
    let (mut tuples, mut escapes) = (Writer::default(), Vec::new());
    for &byte in data {
        let rank = common.iter().position(|&known| known == byte).unwrap_or(common.len());
        tuples.put(rank, bits);
        escapes.extend((rank == common.len()).then_some(byte));
    }
    join_tuples(common, escapes.len(), &inner(&tuples.bytes()), &inner(&escapes))
}

/// A tuples block of these parts, whether or not they agree.
pub fn join_tuples(common: &[u8], count: usize, tuples: &[u8], escapes: &[u8]) -> Vec<u8> {
    let mut out = Writer::default();
    out.put(4, 4);
    out.put(3 - (common.len() + 1).ilog2().ilog2() as usize, 4);
    common.iter().for_each(|&byte| out.put(byte.into(), 8));
    out.put(count, 20);
    out.put(tuples.len(), 20);
    [&out.bytes(), tuples, escapes].concat()
}

fn decode_tuples(block: &[u8], len: usize, depth: usize) -> Option<Vec<u8>> {
    let bits = 8 >> (block[0] >> 4);
    let common = block.get(1..1 << bits)?;
    let mut header = Reader(block, 8 << bits);
    let (count, size) = (header.get(20).filter(|&count| count <= len)?, header.get(20)?);
    let (tuples, escapes) = block[header.1 / 8..].split_at_checked(size)?;
    let inner = |block, inner_len| {
        decode_within(block, inner_len, depth + 1, depth == 0 && inner_len <= len.div_ceil(2))
    };
    let (tuples, mut escapes) =
        (inner(tuples, (len * bits).div_ceil(8))?, inner(escapes, count)?.into_iter());
    let mut ranks = Reader(&tuples, 0);
    let data = (0..len).map(|_| common.get(ranks.get(bits)?).copied().or_else(|| escapes.next()));
    let data = data.collect::<Option<_>>()?;
    ranks.end().filter(|()| escapes.len() == 0).map(|()| data)
}

pub fn decode(block: &[u8], len: usize) -> Option<Vec<u8>> {
    decode_within(block, len, 0, true)
}

fn decode_within(block: &[u8], len: usize, depth: usize, may_be_tuples: bool) -> Option<Vec<u8>> {
    match block {
        [0x14 | 0x24 | 0x34, ..] if may_be_tuples => return decode_tuples(block, len, depth),
        [0, data @ ..] => return (data.len() == len).then(|| data.to_vec()),
        &[1, byte] => return Some(vec![byte; len]),
        _ => {}
    }
    let mut input = Reader(block, 0);
    let (form, lengths) = read_header(&mut input)?;
    let data = if form == 2 {
        read_streams(&lengths, len, STREAMS, &mut input)?
    } else {
        input.skip_padding()?;
        read_segments(&lengths, len, SEGMENT, &mut input)?
    };
    input.end().map(|()| data)
}

fn listed(rows: usize) -> Vec<usize> {
    (0..256).filter(|symbol| rows >> (symbol / 16) & 1 == 1).collect()
}

fn write_header(form: u8, lengths: &Lengths, out: &mut Writer) {
    let rows = (0..256)
        .filter(|&symbol| lengths[symbol] > 0)
        .fold(0, |rows, symbol| rows | 1 << (symbol / 16));
    let mut unclaimed = listed(rows);
    let mut counts = [0; 16];
    unclaimed.iter().for_each(|&symbol| counts[lengths[symbol]] += 1);
    let mut classes: Vec<usize> = (0..16).filter(|&length| counts[length] > 0).collect();
    classes.sort_by_key(|&length| std::cmp::Reverse((counts[length], length)));
    out.put(form.into(), 4);
    out.put(classes.len() - 1, 4);
    out.put(rows, 16);
    classes.iter().for_each(|&length| out.put(length, 4));
    for &length in &classes[..classes.len() - 1] {
        out.0.extend(unclaimed.iter().map(|&symbol| lengths[symbol] == length));
        unclaimed.retain(|&symbol| lengths[symbol] != length);
    }
}

pub fn read_header(input: &mut Reader) -> Option<(u8, Lengths)> {
    let (form, more_classes) = (input.get(4)? as u8, input.get(4)?);
    let mut unclaimed = listed(input.get(16)?);
    let classes: Vec<usize> = (0..=more_classes).map(|_| input.get(4)).collect::<Option<_>>()?;
    let mut lengths = [0; 256];
    for (nth, &length) in classes.iter().enumerate() {
        for symbol in std::mem::take(&mut unclaimed) {
            if nth == more_classes || input.bit()? {
                lengths[symbol] = length;
            } else {
                unclaimed.push(symbol);
            }
        }
    }
    let distinct = (0..classes.len()).all(|nth| !classes[..nth].contains(&classes[nth]));
    let limit = match form {
        2 => 11,
        3 => 15,
        _ => return None,
    };
    (distinct && is_complete(&lengths, limit)).then_some((form, lengths))
}

pub fn is_complete(lengths: &Lengths, limit: usize) -> bool {
    let kraft: usize =
        lengths.iter().filter(|&&length| length > 0).map(|length| 1 << (15 - length)).sum();
    kraft == 1 << 15 && lengths.iter().all(|&length| length <= limit)
}

fn of_length(lengths: &Lengths, length: usize) -> Vec<u8> {
    (0..=255).filter(|&symbol| lengths[usize::from(symbol)] == length).collect()
}

/// Each symbol's canonical codeword, first bit first.
fn codewords(lengths: &Lengths) -> Vec<Vec<bool>> {
    let (mut codewords, mut next) = (vec![Vec::new(); 256], 0);
    for length in 1..16 {
        for symbol in of_length(lengths, length) {
            codewords[usize::from(symbol)]
                .extend((0..length).rev().map(|bit| next >> bit & 1 == 1));
            next += 1;
        }
        next *= 2;
    }
    codewords
}

/// The length of each stream's run, and the width of a size field.
fn runs(len: usize, streams: usize) -> (Vec<usize>, usize) {
    let run = len.div_ceil(streams);
    let width = (0..).find(|width| (11 * run) >> width == 0).unwrap();
    ((0..streams).map(|nth| len.saturating_sub(nth * run).min(run)).collect(), width)
}

pub fn write_streams(lengths: &Lengths, data: &[u8], streams: usize, out: &mut Writer) {
    let (runs, width) = runs(data.len(), streams);
    let mut bytes = data.iter();
    for &run in &runs[..streams - 1] {
        out.put(bytes.by_ref().take(run).map(|&byte| lengths[usize::from(byte)]).sum(), width);
    }
    let codewords = codewords(lengths);
    data.iter().for_each(|&byte| out.0.extend(&codewords[usize::from(byte)]));
}

pub fn read_streams(
    lengths: &Lengths,
    len: usize,
    streams: usize,
    input: &mut Reader,
) -> Option<Vec<u8>> {
    let (runs, width) = runs(len, streams);
    let sizes: Vec<usize> = (1..streams).map(|_| input.get(width)).collect::<Option<_>>()?;
    let by_length: Vec<Vec<u8>> = (1..16).map(|length| of_length(lengths, length)).collect();
    let (mut data, mut start) = (Vec::new(), input.1);
    for (nth, run) in runs.into_iter().enumerate() {
        // Only in a block must a run end where the next starts.
        if streams == STREAMS && input.1 != start {
            return None;
        }
        input.1 = start;
        start += sizes.get(nth).unwrap_or(&0);
        for _ in 0..run {
            // How far the bits read so far lie past the first codeword of their length.
            let mut offset = 0;
            for symbols in &by_length {
                // Past the end a record reads zeros. Only its last run is then found to be wrong.
                offset = 2 * offset + input.get(1).unwrap_or(0);
                if offset < symbols.len() {
                    data.push(symbols[offset]);
                    break;
                }
                offset -= symbols.len();
            }
        }
    }
    Some(data)
}

fn write_segments(lengths: &Lengths, data: &[u8], segment: usize, out: &mut Writer) {
    data.chunks(segment).for_each(|segment| tree(lengths).write(segment, out));
}

fn read_segments(
    lengths: &Lengths,
    len: usize,
    segment: usize,
    input: &mut Reader,
) -> Option<Vec<u8>> {
    let mut data = Vec::new();
    while data.len() < len {
        data.extend(tree(lengths).read(segment.min(len - data.len()), input)?);
    }
    Some(data)
}

enum Node {
    Leaf { width: usize, symbols: Vec<u8> },
    Branch(Box<[Node; 2]>),
}

fn tree(lengths: &Lengths) -> Node {
    let mut leaves = Vec::new();
    for length in 1..16 {
        let mut symbols = of_length(lengths, length);
        while !symbols.is_empty() {
            let width = symbols.len().ilog2() as usize;
            leaves.push((length - width, width, symbols.drain(..1 << width).collect()));
        }
    }
    leaves.sort();
    grow(0, &mut leaves)
}

fn grow(depth: usize, leaves: &mut Vec<(usize, usize, Vec<u8>)>) -> Node {
    if leaves[0].0 == depth {
        let (_, width, symbols) = leaves.remove(0);
        Node::Leaf { width, symbols }
    } else {
        Node::Branch(Box::new([grow(depth + 1, leaves), grow(depth + 1, leaves)]))
    }
}

/// Where bit `bit` of field `nth` lies, among `count` fields of `width` bits.
fn field_bit(nth: usize, bit: usize, width: usize, count: usize) -> usize {
    let (tile, row, column) = (nth / 512, nth % 512 / 64, nth % 64);
    if tile == count / 512 || width == 1 {
        return nth * width + bit;
    }
    let in_column = row * width + bit;
    8 * (64 * (tile * width + in_column / 8) + column) + in_column % 8
}

impl Node {
    fn holds(&self, byte: u8) -> bool {
        match self {
            Self::Leaf { symbols, .. } => symbols.contains(&byte),
            Self::Branch(children) => children.iter().any(|child| child.holds(byte)),
        }
    }

    fn write(&self, data: &[u8], out: &mut Writer) {
        match self {
            &Self::Leaf { width, ref symbols } => {
                let mut bits = vec![false; data.len() * width];
                for (nth, byte) in data.iter().enumerate() {
                    let index = symbols.binary_search(byte).unwrap();
                    (0..width).for_each(|bit| {
                        bits[field_bit(nth, bit, width, data.len())] = index >> bit & 1 == 1
                    });
                }
                out.0.extend(bits);
                out.pad();
            }
            Self::Branch(children) => {
                out.0.extend(data.iter().map(|&byte| !children[0].holds(byte)));
                out.pad();
                let (zeros, ones): (Vec<u8>, _) =
                    data.iter().partition(|&&byte| children[0].holds(byte));
                children[0].write(&zeros, out);
                children[1].write(&ones, out);
            }
        }
    }

    fn read(&self, count: usize, input: &mut Reader) -> Option<Vec<u8>> {
        let width = if let &Self::Leaf { width, .. } = self { width } else { 1 };
        let bits: Vec<bool> = (0..count * width).map(|_| input.bit()).collect::<Option<_>>()?;
        input.skip_padding()?;
        match self {
            Self::Leaf { symbols, .. } => {
                let index = |nth| {
                    (0..width)
                        .map(|bit| usize::from(bits[field_bit(nth, bit, width, count)]) << bit)
                        .sum()
                };
                Some((0..count).map(index).map(|index: usize| symbols[index]).collect())
            }
            Self::Branch(children) => {
                let ones = bits.iter().filter(|&&bit| bit).count();
                let mut parts =
                    [children[0].read(count - ones, input)?, children[1].read(ones, input)?]
                        .map(Vec::into_iter);
                bits.iter().map(|&bit| parts[usize::from(bit)].next()).collect()
            }
        }
    }
}

/// The three codes of a saved table.
pub fn read_table(saved: &[u8]) -> Option<[Lengths; 3]> {
    let mut input = Reader(saved.strip_prefix(b"\x89HKT\x01")?, 0);
    let mut codes = [[0; 256]; 3];
    for length in codes.as_flattened_mut() {
        *length = input.get(4)?;
    }
    let intact = input.get(32)? == crc32fast::hash(&saved[..389]) as usize;
    let legal = codes.iter().zip([11, 11, 15]).all(|(code, limit)| is_complete(code, limit))
        && !codes[1..].as_flattened().contains(&0);
    input.end().filter(|()| intact && legal).map(|()| codes)
}

fn streams_in_record(len: usize) -> usize {
    if len < 256 { 1 } else { 4 }
}

pub fn encode_record(codes: &[Lengths; 3], data: &[u8]) -> Vec<u8> {
    let code = usize::from(data.iter().any(|&byte| codes[0][usize::from(byte)] == 0));
    let mut out = Writer::default();
    if data.len() < 2048 {
        out.put(code, 1);
        write_streams(&codes[code], data, streams_in_record(data.len()), &mut out);
    } else {
        write_segments(&codes[2], data, 4096, &mut out);
    }
    if out.bytes().len() < data.len() { out.bytes() } else { data.to_vec() }
}

pub fn decode_record(codes: &[Lengths; 3], record: &[u8], len: usize) -> Option<Vec<u8>> {
    if record.len() >= len {
        return (record.len() == len).then(|| record.to_vec());
    }
    let mut input = Reader(record, 0);
    let data = if len < 2048 {
        read_streams(&codes[input.get(1)?], len, streams_in_record(len), &mut input)?
    } else {
        read_segments(&codes[2], len, 4096, &mut input)?
    };
    input.end().map(|()| data)
}
