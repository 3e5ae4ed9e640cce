//! Polynomials out.

use super::guard::{array, free, guard, handle, item, lend, required, text};
use super::numbers::{Forms, Integers, Strings, cached, exponents, lend_integers, room_for};
use super::status::{nbm_error, nbm_status};
use crate::numbers::Wide;
use crate::runtime::{Control, Result, fail};
use crate::{Coefficient, Dialect, Names, Polynomial, Term};
use std::ffi::{CString, c_char};

/// A list of polynomials. Immutable.
///
/// Each has its terms with a coefficient other than 0, greatest first. In a list of witnesses or simplest forms,
/// one with no terms stands for "none found".
pub struct nbm_poly_list {
    dimension: usize,
    entries: Vec<Entry>,
}

pub(super) struct Entry {
    pub polynomial: Option<Polynomial>,
    forms: Forms,
}

impl nbm_poly_list {
    pub(super) fn new(
        dimension: usize,
        polynomials: impl ExactSizeIterator<Item = Option<Polynomial>>,
    ) -> Result<Self> {
        let entries = polynomials.map(|polynomial| Entry { polynomial, forms: Forms::default() });
        Ok(Self { dimension, entries: Control::unlimited().collect(entries)?.into_vec() })
    }
}

impl Entry {
    fn terms(&self) -> Vec<(&Term, Coefficient<'_>)> {
        self.polynomial.iter().flat_map(Polynomial::terms).collect()
    }
}

pub(super) unsafe fn entry<'a>(list: *const nbm_poly_list, index: usize) -> Result<(&'a Entry, usize)> {
    let list = unsafe { handle(list, "list") }?;
    let entry = item(&list.entries, index, "polynomials")?;
    room_for(entry.polynomial.iter().flat_map(Polynomial::terms).map(|term| term.1.bits() as usize / 8))?;
    Ok((entry, list.dimension))
}

/// The language that a polynomial is printed in.
pub type nbm_dialect = i32;
/// For a person: x^2 - 41/20*y + 1.5e-7.
pub const NBM_DIALECT_TEXT: nbm_dialect = 0;
/// Singular.
pub const NBM_DIALECT_SINGULAR: nbm_dialect = 1;
/// CoCoA-5.
pub const NBM_DIALECT_COCOA: nbm_dialect = 2;
/// Macaulay2.
pub const NBM_DIALECT_MACAULAY2: nbm_dialect = 3;
/// LaTeX's math mode.
pub const NBM_DIALECT_LATEX: nbm_dialect = 4;

/// The number of polynomials. 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_poly_list_len(list: *const nbm_poly_list) -> usize {
    unsafe { list.as_ref() }.map_or(0, |list| list.entries.len())
}

/// The number of variables. 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_poly_list_dimension(list: *const nbm_poly_list) -> usize {
    unsafe { list.as_ref() }.map_or(0, |list| list.dimension)
}

/// 1 if no coefficient in the list is a rounded one, and otherwise 0, as for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_poly_list_is_exact(list: *const nbm_poly_list) -> i32 {
    let exact = |list: &nbm_poly_list| {
        list.entries.iter().flat_map(|entry| &entry.polynomial).all(Polynomial::is_exact)
    };
    unsafe { list.as_ref() }.is_some_and(exact).into()
}

/// Points `*exponents` to the terms of one polynomial: `*terms` rows of dimension entries.
/// The array belongs to `list`. Here and below, `terms` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_poly_list_exponents(
    list: *const nbm_poly_list,
    index: usize,
    terms: *mut usize,
    exponents: *mut *const u32,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        lend(terms, exponents, error, || {
            let (entry, dimension) = entry(list, index)?;
            let rows = cached(&entry.forms.exponents, || {
                self::exponents(entry.terms().into_iter().map(|term| term.0), dimension)
            })?;
            Ok((rows.len() / dimension, rows.as_ptr()))
        })
    }
}

/// Points `*coefficients` to one double for each term. The array belongs to `list`.
/// Exact coefficients are rounded; NBM_ERROR_RANGE if one is out of a double's range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_poly_list_doubles(
    list: *const nbm_poly_list,
    index: usize,
    terms: *mut usize,
    coefficients: *mut *const f64,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        lend(terms, coefficients, error, || {
            let (entry, _) = entry(list, index)?;
            let doubles = cached(&entry.forms.doubles, || {
                entry.polynomial.as_ref().map_or(Ok(Vec::new()), Polynomial::to_doubles)
            })?;
            Ok((doubles.len(), doubles.as_ptr()))
        })
    }
}

/// Points `*coefficients` to one string for each term: "-41/20" or "6" if exact, and otherwise the shortest
/// decimal that reads back as the double. The array and the strings belong to `list`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_poly_list_strings(
    list: *const nbm_poly_list,
    index: usize,
    terms: *mut usize,
    coefficients: *mut *const *const c_char,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        lend(terms, coefficients, error, || {
            let (entry, _) = entry(list, index)?;
            let strings = cached(&entry.forms.strings, || {
                Strings::new(entry.terms().into_iter().map(|term| term.1.to_string()))
            })?;
            Ok((strings.pointers.len(), strings.pointers.as_ptr()))
        })
    }
}

/// Points `*bytes` and `*sizes` to the coefficients as packed fractions, in lowest terms and with positive
/// denominators: see nbm_points_from_integers. A double gives its exact binary value. The arrays belong to `list`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_poly_list_integers(
    list: *const nbm_poly_list,
    index: usize,
    terms: *mut usize,
    bytes: *mut *const u8,
    sizes: *mut *const i64,
    error: *mut *mut nbm_error,
) -> nbm_status {
    let rational = |(_, coefficient)| match coefficient {
        Coefficient::Exact(x) => num_rational::BigRational::clone(x),
        Coefficient::Double(x) => Wide::from(x).to_rational(),
    };
    unsafe {
        lend_integers(terms, bytes, sizes, error, || {
            let (entry, _) = entry(list, index)?;
            cached(&entry.forms.integers, || Integers::new(entry.terms().into_iter().map(rational)))
        })
    }
}

