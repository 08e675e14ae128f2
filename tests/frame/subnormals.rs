//! PyTorch and `-ffast-math` libraries make the CPU take subnormal floats for zeros. No byte may depend on that.

use std::arch::asm;
use std::hint::black_box;

use huffkraft::Backend;
use huffkraft::frame::{Decoder, Encoder};

use crate::arrays::{KINDS, array, float, hostile_decimals, normal};
use crate::reference::Pass;
use crate::reference::column::Column;
use crate::reference::write::{self, Plan, VERSION_3};

/// Turns this thread's flushing of subnormal inputs and results on, or off again.
fn toggle_flushing() {
    // SAFETY: it changes those two flags alone. Code that minds them is what the tests look for.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        asm!("stmxcsr [{0}]", "xor dword ptr [{0}], 0x8040", "ldmxcsr [{0}]", in(reg) &mut 0u32);
    }
    // SAFETY: as above, with one flag for both.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        asm!("mrs {0}, fpcr", "eor {0}, {0}, #0x1000000", "msr fpcr, {0}", out(reg) _);
    }
}

fn flushing<T>(work: impl FnOnce() -> T) -> T {
    toggle_flushing();
    let products = black_box([black_box(f64::MIN_POSITIVE) * 0.5, black_box(5e-324) * 1e300]);
    let result = black_box(black_box(work)());
    toggle_flushing();
    assert_eq!(products.map(f64::to_bits), [0; 2]);
    result
}

fn assert_decodes(frame: &[u8], original: &[u8]) {
    for backend in Backend::available() {
        assert!(
            flushing(|| Decoder::new().with_backend(backend).decode_to_vec(frame)).unwrap()
                == original
        );
    }
}

#[test]
fn the_encoder_writes_the_same_bytes() {
    let mut sources = Vec::from_iter(KINDS[..4].iter().map(|kind| (kind.make)(6000)));
    for (width, steps) in [(4, [1e-44, 1e-39, 1e-20, 1e-19]), (8, [5e-324, 1e-309, 1e-78, 1e-77])] {
        sources.push(hostile_decimals(width, 400 * 18 * width));
        sources.extend(
            steps.map(|step| {
                array(width, 6000, |_, rng| float(width, normal(rng, 300) as f64 * step))
            }),
        );
    }
    for src in sources {
        let frame = huffkraft::compress(&src);
        for backend in Backend::available() {
            assert!(
                flushing(|| Encoder::new().with_backend(backend).encode_to_vec(&src)).unwrap()
                    == frame
            );
        }
        assert_decodes(&frame, &src);
    }
}

#[test]
fn the_least_results_that_a_scale_can_have_decode() {
    for (width, exponent) in [(4, 64), (8, 256)] {
        let [least, end] = [1023 - exponent, 1023 + exponent].map(|e: u64| f64::from_bits(e << 52));
        for (multiplies, factor) in [(true, least.next_up()), (false, end.next_down())] {
            // With a count of one, all but the last bit cancels.
            let pass = Some(Pass::Scale { multiplies, factor, offset: -least });
            let made =
                [3, 1].map(|end| Column::of(width, (0..300).map(|i| i % end).collect())).into();
            let own = Column { width, count: 300, pass, made, elements: Vec::new() };
            let plan = Plan { own, ..Plan::default() };
            let original = plan.original(&[]).unwrap();
            assert_decodes(
                &write::frame(VERSION_3, width, &plan.body(), &original).unwrap(),
                &original,
            );
        }
    }
}
