// <nbm/cocoa.hpp> beside CoCoALib's own ApproxPts::NBM. --no-sweep leaves out the seeded inputs.

#include <csignal>
#include <map>
#include <nbm/cocoa.hpp>
#include <random>

#include "../cpp/check.hpp"

using namespace CoCoA;
using Row = std::vector<RingElem>;

struct Answer {
  std::vector<PPMonoidElem> O;
  Row B, G;

  bool operator==(const Answer &other) const { return O == other.O && B == other.B && G == other.G; }
};

template <class... Arguments>
static Answer ours(const Arguments &...arguments) {
  Answer a;
  nbm::cocoa::NBM(a.O, a.B, a.G, arguments...);
  return a;
}

template <class... Arguments>
static Answer theirs(const Arguments &...arguments) {
  Answer a;
  ApproxPts::NBM(a.O, a.B, a.G, arguments...);
  return a;
}

// For answers that are each in a ring of their own.
static std::string portable(const Answer &a) {
  std::ostringstream out;
  for (const PPMonoidElem &t : a.O) out << exponents(t);
  for (const Row *list : {&a.B, &a.G}) {
    for (const RingElem &g : *list) {
      for (SparsePolyIter t = BeginIter(g); !IsEnded(t); ++t)
        out << ConvertTo<BigRat>(coeff(t)) << exponents(PP(t));
      out << ';';
    }
    out << '\n';
  }
  return out.str();
}

static Row hundredths(const ring &K, const std::vector<long> &values) {
  Row row;
  for (const long value : values) row.emplace_back(K, BigRat(value, 100));
  return row;
}

static std::vector<Row> line(const ring &K) {
  return {hundredths(K, {100, 100}), hundredths(K, {300, 200}), hundredths(K, {510, 300})};
}

static void seeded_inputs() {
  int compared = 0, with_border = 0, only_almost = 0;
  for (unsigned seed = 1; seed <= 50; ++seed) {
    std::mt19937 random(seed);
    const auto below = [&](unsigned bound) { return static_cast<long>(random() % bound); };
    const long dimension = 2 + below(2), count = 3 + below(6);
    // Near a coarse grid, so that some terms almost vanish and some points almost coincide.
    const auto draw = [&](std::function<long()> entry) {
      std::vector<long> values;
      for (long k = 0; k < dimension; ++k) values.push_back(entry());
      return hundredths(RingQQ(), values);
    };
    std::vector<Row> points;
    for (long i = 0; i < count; ++i) points.push_back(draw([&] { return 100 * below(4) - 150; }));
    for (Row &point : points) {
      for (RingElem &x : point) x += BigRat(below(7), 100);
    }
    const Row tolerance = draw([&] { return below(12); });
    for (const PPOrdering &order : {StdDegLex(dimension), StdDegRevLex(dimension), lex(dimension)}) {
      const SparsePolyRing P = NewPolyRing(RingQQ(), SymbolRange("x", 1, dimension), order);
      const Answer answer = ours(P, points, tolerance);
      const bool same = answer == theirs(P, points, tolerance);
      if (!same) std::cerr << "seed " << seed << ", " << order << '\n';
      CHECK(same);
      ++compared;
      with_border += !answer.B.empty();
      only_almost += answer.O != ours(P, points, draw([] { return 0L; })).O;
    }
  }
  std::cout << compared << " comparisons with CoCoALib " << BuildInfo::version() << ": " << with_border
            << " with a border basis, " << only_almost << " where the tolerance changes O\n";
  CHECK(with_border > 20 && compared - with_border > 20 && only_almost > 20);
}

