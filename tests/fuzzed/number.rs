//! The number parser against the standard library's, and against plain rationals.

use nbm::Number;
use num_rational::BigRational;

/// A decimal's value, by other means than the parser's.
pub fn exactly(decimal: &str) -> BigRational {
    let decimal = decimal.trim_ascii().replace('\u{2212}', "-");
    let (digits, exponent) = decimal.split_once(['e', 'E', 'd', 'D']).unwrap_or((&decimal, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let power = exponent.parse::<i32>().unwrap() - fraction.len() as i32;
    format!("{whole}{fraction}").parse::<BigRational>().unwrap()
        * BigRational::from_integer(10.into()).pow(power)
}

/// Whether the text was a number.
pub fn check(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let double = text.trim_ascii().replace(['d', 'D'], "e").replace('\u{2212}', "-").parse::<f64>();
    let double = double.ok().filter(|_| text.contains(|c: char| c.is_ascii_digit()));
    match Number::parse_with_limit(&text, 2000) {
        Ok((number, _)) => {
            match text.split_once('/') {
                Some((above, below)) => {
                    assert_eq!(number.to_rational(), exactly(above) / exactly(below), "{text}")
                }
                None => assert_eq!(
                    (Some(number.to_f64()), number.to_rational()),
                    (double, exactly(&text)),
                    "{text}"
                ),
            }
            let again: Number = number.to_string().parse().unwrap();
            assert_eq!(again.to_rational().into_raw(), number.to_rational().reduced().into_raw(), "{text}");
            true
        }
        Err(error) => {
            assert!(double.is_none() || error.kind() == nbm::ErrorKind::Limit, "{text}");
            false
        }
    }
}
