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
  if (count == 0 || dimension == 0) throw std::runtime_error("the matrix of points is empty");
  return rows;
}

nbm::Rows<nbm::Fraction> read_points(leftv points) {
  if (points->Typ() == MATRIX_CMD) {
    const matrix m = data<matrix>(points);
    return read_rows(MATROWS(m), MATCOLS(m), [&](int i, int k) {
      return read_constant(MATELEM(m, i, k), [&] {
        return "entry [" + std::to_string(i) + "," + std::to_string(k) + "] of the points";
      });
    });
  }
  if (points->Typ() == INTMAT_CMD) {
    intvec &m = *data<intvec *>(points);
    return read_rows(m.rows(), m.cols(), [&](int i, int k) { return to_fraction(IMATELEM(m, i, k)); });
  }
  if (points->Typ() != BIGINTMAT_CMD) wrong_type("the points", "a matrix, intmat or bigintmat", points);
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

std::vector<nbm::Fraction> read_tolerance(leftv tolerance, size_t dimension) {
  std::vector<nbm::Fraction> widths;
  if (tolerance->Typ() == LIST_CMD) {
    const lists items = data<lists>(tolerance);
    for (int k = 0; k <= items->nr; ++k)
      widths.push_back(read_number(&items->m[k], "tolerance " + std::to_string(k + 1)));
  } else if (tolerance->Typ() == INTVEC_CMD) {
    intvec &items = *data<intvec *>(tolerance);
    for (int k = 0; k < items.length(); ++k) widths.push_back(to_fraction(items[k]));
  } else {
    widths.assign(dimension, read_number(tolerance, "the tolerance"));
  }
  return widths;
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
  const bool thins = arguments.procedure == "nbmThin";
  if (option == "threads") {
    options.threads = static_cast<size_t>(read_count(value, name));
  } else if (option == "memoryLimit") {
    options.memory_limit = read_count(value, name);
  } else if (option == "maxDegree" && !thins) {
    options.max_degree = read_count(value, name);
  } else if (option == "maxPolynomials" && !thins) {
    options.max_polynomials = read_count(value, name);
  } else if (option == "coefficients" && !thins) {
    options.coefficients = read_choice<nbm::Coefficients>(
        value, name, {{"exact", nbm::Coefficients::exact}, {"double", nbm::Coefficients::doubles}});
  } else if (option == "method" && thins) {
    arguments.method = read_choice<nbm::Thinning>(value, name,
                                                  {{"grid", nbm::Thinning::grid},
                                                   {"aggregation", nbm::Thinning::aggregation},
                                                   {"subdivision", nbm::Thinning::subdivision}});
  } else if (option == "polynomials" && arguments.procedure == "nbmJointWitness") {
    arguments.joint_of_all = false;
    arguments.joint_of = read_indices(value, name);
  } else {
    throw std::runtime_error("unknown option " + name);
  }
}

}  // namespace

std::string read_procedure(leftv first) {
  if (first == nullptr || first->listLength() != 4 || first->Typ() != STRING_CMD ||
      first->next->next->next->Typ() != LIST_CMD) {
    throw std::runtime_error("the module is called through the procedures of nbm.lib");
  }
  return data<char *>(first);
}

Arguments read_arguments(leftv first) {
  Arguments arguments;
  arguments.procedure = read_procedure(first);
  check_field();
  const leftv points = first->next, tolerance = points->next;
  const nbm::Rows<nbm::Fraction> rows = read_points(points);
  arguments.points = nbm::Points::from_fractions(rows, read_tolerance(tolerance, rows[0].size()));

  const lists options = data<lists>(tolerance->next);
  for (int i = 0; i <= options->nr; i += 2) {
    if (options->m[i].Typ() != STRING_CMD) wrong_type("an option's name", "a string", &options->m[i]);
    const std::string name = data<char *>(&options->m[i]);
    if (i == options->nr) throw std::runtime_error("the option \"" + name + "\" has no value");
    read_option(arguments, name, &options->m[i + 1]);
  }
  arguments.options.progress = [](const nbm::Progress &) {
    Interrupt::poll();
    return true;
  };
  return arguments;
}

}  // namespace singular
