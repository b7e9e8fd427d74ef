// Solves a system with choices: policy iteration, one strongly connected component at a time.
#pragma once

#include <optional>

#include "base/limits.hpp"
#include "solver/real.hpp"
#include "solver/system.hpp"

namespace eb::solver {

struct Objective {
  int column = 0;
  Direction direction = Direction::min;
};

template <class Number>
struct Optimum {
  std::vector<Pair<Number>> values;  // by state, under `policy`
  std::vector<Choice> policy;        // by state: its row
  double error = 0;                  // relative: of the values, and of the objective's column as the optimum
};

// Every policy must leak in the end, except that when minimising, a policy may circle for ever at a cost.
// Gives nothing if Number is too coarse to prove the result. Number is Real or BigFloat.
template <class Number>
std::optional<Optimum<Number>> optimise(const System<Number>& system, Objective objective, const Budget& budget);

[[noreturn]] void give_up_on_accuracy();

}  // namespace eb::solver
