// The work behind each procedure of nbm.lib, and the module's one entry, Nbmcore::run.

#include <algorithm>
#include <map>

#include "arguments.hpp"
#include "basering.hpp"
#include "interrupt.hpp"

namespace singular {
namespace {

nbm::Result compute(Arguments &arguments, nbm::Coefficients by_default) {
  nbm::Options options = arguments.options;
  options.order = ring_order(arguments.points.dimension());
  if (options.coefficients == nbm::Coefficients::like_input) options.coefficients = by_default;
  return nbm::compute(arguments.points, options);
}

// For a procedure that returns G's kind of coefficient. Only exact ones can fill the digits of (real,N).
nbm::Result compute_in_field(Arguments &arguments) {
  return compute(arguments, rField_is_R(currRing) ? nbm::Coefficients::doubles : nbm::Coefficients::exact);
}

// For a procedure that does not, and so need not wait for exact ones.
nbm::Result compute_quickly(Arguments &arguments) {
  try {
    return compute(arguments, nbm::Coefficients::doubles);
  } catch (const nbm::Error &error) {
    if (error.status() != nbm::Status::range) throw;
    return compute(arguments, nbm::Coefficients::exact);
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

Value polynomials(Arguments &arguments) {
  const nbm::Result result = compute_in_field(arguments);
  return Value::tuple(to_ideal(result.polynomials()), to_ideal(result.order_ideal()),
                      Value::integer(result.skipped_by_degree()), Value::integer(result.stopped_early()));
}

Value border_basis(Arguments &arguments) {
  const nbm::Result result = compute_in_field(arguments);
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
  return to_ideal(compute_quickly(arguments).witnesses(arguments.options));
}

Value simplest(Arguments &arguments) {
  return to_ideal(compute_quickly(arguments).simplest(arguments.options));
}

Value joint_witness(Arguments &arguments) {
  const nbm::Result result = compute_quickly(arguments);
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
  switch (compute_quickly(arguments).stability(arguments.options)) {
    case nbm::Stability::stable: return Value::text("stable");
    case nbm::Stability::unstable: return Value::text("unstable");
    default: return Value::text("unknown");
  }
}

Value measures(Arguments &arguments) {
  const nbm::Measures m = compute_quickly(arguments).measures(arguments.options);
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
    default: return "exact";
  }
}

Value verdicts(Arguments &arguments) {
  const std::vector<nbm::Verdict> all = compute_quickly(arguments).verdicts();
  return Value::list(all.size(), [&](size_t i) {
    const nbm::Verdict &verdict = all[i];
    const long point = verdict.point == SIZE_MAX ? 0 : static_cast<long>(verdict.point + 1);
    return Value::tuple(to_monomial(verdict.term), Value::integer(verdict.accepted), Value::integer(point),
                        to_measure(verdict.ratio), Value::text(name(verdict.precision)));
  });
}

Value thin(Arguments &arguments) {
  const nbm::Thinned thinned = nbm::thin(arguments.points, arguments.method, arguments.options);
  return Value::tuple(to_matrix(thinned.points), to_intvec(thinned.groups, 1),
                      to_intvec(thinned.weights, 0));
}

Value dispatch(Arguments arguments) {
  const std::pair<const char *, Value (*)(Arguments &)> procedures[] = {
      {"nbm", polynomials},      {"nbmBorderBasis", border_basis},   {"nbmWitnesses", witnesses},
      {"nbmSimplest", simplest}, {"nbmJointWitness", joint_witness}, {"nbmStability", stability},
      {"nbmMeasures", measures}, {"nbmVerdicts", verdicts},          {"nbmThin", thin}};
  for (const auto &procedure : procedures) {
    if (arguments.procedure == procedure.first) return procedure.second(arguments);
  }
  throw std::runtime_error("this module has no such procedure; install it together with nbm.lib");
}

// Singular is built without exceptions, so every one ends here.
BOOLEAN run(leftv result, leftv first) {
  std::string procedure = "nbm";
  try {
    const Interrupt interrupt;
    procedure = read_procedure(first);
    Value value = dispatch(read_arguments(first));
    Interrupt::poll();
    value.give(*result);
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
  functions->iiAddCproc("nbmcore.so", "run", FALSE, singular::run);
  return MAX_TOK;
}
