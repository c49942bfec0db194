//! Sixteen bytes at a time, for the parsers of EXPRESS and Part 21. Each test gives one bit for each byte.
#![warn(missing_docs)]

pub use wide::u8x16;

/// The bytes from `at` on, if there are enough.
#[inline(always)]
pub fn sixteen(text: &[u8], at: usize) -> Option<u8x16> {
    text.get(at..)?.first_chunk::<16>().map(|bytes| u8x16::from_array(*bytes))
}

/// Which bytes are the wanted one.
#[inline(always)]
pub fn positions(bytes: u8x16, wanted: u8) -> u32 {
    bytes.simd_eq(u8x16::splat(wanted)).to_bitmask()
}

/// Which bytes are from `low` to `high`, both included.
#[inline(always)]
pub fn within(bytes: u8x16, low: u8, high: u8) -> u32 {
    bytes.max(u8x16::splat(low)).min(u8x16::splat(high)).simd_eq(bytes).to_bitmask()
}

/// How many bytes at the start of a text pass a test.
#[inline(always)]
pub fn long_run(text: &[u8], belongs: impl Fn(u8x16) -> u32) -> usize {
    let (whole, rest) = text.as_chunks();
    for (number, &bytes) in whole.iter().enumerate() {
        if let length @ ..16 = belongs(u8x16::from_array(bytes)).trailing_ones() {
            return 16 * number + length as usize;
        }
    }
    16 * whole.len() + rest.iter().take_while(|&&byte| belongs(u8x16::splat(byte)) & 1 == 1).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_ends_at_the_first_other_byte_wherever_that_is() {
        for (length, after) in (0..50).flat_map(|length| [0, 1, 20].map(|after| (length, after))) {
            let text = [vec![b'7'; length], vec![0xE9; after.min(1)], vec![b'7'; after]].concat();
            assert_eq!(long_run(&text, |bytes| within(bytes, b'0', b'9')), length);
            assert_eq!(long_run(&text, |bytes| !positions(bytes, 0xE9)), length);
        }
    }
}
