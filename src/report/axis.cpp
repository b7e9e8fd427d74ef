#include "report/axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/markup.hpp"

namespace eb::report {
namespace {

// The least of 1, 2, 5, 10, 20, ... that divides the length into at most six parts.
double round_step(double length) {
  const double unit = std::pow(10.0, std::floor(std::log10(length / 6)));
  for (const double factor : {1, 2, 5}) {
    if (unit * factor * 6 >= length) return unit * factor;
  }
  return unit * 10;
}

// The slack keeps a rounding error from adding a whole step.
double steps_below(double value, double step) { return std::floor(value / step + 1e-5); }
double steps_above(double value, double step) { return std::ceil(value / step - 1e-5); }

}  // namespace

double Axis::share(double value) const { return ((logarithmic ? std::log10(value) : value) - low) / (high - low); }

Axis linear_axis(double least, double most, bool whole_numbers) {
  // A line that is level within the accuracy of the results must not show its rounding errors as slopes.
  if (most - least < std::max(std::abs(most) * 2e-9, 1e-290)) {
    least = std::min(least, 0.0);
    most = most > 1e-290 ? most : least < -1e-290 ? 0 : 1;
  }
  const double step = std::max(round_step(most - least), whole_numbers ? 1.0 : 0.0);
  const double first = steps_below(least, step);
  const int parts = static_cast<int>(steps_above(most, step) - first);
  const int digits = std::max(8, 2 + static_cast<int>(std::log10(std::abs(first) + parts)));
  Axis axis{first * step, (first + parts) * step};
  for (int i = 0; i <= parts; ++i) {
    const double value = (first + i) * step;
    axis.ticks.push_back({value, fmt::format("{:.{}g}", value, digits)});
  }
  return axis;
}

Axis logarithmic_axis(double least, double most) {
  const double top = steps_above(std::log10(most), 1);
  const double decades = std::max(1.0, top - steps_below(std::log10(least), 1));
  const double step = std::max(1.0, round_step(decades));
  const int parts = static_cast<int>(steps_above(decades, step));
  Axis axis{top - parts * step, top, true};
  for (int i = 0; i <= parts; ++i) {
    const double exponent = axis.low + i * step;
    const double value = std::pow(10.0, exponent);
    if (value == 0) continue;
    axis.ticks.push_back({value, std::abs(exponent) < 4 ? fmt::format("{:g}", value) : fmt::format("1e{}", exponent)});
    if (parts > 2 || i == parts) continue;
    for (const double factor : {2, 5}) axis.ticks.push_back({factor * value, fmt::format("{:g}", factor * value)});
  }
  return axis;
}

Axis named_axis(const std::vector<std::string>& names) {
  Axis axis{-0.5, names.size() - 0.5};
  for (const std::string& name : names) axis.ticks.push_back({static_cast<double>(axis.ticks.size()), name});
  axis.ticks = spread(axis.ticks, 6);
  return axis;
}

}  // namespace eb::report
