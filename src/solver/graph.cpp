// Searches in the graph of a model. None of them recurses, as paths may be millions of states long.
#include "solver/graph.hpp"

#include <algorithm>
#include <numeric>

namespace eb::solver {
namespace {

std::vector<State> members_of(const StateSet& set) {
  std::vector<State> members;
  for (State state = 0; state < set.size(); ++state) {
    if (set[state]) members.push_back(state);
  }
  return members;
}

}  // namespace

std::vector<bool> complement_of(std::vector<bool> set) {
  set.flip();
  return set;
}

Groups::Groups(std::vector<std::uint32_t> group_of_state, std::uint32_t count)
    : of(std::move(group_of_state)), rank(of.size()), first(count + 1) {
  for (State state = 0; state < of.size(); ++state) {
    if (of[state] != none) rank[state] = first[of[state] + 1]++;
  }
  std::partial_sum(first.begin(), first.end(), first.begin());
  members.resize(first.back());
  for (State state = 0; state < of.size(); ++state) {
    if (of[state] != none) members[first[of[state]] + rank[state]] = state;
  }
}

Graph::Graph(const markov::Model& model) : first_choice_(model.size() + 1), first_target_(model.first_edge) {
  for (State state = 0; state <= model.size(); ++state) first_choice_[state] = model.choices_begin(state);
  targets_.reserve(model.edges.size());
  for (const auto& edge : model.edges) targets_.push_back(edge.target);
  link_backwards();
}

void Graph::link_backwards() {
  owner_.resize(choice_count());
  for (State state = 0; state < size(); ++state) {
    std::fill(owner_.begin() + first_choice_[state], owner_.begin() + first_choice_[state + 1], state);
  }
  first_source_.assign(size() + 1, 0);
  for (const State target : targets_) ++first_source_[target];
  std::partial_sum(first_source_.begin(), first_source_.end(), first_source_.begin());
  sources_.resize(targets_.size());
  for (Choice choice = choice_count(); choice-- > 0;) {
    for (const State target : targets_of(choice)) sources_[--first_source_[target]] = choice;
  }
}

ChoiceSet Graph::choices_of(const StateSet& states) const {
  ChoiceSet choices(choice_count());
  for (Choice choice = 0; choice < choice_count(); ++choice) choices[choice] = states[owner_[choice]];
  return choices;
}

ChoiceSet Graph::staying_in(const StateSet& states, ChoiceSet allowed) const {
  for (State state = 0; state < size(); ++state) {
    if (states[state]) continue;
    for (const Choice choice : sources_of(state)) allowed[choice] = false;
  }
  return allowed;
}

StateSet Graph::may_reach(StateSet goal, const ChoiceSet& allowed, std::vector<Choice>* policy) const {
  std::vector<State> queue = members_of(goal);
  for (std::size_t next = 0; next < queue.size(); ++next) {
    for (const Choice choice : sources_of(queue[next])) {
      const State state = owner_[choice];
      if (goal[state] || !allowed[choice]) continue;
      goal[state] = true;
      queue.push_back(state);
      if (policy != nullptr) (*policy)[state] = choice;
    }
  }
  return goal;
}

StateSet Graph::cannot_avoid(StateSet goal, const ChoiceSet& allowed) const {
  ChoiceSet open = allowed;
  std::vector<Choice> closed(size());
  std::vector<State> queue = members_of(goal);
  for (std::size_t next = 0; next < queue.size(); ++next) {
    for (const Choice choice : sources_of(queue[next])) {
      const State state = owner_[choice];
      if (goal[state] || !open[choice]) continue;
      open[choice] = false;
      if (++closed[state] < first_choice_[state + 1] - first_choice_[state]) continue;
      goal[state] = true;
      queue.push_back(state);
    }
  }
  return goal;
}

void Graph::ban_dead_ends(ChoiceSet& allowed, const StateSet& safe) const {
  std::vector<Choice> left(size());
  for (Choice choice = 0; choice < choice_count(); ++choice) left[owner_[choice]] += allowed[choice] ? 1 : 0;
  std::vector<State> dead;
  for (State state = 0; state < size(); ++state) {
    if (left[state] == 0 && !safe[state]) dead.push_back(state);
  }
  for (std::size_t next = 0; next < dead.size(); ++next) {
    for (const Choice choice : sources_of(dead[next])) {
      if (!allowed[choice]) continue;
      allowed[choice] = false;
      if (--left[owner_[choice]] == 0 && !safe[owner_[choice]]) dead.push_back(owner_[choice]);
    }
  }
}

StateSet Graph::can_ensure(const StateSet& goal, ChoiceSet allowed, std::vector<Choice>& policy,
                           const Budget& budget) const {
  while (true) {
    budget.check_time();
    ban_dead_ends(allowed, goal);
    StateSet hopeful = may_reach(goal, allowed, &policy);
    ChoiceSet safe = staying_in(hopeful, allowed);
    if (safe == allowed) return hopeful;
    allowed = std::move(safe);
  }
}

// Tarjan's algorithm.
Groups Graph::components(const ChoiceSet& allowed) const {
  struct Visit {
    State state;
    Choice choice;
    std::uint32_t edge;
    std::uint32_t low;
  };
  std::vector<std::uint32_t> component(size(), none);
  std::vector<std::uint32_t> number(size(), none);
  std::vector<State> open;
  std::vector<Visit> path;
  std::uint32_t visited = 0;
  std::uint32_t count = 0;
  const auto enter = [&](State state) {
    number[state] = visited;
    open.push_back(state);
    path.push_back({state, first_choice_[state], first_target_[first_choice_[state]], visited++});
  };
  for (State root = 0; root < size(); ++root) {
    if (number[root] == none) enter(root);
    while (!path.empty()) {
      Visit& visit = path.back();
      if (visit.choice == first_choice_[visit.state + 1]) {
        const Visit done = visit;
        path.pop_back();
        if (done.low < number[done.state]) {
          path.back().low = std::min(path.back().low, done.low);
          continue;
        }
        for (; component[done.state] == none; open.pop_back()) component[open.back()] = count;
        ++count;
      } else if (!allowed[visit.choice] || visit.edge == first_target_[visit.choice + 1]) {
        visit.edge = first_target_[++visit.choice];
      } else if (const State target = targets_[visit.edge++]; number[target] == none) {
        enter(target);
      } else if (component[target] == none) {
        visit.low = std::min(visit.low, number[target]);
      }
    }
  }
  return {std::move(component), count};
}

EndComponents Graph::end_components(ChoiceSet allowed, const Budget& budget) const {
  const StateSet nothing(size());
  Groups found;
  for (bool changed = true; changed;) {
    budget.check_time();
    ban_dead_ends(allowed, nothing);
    found = components(allowed);
    changed = false;
    for (Choice choice = 0; choice < choice_count(); ++choice) {
      const auto leaves = [&](State target) { return found.of[target] != found.of[owner_[choice]]; };
      if (!allowed[choice] || std::ranges::none_of(targets_of(choice), leaves)) continue;
      allowed[choice] = false;
      changed = true;
    }
  }
  std::vector<std::uint32_t> renamed(found.size(), none);
  std::uint32_t count = 0;
  for (Choice choice = 0; choice < choice_count(); ++choice) {
    std::uint32_t& name = renamed[found.of[owner_[choice]]];
    if (allowed[choice] && name == none) name = count++;
  }
  for (auto& group : found.of) group = renamed[group];
  return {Groups(std::move(found.of), count), std::move(allowed)};
}

}  // namespace eb::solver
