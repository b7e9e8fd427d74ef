// Generates small well-typed machines, with their studies, as text and as Rodin XML.
#pragma once

#include <rapidcheck.h>

#include <string>
#include <vector>

#include "reader/project_files.hpp"

namespace eb::testing {

struct Generated {
  std::string text;
  std::vector<reader::File> xml;
  std::string study;
};

// Call it inside a RapidCheck property. The machine is M, and refines Top, so that some of its events are new.
Generated generate_machine(bool continuous);

}  // namespace eb::testing
