// Ranges such as "0:0.1:1", and lists of times. Steps are exact, so a tenth never misses the end.
#pragma once

#include <vector>

#include "base/source.hpp"

namespace eb::study {

// The values of "from:to" or "from:step:to", each placed where the range is. Any other text stays as it is.
std::vector<Span> expanded(const Span& text);
std::vector<double> times_from(const std::vector<Span>& texts);
std::size_t set_size_from(const Span& text);

[[noreturn]] void too_many_points(const Span& constant);

}  // namespace eb::study
