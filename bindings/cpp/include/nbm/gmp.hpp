// Exact numbers to and from GMP's mpq_class, with no text in between. Link with -lgmpxx -lgmp.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef NBM_GMP_HPP
#define NBM_GMP_HPP

#include <gmpxx.h>
#include <nbm/detail/mpq.hpp>
#include <nbm/nbm.hpp>

namespace nbm {

inline Fraction to_fraction(const mpq_class &x) { return detail::from_mpq(x.get_mpq_t()); }

// For Term::coefficient_fraction() and Points::fractions().
inline mpq_class to_mpq(const Fraction &x) {
  mpq_class value;
  detail::set_mpq(value.get_mpq_t(), x);
  if (value.get_den() == 0) throw Error(Status::data, "a denominator is 0");
  value.canonicalize();
  return value;
}

inline Points points_from_mpq(const Rows<mpq_class> &rows, const std::vector<mpq_class> &tolerance) {
  return Points::from_fractions(detail::fraction_rows(rows, to_fraction),
                                detail::fractions(tolerance, to_fraction));
}

}  // namespace nbm

#endif
