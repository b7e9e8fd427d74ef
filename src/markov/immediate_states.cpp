// Removes the states that take no time from a ctmc, by Gaussian elimination on exact weights.
#include <algorithm>
#include <map>

#include "markov/timing.hpp"

namespace eb::markov {
namespace {

// Where an untimed state leads, and what is earned on average on the way.
struct Exits {
  std::map<State, Weight> timed;
  std::map<State, Weight> untimed;
  std::vector<Weight> rewards;
};

class Removal {
 public:
  explicit Removal(Model& model) : model_(model), weights_(model.weights) {}

  Origins run(const Budget& budget) {
    Origins origins;
    std::vector<State> untimed;
    for (State state = 0; state < model_.size(); ++state) {
      renumbered_.push_back(static_cast<State>(origins.size()));
      (model_.timed[state] ? origins : untimed).push_back(state);
    }
    for (auto state = untimed.rbegin(); state != untimed.rend(); ++state) {
      budget.check_time();
      eliminate(*state);
    }
    for (const State state : untimed) substitute_from(exits_[state], 0);

    std::vector<Edge> edges;
    std::vector<std::uint32_t> first_edge{0};
    for (const State state : origins) {
      redirect(model_.edges_of(state), edges);
      first_edge.push_back(static_cast<std::uint32_t>(edges.size()));
    }
    for (std::vector<Edge>& start : model_.initial) redirect(std::exchange(start, {}), start);
    model_.edges = std::move(edges);
    model_.first_edge = std::move(first_edge);
    model_.timed.assign(origins.size(), true);
    return origins;
  }

 private:
  void add_scaled(Weight& sum, Weight factor, Weight part) { sum = weights_.add(sum, weights_.multiply(factor, part)); }

  // Replaces each untimed target from `least` on by its own exits.
  void substitute_from(Exits& exits, State least) {
    while (!exits.untimed.empty() && exits.untimed.rbegin()->first >= least) {
      const auto [through, share] = *exits.untimed.rbegin();
      exits.untimed.erase(through);
      const Exits& next = exits_[through];
      for (const auto& [target, weight] : next.timed) add_scaled(exits.timed[target], share, weight);
      for (const auto& [target, weight] : next.untimed) add_scaled(exits.untimed[target], share, weight);
      for (std::size_t i = 0; i < next.rewards.size(); ++i) add_scaled(exits.rewards[i], share, next.rewards[i]);
    }
  }

  // Afterwards the state's untimed targets are all earlier states.
  void eliminate(State state) {
    Exits exits;
    for (const Edge& edge : model_.edges_of(state)) {
      const Kind& kind = model_.kinds[edge.kind];
      add_scaled((model_.timed[edge.target] ? exits.timed : exits.untimed)[edge.target], Weights::one, kind.weight);
      exits.rewards.resize(kind.rewards.size());
      for (std::size_t i = 0; i < kind.rewards.size(); ++i) add_scaled(exits.rewards[i], kind.weight, kind.rewards[i]);
    }
    substitute_from(exits, state + 1);
    const Weight leaving = weights_.subtract(Weights::one, exits.untimed[state]);
    exits.untimed.erase(state);
    for (auto* targets : {&exits.timed, &exits.untimed}) {
      for (auto& [target, weight] : *targets) weight = weights_.divide(weight, leaving);
    }
    for (Weight& reward : exits.rewards) reward = weights_.divide(reward, leaving);
    exits_[state] = std::move(exits);
  }

  void redirect(std::span<const Edge> edges, std::vector<Edge>& out) {
    for (const Edge& edge : edges) {
      if (model_.timed[edge.target]) {
        out.push_back({renumbered_[edge.target], edge.kind});
        continue;
      }
      const Exits& exits = exits_[edge.target];
      for (const auto& [target, share] : exits.timed) {
        const auto [known, fresh] =
            kinds_.try_emplace(std::tuple(edge.kind, share, exits.rewards), model_.kinds.size());
        if (fresh) {
          Kind kind = model_.kinds[edge.kind];
          kind.weight = weights_.multiply(kind.weight, share);
          for (std::size_t i = 0; i < kind.rewards.size(); ++i)
            kind.rewards[i] = weights_.add(kind.rewards[i], exits.rewards[i]);
          model_.kinds.push_back(std::move(kind));
        }
        out.push_back({renumbered_[target], known->second});
      }
    }
  }

  Model& model_;
  Weights& weights_;
  std::vector<State> renumbered_;
  std::map<State, Exits> exits_;
  std::map<std::tuple<std::uint32_t, Weight, std::vector<Weight>>, std::uint32_t> kinds_;
};

}  // namespace

Origins remove_untimed(Model& model, const Budget& budget) {
  if (std::find(model.timed.begin(), model.timed.end(), false) == model.timed.end()) return {};
  return Removal(model).run(budget);
}

}  // namespace eb::markov
