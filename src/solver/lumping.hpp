// Finds the states of a chain that a time-bounded measure cannot tell apart.
#pragma once

#include <optional>

#include "solver/real.hpp"
#include "solver/timed.hpp"

namespace eb::solver {

// The coarsest bisimulation, with the start alone in the last group. With rates, moves within a group do not count.
// Gives nothing if it takes more than `work` visits to arcs.
std::optional<Groups> bisimulation(const TimedSystem<Real>& chain, bool continuous, double work, const Budget& budget);

}  // namespace eb::solver
