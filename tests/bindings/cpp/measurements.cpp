// Discovery, outliers, tolerances for each point, laws and rules.

#include <cmath>

#include "check.hpp"

static nbm::Rows<double> scaled(const nbm::Rows<long> &rows, double unit) {
  nbm::Rows<double> result;
  for (const auto &row : rows) result.push_back({double(row[0]) / unit, double(row[1]) / unit});
  return result;
}

static const nbm::Rows<double> parabola = scaled(dirty_parabola(), 5000);
static const std::vector<size_t> strays = {6, 40};

static void check_finding(const nbm::Result &result) {
  CHECK(result.standing() == nbm::Standing::within_noise && are_the_parabolas(result.distances()));
  CHECK(result.remarks().size() > 2 && has(result.remarks()[0], "Within noise"));
  CHECK(has(joined(result.remarks()), "rows 6, 40") && has(joined(result.remarks(1)), "rows 7, 41"));
}

static void standings() {
  nbm::Rows<double> line, wave, bars;
  for (int i = 0; i < 200; ++i) {
    line.push_back({double(i), 2 * i + 12508.5});
    wave.push_back({double(i), i + std::sin(i / 5.0)});
  }
  const nbm::Result exact = nbm::discover(nbm::Points::from_doubles(line));
  const nbm::Polynomial g = exact.equations().polynomials.at(0);
  CHECK(exact.standing() == nbm::Standing::exact && exact.distances().at(199) < 1e-9);
  CHECK(g.to_string() == "x - 1/2*y + 25017/4" && g.to_decimal_string() == "x - 0.5*y + 6254.25");

  const nbm::Result near = nbm::discover(nbm::Points::from_doubles(wave));
  CHECK(near.standing() == nbm::Standing::approximate && has(near.remarks().back(), "Warning"));
  CHECK(near.discovery().conclusion == nbm::Conclusion::ambiguous);

  for (size_t i = 0; i < parabola.size(); ++i) bars.push_back({1, i % 2 ? 1 : 1.5});
  CHECK(nbm::discover(nbm::Points::from_doubles(parabola).with_tolerance_doubles(bars)).outliers() == strays);
}

static void discovery() {
  const nbm::Result result = nbm::discover(nbm::Points::from_doubles(parabola));
  const nbm::Equations equations = result.equations();
  const nbm::Discovery found = result.discovery();
  CHECK(equations.polynomials.size() == 1 && printed(equations.polynomials[0]) == "x^2 - y");
  CHECK(equations.proved[0] && std::stod(equations.tolerance[1]) < 0.1 && result.outliers() == strays);
  CHECK(found.conclusion == nbm::Conclusion::found && found.degree == 2 && found.noise.size() == 2);
  CHECK(found.least_factor <= 1 && found.greatest_factor >= 1 && result.tolerance().size() == 2);
  check_finding(result);
  CHECK(nbm::discover(nbm::Points::from_doubles(parabola), {}, 0).outliers().empty());

  const nbm::Result none = nbm::discover(nbm::Points::from_strings({{"1", "5"}, {"3", "2"}, {"9", "7"}}));
  CHECK(none.discovery().conclusion == nbm::Conclusion::too_few_points && none.discovery().noise.empty());
  CHECK(none.equations().polynomials.empty() && none.standing() == nbm::Standing::none);
  CHECK(none.distances().empty() && none.remarks().size() == 1 && has(none.remarks()[0], "too few points"));

  const nbm::Result plain = nbm::compute(almost_a_line());
  CHECK(plain.outliers().empty() && plain.tolerance()[1] == "0");
  CHECK_ERROR(unavailable, "nbm_discover", plain.discovery());
  CHECK_ERROR(unavailable, "nbm_discover", plain.standing());
  CHECK_ERROR(unavailable, "nbm_discover", plain.distances());
  CHECK_ERROR(unavailable, "nbm_discover", plain.remarks());
  CHECK_ERROR(argument, "below 1", nbm::discover(almost_a_line(), {}, 1));
}

