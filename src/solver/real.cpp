// Rounds exact weights to the solver's number types.
#include "solver/real.hpp"

#include <algorithm>
#include <cmath>

namespace eb::solver {

BigFloat::operator Real() const {
  long exponent = 0;
  const double leading = mpf_get_d_2exp(&exponent, value_.get_mpf_t());
  mpf_class mantissa = value_;
  if (exponent < 0) {
    mantissa <<= -exponent;
  } else {
    mantissa >>= exponent;
  }
  mantissa -= leading;
  constexpr long beyond_range = 1'000'000;
  return std::ldexp(Real{leading} + mantissa.get_d(),
                    static_cast<int>(std::clamp(exponent, -beyond_range, beyond_range)));
}

template <>
std::vector<Real> values_of(const Weights& weights) {
  std::vector<Real> values(weights.size());
  for (Weight weight = 0; weight < values.size(); ++weight) {
    const Rational& exact = weights.exact(weight);
    const bool small = exact.get_num().fits_slong_p() && exact.get_den().fits_slong_p();
    values[weight] = small ? static_cast<Real>(exact.get_num().get_si()) / static_cast<Real>(exact.get_den().get_si())
                           : static_cast<Real>(BigFloat(exact));
  }
  return values;
}

template <>
std::vector<BigFloat> values_of(const Weights& weights) {
  std::vector<BigFloat> values;
  values.reserve(weights.size());
  for (Weight weight = 0; weight < weights.size(); ++weight) values.emplace_back(weights.exact(weight));
  return values;
}

}  // namespace eb::solver
