//! The data that benchmarks run on.

use std::{env, fs};

const GENERATED_LEN: usize = 1 << 19;

/// The named files of the folder `HUFFKRAFT_CORPUS`, or generated data when that is unset.
pub fn corpus() -> Vec<(String, Vec<u8>)> {
    let Some(folder) = env::var_os("HUFFKRAFT_CORPUS") else { return generated() };
    let mut files: Vec<_> = fs::read_dir(folder)
        .expect("HUFFKRAFT_CORPUS names a folder")
        .map(|entry| entry.expect("the folder can be listed").path())
        .filter(|path| path.is_file())
        .map(|path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            (name, fs::read(&path).expect("the file can be read"))
        })
        .filter(|(_, bytes)| !bytes.is_empty())
        .collect();
    assert!(!files.is_empty(), "HUFFKRAFT_CORPUS holds no data");
    files.sort();
    files
}

fn generated() -> Vec<(String, Vec<u8>)> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut file = |name: &str, byte: fn(f64) -> u8| {
        (name.to_owned(), (0..GENERATED_LEN).map(|_| byte(rng.f64())).collect())
    };
    vec![
        file("skewed", |u| (-u.ln() * 1.2) as u8),
        file("text-like", |u| 32 + ((-u.ln() * 10.0) as u8).min(94)),
        file("zipf", |u| (257f64.powf(u) - 1.0) as u8),
    ]
}
