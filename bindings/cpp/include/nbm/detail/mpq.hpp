// Fractions to and from GMP's C type, for every binding whose host is built on GMP.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef NBM_DETAIL_MPQ_HPP
#define NBM_DETAIL_MPQ_HPP

#include <gmp.h>
#include <nbm/detail/values.hpp>

namespace nbm {
namespace detail {

inline std::vector<uint8_t> magnitude(mpz_srcptr n) {
  std::vector<uint8_t> bytes((mpz_sizeinbase(n, 2) + 7) / 8);
  size_t length = 0;
  mpz_export(bytes.data(), &length, -1, 1, 0, 0, n);
  bytes.resize(length);
  return bytes;
}

inline Fraction from_mpq(mpq_srcptr x) {
  const bool negative = mpz_sgn(mpq_numref(x)) * mpz_sgn(mpq_denref(x)) < 0;
  return {negative, magnitude(mpq_numref(x)), magnitude(mpq_denref(x))};
}

// Takes no gcd: the library's fractions are in lowest terms already.
inline void set_mpq(mpq_ptr out, const Fraction &x) {
  mpz_import(mpq_numref(out), x.numerator.size(), -1, 1, 0, 0, x.numerator.data());
  mpz_import(mpq_denref(out), x.denominator.size(), -1, 1, 0, 0, x.denominator.data());
  if (x.negative) mpq_neg(out, out);
}

template <class T, class Convert>
std::vector<Fraction> fractions(const std::vector<T> &row, Convert convert) {
  std::vector<Fraction> converted;
  converted.reserve(row.size());
  for (const T &x : row) converted.push_back(convert(x));
  return converted;
}

template <class T, class Convert>
Rows<Fraction> fraction_rows(const Rows<T> &rows, Convert convert) {
  Rows<Fraction> converted;
  converted.reserve(rows.size());
  for (const std::vector<T> &row : rows) converted.push_back(fractions(row, convert));
  return converted;
}

}  // namespace detail
}  // namespace nbm

#endif
