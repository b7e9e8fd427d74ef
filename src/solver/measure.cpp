// Reads a query as a measure.
#include "solver/measure.hpp"

#include "base/overloaded.hpp"

namespace eb::solver {

Measure::Measure(const markov::Query& query) : direction(query.direction) {
  std::visit(Overloaded{[&](const markov::Until& until) {
                          horizon = until.bounded ? Horizon::bounded : Horizon::unbounded;
                          through = &until.through;
                          goal = &until.goal;
                          negated = until.negated;
                          if (negated) direction = opposite(direction);
                        },
                        [&](const markov::ProbabilityAt& at) { occupied = &at.set; },
                        [&](const markov::RewardAt& at) { held = &at.reward; },
                        [&](const markov::RewardUpTo& up_to) { earned = &up_to.reward; },
                        [&](const markov::RewardUntil& until) {
                          horizon = Horizon::unbounded;
                          goal = &until.goal;
                          earned = &until.reward;
                        },
                        [&](const markov::LongRunShare& share) {
                          horizon = Horizon::long_run;
                          occupied = &share.set;
                        },
                        [&](const markov::LongRunReward& rate) {
                          horizon = Horizon::long_run;
                          earned = &rate.reward;
                        }},
             query.what);
}

}  // namespace eb::solver
