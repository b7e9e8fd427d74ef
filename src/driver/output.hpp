// Reads what PRISM prints. Its exit status says little, and its exported results are rounded.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace eb::driver {

// What PRISM said about one model.
struct Section {
  std::optional<double> states;
  std::vector<double> results;  // in the order of the properties; true is 1
  std::string error;            // its first, or empty
};

struct Output {
  std::string version;
  std::vector<Section> sections;
};

// `selector` is the constant that counts from 0 through the models, if there are several.
Output read_output(std::string_view text, std::string_view selector, std::size_t models);

}  // namespace eb::driver
