//! Stores each line of a file as a record of its own, with one trained table for them all.
//!
//! ```text
//! cargo run --release --example records -- FILE
//! ```
//!
//! Any record can then be read alone, by any thread.

use std::error::Error;
use std::thread;

use huffkraft::block::TrainedTable;

/// Records end to end. They hold neither of their lengths, so `entries` does.
struct Store {
    saved_table: Vec<u8>,
    records: Vec<u8>,
    entries: Vec<Entry>,
}

struct Entry {
    start: usize,
    end: usize,
    original_len: usize,
}

impl Store {
    fn write(lines: &[&[u8]]) -> Result<Self, huffkraft::Error> {
        // A sample is enough: bytes that it lacks still round-trip.
        let table = TrainedTable::from_samples(lines.iter().step_by(10));
        let (mut records, mut entries) = (Vec::new(), Vec::new());
        for line in lines {
            // A record is never longer than its original.
            let start = records.len();
            records.resize(start + line.len(), 0);
            let end = start + table.encode(line, &mut records[start..])?;
            records.truncate(end);
            entries.push(Entry { start, end, original_len: line.len() });
        }
        Ok(Self { saved_table: table.to_bytes(), records, entries })
    }

    fn read(
        &self,
        table: &TrainedTable,
        index: usize,
        line: &mut Vec<u8>,
    ) -> Result<(), huffkraft::Error> {
        let entry = &self.entries[index];
        line.resize(entry.original_len, 0);
        table.decode(&self.records[entry.start..entry.end], line)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: records FILE")?;
    let text = std::fs::read(path)?;
    let lines: Vec<&[u8]> = text.split_inclusive(|&byte| byte == b'\n').collect();
    let store = Store::write(&lines).map_err(|error| format!("cannot store a line: {error}"))?;

    // Two threads share the loaded table, with no lock, and each reads every other record.
    let table = TrainedTable::from_bytes(&store.saved_table)?;
    let check_from = |first: usize| -> Result<(), huffkraft::Error> {
        let mut line = Vec::new();
        for index in (first..lines.len()).step_by(2) {
            store.read(&table, index, &mut line)?;
            assert_eq!(line, lines[index]);
        }
        Ok(())
    };
    thread::scope(|scope| {
        let odd = scope.spawn(|| check_from(1));
        check_from(0).and(odd.join().expect("the other reader finishes"))
    })?;

    println!("{} lines of {} bytes in all", lines.len(), text.len());
    println!(
        "{} bytes of records, and {} for the table",
        store.records.len(),
        store.saved_table.len()
    );
    Ok(())
}
