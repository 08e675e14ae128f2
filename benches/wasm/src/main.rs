//! Prints the speeds of the default backend on 128 KiB blocks. `benches/wasm/run` compares two builds.

#[path = "../../common/mod.rs"]
mod common;
#[path = "../../peers/src/race.rs"]
mod race;

use huffkraft::Backend;
use huffkraft::block::{Decoder, Encoder, Layout, MAX_LEN};
use race::{Codec, Entrant};

const ROUNDS: usize = 10;

struct Blocks(Encoder, Decoder);

impl Codec for Blocks {
    fn encode(&mut self, src: &[u8], dst: &mut [u8]) -> usize {
        self.0.encode(src, dst).expect("the block fits")
    }

    fn decode(&mut self, src: &[u8], dst: &mut [u8]) {
        self.1.decode(src, dst).expect("the block is valid");
    }
}

fn main() {
    let corpus = common::corpus();
    for (name, layout) in [("default", Layout::Auto), ("streams", Layout::Streams)] {
        let mut entrant =
            [Entrant::new(name, Blocks(Encoder::new().with_layout(layout), Decoder::new()))];
        let mut logs = [0.0; 2];
        for (_, bytes) in &corpus {
            let score = race::race(&mut entrant, &Vec::from_iter(bytes.chunks(MAX_LEN)), ROUNDS)[0];
            logs = [logs[0] + score.encode.ln(), logs[1] + score.decode.ln()];
        }
        let [encode, decode] = logs.map(|sum| (sum / corpus.len() as f64).exp());
        let (backend, name) = (Backend::default(), entrant[0].name);
        println!("{backend:<8} {name:<8} encoding {encode:5.0} MB/s, decoding {decode:5.0} MB/s");
    }
}