static void overloads() {
  const ring Q = RingQQ(), F = NewRingTwinFloat(64);
  for (const ring &K : {Q, F}) {
    const Row tolerance = hundredths(K, {15, 1});
    const Answer answer = ours(line(K), tolerance);
    CHECK(portable(answer) == portable(theirs(line(K), tolerance)));
    CHECK(CoeffRing(owner(answer.G[0])) == K && IsStdDegRevLex(ordering(owner(answer.O[0]))));
  }
  const std::vector<ApproxPts::PointDbl> doubles = {{1, 1}, {3, 2}, {5.125, 3}};
  const std::vector<double> widths = {0.15, 0.01};
  CHECK(portable(ours(doubles, widths)) == portable(theirs(doubles, widths)));

  const std::vector<std::vector<long>> weights = {{1, 3}, {0, -1}};
  const PPOrdering weighted = NewMatrixOrdering(NewDenseMat(RingZZ(), weights), 1);
  const SparsePolyRing P = NewPolyRing(Q, symbols("a,b"), weighted);
  const Row tolerance = hundredths(Q, {15, 0});
  CHECK(ours(P, line(Q), tolerance) == theirs(P, line(Q), tolerance));
  std::vector<Row> repeated = line(Q);
  repeated.push_back(repeated[0]);
  Answer reused = ours(P, line(Q), tolerance);
  nbm::cocoa::NBM(reused.O, reused.B, reused.G, P, repeated, tolerance);
  CHECK(reused.B.empty() && reused == theirs(P, repeated, tolerance));

  nbm::Options options;
  options.max_degree = 1;
  CHECK(ours(P, line(Q), tolerance, options).G.size() == 1);

  // A twin-float that is no rational of any small size.
  const RingElem x = RingElem(F, BigRat(-power(3, 200), power(7, 110)));
  const RingElem constant = ConstantCoeff(ours(std::vector<Row>{{x}}, Row{zero(F)}).G[0]);
  const RingElem slack = abs(x) / power(10, 15);
  CHECK(-x - slack < constant && constant < -x + slack);
}

static std::vector<Row> scaled(const nbm::Rows<long> &rows, long unit) {
  std::vector<Row> points;
  for (const auto &row : rows)
    points.push_back({RingElem(RingQQ(), BigRat(row[0], unit)), RingElem(RingQQ(), BigRat(row[1], unit))});
  return points;
}

static void measurements() {
  using nbm::cocoa::MakePoints;
  const ring Q = RingQQ();
  const SparsePolyRing P = NewPolyRing(Q, symbols("x,y"), StdDegLex);
  const std::vector<Row> parabola = scaled(dirty_parabola(), 5000);
  const nbm::cocoa::Discovered found = nbm::cocoa::Discover(P, MakePoints(parabola));
  CHECK(found.equations == RingElems(P, "x^2 - y") && found.proved[0] &&
        found.outliers == std::vector<long>{6, 40});
  CHECK(found.estimates.conclusion == nbm::Conclusion::found && found.estimates.noise.size() == 2);
  CHECK(found.standing == nbm::Standing::within_noise && are_the_parabolas(found.distances));
  CHECK(has(found.remarks.at(0), "Within noise") && has(joined(found.remarks), "rows 6, 40"));

  Answer a;
  std::vector<long> outliers;
  const nbm::cocoa::Finding finding = nbm::cocoa::NBMWithoutOutliers(
      a.O, a.B, a.G, outliers, P, MakePoints(parabola, RingElems(Q, "11/1000, 11/1000")), 0.1);
  CHECK(finding.standing == nbm::Standing::within_noise && are_the_parabolas(finding.distances));
  CHECK(has(joined(finding.remarks), "rows 6, 40"));
  CHECK(outliers == found.outliers && a.G.size() == 1 && LPP(a.G[0]) == LPP(found.equations[0]));

  nbm::Options options;
  options.memory_limit = 100;
  const auto discover = [&] { nbm::cocoa::Discover(P, MakePoints(parabola), options); };
  CHECK(throws<ErrorInfo>(discover, [](const ErrorInfo &e) { return e == ERR::ArgTooBig; }));
  options = {};
  options.progress = [](const nbm::Progress &p) { return p.phase != nbm::Phase::discovery; };
  CHECK(throws<InterruptReceived>(discover, [](const InterruptReceived &) { return true; }));

  const Row exact = hundredths(Q, {0, 0});
  for (const long bar : {9, 11}) {
    const auto points = nbm::cocoa::MakePointsWithErrorBars(line(Q), {exact, exact, hundredths(Q, {bar, 0})});
    CHECK(deg(ours(P, points).G[0]) == (bar == 11 ? 1 : 2));
  }

  const nbm::Points planets = MakePoints(scaled(orbits(), 1));
  Row laws;
  CHECK(nbm::cocoa::FindLaws(laws, P, planets.with_tolerance_strings({{"0.5%", "0.5%"}})).count == 1);
  CHECK(laws == RingElems(P, "y^2 - x^3"));
  CHECK(nbm::cocoa::RankLaws(laws, P, planets).errors.at(0) < 0.005 && deg(laws[0]) == 3);
}

