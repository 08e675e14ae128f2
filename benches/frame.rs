//! What the frame costs over the block codec, and what threads and numeric passes gain.
//!
//! `cargo bench --features rayon --bench frame [-- SECTION...]`, where the sections are `overhead`,
//! `sizes`, `threads`, `planes` and `hostile`. `HUFFKRAFT_WEIGHTS` names a file of bfloat16 for `planes`.
//! Rivals take turns and each keeps its best round, so that a drifting clock speed cancels out.

mod common;

use std::hint::black_box;
use std::io::{self, Cursor, Write};
use std::time::{Duration, Instant};
use std::{env, fs};

use huffkraft::block::{self, Goal, Layout};
use huffkraft::frame::{self, Decoder, Encoder, Width};

const LARGE_LEN: usize = 200_000_000;

type Corpus = [(String, Vec<u8>)];
type Section = fn(&Corpus);

fn main() {
    let wanted: Vec<_> = env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    let corpus = common::corpus();
    let sections: [(&str, Section); 5] = [
        ("overhead", overhead),
        ("sizes", sizes),
        ("threads", threads),
        ("planes", planes),
        ("hostile", hostile),
    ];
    for (name, section) in sections {
        if wanted.is_empty() || wanted.iter().any(|arg| arg == name) {
            section(&corpus);
            println!();
        }
    }
}

/// The speed of each rival in MB/s, if one call handles `len` bytes.
fn race<const N: usize>(len: usize, mut rivals: [&mut dyn FnMut(); N]) -> [f64; N] {
    let (started, mut best, mut rounds) = (Instant::now(), [Duration::MAX; N], 0);
    while rounds < 12 || started.elapsed() < Duration::from_millis(100) {
        for (rival, best) in rivals.iter_mut().zip(&mut best) {
            let round_started = Instant::now();
            rival();
            *best = round_started.elapsed().min(*best);
        }
        rounds += 1;
    }
    best.map(|time| len as f64 / 1e6 / time.as_secs_f64())
}

fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// A frame's coders and buffers, all reused.
struct Framed<'a> {
    src: &'a [u8],
    encoder: Encoder,
    decoder: Decoder,
    frame: Vec<u8>,
    size: usize,
    restored: Vec<u8>,
}

impl<'a> Framed<'a> {
    fn new(src: &'a [u8], encoder: Encoder, threads: usize) -> Self {
        let (encoder, decoder) =
            (encoder.with_threads(threads), Decoder::new().with_threads(threads));
        let (frame, restored) = (vec![0; frame::max_encoded_len(src.len())], vec![0; src.len()]);
        let mut this = Self { src, encoder, decoder, frame, size: 0, restored };
        this.encode();
        this.decode();
        assert!(this.restored == src);
        this
    }

    fn encode(&mut self) {
        self.size = self.encoder.encode(black_box(self.src), &mut self.frame).unwrap();
    }

    fn decode(&mut self) {
        self.decoder.decode(black_box(&self.frame[..self.size]), &mut self.restored).unwrap();
    }
}

/// The same for bare blocks of the greatest length, one after another.
struct Bare<'a> {
    src: &'a [u8],
    encoder: block::Encoder,
    decoder: block::Decoder,
    blocks: Vec<u8>,
    sizes: Vec<usize>,
    restored: Vec<u8>,
}

impl<'a> Bare<'a> {
    fn new(src: &'a [u8]) -> Self {
        let (blocks, restored) = (vec![0; src.len() + block::MAX_LEN], vec![0; src.len()]);
        let (encoder, decoder) = Default::default();
        let mut this = Self { src, encoder, decoder, blocks, sizes: Vec::new(), restored };
        this.encode();
        this.decode();
        assert!(this.restored == src);
        this
    }

    fn encode(&mut self) {
        self.sizes.clear();
        let mut end = 0;
        for chunk in black_box(self.src).chunks(block::MAX_LEN) {
            let size = self.encoder.encode(chunk, &mut self.blocks[end..]).unwrap();
            self.sizes.push(size);
            end += size;
        }
    }

