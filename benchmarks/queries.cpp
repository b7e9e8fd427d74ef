// The solver alone, on one model for each of its methods.
#include <benchmark/benchmark.h>

#include "tests/solver/models.hpp"

namespace eb::testing {
namespace {

void solve(benchmark::State& timer, const Builder& builder, const markov::Query& query, double horizon,
           std::size_t samples = 1) {
  std::vector<double> times;
  for (std::size_t sample = 1; sample <= samples; ++sample)
    times.push_back(horizon / static_cast<double>(samples) * static_cast<double>(sample));
  while (timer.KeepRunning())
    benchmark::DoNotOptimize(solver::solve(builder.model, query, horizon, samples, {})->at(times));
}

// Two queues in a row; the first one's server has two phases (Hermanns, Meyer-Kayser and Siegle, 1999).
Builder tandem(State capacity) {
  Builder chain(Type::ctmc);
  const State side = capacity + 1;
  const auto index = [&](State first, State slow, State second) { return (second * side + first) * 2 + slow; };
  const std::array rates{chain.number(4 * capacity), chain.decimal("0.2"), chain.decimal("1.8"), chain.number(2),
                         chain.number(4)};
  for (State state = 0; state < 2 * side * side; ++state) {
    const State slow = state % 2;
    const State first = state / 2 % side;
    const State second = state / 2 / side;
    std::vector<Move> moves;
    if (first < capacity) moves.push_back({index(first + 1, slow, second), rates[0]});
    if (first > 0 && slow == 0) moves.push_back({index(first, 1, second), rates[1]});
    if (first > 0 && second < capacity) moves.push_back({index(first - 1, 0, second + 1), rates[2 + slow]});
    if (second > 0) moves.push_back({index(first, slow, second - 1), rates[4]});
    chain.state(moves);
  }
  return chain;
}

markov::Reward customers(Builder& chain, State capacity) {
  markov::Reward reward;
  for (State state = 0; state < chain.model.size(); ++state) {
    reward.of_state.push_back(chain.number(state / 2 % (capacity + 1) + state / 2 / (capacity + 1)));
  }
  return reward;
}

// A demon steers a walk on a square towards its last corner, along one axis or the other.
Builder steered_walk(State side) {
  Builder game(Type::mdp);
  const std::array odds{game.decimal("0.7"), game.decimal("0.3"), game.decimal("0.6"), game.decimal("0.4")};
  for (State state = 0; state < side * side; ++state) {
    const State x = state % side;
    const State y = state / side;
    game.choices({{{x + 1 < side ? state + 1 : state, odds[0]}, {y > 0 && x % 2 == 0 ? state - side : state, odds[1]}},
                  {{y + 1 < side ? state + side : state, odds[2]}, {x > 0 ? state - 1 : state, odds[3]}}});
  }
  return game;
}

void redundancy_for_500000_steps(benchmark::State& timer) {
  const Builder tmr = triple_redundancy("0.999998");
  solve(timer, tmr, {tmr.survive(2)}, 500'000, timer.range());
}
BENCHMARK(redundancy_for_500000_steps)->Arg(100)->Arg(500'000)->UseRealTime()->Unit(benchmark::kMillisecond);

void tandem_at_a_time(benchmark::State& timer) {
  Builder chain = tandem(1023);
  solve(timer, chain, {markov::RewardAt{customers(chain, 1023)}}, 0.2);
}
BENCHMARK(tandem_at_a_time)->UseRealTime()->Unit(benchmark::kMillisecond);

void tandem_in_the_long_run(benchmark::State& timer) {
  Builder chain = tandem(255);
  solve(timer, chain, {markov::LongRunReward{customers(chain, 255)}}, 0);
}
BENCHMARK(tandem_in_the_long_run)->UseRealTime()->Unit(benchmark::kMillisecond);

void demon_for_50_steps(benchmark::State& timer) {
  const Builder game = steered_walk(450);
  solve(timer, game, {game.reach(20 * 450 + 10, true), Direction::max}, 50);
}
BENCHMARK(demon_for_50_steps)->UseRealTime()->Unit(benchmark::kMillisecond);

void demon_in_least_time(benchmark::State& timer) {
  const Builder game = steered_walk(450);
  solve(timer, game, {markov::RewardUntil{game.time(), game.only(450 * 450 - 1)}}, 0);
}
BENCHMARK(demon_in_least_time)->UseRealTime()->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace eb::testing
