// Steps a distribution forwards through a huge chain, visiting only the states that hold probability.
// It reads the model's own edges, so it needs four bytes for each state and no copy of the matrix.
#pragma once

#include "solver/measure.hpp"
#include "solver/real.hpp"
#include "solver/walk.hpp"

namespace eb::solver {

class Frontier final : public Walk {
 public:
  // Whether the model is a chain with only timed states.
  static bool suits(const markov::Model& model);

  // The walk fails when more than `most_states` hold probability.
  Frontier(const markov::Model& model, const Measure& measure, std::size_t most_states, const Budget& budget);

  void restart() override;
  Progress advance(std::span<Answer> answers) override;
  [[nodiscard]] double proven_steps() const override { return 1e7; }

  [[nodiscard]] Clock clock() const { return clock_; }
  // The most that the probability dropped so far could add to an answer up to the present step.
  [[nodiscard]] double doubt() const;

 private:
  struct Share {
    State state = 0;
    Real mass = 0;
  };

  void give(State state, Real mass);
  void gather();
  void step();
  [[nodiscard]] Answer observe() const;

  const markov::Model& model_;
  const Measure& measure_;
  std::size_t most_states_;
  const Budget& budget_;
  std::vector<Real> values_;       // by weight
  std::vector<Real> probability_;  // by kind of edge, in one step
  Clock clock_;
  double greatest_value_ = 1;  // of a final state, or of what one step earns

  std::vector<Share> present_;
  std::vector<Share> arriving_;
  std::vector<std::uint32_t> slot_;  // by state: its place in arriving_
  Pair<Real> gained_{};
  Real dropped_ = 0;
  double steps_ = 0;
  double roundings_ = 0;
};

}  // namespace eb::solver
