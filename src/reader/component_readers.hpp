// Reads the components in one file. Faults are added to the diagnostics, and what could be read is kept.
#pragma once

#include "base/diagnostic.hpp"
#include "syntax/component.hpp"

namespace eb::reader {

syntax::Components read_text(const Span& file, Diagnostics& diagnostics);
// Rodin names a component after its file.
syntax::Components read_xml(const Span& file, const std::string& name, Diagnostics& diagnostics);

}  // namespace eb::reader
