// Graph analysis, then equations in long double, and again in 256 bits if those prove nothing.
#include "solver/unbounded.hpp"

#include <cfenv>
#include <cmath>

#include "solver/long_run.hpp"
#include "solver/ratio.hpp"

namespace eb::solver {
namespace {

template <class Number>
class Attempt {
 public:
  Attempt(const markov::Model& model, const Graph& graph, const Measure& measure, const Layout& layout,
          const Budget& budget)
      : model_(model), graph_(graph), measure_(measure), layout_(layout), budget_(budget), choices_(layout.policy) {}

  std::optional<Outcome> run() && {
    check_size(model_, layout_, sizeof(Number) + Precision<Number>::heap_bytes, budget_);
    std::feclearexcept(FE_ALL_EXCEPT);
    const auto equations = write();
    if (!equations) return std::nullopt;
    const System<Number>& system = equations->system;
    auto optimum = optimise(system, {0, measure_.direction}, budget_);
    // Of a probability and its complement, it is the smaller that must be optimal to a relative error.
    if (optimum && measure_.is_probability() && system.has_choices() && optimum->values.back()[0] > 0.5) {
      optimum = optimise(system, {1, opposite(measure_.direction)}, budget_);
    }
    const bool out_of_range = std::is_same_v<Number, Real> && std::fetestexcept(FE_UNDERFLOW | FE_OVERFLOW) != 0;
    if (!optimum || out_of_range) return std::nullopt;
    return Outcome{answer(optimum->values.back()), expand(*equations, optimum->policy)};
  }

 private:
  std::optional<Equations<Number>> write() {
    const std::vector<Number> values = values_of<Number>(model_.weights);
    if (measure_.horizon == Measure::Horizon::unbounded) {
      return write_equations(model_, values, layout_, measure_.is_probability(), measure_.earned);
    }
    std::vector<Pair<Number>> ratios;
    for (auto& part : recurrent_equations(model_, values, measure_, layout_)) {
      const auto members = layout_.merged.groups[static_cast<std::uint32_t>(ratios.size())];
      const auto best = best_ratio(std::move(part.system), measure_.direction, budget_);
      if (!best) return std::nullopt;
      for (State rank = 0; rank < members.size(); ++rank) choices_[members[rank]] = part.origin[best->policy[rank]];
      ratios.push_back(best->gains);
    }
    return transient_equations(model_, values, measure_, layout_, ratios);
  }

  [[nodiscard]] Answer answer(const Pair<Number>& value) const {
    const auto rounded = [](const Number& number) { return static_cast<double>(static_cast<Real>(number)); };
    if (measure_.is_probability()) {
      const Number whole = value[0] + value[1];
      return {rounded(value[0] / whole), rounded(value[1] / whole)};
    }
    if (std::isinf(rounded(value[0]))) give_up("the value of this property is finite, but exceeds 1e308");
    return {rounded(value[0])};
  }

  // Within a merged end component, the policy heads for the state that has the chosen way out.
  Policy expand(const Equations<Number>& equations, const std::vector<Choice>& rows) {
    StateSet exits(model_.size());
    for (State place = 0; place < layout_.places.size(); ++place) {
      const Choice choice = equations.origin[rows[place]];
      if (choice == none) continue;
      choices_[graph_.owner(choice)] = choice;
      exits[graph_.owner(choice)] = true;
    }
    if (layout_.merged.groups.size() > 0) graph_.may_reach(exits, layout_.merged.inner, &choices_);
    return {equations.origin[rows.back()], std::move(choices_)};
  }

  const markov::Model& model_;
  const Graph& graph_;
  const Measure& measure_;
  const Layout& layout_;
  const Budget& budget_;
  std::vector<Choice> choices_;
};

}  // namespace

Outcome solve_unbounded(const markov::Model& model, const Measure& measure, const Budget& budget) {
  const Graph graph(model);
  const Layout layout = lay_out(model, graph, measure, budget);
  if (layout.infinite) return {{std::numeric_limits<double>::infinity()}, {layout.starts.front(), layout.policy}};
  auto outcome = Attempt<Real>(model, graph, measure, layout, budget).run();
  if (!outcome) outcome = Attempt<BigFloat>(model, graph, measure, layout, budget).run();
  if (!outcome) give_up_on_accuracy();
  return std::move(*outcome);
}

}  // namespace eb::solver
