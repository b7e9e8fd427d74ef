// Answers the measures that have no T.
#pragma once

#include "solver/measure.hpp"
#include "solver/solver.hpp"

namespace eb::solver {

// A demon without memory.
struct Policy {
  std::size_t start = 0;        // the initial distribution
  std::vector<Choice> choices;  // by state
};

struct Outcome {
  Answer answer;  // before any negation
  Policy policy;  // attains it
};

Outcome solve_unbounded(const markov::Model& model, const Measure& measure, const Budget& budget);

}  // namespace eb::solver
