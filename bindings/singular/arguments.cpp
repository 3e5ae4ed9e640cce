#include <algorithm>
#include <cstring>

#include "arguments.hpp"
#include "basering.hpp"
#include "interrupt.hpp"

#include <coeffs/bigintmat.h>

namespace singular {
namespace {

[[noreturn]] void wrong_type(const std::string &what, const char *wanted, leftv given) {
  throw std::runtime_error(what + " must be " + wanted + ", not " + Tok2Cmdname(given->Typ()));
}

template <class T>
T data(leftv value) {
  return static_cast<T>(value->Data());
}

// `name` makes the entry's name for an error.
template <class Name>
nbm::Fraction read_constant(poly p, Name name) {
  if (!p_IsConstant(p, currRing)) throw std::runtime_error(name() + " is not a constant");
  return p == nullptr ? to_fraction(0) : to_fraction(pGetCoeff(p), currRing->cf);
}

template <class Entry>
nbm::Rows<nbm::Fraction> read_rows(int count, int dimension, Entry entry) {
  nbm::Rows<nbm::Fraction> rows(static_cast<size_t>(count));
  for (int i = 1; i <= count; ++i) {
    Interrupt::poll();
    for (int k = 1; k <= dimension; ++k) rows[static_cast<size_t>(i - 1)].push_back(entry(i, k));
  }
  if (count == 0 || dimension == 0) throw std::runtime_error("a matrix is empty");
  return rows;
}

nbm::Rows<nbm::Fraction> read_matrix(leftv points, const std::string &what) {
  if (points->Typ() == MATRIX_CMD) {
    const matrix m = data<matrix>(points);
    return read_rows(MATROWS(m), MATCOLS(m), [&](int i, int k) {
      return read_constant(MATELEM(m, i, k), [&] {
        return "entry [" + std::to_string(i) + "," + std::to_string(k) + "] of " + what;
      });
    });
  }
  if (points->Typ() == INTMAT_CMD) {
    intvec &m = *data<intvec *>(points);
    return read_rows(m.rows(), m.cols(), [&](int i, int k) { return to_fraction(IMATELEM(m, i, k)); });
  }
  if (points->Typ() != BIGINTMAT_CMD) wrong_type(what, "a matrix, intmat or bigintmat", points);
  const bigintmat &m = *data<bigintmat *>(points);
  return read_rows(m.rows(), m.cols(),
                   [&](int i, int k) { return to_fraction(m.view(i, k), coeffs_BIGINT); });
}

nbm::Fraction read_number(leftv x, const std::string &name) {
  switch (x->Typ()) {
    case INT_CMD: return to_fraction(reinterpret_cast<long>(x->Data()));
    case BIGINT_CMD: return to_fraction(data<number>(x), coeffs_BIGINT);
    case NUMBER_CMD: return to_fraction(data<number>(x), currRing->cf);
    case POLY_CMD: return read_constant(data<poly>(x), [&] { return name; });
    default: wrong_type(name, "a number", x);
  }
}

bool is_percentage(leftv x) { return x->Typ() == STRING_CMD && std::strchr(data<char *>(x), '%') != nullptr; }

// A tolerance for each column. Beside a percentage, the numbers must be text too.
nbm::Points with_row(const nbm::Rows<nbm::Fraction> &rows, const std::vector<leftv> &items, bool numbered) {
  std::vector<nbm::Fraction> widths;
  std::vector<std::string> texts;
  const bool as_text = std::any_of(items.begin(), items.end(), is_percentage);
  for (size_t k = 0; k < items.size(); ++k) {
    if (is_percentage(items[k])) {
      texts.push_back(data<char *>(items[k]));
      continue;
    }
    widths.push_back(
        read_number(items[k], numbered ? "tolerance " + std::to_string(k + 1) : "the tolerance"));
    if (as_text) texts.push_back(to_text(widths.back()));
  }
  if (!as_text) return nbm::Points::from_fractions(rows, widths);
  return nbm::Points::from_fractions(rows).with_tolerance_strings({texts});
}

std::vector<leftv> items_of(leftv list) {
  std::vector<leftv> items;
  const lists all = data<lists>(list);
  for (int k = 0; k <= all->nr; ++k) items.push_back(&all->m[k]);
  return items;
}

nbm::Points with_tolerance(const nbm::Rows<nbm::Fraction> &rows, leftv tolerance) {
  switch (tolerance->Typ()) {
    case LIST_CMD: return with_row(rows, items_of(tolerance), true);
    case MATRIX_CMD:
    case INTMAT_CMD:
    case BIGINTMAT_CMD:
      return nbm::Points::from_fractions(rows).with_tolerance_fractions(
          read_matrix(tolerance, "the tolerance"));
    case INTVEC_CMD: {
      intvec &items = *data<intvec *>(tolerance);
      std::vector<nbm::Fraction> widths;
      for (int k = 0; k < items.length(); ++k) widths.push_back(to_fraction(items[k]));
      return nbm::Points::from_fractions(rows, widths);
    }
    default: return with_row(rows, std::vector<leftv>(rows[0].size(), tolerance), false);
  }
}

int64_t read_count(leftv value, const std::string &name) {
  if (value->Typ() != INT_CMD && value->Typ() != BIGINT_CMD) wrong_type(name, "an int or bigint", value);
  const nbm::Fraction n = read_number(value, name);
  if (n.negative || n.numerator.size() > 7) throw std::runtime_error(name + " must be from 0 to 2^56 - 1");
  int64_t count = 0;
  for (size_t i = n.numerator.size(); i-- > 0;) count = 256 * count + n.numerator[i];
  return count;
}

template <class T>
T read_choice(leftv value, const std::string &name,
              std::initializer_list<std::pair<const char *, T>> choices) {
  std::string known;
  for (const auto &choice : choices) {
    if (value->Typ() == STRING_CMD && std::strcmp(data<char *>(value), choice.first) == 0)
      return choice.second;
    known += std::string(known.empty() ? "\"" : ", \"") + choice.first + '"';
  }
  throw std::runtime_error(name + " must be one of " + known);
}

std::vector<size_t> read_indices(leftv value, const std::string &name) {
  std::vector<size_t> indices;
  const auto add = [&](long index) {
    if (index < 1) throw std::runtime_error(name + " are numbered from 1");
    indices.push_back(static_cast<size_t>(index - 1));
  };
  if (value->Typ() == INT_CMD) {
    add(reinterpret_cast<long>(value->Data()));
  } else if (value->Typ() == INTVEC_CMD) {
    intvec &items = *data<intvec *>(value);
    for (int i = 0; i < items.length(); ++i) add(items[i]);
  } else {
    wrong_type(name, "an intvec", value);
  }
  return indices;
}

void read_option(Arguments &arguments, const std::string &option, leftv value) {
  nbm::Options &options = arguments.options;
  const std::string name = '"' + option + '"';
  const bool thins = arguments.procedure == "nbmThin", finds_laws = arguments.procedure == "nbmLaws";
  const bool searches = !thins && arguments.result == nullptr, runs_nbm = searches && !finds_laws;
  if (option == "threads") {
    options.threads = static_cast<size_t>(read_count(value, name));
  } else if (option == "memoryLimit") {
    options.memory_limit = read_count(value, name);
  } else if (option == "maxDegree" && searches) {
    options.max_degree = read_count(value, name);
  } else if (option == "maxPolynomials" && searches) {
    options.max_polynomials = read_count(value, name);
  } else if (option == "coefficients" && runs_nbm) {
    options.coefficients = read_choice<nbm::Coefficients>(
        value, name, {{"exact", nbm::Coefficients::exact}, {"double", nbm::Coefficients::doubles}});
  } else if (option == "rule" && runs_nbm && arguments.procedure != "nbmDiscover") {
    options.rule = read_choice<nbm::Rule>(
        value, name, {{"nbm", nbm::Rule::nbm}, {"witnessed", nbm::Rule::witnessed}, {"soi", nbm::Rule::soi}});
  } else if (option == "outliers" && runs_nbm) {
    arguments.has_share = true;
    arguments.share = to_double(read_number(value, name));
  } else if (option == "terms" && finds_laws) {
    arguments.terms = static_cast<size_t>(read_count(value, name));
  } else if (option == "method" && thins) {
    arguments.method = read_choice<nbm::Thinning>(value, name,
                                                  {{"grid", nbm::Thinning::grid},
                                                   {"aggregation", nbm::Thinning::aggregation},
                                                   {"subdivision", nbm::Thinning::subdivision}});
  } else if (option == "polynomials" && arguments.procedure == "nbmJointWitness") {
    arguments.joint_of_all = false;
    arguments.joint_of = read_indices(value, name);
  } else {
    throw std::runtime_error("unknown option " + name + (arguments.result ? " for a given result" : ""));
  }
}

// Reads the points, and their tolerance: `tolerance`, or else the items of `rest` before the first option.
// Singular passes the entries of a list there, if it is the last argument.
void read_points(Arguments &arguments, leftv points, leftv tolerance, std::vector<leftv> &rest) {
  const nbm::Rows<nbm::Fraction> rows = read_matrix(points, "the points");
  const auto is_name = [](leftv x) { return x->Typ() == STRING_CMD && !is_percentage(x); };
  const std::vector<leftv> leading(
      rest.begin(), tolerance ? rest.begin() : std::find_if(rest.begin(), rest.end(), is_name));
  rest.erase(rest.begin(), rest.begin() + static_cast<long>(leading.size()));
  if (leading.size() == 1) tolerance = leading[0];
  arguments.has_tolerance = tolerance != nullptr || !leading.empty();
  if (!arguments.has_tolerance && arguments.procedure != "nbmDiscover" && arguments.procedure != "nbmLaws")
    throw std::runtime_error("give the points and their tolerance, or a result of nbm");
  arguments.points = tolerance != nullptr ? with_tolerance(rows, tolerance)
                     : leading.empty()    ? nbm::Points::from_fractions(rows)
                                          : with_row(rows, leading, true);
}

// Under option(prot), each step once, as [terms 3].
void show(const nbm::Progress &progress, std::string &shown) {
  const char *const phases[] = {"terms",    "coefficients", "witness",   "joint witness", "stability",
                                "measures", "thinning",     "discovery", "laws"};
  const size_t phase = static_cast<size_t>(progress.phase);
  const std::string name = phase < sizeof phases / sizeof *phases ? phases[phase] : "step";
  const std::string step = '[' + name + ' ' + std::to_string(progress.done) + ']';
  if (step == shown) return;
  PrintS((shown = step).c_str());
  mflush();
}

leftv last(leftv first) { return first->next == nullptr ? first : last(first->next); }

}  // namespace

std::string read_procedure(leftv first) {
  if (first == nullptr || first->listLength() < 3 || first->listLength() > 4 || first->Typ() != STRING_CMD ||
      last(first)->Typ() != LIST_CMD) {
    throw std::runtime_error("the module is called through the procedures of nbm.lib");
  }
  return data<char *>(first);
}

Arguments read_arguments(leftv first) {
  Arguments arguments;
  arguments.procedure = read_procedure(first);
  check_field();
  const leftv subject = first->next, tolerance = subject->next == last(first) ? nullptr : subject->next;
  std::vector<leftv> rest = items_of(last(first));
  const bool analyses =
      !tolerance && arguments.procedure != "nbmDiscover" && arguments.procedure != "nbmLaws";
  if (analyses && subject->Typ() == LIST_CMD) {
    arguments.result = attached(subject);
    if (!arguments.result) throw std::runtime_error("the list is not one that nbm or nbmDiscover returned");
  } else {
    read_points(arguments, subject, tolerance, rest);
  }
  for (size_t i = 0; i < rest.size(); i += 2) {
    if (rest[i]->Typ() != STRING_CMD) wrong_type("an option's name", "a string", rest[i]);
    const std::string name = data<char *>(rest[i]);
    if (i + 1 == rest.size()) throw std::runtime_error("the option \"" + name + "\" has no value");
    read_option(arguments, name, rest[i + 1]);
  }
  arguments.options.progress = [shown = std::string()](const nbm::Progress &progress) mutable {
    Interrupt::poll();
    if (TEST_OPT_PROT) show(progress, shown);
    return true;
  };
  return arguments;
}

}  // namespace singular
