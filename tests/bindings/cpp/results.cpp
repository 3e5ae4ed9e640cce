// Everything in the C interface, reached from C++, on examples whose answers are known.

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "check.hpp"

using nbm::Exponents;
using nbm::Points;

template <class T>
constexpr bool move_only =
    std::is_nothrow_move_constructible<T>::value &&std::is_nothrow_move_assignable<T>::value &&
    !std::is_copy_constructible<T>::value && !std::is_copy_assignable<T>::value;
static_assert(move_only<Points> && move_only<nbm::Result> && move_only<nbm::PolynomialList>, "handles");

static bool near(double a, double b) { return std::abs(a - b) <= 1e-9 * std::abs(b); }

static Points hyperbola(const char *tolerance) {
  return Points::from_strings({{"1", "6"}, {"2", "3"}, {"2.449", "2.449"}, {"3", "2"}, {"6", "1"}},
                              {tolerance, tolerance});
}

static void polynomials() {
  const nbm::Result result = nbm::compute(almost_a_line());
  CHECK(result.dimension() == 2 && !result.skipped_by_degree() && !result.stopped_early());
  CHECK(result.order_ideal() == std::vector<Exponents>{{0, 0}, {0, 1}, {0, 2}});
  const nbm::PolynomialList g = result.polynomials();
  CHECK(g.is_exact() && g.dimension() == 2);
  CHECK(printed(g) == "[x - 41/20*y + 16/15, y^3 - 6*y^2 + 11*y - 6]");
  CHECK(g.begin()->size() == 3 && std::distance(g.begin(), g.end()) == 2);
  std::string terms;
  for (const nbm::Term &t : g[0]) terms += t.coefficient_string() + "@" + printed(t.exponents()[1]) + " ";
  CHECK(terms == "1@0 -41/20@1 16/15@0 ");
  CHECK(g[0][1].coefficient() == -2.05);
  const nbm::Fraction last = g[0][2].coefficient_fraction();
  CHECK(!last.negative && last.numerator == std::vector<uint8_t>{16});
  CHECK(last.denominator == std::vector<uint8_t>{15});
  const std::vector<double> values = g[0].evaluate({{1, 1}, {0, 0}});
  CHECK(values.size() == 2 && near(values[0], 1.0 / 60) && near(values[1], 16.0 / 15));
  CHECK(g[0].evaluate({}).empty());
  CHECK(g[0].to_string(nbm::Dialect::latex, {"a", "b"}) == "a - \\frac{41}{20} b + \\frac{16}{15}");
  CHECK(g[0].to_string(nbm::Dialect::singular, {"quit;", "t"}) == "quit1 - 41/20*t + 16/15");

  CHECK(result.has_border_basis());
  const nbm::Polynomial border = result.border_basis()[0];
  CHECK(printed(border) == "-1/20*y^2 + x - 37/20*y + 9/10");
  CHECK(border.head().exponents() == Exponents{1, 0});
}

static void lifetimes() {
  const nbm::Term term = nbm::compute(almost_a_line()).polynomials()[1][2];
  CHECK(term.coefficient() == 11 && term.exponents() == Exponents{0, 1});
  Points points = almost_a_line();
  const Points moved = std::move(points);
  CHECK(points.size() == 0 && moved.size() == 3);
  CHECK_ERROR(argument, "NULL", nbm::compute(points));

  nbm_result *handle = nullptr;
  CHECK(nbm_compute(moved.handle(), nullptr, &handle, nullptr) == NBM_OK);
  CHECK(nbm::Result(handle).polynomials().size() == 2);
}

static void inputs() {
  const Points doubles = Points::from_doubles({{1, 1}, {3, 2}, {5.1, 3}}, {0.15, 0});
  CHECK(doubles.doubles() == almost_a_line().doubles());
  CHECK(almost_a_line().strings()[2] == std::vector<std::string>{"5.1", "3"});
  const nbm::PolynomialList g = nbm::compute(doubles).polynomials();
  CHECK(!g.is_exact() && near(g[0][1].coefficient(), -2.05));
  const double flat[] = {1, 2, 3}, zero = 0;
  nbm::Options exact;
  exact.coefficients = nbm::Coefficients::exact;
  const nbm::PolynomialList cubic =
      nbm::compute(Points::from_doubles(3, 1, flat, &zero), exact).polynomials();
  CHECK(cubic.is_exact() && printed(cubic) == "[x^3 - 6*x^2 + 11*x - 6]");
}

static void options() {
  nbm::Options options;
  for (const nbm::Order &order : {nbm::Order::lex(), nbm::Order::matrix({{1, 0}, {0, 1}}),
                                  nbm::Order::custom(std::less<Exponents>())}) {
    options.order = order;
    CHECK(nbm::compute(almost_a_line(), options).polynomials()[0].head().exponents() == Exponents{0, 3});
  }
  // With x, y and z in O, the next term is z^2; then y z; then y^2 in DegLex, but x z in DegRevLex.
  const Points space = Points::from_doubles(
      {{0, 0, 0}, {1, 2, 7}, {3, 1, 2}, {4, 9, 1}, {2, 5, 3}, {8, 3, 5}, {6, 7, 11}}, {0, 0, 0});
  CHECK(nbm::compute(space).order_ideal().back() == Exponents{0, 2, 0});
  CHECK(nbm::compute(space, {nbm::Order::degrevlex()}).order_ideal().back() == Exponents{1, 0, 1});

  options = {};
  options.max_degree = 1;
  const nbm::Result low = nbm::compute(almost_a_line(), options);
  CHECK(low.skipped_by_degree() && low.polynomials().size() == 1 && !low.has_border_basis());
  CHECK_ERROR(unavailable, "border basis", low.border_basis());
  options = {};
  options.max_polynomials = 1;
  options.coefficients = nbm::Coefficients::doubles;
  const nbm::Result first = nbm::compute(almost_a_line(), options);
  CHECK(first.stopped_early() && first.polynomials().size() == 1 && !first.polynomials().is_exact());
  options.memory_limit = 10;
  CHECK_ERROR(memory, "memory", nbm::compute(almost_a_line(), options));
}

