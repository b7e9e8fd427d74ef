// Writes terms so that PRISM gives them Event-B's meaning, despite its 32-bit integers and its real division.
#pragma once

#include <map>

#include "symbolic/term.hpp"

namespace eb::translators {

using Spellings = std::map<std::string, std::string>;  // what to write in place of some names

// Each throws NoEncoding if an integer may be too large even for a double.
std::string expression_text(const symbolic::Term& term, const Spellings& spellings = {});
// In brackets unless it is a name or a number.
std::string operand_text(const symbolic::Term& term, const Spellings& spellings = {});
// For a place that needs an int or a bool.
std::string assigned_text(const symbolic::Term& term);

bool fits_int(double low, double high);

}  // namespace eb::translators
