// Policy iteration (Howard, 1960), and a proof that the choices which rounding cannot tell apart do not matter.
#include "solver/optimum.hpp"

#include "solver/graph.hpp"
#include "solver/linear.hpp"

namespace eb::solver {
namespace {

// The value of taking a row until it moves on, if it ever does.
template <class Number>
std::optional<Number> value_of(const Row<Number>& row, State self, int column,
                               const std::vector<Pair<Number>>& values) {
  Number sum = row.gain[column];
  Number total = row.leak;
  for (const auto& arc : row.arcs) {
    if (arc.target == self) continue;
    sum += arc.weight * values[arc.target][column];
    total += arc.weight;
  }
  if (total == Number{}) return std::nullopt;
  return sum / total;
}

// How much better `candidate` is than `held`.
template <class Number>
Number advantage(Direction direction, const Number& candidate, const Number& held) {
  return direction == Direction::max ? candidate - held : held - candidate;
}

template <class Number>
class PolicyIteration {
 public:
  PolicyIteration(const System<Number>& system, Objective objective, const Budget& budget)
      : system_(system), objective_(objective), budget_(budget), errors_(system.size()) {
    result_.values.resize(system.size());
    result_.policy.assign(system.first_row.begin(), system.first_row.end() - 1);
  }

  // The error covers the policy's values only.
  std::optional<Optimum<Number>> run() && {
    const Groups components = prepare();
    for (std::uint32_t component = 0; component < components.size(); ++component) {
      const auto members = components[component];
      if (members.front() == system_.size()) continue;
      if (component % 4096 == 0) budget_.check_time();
      if (!(members.size() == 1 ? choose(members.front()) : iterate(members))) return std::nullopt;
    }
    result_.error = *std::ranges::max_element(errors_);
    return std::move(result_);
  }

 private:
  // Starts from a policy that leaks in the end. Strict improvements keep it so.
  Groups prepare() {
    const Graph graph(system_);
    if (system_.has_choices()) {
      StateSet outside(graph.size());
      outside.back() = true;
      graph.may_reach(outside, ChoiceSet(graph.choice_count(), true), &result_.policy);
    }
    rank_.assign(system_.size(), none);
    return graph.components();
  }

  // Moves a state to its best row, if that beats the held value by more than the margin.
  bool improve(State state, std::optional<Number> held, double margin) {
    bool improved = false;
    for (Choice row = system_.first_row[state]; row < system_.first_row[state + 1]; ++row) {
      const auto value = value_of(system_.rows[row], state, objective_.column, result_.values);
      if (!value || (held && advantage(objective_.direction, *value, *held) <= *held * margin)) continue;
      held = value;
      result_.policy[state] = row;
      improved = true;
    }
    if (improved) result_.values[state][objective_.column] = *held;
    return improved;
  }

  bool choose(State state) { return improve(state, std::nullopt, 0) && evaluate_alone(state); }

  bool iterate(std::span<const State> members) {
    const auto has_choice = [&](State state) { return system_.first_row[state + 1] - system_.first_row[state] > 1; };
    if (std::ranges::none_of(members, has_choice)) return evaluate_connected(members);
    constexpr int patience = 10;  // rounds whose gains may be no more than rounding
    constexpr int sweeps = 32;    // far cheaper than an evaluation, and they carry an improvement further
    int doubtful = 0;
    for (std::size_t round = 0; round < 1000 + members.size(); ++round) {
      budget_.check_time();
      if (!evaluate(members)) return false;
      if (doubtful == patience) return true;
      if (sweep(members, Precision<Number>::noise * 1000)) {
        for (int count = 1; count < sweeps && sweep(members, Precision<Number>::tie);) ++count;
      } else if (sweep(members, Precision<Number>::noise)) {
        ++doubtful;
      } else {
        return true;
      }
    }
    return false;
  }

  bool sweep(std::span<const State> members, double margin) {
    bool improved = false;
    for (auto state = members.rbegin(); state != members.rend(); ++state) {
      improved |= improve(*state, result_.values[*state][objective_.column], margin);
    }
    return improved;
  }

  // Under a policy, a component may fall into smaller ones.
  bool evaluate(std::span<const State> members) {
    System<Number> chain;
    chain.rows = rows_within(members).first;
    for (Choice row = 1; row <= members.size(); ++row) chain.first_row.push_back(row);
    const Groups parts = Graph(chain).components();
    chain = {};
    std::vector<State> states;
    for (std::uint32_t part = 0; part < parts.size(); ++part) {
      if (parts[part].front() == members.size()) continue;
      states.clear();
      for (const State rank : parts[part]) states.push_back(members[rank]);
      if (!(states.size() == 1 ? evaluate_alone(states.front()) : evaluate_connected(states))) return false;
    }
    return true;
  }

  bool evaluate_alone(State state) {
    const Row<Number>& row = system_.rows[result_.policy[state]];
    for (const int column : {0, 1}) {
      const auto value = value_of(row, state, column, result_.values);
      if (!value) return false;
      result_.values[state][column] = *value;
    }
    errors_[state] = 0;
    for (const auto& arc : row.arcs) errors_[state] = std::max(errors_[state], errors_[arc.target]);
    errors_[state] += static_cast<double>(2 * row.arcs.size() + 6) * Precision<Number>::rounding;
    return true;
  }

