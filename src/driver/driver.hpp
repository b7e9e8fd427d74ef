// Asks PRISM. One start serves all times, and all the points of a sweep that share a model.
#pragma once

#include <span>

#include "driver/settings.hpp"

namespace eb::driver {

struct Question {
  std::size_t property = 0;  // of the study
  syntax::Property::Optimum optimum = syntax::Property::Optimum::min;
  double time = 0;  // if the property has a T
};

struct Reply {
  std::vector<double> values;  // one for each question
  std::vector<double> complements;
  double states = 0;
  bool fault = false;  // see Translation
  bool overlap = false;
  std::string error;
  std::string version;
};

bool share_a_model(const translators::Translation& a, const translators::Translation& b);

// The translations must share a model. The files and PRISM's logs are written as `stem` with their endings.
// Throws only if PRISM cannot be started or the time is up.
std::vector<Reply> ask(const Prism& prism, std::span<const translators::Translation* const> points,
                       const std::vector<Question>& questions, const std::filesystem::path& stem, const Budget& budget);

}  // namespace eb::driver
