//! Arithmetic on group orders that can be stopped.
//!
//! A million twins give an order of five million digits, and one call of `num_bigint` on that takes seconds.
//! So large operands are split here, and `halt` is asked between the calls. Each function returns `None` if
//! that fires.

use num_bigint::BigUint;
use num_integer::Integer;

use super::types::Halt;

/// `num_bigint` handles operands of so many bits in about a tenth of a second. Tests use a small number, so
/// that they reach every case.
const QUICK_BITS: u64 = if cfg!(test) { 1 << 12 } else { 1 << 21 };
/// The bits that a shortened divisor keeps beyond those of the quotient.
const GUARD_BITS: u64 = 64;

/// The quotient and the remainder of `number` by `2^bits`.
fn split(number: &BigUint, bits: u64) -> (BigUint, BigUint) {
    let high = number >> bits;
    let low = number - (&high << bits);
    (high, low)
}

/// `a · b`, by Karatsuba's method.
fn multiply(a: &BigUint, b: &BigUint, halt: Halt) -> Option<BigUint> {
    let bits = a.bits().max(b.bits());
    if bits <= QUICK_BITS || a.bits().min(b.bits()) == 0 {
        return (!halt()).then(|| a * b);
    }
    let half = bits / 2;
    let ((a_high, a_low), (b_high, b_low)) = (split(a, half), split(b, half));
    let high = multiply(&a_high, &b_high, halt)?;
    let low = multiply(&a_low, &b_low, halt)?;
    let middle = multiply(&(a_high + a_low), &(b_high + b_low), halt)? - &high - &low;
    Some((high << (2 * half)) + (middle << half) + low)
}

/// The quotient and the remainder of `a` by `b`, by Burnikel and Ziegler's recursion.
fn divide(a: &BigUint, b: &BigUint, halt: Halt) -> Option<(BigUint, BigUint)> {
    if a.bits() <= QUICK_BITS {
        return (!halt()).then(|| a.div_rem(b));
    }
    let quotient_bits = a.bits().saturating_sub(b.bits());
    if b.bits() > quotient_bits + 2 * GUARD_BITS {
        // The leading bits give the quotient, or slightly less, as the divisor is rounded up.
        let dropped = b.bits() - quotient_bits - GUARD_BITS;
        let (estimate, _) = divide(&(a >> dropped), &((b >> dropped) + 1u8), halt)?;
        let (missing, remainder) = (a - multiply(&estimate, b, halt)?).div_rem(b);
        return Some((estimate + missing, remainder));
    }
    let half = quotient_bits / 2;
    let (a_high, a_low) = split(a, half);
    let (high, remainder) = divide(&a_high, b, halt)?;
    let (low, remainder) = divide(&((remainder << half) + a_low), b, halt)?;
    Some(((high << half) + low, remainder))
}

/// The product of `factors`. Multiplying in halves keeps a large factorial quick.
pub fn product(factors: &[usize], halt: Halt) -> Option<BigUint> {
    /// So many are multiplied one by one.
    const FEW: usize = 32;
    if factors.len() <= FEW {
        return Some(factors.iter().product());
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    multiply(&product(left, halt)?, &product(right, halt)?, halt)
}

/// The decimal digits of `number`.
pub fn in_decimal(number: &BigUint, halt: Halt) -> Option<String> {
    /// A number of so many digits has at most `QUICK_BITS / 2` bits, since 10 < 2^4.
    const BLOCK_DIGITS: usize = QUICK_BITS as usize / 8;
    if number.bits() <= QUICK_BITS / 2 {
        return Some(number.to_string());
    }
    // Entry k is 10^(BLOCK_DIGITS · 2^k), and the square of the last exceeds the number.
    let mut powers = vec![BigUint::from(10u8).pow(BLOCK_DIGITS as u32)];
    while let Some(last) = powers
        .last()
        .filter(|last| 2 * (last.bits() - 1) < number.bits())
    {
        powers.push(multiply(last, last, halt)?);
    }
    // The digits of the number in the base of each power in turn.
    let mut blocks = vec![number.clone()];
    for power in powers.iter().rev() {
        let halves = blocks
            .iter()
            .map(|block| divide(block, power, halt).map(<[_; 2]>::from));
        blocks = halves.collect::<Option<Vec<_>>>()?.into_flattened();
    }
    let mut digits = String::new();
    for block in blocks {
        let own = (!halt()).then(|| block.to_string())?;
        digits.extend(std::iter::repeat_n('0', BLOCK_DIGITS - own.len()));
        digits.push_str(&own);
    }
    Some(digits.trim_start_matches('0').into())
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn products_and_digits_agree_with_plain_arithmetic() {
        for count in [0, 1, 40, 400, 700, 1500, 4000] {
            let factors: Vec<usize> = (1..=count).collect();
            let factorial: BigUint = factors.iter().product();
            assert_eq!(product(&factors, &|| false).as_ref(), Some(&factorial));
            let power = BigUint::from(10u8).pow(2 * count as u32 + 48);
            for number in [factorial, &power - 1u8, power] {
                assert_eq!(in_decimal(&number, &|| false), Some(number.to_string()));
            }
        }
    }

    #[test]
    fn long_arithmetic_ends_at_the_first_request() {
        let factors: Vec<usize> = (1..=4000).collect();
        let factorial: BigUint = factors.iter().product();
        let polls = Cell::new(0);
        let halt = || polls.replace(polls.get() + 1) >= 50;
        assert_eq!((product(&factors, &halt), polls.take()), (None, 51));
        assert_eq!((in_decimal(&factorial, &halt), polls.take()), (None, 51));
    }
}
