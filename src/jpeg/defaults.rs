//! The tables of T.81, Annex K.3.

use alloc::vec::Vec;

use super::table::{Class, Table};

const LUMINANCE_DC_COUNTS: [u8; 16] = [0, 1, 5, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0];
const CHROMINANCE_DC_COUNTS: [u8; 16] = [0, 3, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0];
const DC_SYMBOLS: [u8; 12] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];

const LUMINANCE_AC_COUNTS: [u8; 16] = [0, 2, 1, 3, 3, 2, 4, 3, 5, 5, 4, 4, 0, 0, 1, 125];
const CHROMINANCE_AC_COUNTS: [u8; 16] = [0, 2, 1, 2, 4, 4, 3, 4, 7, 5, 4, 4, 0, 1, 2, 119];

// The symbols of fewer than 16 bits. All the others follow in ascending order.
const LUMINANCE_AC_SHORT: [u8; 37] = [
    0x01, 0x02, 0x03, 0x00, 0x04, 0x11, 0x05, 0x12, 0x21, 0x31, 0x41, 0x06, 0x13, 0x51, 0x61, 0x07,
    0x22, 0x71, 0x14, 0x32, 0x81, 0x91, 0xa1, 0x08, 0x23, 0x42, 0xb1, 0xc1, 0x15, 0x52, 0xd1, 0xf0,
    0x24, 0x33, 0x62, 0x72, 0x82,
];
const CHROMINANCE_AC_SHORT: [u8; 43] = [
    0x00, 0x01, 0x02, 0x03, 0x11, 0x04, 0x05, 0x21, 0x31, 0x06, 0x12, 0x41, 0x51, 0x07, 0x61, 0x71,
    0x13, 0x22, 0x32, 0x81, 0x08, 0x14, 0x42, 0x91, 0xa1, 0xb1, 0xc1, 0x09, 0x23, 0x33, 0x52, 0xf0,
    0x15, 0x62, 0x72, 0xd1, 0x0a, 0x16, 0x24, 0x34, 0xe1, 0x25, 0xf1,
];

impl Table {
    /// The standard's typical tables (Annex K.3), which Motion JPEG frames use without defining
    /// them: DC and AC for luminance in slot 0, and then DC and AC for chrominance in slot 1.
    ///
    /// ```
    /// let [_, luminance_ac, ..] = huffkraft::jpeg::Table::defaults();
    /// let end_of_block = luminance_ac.codebook().codeword(0x00).unwrap();
    /// assert_eq!(end_of_block.to_string(), "1010");
    /// ```
    pub fn defaults() -> [Self; 4] {
        let table = |class, slot, counts, symbols: &[u8]| {
            Self::from_counts_and_symbols(class, slot, counts, symbols)
                .expect("the standard's tables keep its rules")
        };
        [
            table(Class::Dc, 0, &LUMINANCE_DC_COUNTS, &DC_SYMBOLS),
            table(Class::Ac, 0, &LUMINANCE_AC_COUNTS, &ac_symbols(&LUMINANCE_AC_SHORT)),
            table(Class::Dc, 1, &CHROMINANCE_DC_COUNTS, &DC_SYMBOLS),
            table(Class::Ac, 1, &CHROMINANCE_AC_COUNTS, &ac_symbols(&CHROMINANCE_AC_SHORT)),
        ]
    }
}

/// `short`, and then every other pair of a run of zeros and a size from 1 to 10.
fn ac_symbols(short: &[u8]) -> Vec<u8> {
    let pairs = (0..=u8::MAX).filter(|pair| (1..=10).contains(&(pair & 0xf)));
    short.iter().copied().chain(pairs.filter(|pair| !short.contains(pair))).collect()
}
