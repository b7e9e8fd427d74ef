// Decides whether one curve stays at or above another, at every time up to a horizon.
#pragma once

#include <functional>

#include "analysis/engine.hpp"

namespace eb::analysis {

// The answers at ascending times.
using Oracle = std::function<Answers(const std::vector<double>& times)>;

// How closely the curves can be looked at.
struct Scrutiny {
  bool probability = true;
  bool discrete = true;
  double relative_tie = 1e-9;
  double absolute_tie = 0;
  double every_step_up_to = 0;  // in discrete time; beyond it, only the grid is examined
  std::size_t grid = 0;         // times spread evenly, and a quarter as many in geometric steps
  double resolution = 1e-9;     // of a crossing in continuous time, relative to it
  int zooms = 0;                // on each place where the curves come closest
};

struct Verdict {
  enum class Kind : std::uint8_t { holds, partial, fails };
  Kind kind = Kind::holds;
  double holds_until = 0;
  std::string examined;
};
std::string_view name_of(Verdict::Kind kind);

// `times` are the study's, which are always examined. Without any, the property has no T.
Verdict judge(const Oracle& abstract, const Oracle& refined, const std::vector<double>& times,
              const Scrutiny& scrutiny);

}  // namespace eb::analysis
