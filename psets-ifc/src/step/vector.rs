//! Tests of 16 bytes at once. Each gives a bit for each byte, the first lowest.

pub(super) use self::arch::{any_of, same, within};

#[cfg(target_arch = "x86_64")]
mod arch {
    use safe_arch::{
        cmp_eq_mask_i8_m128i, load_unaligned_m128i, m128i, max_u8_m128i, min_u8_m128i, move_mask_i8_m128i,
        set_splat_i8_m128i,
    };

    #[inline(always)]
    fn splat(byte: u8) -> m128i {
        set_splat_i8_m128i(byte.cast_signed())
    }

    #[inline(always)]
    pub(crate) fn any_of<const N: usize>(bytes: &[u8; 16], needles: [u8; N]) -> u32 {
        let bytes = load_unaligned_m128i(bytes);
        let hits = needles.iter().fold(splat(0), |hits, needle| hits | cmp_eq_mask_i8_m128i(bytes, splat(*needle)));
        move_mask_i8_m128i(hits).cast_unsigned()
    }

    #[inline(always)]
    pub(crate) fn same(one: &[u8; 16], other: &[u8; 16]) -> u32 {
        move_mask_i8_m128i(cmp_eq_mask_i8_m128i(load_unaligned_m128i(one), load_unaligned_m128i(other))).cast_unsigned()
    }

    #[inline(always)]
    pub(crate) fn within<const N: usize>(bytes: &[u8; 16], ranges: [[u8; 2]; N]) -> u32 {
        let bytes = load_unaligned_m128i(bytes);
        let clamped = |[low, high]: [u8; 2]| min_u8_m128i(max_u8_m128i(bytes, splat(low)), splat(high));
        let hits = ranges.iter().fold(splat(0), |hits, range| hits | cmp_eq_mask_i8_m128i(clamped(*range), bytes));
        move_mask_i8_m128i(hits).cast_unsigned()
    }
}

#[cfg(not(target_arch = "x86_64"))]
mod arch {
    use wide::u8x16;

    #[inline(always)]
    pub(crate) fn any_of<const N: usize>(bytes: &[u8; 16], needles: [u8; N]) -> u32 {
        let bytes = u8x16::from(*bytes);
        needles.iter().fold(u8x16::splat(0), |hits, needle| hits | bytes.simd_eq(u8x16::splat(*needle))).to_bitmask()
    }

    #[inline(always)]
    pub(crate) fn same(one: &[u8; 16], other: &[u8; 16]) -> u32 {
        u8x16::from(*one).simd_eq(u8x16::from(*other)).to_bitmask()
    }

    #[inline(always)]
    pub(crate) fn within<const N: usize>(bytes: &[u8; 16], ranges: [[u8; 2]; N]) -> u32 {
        let bytes = u8x16::from(*bytes);
        let clamped = |[low, high]: [u8; 2]| bytes.max(u8x16::splat(low)).min(u8x16::splat(high));
        ranges.iter().fold(u8x16::splat(0), |hits, range| hits | clamped(*range).simd_eq(bytes)).to_bitmask()
    }
}
