// Where PRISM is, and the engine and options that make its answers sound.
#pragma once

#include <filesystem>

#include "translators/translate.hpp"

namespace eb::driver {

struct Prism {
  std::filesystem::path program;
  std::vector<std::string> arguments;  // the user's; they come last, and so override ours
  std::size_t bytes = 0;               // for one JVM
};

// The path that was given, else PRISM_HOME, else the search path. Throws if there is no such program.
std::filesystem::path locate_prism(const std::optional<std::string>& given);

// How PRISM computes a property. No one set of options serves them all.
enum class Method : std::uint8_t { bounded, reachability, reward, long_run };

std::vector<std::string> settings_for(const Prism& prism, const translators::Translation& translation, Method method);

}  // namespace eb::driver