static void analyses() {
  const nbm::Result line = nbm::compute(almost_a_line());
  const std::vector<nbm::Verdict> verdicts = line.verdicts();
  CHECK(verdicts.size() == 4 && verdicts[0].accepted && !verdicts[1].accepted);
  CHECK(verdicts[1].term == Exponents{1, 0} && verdicts[1].point < 3 && near(verdicts[1].ratio, 1.0 / 6));
  CHECK(verdicts[3].point == SIZE_MAX && verdicts[3].precision == nbm::Precision::counting);

  const nbm::Polynomial witness = line.witnesses()[0];
  for (const std::vector<double> &p : almost_a_line().doubles()) {
    const std::vector<double> ends = witness.evaluate({{p[0] - 0.15, p[1]}, {p[0] + 0.15, p[1]}});
    CHECK(ends[0] < 0 && ends[1] > 0);
  }
  CHECK(printed(line.simplest()[0]) == "x - 2*y + 1");

  const nbm::JointWitness joint = line.joint_witness();
  CHECK(joint && std::abs(joint.radius - 1.0 / 6) < 1e-3 && joint.polynomials.size() == 2);
  for (const double value : joint.polynomials[0].evaluate(joint.points.doubles()))
    CHECK(std::abs(value) < 1e-9);
  const nbm::Result wide = nbm::compute(hyperbola("0.018"));
  const nbm::JointWitness none = wide.joint_witness();
  CHECK(!none && std::isinf(none.radius) && none.polynomials.empty() && none.points.size() == 0);
  CHECK(wide.joint_witness_of({0}).polynomials.size() == 1);
  CHECK_ERROR(argument, "9", wide.joint_witness_of({9}));

  CHECK(line.stability() == nbm::Stability::stable && wide.stability() == nbm::Stability::unstable);

  const nbm::Measures measures = line.measures();
  CHECK(near(measures.residuals[0], std::sqrt(6.0 / 3600 / (1 + 2.05 * 2.05 + 256.0 / 225))));
  CHECK(measures.p1_bounds.size() == 2 && measures.p3_bounds.size() == 2);
  CHECK(measures.error_bars[0].size() == 2 && near(measures.error_bars[0][1], 0.15));
  CHECK(measures.flip_factors.size() == 4 && near(measures.flip_factors[1], 1.0 / 6));

  const Points crowd = Points::from_strings({{"1"}, {"5"}, {"1.01"}}, {"0.3"});
  for (const auto method : {nbm::Thinning::grid, nbm::Thinning::aggregation, nbm::Thinning::subdivision}) {
    const nbm::Thinned thinned = nbm::thin(crowd, method);
    CHECK(thinned.points.doubles() == nbm::Rows<double>{{1.005}, {5}});
    CHECK(thinned.groups == std::vector<size_t>{0, 1, 0} && thinned.weights == std::vector<size_t>{2, 1});
  }
}

static void errors() {
  CHECK_ERROR(argument, "point 2 has length 1, not 2", Points::from_doubles({{1, 2}, {3}}, {0, 0}));
  CHECK_ERROR(argument, "the tolerance has length 1, not 2", Points::from_doubles({{1, 2}}, {0}));
  CHECK_ERROR(data, "no points", Points::from_doubles({}, {0}));
  CHECK_ERROR(data, "no variables", Points::from_fractions({}, {}));
  CHECK_ERROR(data, "point 2", Points::from_doubles({{1}, {NAN}}, {0}));
  CHECK_ERROR(data, "abc", Points::from_strings({{"abc"}}, {"0"}));
  CHECK_ERROR(argument, "NUL", Points::from_strings({{std::string("1\0002", 3)}}, {"0"}));
  CHECK_ERROR(data, "denominator", Points::from_fractions({{nbm::Fraction{}}}, {nbm::Fraction{}}));
  CHECK_ERROR(range, "double", Points::from_strings({{"1e400"}}, {"0"}).doubles());
  CHECK_ERROR(order, "empty", nbm::Order::matrix({}));
  CHECK_ERROR(argument, "row 2", nbm::Order::matrix({{1, 1}, {1}}));
  CHECK_ERROR(argument, "empty", nbm::Order::custom(nullptr));
  CHECK_ERROR(order, "rank", nbm::compute(almost_a_line(), {nbm::Order::matrix({{1, 1}, {2, 2}})}));
  const nbm::PolynomialList g = nbm::compute(almost_a_line()).polynomials();
  CHECK_ERROR(argument, "2", g[2]);
  CHECK_ERROR(argument, "no term 3", g[0][3]);
  CHECK_ERROR(argument, "point 1", g[0].evaluate({{1}}));
  CHECK_ERROR(argument, "names", g[0].to_string(nbm::Dialect::text, {"x"}));
}

int main() {
  polynomials();
  lifetimes();
  inputs();
  options();
  analyses();
  errors();
  return failures() != 0;
}
