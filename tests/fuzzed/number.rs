//! The number parser against the standard library's.

use nbm::Number;

/// Whether the text was a number.
pub fn check(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let double = text.trim_ascii().replace(['d', 'D'], "e").replace('\u{2212}', "-").parse::<f64>();
    let double = double.ok().filter(|_| text.contains(|c: char| c.is_ascii_digit()));
    match Number::parse_with_limit(&text, 2000) {
        Ok((number, _)) => {
            assert_eq!(
                Some(number.to_f64()),
                double.or(text.contains('/').then(|| number.to_f64())),
                "{text}"
            );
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
