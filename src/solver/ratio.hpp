// The best long-run ratio of two gains within one end component.
#pragma once

#include "solver/optimum.hpp"

namespace eb::solver {

template <class Number>
struct Ratio {
  Pair<Number> gains;          // in the long-run ratio; not both 0
  std::vector<Choice> policy;  // by state: its row
};

// Optimises gain[0] : gain[1] in a strongly connected system without leaks, where no policy gains nothing for ever.
// Gives nothing if Number, which is Real or BigFloat, is too coarse to prove the result.
template <class Number>
std::optional<Ratio<Number>> best_ratio(System<Number> system, Direction direction, const Budget& budget);

}  // namespace eb::solver
