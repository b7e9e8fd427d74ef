// The range and the round numbers of one axis of a chart.
#pragma once

#include <string>
#include <vector>

namespace eb::report {

struct Tick {
  double value = 0;
  std::string label;
};

struct Axis {
  double low = 0;  // both are exponents of ten if the axis is logarithmic
  double high = 1;
  bool logarithmic = false;
  std::vector<Tick> ticks;

  // 0 at the low end and 1 at the high end.
  [[nodiscard]] double share(double value) const;
};

// Each covers least to most, and ends at ticks.
Axis linear_axis(double least, double most, bool whole_numbers = false);
Axis logarithmic_axis(double least, double most);
// For the values 0, 1, 2, ...
Axis named_axis(const std::vector<std::string>& names);

}  // namespace eb::report