static void soi() {
  const ring Q = RingQQ();
  const SparsePolyRing P = NewPolyRing(Q, symbols("x,y"), StdDegLex);
  const RingElem gamma(Q, BigRat(1, 10));
  const Row tolerance = hundredths(Q, {15, 10});
  Answer a, b;
  nbm::cocoa::SOI(a.O, a.B, a.G, P, line(Q), tolerance, gamma);
  ApproxPts::SOI(b.O, b.B, b.G, P, line(Q), tolerance, gamma);
  CHECK(a == b);
  nbm::cocoa::SOI(a.O, a.B, a.G, line(Q), tolerance, gamma);
  CHECK(portable(a) == portable(b));

  // The least move that aligns the points has the norm 0.0408, and the limit is (1 + gamma) * 0.0398.
  const std::vector<ApproxPts::PointDbl> doubles = {{1, 1}, {3, 2}, {5.1, 3}};
  for (const double other : {0.02, 0.03}) {
    nbm::cocoa::SOI(a.O, a.B, a.G, doubles, {0.023, 0}, other);
    CHECK(deg(a.G[0]) == (other == 0.03 ? 1 : 2));
  }
  CHECK(throws<ErrorInfo>([&] { nbm::cocoa::SOI(a.O, a.B, a.G, P, line(Q), tolerance, -gamma); },
                          [](const ErrorInfo &e) { return e == ERR::BadArg; }));
}

// On groups that every method must agree on. Their order is each method's own.
static void preprocessing() {
  const std::vector<Row> points = scaled({{-1, 0}, {0, 0}, {1, 0}, {121, 1}, {120, 0}}, 1);
  const Row tolerance = hundredths(RingQQ(), {300, 300});
  const auto groups = [&](auto preprocess) {
    std::vector<Row> means;
    std::vector<long> weights;
    preprocess(means, weights);
    std::map<long, Row> by_weight;
    for (size_t i = 0; i < means.size(); ++i) by_weight[weights[i]] = means[i];
    return by_weight;
  };
#define CHECK_SAME(name)                                                                \
  CHECK(groups([&](auto &m, auto &w) { nbm::cocoa::name(m, w, points, tolerance); }) == \
        groups([&](auto &m, auto &w) { CoCoA::name(m, w, points, tolerance); }))
  CHECK_SAME(PreprocessPts);
  CHECK_SAME(PreprocessPtsGrid);
  CHECK_SAME(PreprocessPtsAggr);
  CHECK_SAME(PreprocessPtsSubdiv);
}

static void errors() {
  const ring Q = RingQQ(), Z7 = NewZZmod(7);
  const SparsePolyRing P = NewPolyRing(Q, symbols("x,y"));
  const Row tolerance = hundredths(Q, {15, 0});
  const Answer before = ours(P, line(Q), tolerance);
  Answer a = before;
  const auto fails = [&](const ERR::ID &id, const char *cause, const SparsePolyRing &R,
                         const std::vector<Row> &points, const Row &widths) {
    return throws<ErrorInfo>(
        [&] { nbm::cocoa::NBM(a.O, a.B, a.G, R, points, widths); },
        [&](const ErrorInfo &e) { return e == id && has(message(e) + context(e), cause) && a == before; });
  };
  CHECK(fails(nbm::detail::cocoa::empty_id(), "points", P, {}, tolerance));
  CHECK(fails(ERR::BadArraySize, "each tolerance", P, line(Q), {one(Q)}));
  CHECK(fails(ERR::BadArraySize, "indeterminate", NewPolyRing(Q, symbols("x")), line(Q), tolerance));
  CHECK(fails(ERR::BadRing, "ordered field", NewPolyRing(Z7, symbols("x,y")), line(Q), tolerance));
  CHECK(fails(ERR::BadArg, "negative", P, line(Q), hundredths(Q, {1, -1})));
  CHECK(fails(ERR::BadArg, "rational", P, {indets(P)}, tolerance));
  CHECK(fails(ERR::BadArg, "rational", P, line(Z7), tolerance));

  const SignalWatcher watcher(SIGINT);
  nbm::Options options;
  options.progress = [](const nbm::Progress &) { return std::raise(SIGINT) == 0; };
  CHECK(throws<InterruptedBySignal>(
      [&] { nbm::cocoa::NBM(a.O, a.B, a.G, P, line(Q), tolerance, options); },
      [](const InterruptedBySignal &e) { return TriggeringSignal(e) == SIGINT; }));
  CHECK(a == before && ours(P, line(Q), tolerance) == before);
}

int main(int argc, char **) {
  GlobalManager manager;
  try {
    if (argc == 1) seeded_inputs();
    overloads();
    measurements();
    soi();
    preprocessing();
    errors();
  } catch (const ErrorInfo &error) {
    ANNOUNCE(std::cerr, error);
    return 1;
  }
  return failures() != 0;
}
