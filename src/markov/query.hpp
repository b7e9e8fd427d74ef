// A question about a Markov model, with its atoms resolved to sets of states.
#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "markov/model.hpp"

namespace eb::markov {

// No reward is negative.
struct Reward {
  std::vector<Weight> of_state;         // per unit of time (in discrete time, once in each timed state); may be empty
  std::optional<std::size_t> of_edges;  // the entry of Kind::rewards, if edges earn any
};

// The probability of `through U goal`, or with `negated` of its opposite: G φ is the opposite of true U ¬φ.
// In discrete time the bound T covers the run up to and including its (T + 1)-th timed state.
struct Until {
  StateSet through;
  StateSet goal;
  bool bounded = false;
  bool negated = false;
};

// The probability that the state at time T (in discrete time, the (T + 1)-th timed state) is in the set.
struct ProbabilityAt {
  StateSet set;
};

// The long-run share of time (in discrete time, of the timed states visited) that is spent in the set.
struct LongRunShare {
  StateSet set;
};

// I=T: the expected state reward of the state at time T.
struct RewardAt {
  Reward reward;
};

// C<=T. In discrete time: the state rewards of the first T timed states, and the edges up to the next one.
struct RewardUpTo {
  Reward reward;
};

// F goal: what is earned before the first goal state, the edge into it included. Infinite if the goal may be missed:
// for the maximum, if some policy may miss it; for the minimum, if every policy may.
struct RewardUntil {
  Reward reward;
  StateSet goal;
};

// S: the long-run reward per unit of time, edges' rewards included.
struct LongRunReward {
  Reward reward;
};

enum class Direction : std::uint8_t { min, max };

struct Query {
  std::variant<Until, ProbabilityAt, LongRunShare, RewardAt, RewardUpTo, RewardUntil, LongRunReward> what;
  Direction direction = Direction::min;  // of the final value, after `negated`; matters on an mdp only
};

}  // namespace eb::markov
