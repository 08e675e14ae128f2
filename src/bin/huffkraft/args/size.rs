//! Sizes and ranges, as they are typed.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub start: u64,
    pub len: Option<u64>,
}

pub fn parse_size(text: &str) -> Result<u64, String> {
    let text = text.trim();
    let (digits, suffix) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match suffix.trim_start().to_ascii_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        "T" | "TB" | "TIB" => Some(40),
        _ => None,
    };
    let shift = shift
        .filter(|_| !digits.is_empty())
        .ok_or_else(|| format!("{text:?} is not a whole number of bytes, such as 4096 or 4K"))?;
    let size = digits.parse().ok().and_then(|count: u64| count.checked_mul(1 << shift));
    size.ok_or_else(|| format!("{text:?} is too large"))
}

pub fn parse_range(text: &str) -> Result<Range, String> {
    let (start, len) = text.split_once(':').ok_or("expected START:LENGTH, such as 1M:4096")?;
    let len = (!len.is_empty()).then(|| parse_size(len)).transpose()?;
    Ok(Range { start: parse_size(start)?, len })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_and_ranges() {
        assert_eq!(parse_range("0:10"), Ok(Range { start: 0, len: Some(10) }));
        assert_eq!(parse_range("5GiB:4k"), Ok(Range { start: 5 << 30, len: Some(4096) }));
        assert_eq!(parse_range("7:"), Ok(Range { start: 7, len: None }));
        for wrong in ["7", ":7", "-1:2", "1.5M:1", "1:2:3", "1:K", "1:99999999999T"] {
            assert!(parse_range(wrong).is_err(), "{wrong}");
        }
    }
}
