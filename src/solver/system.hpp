// The equations that a query leaves once the graph has decided what it can. Every number in them is non-negative.
#pragma once

#include <array>
#include <limits>
#include <vector>

#include "markov/query.hpp"

namespace eb::solver {

using markov::Choice;
using markov::Direction;
using markov::State;
using markov::StateSet;
using ChoiceSet = std::vector<bool>;

constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

constexpr Direction opposite(Direction direction) {
  return direction == Direction::min ? Direction::max : Direction::min;
}

// Two quantities are computed side by side: a probability and its complement, or a reward and the time it takes.
// Neither is ever found by subtracting the other, so both keep their relative accuracy.
template <class Number>
using Pair = std::array<Number, 2>;

template <class Number>
struct Arc {
  State target = 0;
  Number weight{};
};

// One choice: x = (gain + Σ weight · x[target]) / (leak + Σ weight). The weights are probabilities or rates.
template <class Number>
struct Row {
  std::vector<Arc<Number>> arcs;  // at most one for each target
  Number leak{};                  // the weight of leaving the system
  Pair<Number> gain{};

  // The weight of moving on, summed rather than taken as 1 − loop (Grassmann, Taksar and Heyman, 1985).
  [[nodiscard]] Number leaving(State self) const {
    Number total = leak;
    for (const auto& arc : arcs) {
      if (arc.target != self) total += arc.weight;
    }
    return total;
  }

  void divide(const Number& divisor) {
    for (auto& arc : arcs) arc.weight = arc.weight / divisor;
    leak = leak / divisor;
    for (auto& part : gain) part = part / divisor;
  }

  // Gives what happens on moving on. Returns false if the row never does.
  bool skip_loop(State self) {
    const Number total = leaving(self);
    if (total == Number{}) return false;
    std::erase_if(arcs, [&](const auto& arc) { return arc.target == self; });
    divide(total);
    return true;
  }
};

template <class Number>
struct System {
  std::vector<Choice> first_row{0};  // by state, and one more
  std::vector<Row<Number>> rows;

  [[nodiscard]] State size() const { return static_cast<State>(first_row.size() - 1); }
  // In the system of a query, the last state stands for the model's initial distributions.
  [[nodiscard]] State start() const { return size() - 1; }
  [[nodiscard]] bool has_choices() const { return rows.size() > size(); }
  // Gives the rows added since the last call to a new state.
  void end_state() { first_row.push_back(static_cast<Choice>(rows.size())); }

  [[nodiscard]] std::size_t arc_count() const {
    std::size_t count = 0;
    for (const auto& row : rows) count += row.arcs.size();
    return count;
  }
};

// Collects the arcs of one row after another, adding up those with the same target.
template <class Number>
class ArcMerger {
 public:
  explicit ArcMerger(std::size_t states) : position_(states, none) {}

  void add(State target, const Number& weight) {
    if (position_[target] == none) {
      position_[target] = static_cast<std::uint32_t>(arcs_.size());
      arcs_.push_back({target, weight});
    } else {
      arcs_[position_[target]].weight += weight;
    }
  }

  std::vector<Arc<Number>> take() {
    for (const auto& arc : arcs_) position_[arc.target] = none;
    std::vector<Arc<Number>> arcs = arcs_;
    arcs_.clear();
    return arcs;
  }

 private:
  std::vector<std::uint32_t> position_;
  std::vector<Arc<Number>> arcs_;
};

}  // namespace eb::solver
