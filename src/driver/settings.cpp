#include "driver/settings.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "base/process.hpp"

namespace eb::driver {
namespace {

namespace fs = std::filesystem;

std::optional<fs::path> launcher_in(const fs::path& place) {
  std::error_code ignored;
  for (const fs::path& path : {place, place / "bin/prism", place / "prism/bin/prism", place / "prism"}) {
    if (fs::is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0) return fs::absolute(path);
  }
  return std::nullopt;
}

// The explicit engine is best on small models and on wide ranges, which decision diagrams must spell out.
// The sparse one multiplies faster, and the symbolic one alone copes with many parallel coins.
std::string engine_for(const translators::Translation& translation) {
  constexpr std::size_t many_modules = 12;
  constexpr double wide_range = 5000;
  constexpr double few_states = 20'000;
  double valuations = 1;
  for (const prism::Module& module : translation.model.modules) {
    for (const prism::Variable& variable : module.variables) {
      const double range = variable.low ? variable.high->high - variable.low->low + 1 : 2;
      if (range > wide_range) return "-explicit";
      valuations *= range;
    }
  }
  if (translation.model.modules.size() >= many_modules) return "-mtbdd";
  if (translation.model.type == markov::Type::ctmc) return "-sparse";
  const bool intricate = translation.model_file.size() > 20'000;
  return intricate || (translation.states ? static_cast<double>(*translation.states) : valuations) <= few_states
             ? "-explicit"
             : "-sparse";
}

}  // namespace

fs::path locate_prism(const std::optional<std::string>& given) {
  const char* home = std::getenv("PRISM_HOME");
  const bool at_home = !given && home != nullptr && *home != 0;
  const std::string wanted = given.value_or(at_home ? home : "prism");
  std::optional<fs::path> found = given || at_home ? launcher_in(wanted) : std::nullopt;
  if (!found && !at_home && wanted.find('/') == std::string::npos) found = find_program(wanted);
  if (found) return *found;
  give_up(given || at_home
              ? fmt::format("there is no PRISM at {}{}", wanted, at_home ? ", where PRISM_HOME points" : "")
              : "PRISM is not on the search path",
          {"help: name its launcher with --prism PATH or its folder with PRISM_HOME, or use --engine builtin"});
}

std::vector<std::string> settings_for(const Prism& prism, const translators::Translation& translation, Method method) {
  const std::size_t megabytes = std::clamp<std::size_t>(prism.bytes >> 20U, 512, 1U << 20U);
  std::vector<std::string> settings{engine_for(translation),
                                    "-javamaxmem",
                                    fmt::format("{}m", megabytes * 2 / 3),
                                    "-cuddmaxmem",
                                    fmt::format("{}m", megabytes / 3),
                                    "-javastack",
                                    "512m",
                                    "-nossdetect",  // it stops early, at a wrong value
                                    "-cuddepsilon",
                                    "1e-200",  // by default, smaller probabilities than 1e-15 vanish
                                    "-maxiters",
                                    "100000000"};
  // On a ctmc, a smaller epsilon than 1e-9 makes Fox-Glynn's method overflow. Interval iteration proves its bound,
  // but for an expected reward it starts so high that it seldom ends, and for a long-run value PRISM has none.
  settings.insert(settings.end(), {"-epsilon", method >= Method::reward ? "1e-13" : "1e-9"});
  if (method == Method::reachability) settings.emplace_back("-intervaliter");
  // Gauss-Seidel can swing for ever around a stationary distribution, unless it is damped.
  if (method == Method::long_run && settings[0] == "-sparse") {
    settings.insert(settings.end(), {"-sor", "-omega", "0.9"});
  } else if (method != Method::bounded && settings[0] != "-mtbdd") {
    settings.emplace_back("-gs");
  }
  settings.insert(settings.end(), prism.arguments.begin(), prism.arguments.end());
  return settings;
}

}  // namespace eb::driver
