// The work behind each procedure of nbm.lib, and the module's one entry, Nbmcore::run.

#include <algorithm>
#include <map>

#include "arguments.hpp"
#include "basering.hpp"
#include "interrupt.hpp"

namespace singular {
namespace {

const nbm::Result &result(Arguments &arguments, nbm::Coefficients by_default) {
  nbm::Options options = arguments.options;
  const nbm::Points &points = arguments.points;
  options.order = ring_order(arguments.result ? arguments.result->dimension() : points.dimension());
  if (arguments.result) return *arguments.result;
  if (options.coefficients == nbm::Coefficients::like_input) options.coefficients = by_default;
  arguments.result = std::make_shared<nbm::Result>(
      arguments.procedure == "nbmDiscover" ? nbm::discover(points, options, arguments.share)
      : arguments.has_share                ? nbm::compute_without_outliers(points, arguments.share, options)
                                           : nbm::compute(points, options));
  return *arguments.result;
}

// For a procedure that returns G's kind of coefficient. Only exact ones can fill the digits of (real,N).
const nbm::Result &result_in_field(Arguments &arguments) {
  return result(arguments, rField_is_R(currRing) ? nbm::Coefficients::doubles : nbm::Coefficients::exact);
}

// For a procedure that does not, and so need not wait for exact ones.
const nbm::Result &quick_result(Arguments &arguments) {
  try {
    return result(arguments, nbm::Coefficients::doubles);
  } catch (const nbm::Error &error) {
    if (error.status() != nbm::Status::range) throw;
    return result(arguments, nbm::Coefficients::exact);
  }
}

Value to_measures(const std::vector<double> &values) {
  return Value::list(values.size(), [&](size_t i) { return to_measure(values[i]); });
}

Value to_intvec(const std::vector<size_t> &values, size_t added) {
  intvec *entries = new intvec(static_cast<int>(values.size()));
  for (size_t i = 0; i < values.size(); ++i)
    (*entries)[static_cast<int>(i)] = static_cast<int>(values[i] + added);
  return {INTVEC_CMD, entries};
}

// Counted from 1. A list, because an intvec cannot be empty.
Value to_indices(const std::vector<size_t> &indices) {
  return Value::list(indices.size(),
                     [&](size_t i) { return Value::integer(static_cast<long>(indices[i] + 1)); });
}

Value polynomials(Arguments &arguments) {
  const nbm::Result &result = result_in_field(arguments);
  Value items[] = {to_ideal(result.polynomials()), to_ideal(result.order_ideal()),
                   Value::integer(result.skipped_by_degree()), Value::integer(result.stopped_early()),
                   to_indices(result.outliers())};
  return Value::list(arguments.has_share ? 5 : 4, [&](size_t i) { return std::move(items[i]); });
}

const char *name(nbm::Conclusion conclusion) {
  switch (conclusion) {
    case nbm::Conclusion::found: return "found";
    case nbm::Conclusion::ambiguous: return "ambiguous";
    case nbm::Conclusion::too_few_points: return "too few points";
    default: return "nothing";
  }
}

Value discover(Arguments &arguments) {
  const nbm::Result &result = quick_result(arguments);
  const nbm::Equations equations = result.equations();
  const nbm::Discovery found = result.discovery();
  return Value::tuple(
      to_ideal(equations.polynomials), to_indices(result.outliers()), to_measures(found.noise),
      Value::text(name(found.conclusion)),
      Value::list(equations.proved.size(), [&](size_t i) { return Value::integer(equations.proved[i]); }),
      Value::list(result.dimension(), [&](size_t k) { return from_text(equations.tolerance[k]); }),
      Value::integer(found.degree));
}

// The library's own refusal would name its C functions.
const nbm::Result &searched_result(Arguments &arguments) {
  const char *const needed = "give a result of nbmDiscover, or of nbm with \"outliers\"";
  if (!arguments.result && !arguments.has_share) throw std::runtime_error(needed);
  const nbm::Result &result = quick_result(arguments);
  try {
    result.standing();
  } catch (const nbm::Error &error) {
    if (error.status() != nbm::Status::unavailable) throw;
    throw std::runtime_error(needed);
  }
  return result;
}

Value standing(Arguments &arguments) {
  switch (searched_result(arguments).standing()) {
    case nbm::Standing::none: return Value::text("none");
    case nbm::Standing::exact: return Value::text("exact");
    case nbm::Standing::within_noise: return Value::text("within_noise");
    default: return Value::text("approximate");
  }
}

Value distances(Arguments &arguments) { return to_measures(searched_result(arguments).distances()); }

Value remarks(Arguments &arguments) {
  const std::vector<std::string> lines = searched_result(arguments).remarks(1);
  return Value::list(lines.size(), [&](size_t i) { return Value::text(lines[i].c_str()); });
}

Value laws(Arguments &arguments) {
  // The ring sorts the terms itself, but it must suit the points.
  ring_order(arguments.points.dimension());
  const nbm::Laws found = (arguments.has_tolerance ? nbm::laws : nbm::rank_laws)(
      arguments.points, arguments.terms, arguments.options);
  if (found.too_few_points) WarnS("nbmLaws: too few points to tell; the best law may fit by chance");
  return Value::tuple(to_ideal(found.polynomials), Value::integer(static_cast<long>(found.count)),
                      Value::integer(found.too_few_points), to_measure(found.chance),
                      to_measures(found.errors), to_indices(found.constants));
}

Value border_basis(Arguments &arguments) {
  const nbm::Result &result = result_in_field(arguments);
  if (!result.has_border_basis()) return Value::empty_list();
  // Under a custom order the library gives these in DegLex order.
  std::map<nbm::Exponents, nbm::Polynomial, decltype(&ring_less)> by_head(ring_less);
  for (const nbm::Polynomial &g : result.border_basis(arguments.options))
    by_head.emplace(g.head().exponents(), g);
  std::vector<nbm::Exponents> border;
  std::vector<nbm::Polynomial> basis;
  for (const auto &entry : by_head) {
    border.push_back(entry.first);
    basis.push_back(entry.second);
  }
  return Value::tuple(to_ideal(basis), to_ideal(border));
}

Value witnesses(Arguments &arguments) {
  return to_ideal(quick_result(arguments).witnesses(arguments.options));
}

Value simplest(Arguments &arguments) { return to_ideal(quick_result(arguments).simplest(arguments.options)); }

Value joint_witness(Arguments &arguments) {
  const nbm::Result &result = quick_result(arguments);
  const size_t count = result.polynomials().size();
  for (const size_t index : arguments.joint_of) {
    if (index < count) continue;
    throw std::runtime_error("there is no polynomial " + std::to_string(index + 1) + ": G has " +
                             std::to_string(count));
  }
  const nbm::JointWitness joint = arguments.joint_of_all
                                      ? result.joint_witness(arguments.options)
                                      : result.joint_witness_of(arguments.joint_of, arguments.options);
  if (!joint) return Value::empty_list();
  return Value::tuple(to_matrix(joint.points), to_ideal(joint.polynomials), to_measure(joint.radius));
}

Value stability(Arguments &arguments) {
  switch (quick_result(arguments).stability(arguments.options)) {
    case nbm::Stability::stable: return Value::text("stable");
    case nbm::Stability::unstable: return Value::text("unstable");
    default: return Value::text("unknown");
  }
}

Value measures(Arguments &arguments) {
  const nbm::Measures m = quick_result(arguments).measures(arguments.options);
  return Value::tuple(
      to_measures(m.residuals), to_measures(m.p1_bounds), to_measures(m.p3_bounds),
      Value::list(m.error_bars.size(), [&](size_t i) { return to_measures(m.error_bars[i]); }),
      to_measures(m.flip_factors));
}

const char *name(nbm::Precision precision) {
  switch (precision) {
    case nbm::Precision::counting: return "counting";
    case nbm::Precision::doubles: return "double";
    case nbm::Precision::higher: return "higher";
    case nbm::Precision::numerical: return "numerical";
    default: return "exact";
  }
}

Value verdicts(Arguments &arguments) {
  const nbm::Result &result = quick_result(arguments);
  const std::vector<nbm::Verdict> all = result.verdicts();
  const std::vector<size_t> outliers = result.outliers();
  return Value::list(all.size(), [&](size_t i) {
    const nbm::Verdict &verdict = all[i];
    // The library counts only the kept points.
    size_t row = verdict.point;
    for (const size_t outlier : outliers) row += outlier <= row;
    const long point = verdict.point == SIZE_MAX ? 0 : static_cast<long>(row + 1);
    return Value::tuple(to_monomial(verdict.term), Value::integer(verdict.accepted), Value::integer(point),
                        to_measure(verdict.ratio), Value::text(name(verdict.precision)));
  });
}

Value thin(Arguments &arguments) {
  const nbm::Thinned thinned = nbm::thin(arguments.points, arguments.method, arguments.options);
  return Value::tuple(to_matrix(thinned.points), to_intvec(thinned.groups, 1), to_intvec(thinned.weights, 0));
}

Value dispatch(Arguments &arguments) {
  const std::pair<const char *, Value (*)(Arguments &)> procedures[] = {{"nbm", polynomials},
                                                                        {"nbmBorderBasis", border_basis},
                                                                        {"nbmWitnesses", witnesses},
                                                                        {"nbmSimplest", simplest},
                                                                        {"nbmJointWitness", joint_witness},
                                                                        {"nbmStability", stability},
                                                                        {"nbmMeasures", measures},
                                                                        {"nbmVerdicts", verdicts},
                                                                        {"nbmThin", thin},
                                                                        {"nbmDiscover", discover},
                                                                        {"nbmStanding", standing},
                                                                        {"nbmDistances", distances},
                                                                        {"nbmRemarks", remarks},
                                                                        {"nbmLaws", laws}};
  for (const auto &procedure : procedures) {
    if (arguments.procedure == procedure.first) return procedure.second(arguments);
  }
  throw std::runtime_error("this module has no such procedure; install it together with nbm.lib");
}

// Singular is built without exceptions, so every one ends here.
BOOLEAN run(leftv out, leftv first) {
  std::string procedure = "nbm";
  try {
    const Interrupt interrupt;
    procedure = read_procedure(first);
    Arguments arguments = read_arguments(first);
    Value value = dispatch(arguments);
    Interrupt::poll();
    value.give(*out);
    if (procedure == "nbm" || procedure == "nbmDiscover") attach(*out, arguments.result);
    return FALSE;
  } catch (const std::bad_alloc &) {
    WerrorS("nbm: out of memory");
  } catch (const std::exception &error) {
    // Werror's buffer is short, and a message may quote the user's text.
    WerrorS((procedure + ": " + error.what()).c_str());
  }
  return TRUE;
}

}  // namespace
}  // namespace singular

extern "C" __attribute__((visibility("default"))) int SI_MOD_INIT(nbmcore)(SModulFunctions *functions) {
  singular::register_held_type();
  functions->iiAddCproc("nbmcore.so", "run", FALSE, singular::run);
  return MAX_TOK;
}
