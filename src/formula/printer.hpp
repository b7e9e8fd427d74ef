// Writes an expression in factors, as plain arithmetic or as LaTeX.
#pragma once

#include "formula/expression.hpp"

namespace eb::formula {

enum class Notation : std::uint8_t { plain, latex };

// Each factor is turned so that it is positive at the point: 1 − p rather than p − 1.
std::string print(const Expression& expression, const Ring& ring, const Point& point, Notation notation);

}  // namespace eb::formula
