//! Every decoder of the wide-symbol format at once.

use std::fmt::Debug;

use huffkraft::Backend;
use huffkraft::symbols::wide::{Decoder, Element, Error};

use crate::wide_reference;

/// What every backend and the reference must agree that `bytes` hold.
pub fn decode<T: Element + Debug>(bytes: &[u8], max_len: usize) -> Result<Vec<T>, Error> {
    let decoder = Decoder::new().with_limit(max_len);
    let result = decoder.decode_to_vec::<T>(bytes);
    for backend in Backend::available().skip(1) {
        assert_eq!(decoder.clone().with_backend(backend).decode_to_vec(bytes), result);
    }
    let widened = result.clone().ok().map(|values| values.into_iter().map(T::into).collect());
    assert_eq!(widened, wide_reference::decode(bytes, size_of::<T>() as u64, max_len as u64));
    result
}
