// The equations of a time-bounded measure, and the removal of the steps that take no time.
#pragma once

#include "solver/elimination.hpp"
#include "solver/layout.hpp"

namespace eb::solver {

// In discrete time, a timed state's value with k + 1 ticks left is gain + Σ weight · (the target's with k left),
// and an untimed state's follows from the values with as many ticks left. In continuous time the weights are rates.
// The answer is the value of the start, which is untimed.
template <class Number>
struct TimedSystem : System<Number> {
  StateSet timed;
  std::vector<Pair<Number>> last;  // by timed state: its value with no time left

  // Whether it is a plain Markov chain: no choices, and no untimed state but the start.
  [[nodiscard]] bool is_chain() const { return !this->has_choices() && std::ranges::count(timed, false) == 1; }
};

template <class Number>
TimedSystem<Number> timed_equations(const markov::Model& model, const std::vector<Number>& values,
                                    const Measure& measure, const Layout& layout) {
  TimedSystem<Number> system{write_equations(model, values, layout, measure.is_probability(), measure.earned).system};
  for (const State state : layout.places.members) system.timed.push_back(model.timed[state]);
  for (const State state : layout.places.members) system.last.push_back(final_value(model, values, measure, state));
  system.timed.push_back(false);
  system.last.emplace_back();
  return system;
}

// Removes the untimed states that have no choice, as far as the limits allow.
template <class Number>
void remove_untimed(TimedSystem<Number>& system, const EliminationLimits& limits, const Budget& budget) {
  // Each row becomes a state of a chain, and the first row of a state stands for that state as a target.
  StateSet pinned(system.rows.size(), true);
  for (State state = 0; state < system.start(); ++state) {
    const Choice first = system.first_row[state];
    pinned[first] = system.timed[state] || system.first_row[state + 1] > first + 1;
  }
  if (std::ranges::find(pinned, false) == pinned.end()) return;
  for (auto& row : system.rows) {
    for (auto& arc : row.arcs) arc.target = system.first_row[arc.target];
  }
  Elimination<Number> elimination(std::move(system.rows), std::move(pinned), budget);
  elimination.run(limits);

  TimedSystem<Number> rest;
  std::vector<State> place(elimination.gone().size(), none);
  for (State state = 0; state < system.size(); ++state) {
    if (elimination.gone()[system.first_row[state]]) continue;
    place[system.first_row[state]] = rest.size();
    for (Choice row = system.first_row[state]; row < system.first_row[state + 1]; ++row) {
      rest.rows.push_back(std::move(elimination.rows()[row]));
    }
    rest.end_state();
    rest.timed.push_back(system.timed[state]);
    rest.last.push_back(std::move(system.last[state]));
  }
  for (auto& row : rest.rows) {
    for (auto& arc : row.arcs) arc.target = place[arc.target];
  }
  system = std::move(rest);
}

// The chain with one state for each group, where the groups are a bisimulation and the start is alone in the last.
template <class Number>
TimedSystem<Number> quotient(const TimedSystem<Number>& chain, const Groups& groups) {
  TimedSystem<Number> small;
  ArcMerger<Number> merger(groups.size());
  for (std::uint32_t group = 0; group < groups.size(); ++group) {
    const State state = groups[group].front();
    const Row<Number>& row = chain.rows[state];
    for (const auto& arc : row.arcs) merger.add(groups.of[arc.target], arc.weight);
    small.rows.push_back({merger.take(), row.leak, row.gain});
    small.end_state();
    small.timed.push_back(chain.timed[state]);
    small.last.push_back(chain.last[state]);
  }
  return small;
}

}  // namespace eb::solver
