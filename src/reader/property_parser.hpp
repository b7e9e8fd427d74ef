// Reads a property of the study.
#pragma once

#include "syntax/property.hpp"

namespace eb::reader {

// Throws an Error for the first fault.
syntax::Property parse_property(const Span& text);

}  // namespace eb::reader