static void known_tolerance() {
  const nbm::Result result =
      nbm::compute_without_outliers(nbm::Points::from_doubles(parabola, {0.011, 0.011}), 0.1);
  CHECK(result.outliers() == strays && printed(result.simplest()) == "[x^2 - y]");
  check_finding(result);
}

template <class Run>
static void stops(nbm::Phase phase, Run run) {
  nbm::Options options;
  options.progress = [&](const nbm::Progress &progress) { return progress.phase != phase; };
  CHECK_ERROR(cancelled, "cancel", run(options));
  options = {};
  options.memory_limit = 100;
  CHECK_ERROR(memory, "memory", run(options));
}

static void limits() {
  using nbm::Options;
  const auto bare = nbm::Points::from_doubles(parabola),
             boxed = bare.with_tolerance_doubles({{0.011, 0.011}});
  stops(nbm::Phase::discovery, [&](const Options &o) { nbm::discover(bare, o); });
  stops(nbm::Phase::discovery, [&](const Options &o) { nbm::compute_without_outliers(boxed, 0.1, o); });
  stops(nbm::Phase::laws, [&](const Options &o) { nbm::laws(boxed, 3, o); });
}

static void tolerances() {
  const nbm::Points line = almost_a_line();
  const auto first = [](const nbm::Points &points) { return nbm::compute(points).polynomials()[0].size(); };
  const nbm::Fraction zero{false, {}, {1}}, half{false, {1}, {2}};
  // The line has three terms, and the conic that replaces it has four.
  CHECK(first(line.with_tolerance_strings({{"3%", "0"}})) == 3);
  CHECK(first(line.with_tolerance_strings({{"0.1%", "0"}})) == 4);
  CHECK(first(line.with_tolerance_doubles({{0, 0}, {0, 0}, {0.11, 0}})) == 3);
  CHECK(first(line.with_tolerance_doubles({{0, 0}, {0, 0}, {0.09, 0}})) == 4);
  CHECK(first(line.with_tolerance_fractions({{zero, zero}, {zero, zero}, {half, zero}})) == 3);
  CHECK_ERROR(argument, "2 rows", line.with_tolerance_doubles({{0, 0}, {0, 0}}));
  CHECK_ERROR(argument, "tolerance row 1 has length 1", line.with_tolerance_strings({{"1%"}}));
}

static void laws() {
  const nbm::Points bare = nbm::Points::from_doubles(scaled(orbits(), 1));
  const nbm::Laws found = nbm::laws(bare.with_tolerance_strings({{"0.5%", "0.5%"}}));
  CHECK(found.polynomials[0].to_solved_string(nbm::Dialect::text, {"d", "p"}) == "p^2 = d^3");
  CHECK(found.count == 1 && !found.too_few_points && found.chance < 0.01 && found.degrees[0] >= 3);
  CHECK(found.errors.empty() && found.constants.empty());
  const nbm::Laws ranked = nbm::rank_laws(bare, 2);
  CHECK(ranked.polynomials[0].head().exponents() == nbm::Exponents{0, 2} && ranked.errors.at(0) < 0.005);
}

static void rules() {
  const auto terms = [](const nbm::Points &points, nbm::Rule rule) {
    nbm::Options options;
    options.rule = rule;
    return nbm::compute(points, options).polynomials()[0].size();
  };
  // The paper's test passes x - 1, though no value is within 0.9 of all three.
  const nbm::Points three = nbm::Points::from_doubles({{0}, {1}, {2}}, {0.9});
  CHECK(terms(three, nbm::Rule::nbm) == 2 && terms(three, nbm::Rule::witnessed) == 3);
  // SOI finds the line from a tolerance of 0.0215, and NBM from 0.025.
  const nbm::Points line = almost_a_line().with_tolerance_doubles({{0.023, 0}});
  CHECK(terms(line, nbm::Rule::soi) == 3 && terms(line, nbm::Rule::nbm) == 4);
}

int main() {
  discovery();
  standings();
  known_tolerance();
  limits();
  tolerances();
  laws();
  rules();
  return failures() != 0;
}
