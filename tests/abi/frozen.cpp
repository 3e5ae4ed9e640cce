// A C++ program written for release 1.0.0. It is never edited.
#include <nbm/nbm.hpp>
#include <sstream>

#define CHECK(condition) \
  if (!(condition)) return __LINE__

int main() {
  const auto points = nbm::Points::from_strings({{"1", "1"}, {"3", "2"}, {"5.1", "3"}}, {"0.15", "0"});
  CHECK(points.size() == 3 && points.dimension() == 2);
  nbm::Options options;
  options.order = nbm::Order::degrevlex();
  options.max_degree = 5;
  options.threads = 1;
  options.progress = [](const nbm::Progress &) { return true; };
  const nbm::Result result = nbm::compute(points, options);
  std::ostringstream text;
  text << result.polynomials()[0] << "; " << result.simplest()[0];
  CHECK(text.str() == "x - 41/20*y + 16/15; x - 2*y + 1");
  CHECK(result.order_ideal().size() == 3 && result.verdicts().size() == 4);
  CHECK(result.has_border_basis() && !result.skipped_by_degree() && !result.stopped_early());
  CHECK(result.stability() == nbm::Stability::stable);
  for (const nbm::Term &term : result.polynomials()[1]) CHECK(term.exponents()[0] == 0 && term.coefficient() != 0);
  try {
    nbm::Points::from_doubles({{1.0}}, {-1.0});
  } catch (const nbm::Error &error) {
    return error.status() != nbm::Status::data;
  }
  return 1;
}
