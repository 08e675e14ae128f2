//! The version of the header, and that of the library.

use std::ffi::c_char;

/// This header's version: major * 10000 + minor * 100 + patch.
pub const HUFFKRAFT_VERSION_NUMBER: u32 = 300;

/// The linked library's version, in the form of `HUFFKRAFT_VERSION_NUMBER`.
#[unsafe(no_mangle)]
pub extern "C" fn huffkraft_version_number() -> u32 {
    HUFFKRAFT_VERSION_NUMBER
}

/// The linked library's version as a static string, such as "1.2.3".
#[unsafe(no_mangle)]
pub extern "C" fn huffkraft_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_number_is_the_packages_version() {
        let number = super::HUFFKRAFT_VERSION_NUMBER;
        let version = format!("{}.{}.{}", number / 10000, number / 100 % 100, number % 100);
        assert_eq!(version, env!("CARGO_PKG_VERSION"));
    }
}
