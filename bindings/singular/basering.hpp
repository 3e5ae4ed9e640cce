// Numbers, terms and polynomials of the current ring, to and from the library's.

#pragma once

#include "value.hpp"

namespace singular {

// Throws unless the ring's coefficients are QQ, real or (real,N).
void check_field();

bool ring_less(const nbm::Exponents &a, const nbm::Exponents &b);

// The ring's ordering on its first `dimension` variables. Throws unless it is a global one, in a commutative
// polynomial ring that has that many.
nbm::Order ring_order(size_t dimension);

// The exact value of a number of the ring, or of a bigint.
nbm::Fraction to_fraction(number n, coeffs field);
nbm::Fraction to_fraction(long n);
double to_double(const nbm::Fraction &x);
std::string to_text(const nbm::Fraction &x);

// The library's text of a number, as a number.
Value from_text(const std::string &text);
// A measure, which is never negative, as a number. Infinity and NaN become -1, as vdim's infinity does.
Value to_measure(double x);
Value to_monomial(const nbm::Exponents &exponents);
Value to_ideal(const std::vector<nbm::Exponents> &terms);
Value to_ideal(const std::vector<nbm::Polynomial> &polynomials);
Value to_ideal(const nbm::PolynomialList &polynomials);
Value to_matrix(const nbm::Points &points);

}  // namespace singular