    fn decode(&mut self) {
        let mut blocks = black_box(&self.blocks[..]);
        for (&size, chunk) in self.sizes.iter().zip(self.restored.chunks_mut(block::MAX_LEN)) {
            self.decoder.decode(blocks.split_off(..size).unwrap(), chunk).unwrap();
        }
    }
}

fn overhead(corpus: &Corpus) {
    println!(
        "Shares of speed: a frame of width 1 ÷ bare blocks, detection ÷ width 1, one call ÷ a warm coder"
    );
    let titles = ["encode", "detect", "compress", "decode", "decompress"];
    println!("{:20}{}", "", titles.map(|title| format!("{title:>11}")).concat());
    let print = |name: &str, row: [f64; 5]| {
        println!("{name:20}{}", row.map(|share| format!("{share:11.3}")).concat());
    };
    let mut shares: [Vec<f64>; 5] = Default::default();
    for (name, src) in corpus {
        let row = overhead_row(src);
        shares.iter_mut().zip(row).for_each(|(column, share)| column.push(share));
        print(name, row);
    }
    print("geometric mean", shares.map(|column| geometric_mean(&column)));
}

fn overhead_row(src: &[u8]) -> [f64; 5] {
    let (mut bare, frame) = (Bare::new(src), huffkraft::compress(src));
    let [mut plain, mut auto] = [Width::One, Width::Auto]
        .map(|width| Framed::new(src, Encoder::new().with_width(width), 1));
    let mut compress = || drop(black_box(huffkraft::compress(src)));
    let mut decompress = || drop(black_box(huffkraft::decompress(&frame)));
    let e = race(
        src.len(),
        [&mut || bare.encode(), &mut || plain.encode(), &mut || auto.encode(), &mut compress],
    );
    let d = race(
        src.len(),
        [&mut || bare.decode(), &mut || plain.decode(), &mut || auto.decode(), &mut decompress],
    );
    [e[1] / e[0], e[2] / e[1], e[3] / e[2], d[1] / d[0], d[3] / d[2]]
}

fn large(corpus: &Corpus) -> Vec<u8> {
    corpus.iter().flat_map(|(_, src)| src).copied().cycle().take(LARGE_LEN).collect()
}

fn sizes(corpus: &Corpus) {
    println!("Bytes of bare blocks, and of frames as a share of that (with MB/s of encoding)");
    println!(
        "{:20}{:>9}{:>15}{:>15}{:>15}{:>15}",
        "", "blocks", "width 1", "and best", "default", "and best"
    );
    let mut shares: [Vec<f64>; 4] = Default::default();
    for (name, src) in corpus {
        let bare: usize = Bare::new(src).sizes.iter().sum();
        print!("{name:20}{bare:9}");
        let options =
            [Width::One, Width::Auto].map(|width| [(width, Goal::Speed), (width, Goal::Size)]);
        for (&(width, goal), column) in options.as_flattened().iter().zip(&mut shares) {
            let mut framed = Framed::new(src, Encoder::new().with_width(width).with_goal(goal), 1);
            let [speed] = race(src.len(), [&mut || framed.encode()]);
            let share = framed.size as f64 / bare as f64;
            print!("{share:8.4} ({speed:4.0})");
            column.push(share);
        }
        println!();
    }
    let [a, b, c, d] = shares.map(|column| geometric_mean(&column));
    println!("{:20}{a:17.4}{b:15.4}{c:15.4}{d:15.4}", "geometric mean");
}

/// Prints the speeds of two frames, and how the second compares with the first.
fn compare(title: &str, mut first: Framed<'_>, mut second: Framed<'_>) {
    let len = first.src.len();
    println!("{title}, on {len} bytes");
    let [a, b] = race(len, [&mut || first.encode(), &mut || second.encode()]);
    println!("  encode {a:6.0} and {b:6.0} MB/s: {:.2} times", b / a);
    let [a, b] = race(len, [&mut || first.decode(), &mut || second.decode()]);
    println!("  decode {a:6.0} and {b:6.0} MB/s: {:.2} times", b / a);
    let [a, b] = [first.size, second.size].map(|size| 100.0 * size as f64 / len as f64);
    println!("  size  {a:6.2}% and {b:5.2}%");
}

