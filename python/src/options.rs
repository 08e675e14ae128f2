//! The keywords that set up an encoder or a decoder.

use huffkraft::block::{Compatibility, Goal, Layout};
use huffkraft::frame::{Decoder, Encoder, Width};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::element::Hint;

#[derive(Clone, Copy)]
pub struct Options {
    threads: usize,
    goal: Goal,
    checksums: bool,
    width: Option<Width>,
    channels: Option<usize>,
    layout: Layout,
    compatibility: Compatibility,
}

impl Options {
    pub fn new(keywords: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let mut options = Self {
            threads: 1,
            goal: Goal::Speed,
            checksums: true,
            width: None,
            channels: None,
            layout: Layout::Auto,
            compatibility: Compatibility::Latest,
        };
        for (name, value) in keywords.into_iter().flatten() {
            options.set(name.cast::<PyString>()?.to_str()?, &value)?;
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
            "width" | "channels" if value.is_none() => {}
            "width" => {
                let known = count(name, value.extract()?).ok().and_then(width);
                self.width = Some(known.ok_or_else(|| refusal("0, 1, 2, 4 or 8"))?);
            }
            "channels" => self.channels = Some(count(name, value.extract()?)?),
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
        let hinted = width(hint.width).unwrap_or(Width::Auto);
        let width = self.width.unwrap_or(hinted);
        // The shape counts the array's own items, and says nothing about others.
        let channels = self.channels.unwrap_or(if width == hinted { hint.channels } else { 0 });
        encoder
            .with_threads(self.threads)
            .with_goal(self.goal)
            .with_checksums(self.checksums)
            .with_width(width)
            .with_channels(channels)
            .with_layout(self.layout)
            .with_compatibility(self.compatibility)
    }
}

/// A decoder for a file, which may be padded with zeros.
pub fn file_decoder(threads: i128, limit: Option<i128>) -> PyResult<Decoder> {
    let decoder = Decoder::new().with_zero_padding(true).with_threads(count("threads", threads)?);
    Ok(decoder.with_limit(byte_limit(limit)?))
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
pub fn count<T: TryFrom<i128>>(name: &str, value: i128) -> PyResult<T> {
    T::try_from(value).map_err(|_| PyValueError::new_err(format!("{name} cannot be {value}")))
}
