// Steps a time-bounded measure backwards through a sparse system: the method for choices, and for large chains.
#pragma once

#include "solver/timed.hpp"
#include "solver/walk.hpp"

namespace eb::solver {

// The system is in discrete time. The walk computes in double if that is proven accurate for so many steps.
std::unique_ptr<Walk> stepping_walk(const TimedSystem<Real>& system, Direction direction, double steps,
                                    const Budget& budget);

}  // namespace eb::solver
