// Hands a query to the bounded or the unbounded methods, and undoes its negation.
#include "solver/solver.hpp"

#include <cmath>

#include "base/diagnostic.hpp"
#include "solver/bounded.hpp"
#include "solver/unbounded.hpp"

namespace eb::solver {
namespace {

class QueryCurve final : public Curve {
 public:
  QueryCurve(const markov::Model& model, markov::Query query, double horizon, std::size_t samples, const Budget& budget)
      : query_(std::move(query)), measure_(query_), budget_(budget) {
    at_start_ = earned_at_start(model, measure_, [&](Weight weight) { return model.weights.value(weight); });
    if (measure_.horizon == Measure::Horizon::bounded) {
      bounded_.emplace(model, measure_, horizon, samples, budget_);
    } else {
      constant_ = solve_unbounded(model, measure_, budget_).answer;
    }
  }

  std::vector<Answer> at(std::span<const double> times) override {
    if (times.empty()) return {};
    std::vector<Answer> answers = bounded_ ? bounded_->at(times) : std::vector(times.size(), constant_);
    for (Answer& answer : answers) {
      if (bounded_ && !std::isfinite(answer.value)) give_up("the value of this property is finite, but exceeds 1e308");
      answer.value += at_start_;
      if (!measure_.is_probability()) continue;
      // This makes a probability exactly 1 where its complement is exactly 0.
      const double whole = answer.value + answer.complement;
      answer = {answer.value / whole, answer.complement / whole};
      if (measure_.negated) std::swap(answer.value, answer.complement);
    }
    return answers;
  }

 private:
  markov::Query query_;
  Measure measure_;
  Budget budget_;
  std::optional<Bounded> bounded_;
  Answer constant_;
  double at_start_ = 0;
};

}  // namespace

std::unique_ptr<Curve> solve(const markov::Model& model, const markov::Query& query, double horizon,
                             std::size_t samples, const Budget& budget) {
  return std::make_unique<QueryCurve>(model, query, horizon, samples, budget);
}

}  // namespace eb::solver
