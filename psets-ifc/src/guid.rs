//! GlobalIds: the 128 bits of a UUID, written as 22 characters.
//!
//! ```
//! use psets_ifc::guid;
//!
//! assert_eq!(guid::encode(u128::MAX), "3$$$$$$$$$$$$$$$$$$$$$");
//! assert_eq!(guid::decode("000000000000000000001A"), Some(74));
//! assert!(!guid::is_valid("4000000000000000000000"));
//! ```

const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
const LENGTH: usize = 22;
const NO_DIGIT: u8 = u8::MAX;

/// Each byte's value as a digit.
static VALUES: [u8; 256] = {
    let mut values = [NO_DIGIT; 256];
    let mut value = 0;
    while value < DIGITS.len() {
        values[DIGITS[value] as usize] = value as u8;
        value += 1;
    }
    values
};

/// The GlobalId of these bits.
pub fn encode(bits: u128) -> String {
    (0..LENGTH).rev().map(|place| char::from(DIGITS[(bits >> (6 * place)) as usize % 64])).collect()
}

/// The bits of a GlobalId; `None` unless it [is valid](is_valid).
pub fn decode(guid: &str) -> Option<u128> {
    decode_bytes(guid.as_bytes())
}

/// Whether the text has 22 of the characters `0-9`, `A-Z`, `a-z`, `_` and `$`, of which the first is `0` to `3`.
pub fn is_valid(guid: &str) -> bool {
    decode(guid).is_some()
}

#[inline]
pub(crate) fn decode_bytes(guid: &[u8]) -> Option<u128> {
    let values = <[u8; LENGTH]>::try_from(guid).ok()?.map(|digit| VALUES[usize::from(digit)]);
    // The first digit holds only two of the 128 bits.
    let is_valid = values[0] < 4 && !values.contains(&NO_DIGIT);
    is_valid.then(|| values.iter().fold(0, |bits, value| bits << 6 | u128::from(*value)))
}