fn threads(corpus: &Corpus) {
    let src = large(corpus);
    let [mut one, mut two] = [1, 2].map(|threads| Framed::new(&src, Encoder::new(), threads));
    // Two threads that share nothing show what the machine itself allows.
    let halves = <[_; 2]>::from(src.split_at(src.len() / 2));
    let [mut front, mut back] = halves.map(|half| Framed::new(half, Encoder::new(), 1));
    println!("One thread and two, on {} bytes", src.len());
    for (name, work) in [("encode", Framed::encode as fn(&mut _)), ("decode", Framed::decode)] {
        let mut apart = || {
            rayon::join(|| work(&mut front), || work(&mut back));
        };
        let [a, b, c] =
            race(src.len(), [&mut || work(&mut one), &mut || work(&mut two), &mut apart]);
        let (gain, ceiling) = (b / a, c / a);
        println!(
            "  {name} {a:6.0} and {b:6.0} MB/s: {gain:.2} times (separate halves: {ceiling:.2})"
        );
    }
}

fn planes(_: &Corpus) {
    let src = match env::var_os("HUFFKRAFT_WEIGHTS") {
        Some(path) => fs::read(path).expect("HUFFKRAFT_WEIGHTS names a file"),
        None => {
            let mut rng = fastrand::Rng::with_seed(1);
            let mut weight = || ((0..6).map(|_| rng.f32()).sum::<f32>() - 3.0) * 0.05;
            (0..600_000).flat_map(|_| ((weight().to_bits() >> 16) as u16).to_le_bytes()).collect()
        }
    };
    for width in [Width::Two, Width::Auto, Width::Four, Width::Eight] {
        let [one, wide] =
            [Width::One, width].map(|w| Framed::new(&src, Encoder::new().with_width(w), 1));
        compare(&format!("Widths One and {width:?}"), one, wide);
    }
}

/// A frame that has `piece` for each of its `count` blocks.
fn flushed(piece: &[u8], count: usize, layout: Layout) -> Vec<u8> {
    let encoder = Encoder::new().with_layout(layout).with_goal(Goal::Size);
    let mut writer = encoder.with_checksums(false).into_writer(Vec::new());
    (0..count).try_for_each(|_| writer.write_all(piece).and_then(|()| writer.flush())).unwrap();
    writer.finish().unwrap()
}

fn hostile(_: &Corpus) {
    println!("Legal frames at their worst: nanoseconds for each byte of input plus output");
    println!("{:28}{:>10}{:>11}{:>8}{:>8}{:>8}", "", "input", "output", "slice", "stream", "seek");
    let deep: Vec<u8> = (1..1024u32).map(|i| i.trailing_zeros() as u8).collect();
    let cases = [
        ("empty frames", huffkraft::compress(&[]).repeat(100_000)),
        ("frames of one byte", huffkraft::compress(&[0]).repeat(50_000)),
        ("blocks of one byte", flushed(&[0], 100_000, Layout::Auto)),
        ("tiny blocks, streams", flushed(&deep[..15], 30_000, Layout::Streams)),
        ("tiny blocks, pivot", flushed(&deep[..15], 30_000, Layout::Pivot)),
        ("deep codes, streams", flushed(&deep, 3000, Layout::Streams)),
        ("deep codes, pivot", flushed(&deep, 3000, Layout::Pivot)),
        ("greatest expansion", flushed(&[0; block::MAX_LEN], 1000, Layout::Auto)),
    ];
    for (name, frame) in cases {
        let mut restored = huffkraft::decompress(&frame).unwrap();
        let (len, mut decoder) = (restored.len(), Decoder::new());
        let drain = |reader: &mut dyn io::Read| {
            assert_eq!(io::copy(reader, &mut io::sink()).unwrap(), len as u64)
        };
        let mut slice = || assert_eq!(decoder.decode(&frame, &mut restored), Ok(len));
        let mut stream = || drain(&mut Decoder::new().into_reader(&frame[..]));
        let mut seek = || drain(&mut Decoder::new().into_seek_reader(Cursor::new(&frame)).unwrap());
        let [a, b, c] =
            race(frame.len() + len, [&mut slice, &mut stream, &mut seek]).map(|s| 1e3 / s);
        println!("{name:28}{:10}{len:11}{a:8.2}{b:8.2}{c:8.2}", frame.len());
    }
}
