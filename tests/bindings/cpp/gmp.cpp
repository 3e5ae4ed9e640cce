// Rationals cross to and from GMP unchanged, at sizes that the text interface refuses.

#include <nbm/gmp.hpp>

#include "check.hpp"

static mpq_class value_at(const nbm::Polynomial &g, const std::vector<mpq_class> &point) {
  mpq_class sum;
  for (const nbm::Term &t : g) {
    mpq_class product = nbm::to_mpq(t.coefficient_fraction());
    const nbm::Exponents exponents = t.exponents();
    for (size_t k = 0; k < point.size(); ++k) {
      for (uint32_t e = 0; e < exponents[k]; ++e) product *= point[k];
    }
    sum += product;
  }
  return sum;
}

int main() {
  const mpq_class huge((mpz_class(1) << 70000) + 1, 3);
  const nbm::Rows<nbm::Fraction> back =
      nbm::points_from_mpq({{huge, -1 / huge, 0}}, {0, 0, huge}).fractions();
  CHECK(nbm::to_mpq(back[0][0]) == huge && nbm::to_mpq(back[0][1]) == -1 / huge);
  CHECK(nbm::to_mpq(back[0][2]) == 0);

  const mpq_class large((mpz_class(1) << 300) + 1, 3);
  const nbm::Rows<mpq_class> rows = {{0, large}, {mpq_class(-255, 256), 1}, {mpq_class(256, 255), -1}};
  const nbm::PolynomialList basis = nbm::compute(nbm::points_from_mpq(rows, {0, 0})).polynomials();
  CHECK(basis.size() == 3);
  for (const nbm::Polynomial &g : basis) {
    for (const std::vector<mpq_class> &row : rows) CHECK(value_at(g, row) == 0);
    CHECK(value_at(g, {7, 7}) != 0);
  }

  const nbm::Points line =
      nbm::points_from_mpq({{1, 1}, {3, 2}, {mpq_class(51, 10), 3}}, {mpq_class(3, 20), 0});
  CHECK(nbm::to_mpq(nbm::compute(line).polynomials()[0][1].coefficient_fraction()) == mpq_class(-41, 20));
  CHECK(nbm::to_mpq(nbm::Points::from_doubles({{0.1}}, {0}).fractions()[0][0]) == mpq_class(0.1));
  CHECK(nbm::to_mpq(nbm::to_fraction(mpq_class(6, -4))) == mpq_class(-3, 2));
  CHECK_ERROR(data, "denominator", nbm::to_mpq(nbm::Fraction{}));
  CHECK_ERROR(data, "negative", nbm::points_from_mpq({{1}}, {-1}));
  return failures() != 0;
}
