//! Lists in JSON: an object, an array of pairs, or an array of records.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::entry::{Entry, Values};
use super::table;
use crate::explain::symbol::visible;

/// Whether `text` begins as JSON does, whatever follows.
pub fn begins(text: &str) -> bool {
    let inside = text.strip_prefix(['{', '[']);
    inside.is_some_and(|inside| inside.trim_start().starts_with(['"', '\'', '{', '[']))
}

pub fn is_valid(text: &str) -> bool {
    serde_json::from_str::<&RawValue>(text).is_ok()
}

pub fn read(text: &str, values: Values) -> Result<Vec<Entry>, String> {
    if text.starts_with('{') {
        let Members(members) = parse(text)?;
        return members.into_iter().map(|(name, value)| entry(name, value)).collect();
    }
    let item = |item: &RawValue| match item.get().as_bytes().first() {
        Some(b'[') => match parse::<Vec<&RawValue>>(item.get())?[..] {
            [name, value] => entry(scalar(name)?, value),
            _ => Err("each inner JSON array must hold a symbol and a value".into()),
        },
        Some(b'{') => record(parse(item.get())?, values),
        _ => Err("the JSON array names no symbols; write it as {\"a\": 45, \"b\": 13}".into()),
    };
    parse::<Vec<&RawValue>>(text)?.into_iter().map(item).collect()
}

fn record(Members(members): Members<'_>, values: Values) -> Result<Entry, String> {
    let header: Vec<_> = members.iter().map(|(name, _)| name.clone()).collect();
    let columns = table::named_columns(&header, values).ok_or_else(|| {
        format!("each JSON record must have the members \"symbol\" and \"{}\"", values.heading())
    })?;
    entry(scalar(members[columns.symbol].1)?, members[columns.value].1)
}

fn entry(name: String, value: &RawValue) -> Result<Entry, String> {
    let value = scalar(value).map_err(|problem| format!("{}: {problem}", visible(&name)))?;
    if name.is_empty() {
        return Err(format!("the symbol of {} is missing", visible(&value)));
    }
    Ok(Entry::new(name, value.trim()))
}

/// A number keeps its digits, which a float would round.
fn scalar(value: &RawValue) -> Result<String, String> {
    match value.get().as_bytes().first() {
        Some(b'"') => parse(value.get()),
        Some(b'[' | b'{') => {
            Err("the JSON is nested; give one object of symbols and values".into())
        }
        _ => Ok(value.get().into()),
    }
}

fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, String> {
    serde_json::from_str(text)
        .map_err(|error| format!("invalid JSON: {}", visible(&error.to_string())))
}

/// An object's members. A map would drop a repeated one without a word.
#[derive(Default)]
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}
