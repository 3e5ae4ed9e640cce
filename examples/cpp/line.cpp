#include <iostream>
#include <nbm/nbm.hpp>

int main() try {
  // Three points. x is known to within 0.15, and y exactly.
  const auto points = nbm::Points::from_strings({{"1", "1"}, {"3", "2"}, {"5.1", "3"}}, {"0.15", "0"});

  nbm::Options options;
  options.max_degree = 5;
  const nbm::Result result = nbm::compute(points, options);
  for (const nbm::Polynomial &g : result.polynomials()) std::cout << g << '\n';

  for (const nbm::Term &t : result.polynomials()[0])
    std::cout << t.coefficient() << " x^" << t.exponents()[0] << " y^" << t.exponents()[1] << '\n';
  std::cout << "simplest: " << result.simplest()[0] << '\n';
} catch (const nbm::Error &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
