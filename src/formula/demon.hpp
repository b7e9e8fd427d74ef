// Turns an mdp into the chain that its optimal demon leaves.
#pragma once

#include <span>

#include "base/limits.hpp"
#include "markov/query.hpp"

namespace eb::formula {

// Fixes one choice in each state, optimal at the study's values. For a query with T, it must be so at each of the
// ascending times, or the query is rejected.
markov::Model fix_choices(const markov::Model& model, const markov::Query& query, std::span<const double> times,
                          const Budget& budget);

}  // namespace eb::formula
