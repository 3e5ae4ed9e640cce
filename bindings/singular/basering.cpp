#include <cmath>
#include <nbm/detail/mpq.hpp>

#include "basering.hpp"
#include "interrupt.hpp"

#include <coeffs/longrat.h>
#include <coeffs/mpr_complex.h>
#include <coeffs/shortfl.h>

namespace singular {
namespace {

struct Rational {
  Rational() { mpq_init(value); }
  Rational(const Rational &) = delete;
  ~Rational() { mpq_clear(value); }
  mpq_t value;
};

void read_integer(mpz_ptr out, number n, coeffs field) {
  mpz_t integer;
  n_MPZ(integer, n, field);  // This initialises it.
  mpz_swap(out, integer);
  mpz_clear(integer);
  n_Delete(&n, field);
}

number to_real(mpq_srcptr x) {
  const coeffs field = currRing->cf;
  if (nCoeff_is_long_R(field)) {
    // Singular keeps one precision for all reals, and a new one is made with it.
    number n = n_Init(0, field);
    mpf_set_q(*reinterpret_cast<gmp_float *>(n)->_mpfp(), x);
    return n;
  }
  const long bits = static_cast<long>(mpz_sizeinbase(mpq_numref(x), 2) - mpz_sizeinbase(mpq_denref(x), 2));
  const bool fits = std::abs(bits) < 1100 && std::isnormal(static_cast<SI_FLOAT>(mpq_get_d(x)));
  if (!fits && mpq_sgn(x) != 0)
    throw std::runtime_error("a number is out of the range of real; use (real,N)");
  // n_InitMPZ into real is wrong for big integers, so it goes through QQ.
  const coeffs rationals = nInitChar(n_Q, nullptr);
  number exact =
      nlInit2gmp(const_cast<mpz_ptr>(mpq_numref(x)), const_cast<mpz_ptr>(mpq_denref(x)), rationals);
  number n = n_SetMap(rationals, field)(exact, rationals, field);
  n_Delete(&exact, rationals);
  nKillChar(rationals);
  return n;
}

number to_number(mpq_ptr x) {
  return nCoeff_is_Q(currRing->cf) ? nlInit2gmp(mpq_numref(x), mpq_denref(x), currRing->cf) : to_real(x);
}

number to_number(const nbm::Fraction &fraction) {
  Rational x;
  nbm::detail::set_mpq(x.value, fraction);
  return to_number(x.value);
}

// Takes ownership of the coefficient, which is not 0.
poly to_term(const nbm::Exponents &exponents, number coefficient) {
  poly term = p_NSet(coefficient, currRing);
  for (size_t k = 0; k < exponents.size(); ++k) {
    if (exponents[k] > currRing->bitmask) {
      p_Delete(&term, currRing);
      throw std::runtime_error("an exponent is past the ring's bound of " +
                               std::to_string(currRing->bitmask));
    }
    p_SetExp(term, static_cast<int>(k + 1), exponents[k], currRing);
  }
  p_Setm(term, currRing);
  return term;
}

struct Monomial {
  explicit Monomial(const nbm::Exponents &exponents) : term(to_term(exponents, n_Init(1, currRing->cf))) {}
  Monomial(const Monomial &) = delete;
  ~Monomial() { p_Delete(&term, currRing); }
  poly term;
};

// Has `fill` set each generator. With none, this is the zero ideal.
template <class Fill>
Value make_ideal(size_t count, Fill fill) {
  ideal generators = idInit(count == 0 ? 1 : static_cast<int>(count), 1);
  Value value(IDEAL_CMD, generators);
  for (size_t i = 0; i < count; ++i) {
    Interrupt::poll();
    fill(generators->m[i], i);
  }
  return value;
}

}  // namespace

void check_field() {
  if (currRing == nullptr) throw std::runtime_error("no ring is active");
  const coeffs field = currRing->cf;
  if (nCoeff_is_Q(field) || nCoeff_is_R(field) || nCoeff_is_long_R(field)) return;
  throw std::runtime_error(std::string("the coefficients must be QQ, real or (real,N), not ") +
                           nCoeffName(field));
}

bool ring_less(const nbm::Exponents &a, const nbm::Exponents &b) {
  return p_LmCmp(Monomial(a).term, Monomial(b).term, currRing) < 0;
}

nbm::Order ring_order(size_t dimension) {
  const size_t variables = static_cast<size_t>(rVar(currRing));
  if (dimension > variables) {
    throw std::runtime_error("too few variables: the points have " + std::to_string(dimension) +
                             " coordinates, and the ring has " + std::to_string(variables));
  }
  if (rIsNCRing(currRing)) throw std::runtime_error("the ring must be commutative");
  if (currRing->qideal != nullptr) throw std::runtime_error("the ring must not be a quotient ring");
  // rHasGlobalOrdering would pass wp(1,-1,1).
  for (size_t k = 0; k < variables; ++k) {
    nbm::Exponents variable(k + 1);
    variable[k] = 1;
    if (ring_less({}, variable)) continue;
    throw std::runtime_error(std::string("the ordering must be global, but ") + currRing->names[k] + " < 1");
  }
  // Singular's own comparison is right for every ordering, which its matrix of the ordering is not.
  return nbm::Order::custom(ring_less);
}

nbm::Fraction to_fraction(number n, coeffs field) {
  Rational x;
  if (nCoeff_is_R(field)) {
    if (!std::isfinite(nrFloat(n))) throw std::runtime_error("a number is infinite or NaN");
    mpq_set_d(x.value, nrFloat(n));
  } else if (nCoeff_is_long_R(field)) {
    const mpf_t &real = *reinterpret_cast<gmp_float *>(n)->mpfp();
    long exponent = 0;
    mpf_get_d_2exp(&exponent, real);
    // GMP would end the process if it could not write the number out in full.
    if (std::abs(exponent) > 1L << 24) throw std::runtime_error("a number's binary exponent is past 2^24");
    mpq_set_f(x.value, real);
  } else {
    // These may reduce their argument and replace it.
    number copy = n_Copy(n, field);
    read_integer(mpq_numref(x.value), n_GetNumerator(copy, field), field);
    read_integer(mpq_denref(x.value), n_GetDenom(copy, field), field);
    n_Delete(&copy, field);
  }
  return nbm::detail::from_mpq(x.value);
}

nbm::Fraction to_fraction(long n) {
  Rational x;
  mpq_set_si(x.value, n, 1);
  return nbm::detail::from_mpq(x.value);
}

double to_double(const nbm::Fraction &fraction) {
  Rational x;
  nbm::detail::set_mpq(x.value, fraction);
  return mpq_get_d(x.value);
}

std::string to_text(const nbm::Fraction &fraction) {
  Rational x;
  nbm::detail::set_mpq(x.value, fraction);
  std::vector<char> digits(3 * (fraction.numerator.size() + fraction.denominator.size()) + 8);
  return mpq_get_str(digits.data(), 10, x.value);
}

Value from_text(const std::string &text) {
  return {NUMBER_CMD,
          to_number(nbm::Points::from_strings(nbm::Rows<std::string>(1, {text})).fractions()[0][0])};
}

Value to_measure(double x) {
  Rational exact;
  mpq_set_d(exact.value, !std::isfinite(x) ? -1 : std::isnormal(x) ? x : 0);
  return {NUMBER_CMD, to_number(exact.value)};
}

Value to_monomial(const nbm::Exponents &exponents) {
  return {POLY_CMD, to_term(exponents, n_Init(1, currRing->cf))};
}

Value to_ideal(const std::vector<nbm::Exponents> &terms) {
  return make_ideal(terms.size(), [&](poly &out, size_t i) { out = to_monomial(terms[i]).release<poly>(); });
}

Value to_ideal(const std::vector<nbm::Polynomial> &polynomials) {
  return make_ideal(polynomials.size(), [&](poly &out, size_t i) {
    for (const nbm::Term &t : polynomials[i]) {
      const nbm::Exponents exponents = t.exponents();
      poly term = to_term(exponents, to_number(t.coefficient_fraction()));
      pNext(term) = out;
      out = term;
    }
    out = p_SortMerge(out, currRing);
  });
}

Value to_ideal(const nbm::PolynomialList &polynomials) {
  return to_ideal(std::vector<nbm::Polynomial>(polynomials.begin(), polynomials.end()));
}

Value to_matrix(const nbm::Points &points) {
  matrix entries = mpNew(static_cast<int>(points.size()), static_cast<int>(points.dimension()));
  Value value(MATRIX_CMD, entries);
  poly *next = entries->m;
  for (const std::vector<nbm::Fraction> &point : points.fractions()) {
    for (const nbm::Fraction &x : point) *next++ = p_NSet(to_number(x), currRing);
  }
  return value;
}

}  // namespace singular
