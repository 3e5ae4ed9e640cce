// write_script FORMAT [NAMES]: prints a script for a host. For each case it has the output of $NBM_COMMAND,
// then calls that compare each term with the library's, given as two integers and a list of exponents.
// NAMES is a file of the host's own identifiers, which are tried as column names.

#include <algorithm>
#include <fstream>
#include <iostream>
#include <map>
#include <nbm/gmp.hpp>

#include "cases.hpp"

struct Syntax {
  nbm::Dialect dialect;
  const char *list_open, *list_close, *index_open, *index_close;
  size_t first_index;
};

static const std::map<std::string, Syntax> hosts = {
    {"singular", {nbm::Dialect::singular, "intvec(", ")", "[", "]", 1}},
    {"cocoa", {nbm::Dialect::cocoa, "[", "]", "[", "]", 1}},
    {"macaulay2", {nbm::Dialect::macaulay2, "{", "}", "#", "", 0}}};

static void write_row(std::ostream &out, const std::vector<std::string> &cells) {
  for (size_t k = 0; k < cells.size(); ++k) {
    out << (k == 0 ? "\"" : ",\"");
    for (const char c : cells[k]) out << (c == '"' ? "\"" : "") << c;
    out << '"';
  }
  out << '\n';
}

static void run_command(const Case &test, const std::string &format, bool exact) {
  {
    std::ofstream table("points.csv");
    write_row(table, test.names);
    for (const auto &row : test.rows) write_row(table, row);
  }
  const std::string command = "\"$NBM_COMMAND\" points.csv --header --separator comma --format " + format +
                              " --tolerance " + test.tolerance + (exact ? " --exact " : " ") + test.flags;
  std::cout.flush();
  if (std::system(command.c_str()) != 0) throw std::runtime_error(test.title + " failed: " + command);
}

struct Checks {
  const Syntax &syntax;
  std::string title;
  bool exact;

  std::string item(const std::string &list, size_t i) const {
    return list + syntax.index_open + std::to_string(i + syntax.first_index) + syntax.index_close;
  }

  void call(const char *function, const std::string &subject, size_t number) const {
    std::cout << function << "(\"" << title << "\", " << subject << ", " << number;
  }

  void size(const char *function, const std::string &subject, size_t count) const {
    call(function, subject, count);
    std::cout << ");\n";
  }

  void term(const std::string &subject, size_t row, const mpq_class &c,
            const nbm::Exponents &exponents) const {
    call("checkTerm", subject, row + 1);
    std::cout << ", " << c.get_num() << ", " << c.get_den() << ", " << syntax.list_open;
    for (size_t k = 0; k < exponents.size(); ++k) std::cout << (k == 0 ? "" : ",") << exponents[k];
    std::cout << syntax.list_close << ", " << exact << ");\n";
  }

  void polynomial(const std::string &subject, const nbm::Polynomial &g) const {
    size("checkTermCount", subject, g.size());
    for (size_t j = 0; j < g.size(); ++j)
      term(subject, j, nbm::to_mpq(g[j].coefficient_fraction()), g[j].exponents());
  }

  void list(const char *name, const nbm::PolynomialList &polynomials) const {
    size("checkLength", name, polynomials.size());
    for (size_t i = 0; i < polynomials.size(); ++i) polynomial(item(name, i), polynomials[i]);
  }
};

static void write_checks(const Case &test, const Syntax &syntax, bool exact) {
  nbm::Options options = test.options;
  options.coefficients = exact ? nbm::Coefficients::exact : nbm::Coefficients::doubles;
  const std::vector<std::string> tolerance(test.names.size(), test.tolerance);
  const nbm::Result result = nbm::compute(nbm::Points::from_strings(test.rows, tolerance), options);
  const auto asks = [&](const char *flag) { return test.flags.find(flag) != std::string::npos; };

  const Checks checks{syntax, test.title + (exact ? ", exact" : ", double"), exact};
  const nbm::PolynomialList g = result.polynomials();
  checks.list("G", g);
  const std::vector<nbm::Exponents> terms = result.order_ideal();
  checks.size("checkLength", "O", terms.size());
  for (size_t i = 0; i < terms.size(); ++i) checks.term(checks.item("O", i), 0, 1, terms[i]);
  if (asks("--border") && result.has_border_basis()) checks.list("B", result.border_basis());
  const Checks proofs{syntax, checks.title, true};
  if (asks("--witness")) proofs.list("W", result.witnesses());
  if (asks("--simplest")) proofs.list("S", result.simplest());
  // What the C interface prints must fit the ring that the command declared, unless proofs made that QQ.
  if (!exact && (asks("--witness") || asks("--simplest"))) return;
  for (size_t i = 0; i < std::min<size_t>(g.size(), 40); ++i)
    checks.polynomial(g[i].to_string(syntax.dialect, test.names), g[i]);
}

int main(int argc, char **argv) try {
  if (argc < 2) throw std::runtime_error("usage: write_script FORMAT [NAMES]");
  const std::string format = argv[1];
  std::vector<Case> all = cases();
  if (argc > 2) {
    std::ifstream file(argv[2]);
    std::vector<std::string> names(std::istream_iterator<std::string>(file), {});
    if (names.size() < 200) throw std::runtime_error("the host listed too few of its names");
    for (size_t start = 0; start < names.size(); start += 50) {
      const std::string *const first = &names[start];
      all.push_back(named("names from " + std::to_string(start),
                          {first, first + std::min<size_t>(50, names.size() - start)}));
      all.back().also_in_doubles = false;  // Once is enough.
    }
  }
  for (const Case &test : all) {
    for (const bool exact : {true, false}) {
      if (!exact && !test.also_in_doubles) continue;
      run_command(test, format, exact);
      if (format != "latex") write_checks(test, hosts.at(format), exact);
    }
  }
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
