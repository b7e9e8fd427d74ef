// Lets a test see a failure as the user would.
#pragma once

#include <string>

#include "base/diagnostic.hpp"

namespace eb::testing {

// What the user would see if `work` fails, and nothing if it does not.
template <class Work>
std::string error_of(Work work) {
  try {
    work();
  } catch (const Error& error) {
    return render(error.diagnostics);
  }
  return "";
}

}  // namespace eb::testing
