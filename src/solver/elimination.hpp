// Removes states from a chain by sending their predecessors straight on to their successors.
// It never subtracts, so each result has a small relative error however stiff the chain is
// (Grassmann, Taksar and Heyman, 1985; O'Cinneide, 1993). Number may also be an exact or symbolic type.
#pragma once

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

#include "base/limits.hpp"
#include "solver/system.hpp"

namespace eb::solver {

struct EliminationLimits {
  std::size_t work = SIZE_MAX;    // arcs visited, in all
  std::size_t arcs = SIZE_MAX;    // arcs held
  std::size_t growth = SIZE_MAX;  // predecessors times successors of any one state removed
};

template <class Number>
class Elimination {
 public:
  // There is one row for each state. Pinned states stay, and keep their loops.
  Elimination(std::vector<Row<Number>> rows, StateSet pinned, const Budget& budget)
      : rows_(std::move(rows)),
        pinned_(std::move(pinned)),
        gone_(rows_.size()),
        sources_(rows_.size()),
        in_degree_(rows_.size()),
        queued_(rows_.size(), SIZE_MAX),
        position_(rows_.size(), none),
        budget_(budget) {
    for (State state = 0; state < rows_.size(); ++state) {
      if (!pinned_[state]) std::erase_if(rows_[state].arcs, [&](const auto& arc) { return arc.target == state; });
      for (const auto& arc : rows_[state].arcs) link(state, arc.target);
    }
    for (State state = 0; state < rows_.size(); ++state) enqueue(state);
  }

  // Removes states, those that add the fewest arcs first (Markowitz, 1957). Returns false if a limit stopped it.
  bool run(const EliminationLimits& limits = {}) {
    while (!queue_.empty()) {
      const auto [queued_cost, state] = queue_.top();
      const bool waiting = queued_cost == queued_[state];
      if (waiting && (work_ > limits.work || arcs_ > limits.arcs || queued_cost > limits.growth)) return false;
      queue_.pop();
      if (!waiting) continue;
      queued_[state] = SIZE_MAX;
      if (queued_cost == cost(state)) {
        remove(state);
      } else {
        enqueue(state);
      }
    }
    return true;
  }

  // Given the values of the states that are left, fills in those of the removed ones.
  void substitute(std::vector<Pair<Number>>& values) const {
    for (auto state = order_.rbegin(); state != order_.rend(); ++state) {
      Pair<Number> sum = rows_[*state].gain;
      for (const auto& arc : rows_[*state].arcs) {
        for (const int column : {0, 1}) sum[column] += arc.weight * values[arc.target][column];
      }
      values[*state] = std::move(sum);
    }
  }

  [[nodiscard]] std::vector<Row<Number>>& rows() { return rows_; }
  [[nodiscard]] const StateSet& gone() const { return gone_; }
  // The states that could not be removed because they never move on: one for each closed class.
  // Such a state's gain is what a round trip from it gains.
  [[nodiscard]] const std::vector<State>& closed() const { return closed_; }
  [[nodiscard]] std::size_t arcs() const { return arcs_; }
  // No value's relative error exceeds that of so many roundings. By the matrix-tree theorem, a relative change
  // of ε in one row changes each value by at most 2ε.
  [[nodiscard]] std::size_t roundings() const { return roundings_; }

 private:
  [[nodiscard]] std::size_t cost(State state) const { return in_degree_[state] * rows_[state].arcs.size(); }

  // A state whose cost rises keeps its place in the queue until it comes up.
  void enqueue(State state) {
    if (!pinned_[state] && cost(state) < queued_[state]) queue_.emplace(queued_[state] = cost(state), state);
  }

  void link(State source, State target) {
    ++arcs_;
    if (pinned_[target]) return;
    sources_[target].push_back(source);
    ++in_degree_[target];
  }

  void remove(State state) {
    Row<Number>& pivot = rows_[state];
    if (!pivot.skip_loop(state)) {
      pinned_[state] = true;
      closed_.push_back(state);
      return;
    }
    gone_[state] = true;
    order_.push_back(state);
    roundings_ += 2 * (std::size_t{in_degree_[state]} + 2) * (pivot.arcs.size() + 4);
    for (std::uint32_t index = 0; index < pivot.arcs.size(); ++index) {
      const State target = pivot.arcs[index].target;
      position_[target] = index;
      if (!pinned_[target]) --in_degree_[target];
    }
    met_by_.assign(pivot.arcs.size(), none);
    const std::vector<State> sources = std::exchange(sources_[state], {});
    for (const State source : sources) {
      if (!gone_[source]) bypass(source, state);
    }
    for (const State source : sources) {
      if (!gone_[source]) enqueue(source);
    }
    for (const auto& arc : pivot.arcs) {
      position_[arc.target] = none;
      enqueue(arc.target);
    }
    if (work_ >= next_check_) {
      budget_.check_time();
      next_check_ = work_ + (std::is_floating_point_v<Number> ? 100'000 : 1);
    }
  }

  void bypass(State source, State state) {
    Row<Number>& row = rows_[source];
    const Row<Number>& pivot = rows_[state];
    work_ += row.arcs.size() + pivot.arcs.size();
    const auto into = std::ranges::find(row.arcs, state, &Arc<Number>::target);
    const Number weight = std::move(into->weight);
    std::swap(*into, row.arcs.back());
    row.arcs.pop_back();
    --arcs_;

    row.leak += weight * pivot.leak;
    for (const int column : {0, 1}) row.gain[column] += weight * pivot.gain[column];
    for (auto& arc : row.arcs) {
      const std::uint32_t index = position_[arc.target];
      if (index == none) continue;
      arc.weight += weight * pivot.arcs[index].weight;
      met_by_[index] = source;
    }
    for (std::uint32_t index = 0; index < pivot.arcs.size(); ++index) {
      const State target = pivot.arcs[index].target;
      if (met_by_[index] == source || (target == source && !pinned_[source])) continue;
      row.arcs.push_back({target, weight * pivot.arcs[index].weight});
      link(source, target);
    }
  }

  using Candidate = std::pair<std::size_t, State>;

  std::vector<Row<Number>> rows_;
  StateSet pinned_;
  StateSet gone_;
  std::vector<std::vector<State>> sources_;  // may list states that are gone
  std::vector<std::uint32_t> in_degree_;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue_;
  std::vector<std::size_t> queued_;  // by state: the cost of its one entry in the queue that counts
  std::vector<State> order_;
  std::vector<State> closed_;

  std::vector<std::uint32_t> position_;  // by state: its place among the arcs of the state being removed
  std::vector<State> met_by_;            // by such an arc: the last predecessor that already had its target

  std::size_t arcs_ = 0;
  std::size_t work_ = 0;
  std::size_t next_check_ = 0;
  std::size_t roundings_ = 0;
  const Budget& budget_;
};

}  // namespace eb::solver
