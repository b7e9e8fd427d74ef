// Policy iteration for the long-run ratio in a communicating system (Puterman, Markov Decision Processes, 9.5).
//
// For any ratio g and any vector h: if gain[0] − g·gain[1] + P·h − h ≤ η for every row, then no policy's ratio
// exceeds g + η times its steps for each unit of gain[1]. That proves the result, whatever rounding did to h.
#include "solver/ratio.hpp"

#include "solver/graph.hpp"
#include "solver/linear.hpp"

namespace eb::solver {
namespace {

template <class Number>
class RatioIteration {
 public:
  RatioIteration(const System<Number>& system, const Budget& budget)
      : system_(system), graph_(system), all_(system.rows.size(), true), budget_(budget) {
    result_.policy.assign(system.first_row.begin(), system.first_row.end() - 1);
  }

  std::optional<Ratio<Number>> maximise() && {
    if (gaining(0) == ChoiceSet(all_.size())) return Ratio<Number>{{0, 1}, result_.policy};
    const EndComponents free = graph_.end_components(complement_of(gaining(1)), budget_);
    if (free.groups.size() > 0) return stay_in(free);
    const auto pace = most_steps_for_each_unit();
    if (!pace) return std::nullopt;
    for (std::size_t round = 0; round < 100 + std::size_t{system_.size()}; ++round) {
      budget_.check_time();
      const auto home = keep_best_class();
      const auto bias = home ? biases(*home) : std::nullopt;
      if (!bias) return std::nullopt;
      const std::vector<Choice> before = result_.policy;
      const Number excess = improve(*bias);
      if (result_.policy != before) continue;
      if (excess * *pace > ratio() * tolerance) return std::nullopt;
      return std::move(result_);
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] Number ratio() const { return result_.gains[0] / result_.gains[1]; }

  [[nodiscard]] ChoiceSet gaining(int column) const {
    ChoiceSet rows;
    for (const auto& row : system_.rows) rows.push_back(row.gain[column] != Number{});
    return rows;
  }

  [[nodiscard]] ChoiceSet chosen() const {
    ChoiceSet rows(all_.size());
    for (const Choice row : result_.policy) rows[row] = true;
    return rows;
  }

  Ratio<Number> stay_in(const EndComponents& components) {
    StateSet inside(graph_.size());
    for (Choice row = 0; row < all_.size(); ++row) {
      if (!components.inner[row]) continue;
      inside[graph_.owner(row)] = true;
      result_.policy[graph_.owner(row)] = row;
    }
    graph_.may_reach(inside, all_, &result_.policy);
    return {{1, 0}, result_.policy};
  }

  [[nodiscard]] std::optional<Number> most_steps_for_each_unit() const {
    System<Number> waiting = system_;
    std::optional<Number> least_gain;
    for (auto& row : waiting.rows) {
      if (row.gain[1] != Number{}) {
        least_gain = std::min(least_gain.value_or(row.gain[1]), row.gain[1]);
        row = {.leak = 1};
      }
      row.gain = {1, 0};
    }
    const auto steps = optimise(waiting, {0, Direction::max}, budget_);
    if (!steps) return std::nullopt;
    return (*std::ranges::max_element(steps->values))[0] * 2 / *least_gain;
  }

  // Leads every state into the policy's best recurrent class. Returns a state there that is often visited.
  std::optional<State> keep_best_class() {
    const Groups classes = graph_.end_components(chosen(), budget_).groups;
    std::uint32_t best = 0;
    for (std::uint32_t index = 0; index < classes.size(); ++index) {
      std::vector<Row<Number>> rows;
      for (const State state : classes[index]) {
        for (auto& arc : rows.emplace_back(system_.rows[result_.policy[state]]).arcs)
          arc.target = classes.rank[arc.target];
      }
      const Solution<Number> solution = solve_connected(std::move(rows), budget_);
      if (solution.error > tolerance) return std::nullopt;
      const Pair<Number>& gains = solution.values[0];
      if (index > 0 && gains[0] / gains[1] <= ratio()) continue;
      best = index;
      result_.gains = gains;
    }
    StateSet inside(graph_.size());
    for (const State state : classes[best]) inside[state] = true;
    graph_.may_reach(graph_.may_reach(inside, chosen()), all_, &result_.policy);
    return busiest(classes[best]);
  }

  // A guess only. The sums up to a seldom visited state are huge, and would cancel in the biases.
  [[nodiscard]] State busiest(std::span<const State> members) const {
    std::vector<Number> mass(system_.size(), Number{1});
    for (int round = 0; round < 64; ++round) {
      for (const State state : members) {
        const Number moved = mass[state] = mass[state] * 0.5;
        for (const auto& arc : system_.rows[result_.policy[state]].arcs) mass[arc.target] += moved * arc.weight;
      }
    }
    return *std::ranges::max_element(members, [&](State a, State b) { return mass[a] < mass[b]; });
  }

  // For each state, the two sums whose difference is its bias: gain[0] and g·gain[1], up to reaching `home`.
  [[nodiscard]] std::optional<std::vector<Pair<Number>>> biases(State home) const {
    System<Number> chain;
    for (State state = 0; state < system_.size(); ++state) {
      chain.rows.push_back(state == home ? Row<Number>{.leak = 1} : system_.rows[result_.policy[state]]);
      chain.rows.back().gain[1] = chain.rows.back().gain[1] * ratio();
      chain.end_state();
    }
    auto sums = optimise(chain, {}, budget_);
    if (!sums) return std::nullopt;
    return std::move(sums->values);
  }

  // Switches to rows that are clearly better, and returns η.
  Number improve(const std::vector<Pair<Number>>& bias) {
    const Number g = ratio();
    Number excess = 0;
    for (State state = 0; state < system_.size(); ++state) {
      Number best = 0;
      for (Choice index = system_.first_row[state]; index < system_.first_row[state + 1]; ++index) {
        const Row<Number>& row = system_.rows[index];
        Number plus = row.gain[0];
        Number minus = row.gain[1] * g;
        for (const auto& arc : row.arcs) {
          if (arc.target == state) continue;
          plus += arc.weight * (bias[arc.target][0] + bias[state][1]);
          minus += arc.weight * (bias[arc.target][1] + bias[state][0]);
        }
        const Number lead = plus - minus;
        const double rounding = static_cast<double>(row.arcs.size() + 6) * Precision<Number>::rounding;
        excess = std::max(excess, lead + (plus + minus) * rounding);
        if (lead <= best || lead <= plus * Precision<Number>::noise) continue;
        best = lead;
        result_.policy[state] = index;
      }
    }
    return excess;
  }

  const System<Number>& system_;
  Graph graph_;
  ChoiceSet all_;
  const Budget& budget_;
  Ratio<Number> result_;
};

}  // namespace

template <class Number>
std::optional<Ratio<Number>> best_ratio(System<Number> system, Direction direction, const Budget& budget) {
  if (!system.has_choices()) {
    const Solution<Number> solution = solve_connected(std::move(system.rows), budget);
    if (solution.error > tolerance) return std::nullopt;
    system.first_row.pop_back();
    return Ratio<Number>{solution.values[0], std::move(system.first_row)};
  }
  // The least ratio is the inverse of the greatest inverse.
  const bool invert = direction == Direction::min;
  if (invert) {
    for (auto& row : system.rows) std::swap(row.gain[0], row.gain[1]);
  }
  auto best = RatioIteration<Number>(system, budget).maximise();
  if (best && invert) std::swap(best->gains[0], best->gains[1]);
  return best;
}

template std::optional<Ratio<Real>> best_ratio(System<Real>, Direction, const Budget&);
template std::optional<Ratio<BigFloat>> best_ratio(System<BigFloat>, Direction, const Budget&);

}  // namespace eb::solver
