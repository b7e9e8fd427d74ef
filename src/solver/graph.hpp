// What can be decided without numbers: reachability, strongly connected components and end components.
// The algorithms are those of Baier and Katoen, Principles of Model Checking, section 10.6.
#pragma once

#include <span>
#include <vector>

#include "base/limits.hpp"
#include "solver/system.hpp"

namespace eb::solver {

// Disjoint groups of states.
struct Groups {
  Groups() = default;
  // Each state is in the given group, or in `none`.
  Groups(std::vector<std::uint32_t> group_of_state, std::uint32_t count);

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(first.size() - 1); }
  [[nodiscard]] std::span<const State> operator[](std::uint32_t group) const {
    return {members.data() + first[group], members.data() + first[group + 1]};
  }

  std::vector<std::uint32_t> of;    // by state
  std::vector<std::uint32_t> rank;  // by state: its position in its group, whose members ascend
  std::vector<State> members;
  std::vector<std::uint32_t> first{0};
};

// The maximal sets of states that the demon can keep the run in for ever. In a chain: the bottom components.
struct EndComponents {
  Groups groups;
  ChoiceSet inner;  // the choices that stay within their state's component
};

class Graph {
 public:
  explicit Graph(const markov::Model& model);

  // One state is added after the system's own: it has no choice, and all leaks lead to it.
  template <class Number>
  explicit Graph(const System<Number>& system) : first_choice_(system.first_row) {
    first_choice_.push_back(first_choice_.back());
    for (const auto& row : system.rows) {
      for (const auto& arc : row.arcs) targets_.push_back(arc.target);
      if (row.leak != Number{}) targets_.push_back(system.size());
      first_target_.push_back(static_cast<std::uint32_t>(targets_.size()));
    }
    link_backwards();
  }

  [[nodiscard]] State size() const { return static_cast<State>(first_choice_.size() - 1); }
  [[nodiscard]] Choice choice_count() const { return first_choice_.back(); }
  [[nodiscard]] State owner(Choice choice) const { return owner_[choice]; }
  [[nodiscard]] ChoiceSet choices_of(const StateSet& states) const;
  // The allowed choices that lead only to these states.
  [[nodiscard]] ChoiceSet staying_in(const StateSet& states, ChoiceSet allowed) const;

  // The states from which some policy of allowed choices may reach the goal. Writes that policy outside the goal.
  StateSet may_reach(StateSet goal, const ChoiceSet& allowed, std::vector<Choice>* policy = nullptr) const;
  // The states from which every policy may reach the goal by allowed choices.
  [[nodiscard]] StateSet cannot_avoid(StateSet goal, const ChoiceSet& allowed) const;
  // The states from which some policy of allowed choices reaches the goal with probability 1, and that policy.
  StateSet can_ensure(const StateSet& goal, ChoiceSet allowed, std::vector<Choice>& policy, const Budget& budget) const;

  // The strongly connected components. Each comes after all that it leads to.
  [[nodiscard]] Groups components(const ChoiceSet& allowed) const;
  [[nodiscard]] Groups components() const { return components(ChoiceSet(choice_count(), true)); }
  [[nodiscard]] EndComponents end_components(ChoiceSet allowed, const Budget& budget) const;

 private:
  void link_backwards();
  // Bans every choice that may lead to a state outside `safe` that has no allowed choice left.
  void ban_dead_ends(ChoiceSet& allowed, const StateSet& safe) const;

  [[nodiscard]] std::span<const State> targets_of(Choice choice) const {
    return {targets_.data() + first_target_[choice], targets_.data() + first_target_[choice + 1]};
  }
  [[nodiscard]] std::span<const Choice> sources_of(State state) const {
    return {sources_.data() + first_source_[state], sources_.data() + first_source_[state + 1]};
  }

  std::vector<Choice> first_choice_;
  std::vector<State> owner_;
  std::vector<std::uint32_t> first_target_{0};
  std::vector<State> targets_;
  std::vector<std::uint32_t> first_source_;
  std::vector<Choice> sources_;
};

std::vector<bool> complement_of(std::vector<bool> set);

}  // namespace eb::solver
