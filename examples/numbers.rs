//! Compresses some made-up arrays of numbers, and prints what huffkraft found in each.
//!
//! ```text
//! cargo run --release --example numbers
//! ```
//!
//! The encoder gets bare bytes: it is told no type and no shape.

use std::error::Error;
use std::io::Cursor;

use fastrand::Rng;
use huffkraft::frame::{Base, Decoder, Encoder};

/// The rows of each array.
const ROWS: usize = 250_000;

/// Noise that is nearly normal, with a deviation of 1.
fn noise(rng: &mut Rng) -> f64 {
    (0..12).map(|_| rng.f64()).sum::<f64>() - 6.0
}

/// The high half of each number's `f32`.
fn bfloat16(numbers: &[f64]) -> Vec<u8> {
    numbers.iter().flat_map(|&x| (((x as f32).to_bits() >> 16) as u16).to_le_bytes()).collect()
}

/// A daily cycle, read each minute by a sensor that shows one decimal.
fn temperatures(rng: &mut Rng) -> Vec<u8> {
    let reading = |minute| {
        let degrees = 15.0 + 8.0 * libm::sin(minute as f64 / 229.2) + 0.2 * noise(rng);
        (degrees * 10.0).round() / 10.0
    };
    (0..ROWS).map(reading).flat_map(f64::to_le_bytes).collect()
}

/// The three interleaved axes of an accelerometer, each of which wanders about its resting value.
fn motion(rng: &mut Rng) -> Vec<u8> {
    let (mut offsets, mut bytes) = ([0.0; 3], Vec::new());
    for _ in 0..ROWS {
        for (offset, rest) in offsets.iter_mut().zip([-300.0, 1200.0, 16_000.0]) {
            *offset = 0.999 * *offset + 6.0 * noise(rng);
            bytes.extend(((rest + *offset) as i16).to_le_bytes());
        }
    }
    bytes
}

/// Records of a time in milliseconds (`u32`), a price in dollars (`f64`) and a volume (`u16`).
fn trades(rng: &mut Rng) -> Vec<u8> {
    let (mut time, mut cents, mut bytes) = (34_200_000_u32, 25_000.0, Vec::new());
    for _ in 0..ROWS {
        time += rng.u32(..200);
        cents += (2.0 * noise(rng)).round();
        bytes.extend(time.to_le_bytes());
        bytes.extend((cents / 100.0).to_le_bytes());
        bytes.extend(rng.u16(1..100).to_le_bytes());
    }
    bytes
}

/// Compresses `array`, checks that it comes back, and prints a row of the table.
fn show(name: &str, array: &[u8], base: Option<Base>) -> Result<(), Box<dyn Error>> {
    let (mut encoder, mut decoder) = (Encoder::new(), Decoder::new());
    if let Some(base) = base {
        (encoder, decoder) = (encoder.with_base(base.clone()), decoder.with_base(base));
    }
    let packed = encoder.encode_to_vec(array)?;
    assert!(decoder.decode_to_vec(&packed)? == array, "{name} did not come back");

    let size = 100.0 * packed.len() as f64 / array.len() as f64;
    let mut reader = decoder.into_seek_reader(Cursor::new(packed))?;
    let passes = reader.passes_at(0)?.ok_or("the array is empty")?;
    println!("{name:<28}{size:>5.1}%  {passes}");
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let rng = &mut Rng::with_seed(1);
    let weights: Vec<f64> = (0..ROWS).map(|_| 0.02 * noise(rng)).collect();
    let trained: Vec<f64> = weights.iter().map(|weight| weight + 2e-5 * noise(rng)).collect();
    let (weights, trained) = (bfloat16(&weights), bfloat16(&trained));

    println!("{:<28}{:>6}  What huffkraft found", "Array", "Size");
    show("Model weights, bfloat16", &weights, None)?;
    show("A checkpoint against those", &trained, Some(Base::new(weights)?))?;
    show("Temperatures, f64", &temperatures(rng), None)?;
    show("Motion on three axes, i16", &motion(rng), None)?;
    show("Trades: time, price, volume", &trades(rng), None)
}
