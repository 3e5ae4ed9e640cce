// What the procedures of nbm.lib pass to the module.

#pragma once

#include "held.hpp"

namespace singular {

struct Arguments {
  std::string procedure;
  // The result that was given instead of points. If there is none, the one that the procedure computes.
  Held result;
  nbm::Points points;
  bool has_tolerance = false;
  nbm::Options options;
  bool has_share = false;
  double share = NBM_DEFAULT_SHARE;
  size_t terms = 3;
  nbm::Thinning method = nbm::Thinning::grid;
  bool joint_of_all = true;
  std::vector<size_t> joint_of;  // Indices from 0.
};

// The name of the procedure that was called. Throws unless `first` leads the arguments of Nbmcore::run.
std::string read_procedure(leftv first);

// Reads the procedure's name; the points or a result; the tolerance, if the procedure always has one; and a
// list of the other arguments.
Arguments read_arguments(leftv first);

}  // namespace singular
