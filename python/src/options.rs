//! The keywords that set up an encoder or a decoder.

use huffkraft::block::{Compatibility, Goal, Layout};
use huffkraft::frame::{self, Decoder, Encoder, Hint, Width};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::base::Base;

pub struct Options {
    threads: usize,
    goal: Goal,
    checksums: bool,
    width: Option<Width>,
    channels: usize,
    layout: Layout,
    compatibility: Compatibility,
    base: Option<frame::Base>,
}

impl Options {
    pub fn new(keywords: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let mut options = Self {
            threads: 1,
            goal: Goal::Speed,
            checksums: true,
            width: None,
            channels: 0,
            layout: Layout::Auto,
            compatibility: Compatibility::Latest,
            base: None,
        };
        for (name, value) in keywords.into_iter().flatten() {
            options.set(name.cast::<PyString>()?.to_str()?, &value)?;
        }
        // The library would say so only at the first block, when a file is truncated already.
        if options.base.is_some()
            && !(options.checksums && options.compatibility == Compatibility::Latest)
        {
            return Err(PyValueError::new_err(huffkraft::Error::BaseNotAllowed.to_string()));
        }
        Ok(options)
    }

    fn set(&mut self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let refusal =
            |choices| PyValueError::new_err(format!("{name} is {choices}, not {value:?}"));
        match name {
            "threads" => self.threads = count(name, value.extract()?)?,
            "best" => self.goal = if value.is_truthy()? { Goal::Size } else { Goal::Speed },
            "checksums" => self.checksums = value.is_truthy()?,
            "width" | "channels" | "base" if value.is_none() => {}
            "width" => {
                let known = count(name, value.extract()?).ok().and_then(width);
                self.width = Some(known.ok_or_else(|| refusal("0, 1, 2, 4 or 8"))?);
            }
            "channels" => self.channels = count(name, value.extract()?)?,
            "base" => self.base = Some(value.cast::<Base>()?.get().inner.clone()),
            "layout" => {
                self.layout = match value.extract()? {
                    "auto" => Layout::Auto,
                    "streams" => Layout::Streams,
                    "pivot" => Layout::Pivot,
                    _ => return Err(refusal("'auto', 'streams' or 'pivot'")),
                }
            }
            "compatibility" => {
                self.compatibility = match value.extract()? {
                    None => Compatibility::Latest,
                    Some("0.1") => Compatibility::V0_1,
                    Some("0.2") => Compatibility::V0_2,
                    Some(_) => return Err(refusal("None, '0.1' or '0.2'")),
                }
            }
            _ => return Err(PyTypeError::new_err(format!("unexpected keyword argument {name:?}"))),
        }
        Ok(())
    }

    pub fn apply(self, encoder: Encoder, hint: Hint) -> Encoder {
        let encoder = match self.base {
            Some(base) => encoder.with_base(base),
            None => encoder,
        };
        encoder
            // The shape counts the array's own items, and says nothing about others.
            .with_hint(if self.width.is_none() { hint } else { Hint::default() })
            .with_threads(self.threads)
            .with_goal(self.goal)
            .with_checksums(self.checksums)
            .with_width(self.width.unwrap_or(Width::Auto))
            .with_channels(self.channels)
            .with_layout(self.layout)
            .with_compatibility(self.compatibility)
    }
}

/// A decoder with the keywords that all decoding has.
pub fn decoder(blank: Decoder, threads: i128, base: Option<&Base>) -> PyResult<Decoder> {
    let decoder = blank.with_threads(count("threads", threads)?);
    Ok(match base {
        Some(base) => decoder.with_base(base.inner.clone()),
        None => decoder,
    })
}

/// A decoder for a file, which may be padded with zeros.
pub fn file_decoder(threads: i128, limit: Option<i128>, base: Option<&Base>) -> PyResult<Decoder> {
    decoder(Decoder::new().with_zero_padding(true).with_limit(byte_limit(limit)?), threads, base)
}

pub fn byte_limit(limit: Option<i128>) -> PyResult<u64> {
    limit.map_or(Ok(u64::MAX), |limit| count("limit", limit))
}

fn width(bytes: usize) -> Option<Width> {
    match bytes {
        0 => Some(Width::Auto),
        1 => Some(Width::One),
        2 => Some(Width::Two),
        4 => Some(Width::Four),
        8 => Some(Width::Eight),
        _ => None,
    }
}

/// A number of things, or `ValueError` if it is negative or too large.
fn count<T: TryFrom<i128>>(name: &str, value: i128) -> PyResult<T> {
    T::try_from(value).map_err(|_| PyValueError::new_err(format!("{name} cannot be {value}")))
}
