// What the procedures of nbm.lib pass to the module.

#pragma once

#include "value.hpp"

namespace singular {

struct Arguments {
  std::string procedure;
  nbm::Points points;
  nbm::Options options;
  nbm::Thinning method = nbm::Thinning::grid;
  bool joint_of_all = true;
  std::vector<size_t> joint_of;  // Indices from 0.
};

// The name of the procedure that was called. Throws unless `first` leads the four arguments of Nbmcore::run.
std::string read_procedure(leftv first);

// Reads the procedure's name, the points, the tolerance, and a list of options' names and values.
Arguments read_arguments(leftv first);

}  // namespace singular
