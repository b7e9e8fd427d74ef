#include "analysis/engine.hpp"

#include <cmath>

namespace eb::analysis {

using syntax::Op;
using Optimum = syntax::Property::Optimum;

Direction direction_of(const syntax::Property& property) {
  const bool from_above = property.threshold &&
                          (property.threshold->relation == Op::less || property.threshold->relation == Op::less_equal);
  return property.optimum == Optimum::max || (property.optimum == Optimum::unstated && from_above) ? Direction::max
                                                                                                   : Direction::min;
}

bool is_two_sided(const syntax::Property& property, markov::Type type) {
  return type == markov::Type::mdp && property.optimum == Optimum::unstated && !property.threshold;
}

bool is_probability(const syntax::Property& property) { return property.op != syntax::Property::Operator::reward; }

// A value within rounding error of the bound is taken to equal it, so that 0.9² meets ≥ 0.81.
bool meets(const syntax::Property& property, const Answer& answer) {
  constexpr double rounding = 1e-12;
  const auto& [relation, bound] = *property.threshold;
  const bool by_complement = is_probability(property) && bound > 0.5;
  const double limit = nearest_double(by_complement ? Rational(1 - bound) : bound);
  const double excess = by_complement ? limit - answer.complement : answer.value - limit;
  if (std::abs(excess) <= rounding * limit) return relation == Op::less_equal || relation == Op::greater_equal;
  return (excess > 0) == (relation == Op::greater || relation == Op::greater_equal);
}

BuiltinCurve::BuiltinCurve(explorer::Space& space, std::size_t property, Direction direction, double horizon,
                           std::size_t samples, const Budget& budget)
    : fixed_(fixed_time(space.instance(), space.instance().system.properties[property])),
      query_(space.query(space.instance().system.properties[property], direction)),
      curve_(solver::solve(space.model(), query_, fixed_.value_or(horizon), samples, budget)) {}

Answers BuiltinCurve::at(const std::vector<double>& times) {
  return curve_->at(fixed_ ? std::vector<double>(times.size(), *fixed_) : times);
}

}  // namespace eb::analysis
