// Builds Markov models and queries for tests.
#pragma once

#include <functional>
#include <map>

#include "markov/query.hpp"
#include "solver/solver.hpp"

namespace eb::testing {

using markov::Direction;
using markov::State;
using markov::StateSet;
using markov::Type;

struct Move {
  State target = 0;
  Weight weight = Weights::one;
  Weight reward = Weights::zero;
};

// States are added in order, starting with the initial one.
class Builder {
 public:
  explicit Builder(Type type, bool keep_symbols = false) {
    model.type = type;
    model.weights = Weights(keep_symbols);
    if (type == Type::mdp) model.first_choice.push_back(0);
    model.initial = {edges({{0}})};
  }

  Weight number(Rational value) {
    value.canonicalize();
    return model.weights.number(value);
  }
  Weight decimal(std::string_view text) { return number(parse_decimal(text).value()); }
  Weight symbol(const std::string& name, std::string_view value) {
    return model.weights.symbol(name, parse_decimal(value).value());
  }
  Weight rest(Weight weight) { return model.weights.subtract(Weights::one, weight); }

  std::vector<markov::Edge> edges(const std::vector<Move>& moves) {
    std::vector<markov::Edge> result;
    for (const Move& move : moves) {
      const auto [kind, fresh] = kinds_.try_emplace({move.weight, move.reward}, model.kinds.size());
      if (fresh) model.kinds.push_back({.weight = move.weight, .rewards = {move.reward}});
      result.push_back({move.target, kind->second});
    }
    return result;
  }

  void choices(const std::vector<std::vector<Move>>& options, bool timed = true) {
    for (const auto& moves : options) {
      for (const auto& edge : edges(moves)) model.edges.push_back(edge);
      model.first_edge.push_back(static_cast<std::uint32_t>(model.edges.size()));
    }
    if (model.type == Type::mdp) model.first_choice.push_back(static_cast<markov::Choice>(model.first_edge.size() - 1));
    model.timed.push_back(timed);
  }
  void state(const std::vector<Move>& moves, bool timed = true) { choices({moves}, timed); }
  void absorbing() { state({{model.size()}}); }

  [[nodiscard]] StateSet where(const std::function<bool(State)>& holds) const {
    StateSet set(model.size());
    for (State state = 0; state < model.size(); ++state) set[state] = holds(state);
    return set;
  }
  [[nodiscard]] StateSet only(State member) const {
    return where([&](State state) { return state == member; });
  }
  [[nodiscard]] markov::Until reach(State goal, bool bounded = false, bool negated = false) const {
    return {StateSet(model.size(), true), only(goal), bounded, negated};
  }
  [[nodiscard]] markov::Until survive(State failure) const { return reach(failure, true, true); }
  [[nodiscard]] markov::Reward time() const { return {.of_state = std::vector(model.size(), Weights::one)}; }

  [[nodiscard]] solver::Answer answer(const markov::Query& query, double time = 0) const {
    return solver::solve(model, query, time, 1, {})->at(std::array{time}).front();
  }

  markov::Model model;

 private:
  std::map<std::pair<Weight, Weight>, std::uint32_t> kinds_;
};

// The state is the number of failed modules, up to 2. Each works on with probability p.
inline Builder triple_redundancy(std::string_view value_of_p, bool keep_symbols = false) {
  Builder tmr(Type::dtmc, keep_symbols);
  Weights& weights = tmr.model.weights;
  const Weight p = tmr.symbol("p", value_of_p);
  const Weight two = weights.multiply(p, p);
  const Weight three = weights.multiply(two, p);
  const Weight one_fails = weights.multiply(tmr.number(3), weights.multiply(two, tmr.rest(p)));
  tmr.state({{0, three}, {1, one_fails}, {2, tmr.rest(weights.add(three, one_fails))}});
  tmr.state({{1, two}, {2, tmr.rest(two)}});
  tmr.absorbing();
  return tmr;
}

}  // namespace eb::testing