  bool evaluate_connected(std::span<const State> members) {
    auto [rows, inherited] = rows_within(members);
    if (std::ranges::all_of(rows, [](const auto& row) { return row.leak == Number{}; })) return false;
    Solution<Number> solution = solve_connected(std::move(rows), budget_);
    for (State rank = 0; rank < members.size(); ++rank) {
      result_.values[members[rank]] = std::move(solution.values[rank]);
      errors_[members[rank]] = inherited + solution.error;
    }
    return true;
  }

  // The policy's rows, with the values of all other states filled in, and the largest error of those values.
  std::pair<std::vector<Row<Number>>, double> rows_within(std::span<const State> members) {
    for (State rank = 0; rank < members.size(); ++rank) rank_[members[rank]] = rank;
    std::vector<Row<Number>> rows;
    rows.reserve(members.size());
    double error = 0;
    for (const State state : members) {
      const Row<Number>& whole = system_.rows[result_.policy[state]];
      Row<Number> row{.leak = whole.leak, .gain = whole.gain};
      row.arcs.reserve(whole.arcs.size());
      for (const auto& arc : whole.arcs) {
        if (rank_[arc.target] != none) {
          row.arcs.push_back({rank_[arc.target], arc.weight});
          continue;
        }
        row.leak += arc.weight;
        for (const int column : {0, 1}) row.gain[column] += arc.weight * result_.values[arc.target][column];
        error = std::max(error, errors_[arc.target]);
      }
      rows.push_back(std::move(row));
    }
    for (const State state : members) rank_[state] = none;
    return {std::move(rows), error};
  }

  const System<Number>& system_;
  Objective objective_;
  const Budget& budget_;
  Optimum<Number> result_;
  std::vector<double> errors_;
  std::vector<State> rank_;
};

// Bounds how far the true optimum is from the values x of a policy, relative to x.
//
// Let no row beat x by more than η·x, and let z be the most of x that a run can sum up over its steps, using only
// rows within the tie width of x. Then x ± η·z satisfies Bellman's inequality for those rows, and for the others
// too as long as η·z/x stays below the tie width. So it bounds the optimum.
template <class Number>
std::optional<double> distance_to_optimum(const System<Number>& system, Objective objective,
                                          const Optimum<Number>& found, const Budget& budget) {
  const auto value_at = [&](State state) -> const Number& { return found.values[state][objective.column]; };
  ChoiceSet tied(system.rows.size());
  Number excess = 0;
  std::size_t degree = 0;
  std::size_t ties = 0;
  for (State state = 0; state < system.size(); ++state) {
    for (Choice row = system.first_row[state]; row < system.first_row[state + 1]; ++row) {
      const auto value = value_of(system.rows[row], state, objective.column, found.values);
      if (!value) continue;
      const Number lead = advantage(objective.direction, *value, value_at(state));
      if (value_at(state) == Number{}) {
        if (lead > Number{}) return std::nullopt;
      } else if (lead + value_at(state) * Precision<Number>::tie >= Number{}) {
        excess = std::max(excess, lead / value_at(state));
        degree = std::max(degree, system.rows[row].arcs.size());
        tied[row] = true;
        ties += row == found.policy[state] ? 0 : 1;
      }
    }
    tied[found.policy[state]] = true;
  }
  if (ties == 0) return 0;

  System<Number> visits;
  for (State state = 0; state < system.size(); ++state) {
    for (Choice row = system.first_row[state]; row < system.first_row[state + 1]; ++row) {
      if (!tied[row]) continue;
      Row<Number>& copy = visits.rows.emplace_back(system.rows[row]);
      copy.gain = {value_at(state) * copy.leaving(state), Number{}};
    }
    visits.end_state();
  }
  const auto most = PolicyIteration<Number>(visits, {0, Direction::max}, budget).run();
  if (!most) return std::nullopt;
  // Twice the computed sum is a proven bound on z if no row beats it by more than half a step's gain.
  Number steps = 0;
  for (State state = 0; state < system.size(); ++state) {
    if (value_at(state) == Number{}) continue;
    const Number& sum = most->values[state][0];
    steps = std::max(steps, sum / value_at(state));
    for (Choice row = visits.first_row[state]; row < visits.first_row[state + 1]; ++row) {
      if (*value_of(visits.rows[row], state, 0, most->values) > sum + value_at(state) * 0.25) return std::nullopt;
    }
  }
  const Number distance = steps * 2 * (excess + static_cast<double>(2 * degree + 6) * Precision<Number>::rounding);
  if (distance > Precision<Number>::tie / 4) return std::nullopt;
  return static_cast<double>(static_cast<Real>(distance));
}

}  // namespace

template <class Number>
std::optional<Optimum<Number>> optimise(const System<Number>& system, Objective objective, const Budget& budget) {
  auto found = PolicyIteration<Number>(system, objective, budget).run();
  if (!found || found->error > Precision<Number>::tie / 4) return std::nullopt;
  if (!system.has_choices()) return found;
  const auto distance = distance_to_optimum(system, objective, *found, budget);
  if (!distance) return std::nullopt;
  found->error += *distance;
  return found;
}

template std::optional<Optimum<Real>> optimise(const System<Real>&, Objective, const Budget&);
template std::optional<Optimum<BigFloat>> optimise(const System<BigFloat>&, Objective, const Budget&);

void give_up_on_accuracy() {
  give_up("the value of this property could not be proven to 9 digits",
          {"help: use smaller constants or sets, or probabilities that are less extreme"});
}

}  // namespace eb::solver