/// Sets `*position` to the row of the one term that is outside O. Its coefficient is 1. In G it is row 0;
/// in a border basis it is the border term, which need not be the greatest.
/// NBM_ERROR_UNAVAILABLE for a polynomial with no terms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_poly_list_head(
    list: *const nbm_poly_list,
    index: usize,
    position: *mut usize,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        guard(error, || {
            let Some(polynomial) = &entry(list, index)?.0.polynomial else {
                fail!(Unavailable, "polynomial {index} has no terms")
            };
            required(
                position,
                polynomial.terms().take_while(|term| term.0 != polynomial.head()).count(),
                "position",
            )
        })
    }
}

/// Writes one polynomial's value at each of `count` row-major points into `values`.
///
/// The values do not come from the rounded coefficients, so they stay accurate at high degree, where a sum of
/// those would not. One past a double's range is infinite or 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_poly_list_evaluate(
    list: *const nbm_poly_list,
    index: usize,
    count: usize,
    coordinates: *const f64,
    values: *mut f64,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        guard(error, || {
            let (entry, dimension) = entry(list, index)?;
            let coordinates = array(coordinates, count, dimension, "coordinates")?;
            if count == 0 {
                return Ok(());
            }
            if values.is_null() {
                fail!(Argument, "values is NULL");
            }
            match &entry.polynomial {
                Some(polynomial) => values.copy_from(polynomial.evaluate(coordinates)?.as_ptr(), count),
                None => values.write_bytes(0, count),
            }
            Ok(())
        })
    }
}

/// Prints one polynomial, with every digit. Free `*out` with nbm_string_free.
///
/// `names` has dimension entries in UTF-8, or is NULL for x, y, z, or with more variables x1, x2, and so on.
/// A name that is repeated, reserved or no identifier in the dialect is replaced by a safe one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_poly_list_print(
    list: *const nbm_poly_list,
    index: usize,
    dialect: nbm_dialect,
    names: *const *const c_char,
    out: *mut *mut c_char,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe { print(list, index, dialect, names, out, error, Polynomial::to_text) }
}

/// Like nbm_poly_list_print, with each exact coefficient as a decimal if that ends: 12508.9 for 125089/10. That suits
/// the equations of measured points. Singular and Macaulay2 read a decimal as a real number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_poly_list_print_decimals(
    list: *const nbm_poly_list,
    index: usize,
    dialect: nbm_dialect,
    names: *const *const c_char,
    out: *mut *mut c_char,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe { print(list, index, dialect, names, out, error, Polynomial::to_decimal_text) }
}

/// Like nbm_poly_list_print, as an equation for a person to read: "y = 98*x/(x + 6.2)". It is solved for the last
/// variable if only one power of that occurs, and otherwise the head stands on the left. A law is not divided by
/// what can be 0 at one of its points: "x*y + 6.2*y = 98*x".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_poly_list_print_solved(
    list: *const nbm_poly_list,
    index: usize,
    dialect: nbm_dialect,
    names: *const *const c_char,
    out: *mut *mut c_char,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe { print(list, index, dialect, names, out, error, Polynomial::to_equation) }
}

unsafe fn print(
    list: *const nbm_poly_list,
    index: usize,
    dialect: nbm_dialect,
    names: *const *const c_char,
    out: *mut *mut c_char,
    error: *mut *mut nbm_error,
    to_text: fn(&Polynomial, &Names) -> String,
) -> nbm_status {
    unsafe {
        guard(error, || {
            required(out, std::ptr::null_mut(), "out")?;
            let (entry, dimension) = entry(list, index)?;
            let dialect = match dialect {
                NBM_DIALECT_TEXT => Dialect::Text,
                NBM_DIALECT_SINGULAR => Dialect::Singular,
                NBM_DIALECT_COCOA => Dialect::Cocoa,
                NBM_DIALECT_MACAULAY2 => Dialect::Macaulay2,
                NBM_DIALECT_LATEX => Dialect::Latex,
                _ => fail!(Argument, "{dialect} is not an nbm_dialect"),
            };
            let names = if names.is_null() {
                Names::standard(dimension, dialect)
            } else {
                let name = |(k, &name): (usize, _)| {
                    text(name).map_err(|error| error.at(format_args!("name {}", k + 1)))
                };
                Names::new(
                    &array(names, 1, dimension, "names")?
                        .iter()
                        .enumerate()
                        .map(name)
                        .collect::<Result<Vec<_>>>()?,
                    dialect,
                )
            };
            let _room = Control::unlimited()
                .lease(entry.polynomial.as_ref().map_or(0, |polynomial| polynomial.text_bound(&names)), 3)?;
            let printed = entry
                .polynomial
                .as_ref()
                .map_or_else(|| "0".to_owned(), |polynomial| to_text(polynomial, &names));
            out.write(CString::new(printed).expect("names hold no NUL").into_raw());
            Ok(())
        })
    }
}

/// Frees a printed string, whose length must not have been changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_string_free(string: *mut c_char) {
    if !string.is_null() {
        drop(unsafe { CString::from_raw(string) });
    }
}

/// Frees a list, and every array that was read from it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_poly_list_free(list: *mut nbm_poly_list) {
    unsafe { free(list) }
}
