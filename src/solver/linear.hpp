// Solves the equations of a chain, by elimination and by iteration in turns until one of them is done.
#pragma once

#include <algorithm>

#include "base/diagnostic.hpp"
#include "solver/elimination.hpp"
#include "solver/iteration.hpp"

namespace eb::solver {

// Iterates over the states that elimination has left.
template <class Number>
std::optional<Solution<Number>> iterate_rest(Elimination<Number>& elimination, bool closed, std::size_t work,
                                             const Budget& budget) {
  std::vector<State> place(elimination.gone().size(), none);
  std::vector<Row<Number>> rest;
  std::size_t arcs = 1;
  for (State state = 0; state < place.size(); ++state) {
    if (elimination.gone()[state]) continue;
    place[state] = static_cast<State>(rest.size());
    if (!rest.emplace_back(elimination.rows()[state]).skip_loop(state)) return std::nullopt;
    arcs += rest.back().arcs.size();
  }
  for (auto& row : rest) {
    for (auto& arc : row.arcs) arc.target = place[arc.target];
  }
  auto solution = Iteration<Number>(std::move(rest), closed).run(work / arcs, budget);
  if (!solution || closed) return solution;
  std::vector<Pair<Number>> values(place.size());
  for (State state = 0; state < place.size(); ++state) {
    if (place[state] != none) values[state] = std::move(solution->values[place[state]]);
  }
  solution->values = std::move(values);
  return solution;
}

// The chain is strongly connected and has one row for each state. If no row leaks, the solution is one pair of
// numbers in the long-run ratio of the two gains.
template <class Number>
Solution<Number> solve_connected(std::vector<Row<Number>> rows, const Budget& budget) {
  const std::size_t size = rows.size();
  const bool closed = std::ranges::all_of(rows, [](const auto& row) { return row.leak == Number{}; });
  Elimination<Number> elimination(std::move(rows), StateSet(size), budget);
  constexpr std::size_t most_work = 1'000'000'000;  // keeps elimination's rounding within the tolerance
  constexpr std::size_t bytes_of_arc = 3 * (sizeof(Arc<Number>) + Precision<Number>::heap_bytes);
  const std::size_t first_arcs = elimination.arcs();
  // The first turn stops early, since every arc that elimination adds makes the sweeps slower.
  EliminationLimits limits{.work = 1'000'000 + 8 * first_arcs,
                           .arcs = std::min(20'000 + 3 * first_arcs / 2, budget.bytes / bytes_of_arc)};
  std::optional<Solution<Number>> solution;
  for (std::size_t work = 200 * first_arcs; !solution; work *= 4) {
    if (elimination.run(limits)) {
      solution.emplace().values.resize(closed ? 1 : size);
      if (closed) solution->values[0] = elimination.rows()[elimination.closed().at(0)].gain;
      break;
    }
    solution = iterate_rest(elimination, closed, work, budget);
    if (!solution && work > 20 * most_work) {
      give_up("the equations of this property are too large to solve directly, and too stiff to solve by iteration",
              {"help: use smaller constants or sets"});
    }
    limits = {.work = std::min(8 * work, most_work), .arcs = budget.bytes / bytes_of_arc};
  }
  if (!closed) elimination.substitute(solution->values);
  solution->error += static_cast<double>(elimination.roundings()) * Precision<Number>::rounding;
  return std::move(*solution);
}

}  // namespace eb::solver
