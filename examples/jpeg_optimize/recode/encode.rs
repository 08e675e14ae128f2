//! From coefficients to a scan with its own optimal tables (T.81, F.1.2).

use std::mem;

use huffkraft::bits::{MsbFirst, Writer};
use huffkraft::jpeg::{self, Class, Table};
use huffkraft::symbols::Encoder;

use super::{END_OF_BLOCK, Frame, RST0, Result, SIXTEEN_ZEROS, SOS, Scan, write_segment};

/// The rest of a sequential scan's header: all coefficients, at full precision.
const WHOLE_BLOCKS: [u8; 3] = [0, 63, 0];

type Counts = [u64; 256];

enum Token {
    Restart,
    /// A symbol for the component at `place` in the scan. Its low four bits say how many of `bits`
    /// follow it.
    Symbol {
        place: usize,
        class: Class,
        symbol: u32,
        bits: u32,
    },
}

/// The tables of one class, and which of them each component of the scan uses.
struct Sharing {
    tables: Vec<Table>,
    slots: Vec<u8>,
    /// For the tables and the symbols together.
    bits: u64,
}

/// Writes the tables, the header and the data.
pub fn write_scan(frame: &Frame, scan: &Scan, jpeg: &mut Vec<u8>) -> Result<()> {
    let mut counts = [(); 2].map(|()| vec![[0; 256]; scan.components.len()]);
    tokenize(frame, scan, |token| {
        if let Token::Symbol { place, class, symbol, .. } = token {
            counts[class as usize][place][symbol as usize] += 1;
        }
    });
    let [dc, ac] = [best_sharing(Class::Dc, &counts[0])?, best_sharing(Class::Ac, &counts[1])?];
    jpeg.extend(jpeg::write_segment(&[&dc.tables[..], &ac.tables].concat())?);

    let mut header = vec![scan.components.len() as u8];
    for (place, &component) in scan.components.iter().enumerate() {
        header.extend([frame.components[component].id, dc.slots[place] << 4 | ac.slots[place]]);
    }
    header.extend(WHOLE_BLOCKS);
    write_segment(SOS, &header, jpeg);

    let encoders = [dc.encoders()?, ac.encoders()?];
    let mut writer = Writer::new();
    let mut markers = (RST0..RST0 + 8).cycle();
    tokenize(frame, scan, |token| match token {
        Token::Symbol { place, class, symbol, bits } => {
            encoders[class as usize][place].encode(symbol, &mut writer).expect("it was counted");
            writer.write(bits, symbol & 0xf);
        }
        Token::Restart => {
            stuff(&mut writer, jpeg);
            jpeg.push(0xff);
            jpeg.extend(markers.next());
        }
    });
    stuff(&mut writer, jpeg);
    Ok(())
}

fn tokenize(frame: &Frame, scan: &Scan, mut take: impl FnMut(Token)) {
    let mut last_dc = [0; 4];
    for visit in frame.visits(&scan.components, scan.restart_interval) {
        if visit.restarts {
            take(Token::Restart);
            last_dc = [0; 4];
        }
        let place = visit.place;
        let mut emit = |class, symbol: u32, value: i16| {
            let size = i16::BITS - value.unsigned_abs().leading_zeros();
            let bits = (value - i16::from(value < 0)) as u32;
            take(Token::Symbol { place, class, symbol: symbol | size, bits });
        };
        // Nobody sees a block beyond the edge, so it is given the cheapest content.
        let Some(index) = visit.block else {
            emit(Class::Dc, 0, 0);
            emit(Class::Ac, END_OF_BLOCK, 0);
            continue;
        };

        let [dc, ac @ ..] = &frame.components[scan.components[place]].blocks[index];
        emit(Class::Dc, 0, dc - mem::replace(&mut last_dc[place], *dc));
        let mut next = 0;
        for (position, &value) in (0..).zip(ac).filter(|&(_, &value)| value != 0) {
            let zeros = position - mem::replace(&mut next, position + 1);
            (0..zeros / 16).for_each(|_| emit(Class::Ac, SIXTEEN_ZEROS, 0));
            emit(Class::Ac, (zeros % 16) << 4, value);
        }
        if next < ac.len() as u32 {
            emit(Class::Ac, END_OF_BLOCK, 0);
        }
    }
}

/// Tries every way to divide the components between baseline JPEG's two tables.
fn best_sharing(class: Class, counts: &[Counts]) -> Result<Sharing> {
    let ways = (0..1u8 << counts.len()).step_by(2);
    let slots = ways.map(|way| (0..counts.len()).map(|place| way >> place & 1).collect());
    let all = slots.map(|slots| Sharing::new(class, counts, slots)).collect::<Result<Vec<_>>>()?;
    Ok(all.into_iter().min_by_key(|sharing| sharing.bits).expect("a scan has a component"))
}

impl Sharing {
    fn new(class: Class, counts: &[Counts], slots: Vec<u8>) -> Result<Self> {
        let (mut tables, mut bits) = (Vec::new(), 0);
        for slot in (0..2).filter(|slot| slots.contains(slot)) {
            let users = counts.iter().zip(&slots).filter(|&(_, &used)| used == slot);
            let sums = std::array::from_fn(|symbol| users.clone().map(|(c, _)| c[symbol]).sum());
            let table = Table::from_counts(class, slot, &sums)?;
            let (per_length, symbols) = table.counts_and_symbols();
            bits += 8 * (1 + per_length.len() + symbols.len()) as u64;
            for (symbol, codeword) in table.codebook().iter() {
                bits += sums[symbol as usize] * u64::from(codeword.length());
            }
            tables.push(table);
        }
        Ok(Self { tables, slots, bits })
    }

    /// One for each component.
    fn encoders(&self) -> Result<Vec<Encoder<MsbFirst>>> {
        let encoder = |&slot: &u8| Ok(Encoder::new(self.tables[usize::from(slot)].codebook())?);
        self.slots.iter().map(encoder).collect()
    }
}

/// Fills the last byte with ones, and puts a zero after each FF, so that it is no marker.
fn stuff(writer: &mut Writer<MsbFirst>, jpeg: &mut Vec<u8>) {
    writer.align_with_ones();
    for byte in writer.drain() {
        jpeg.push(byte);
        jpeg.extend((byte == 0xff).then_some(0));
    }
}
