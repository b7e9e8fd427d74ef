// The equations of a long-run measure: a ratio within each end component, and then the way into those components.
#pragma once

#include "base/diagnostic.hpp"
#include "solver/layout.hpp"

namespace eb::solver {

// One system for each of the layout's end components, with the states in the component's order. The gains are the
// time inside and outside the set for a share, and else the reward and the time.
template <class Number>
std::vector<Equations<Number>> recurrent_equations(const markov::Model& model, const std::vector<Number>& values,
                                                   const Measure& measure, const Layout& layout) {
  const Groups& groups = layout.merged.groups;
  Equations<Number> all = write_equations(model, values, lay_out_inside(layout.merged), false, measure.earned);
  std::vector<Equations<Number>> parts(groups.size());
  for (State place = 0; place < groups.members.size(); ++place) {
    const State state = groups.members[place];
    Equations<Number>& part = parts[groups.of[state]];
    const bool inside = measure.occupied != nullptr && (*measure.occupied)[state];
    for (Choice index = all.system.first_row[place]; index < all.system.first_row[place + 1]; ++index) {
      Row<Number>& row = part.system.rows.emplace_back(std::move(all.system.rows[index]));
      for (auto& arc : row.arcs) arc.target -= groups.first[groups.of[state]];
      if (model.timed[state]) row.gain[inside ? 0 : 1] = values[Weights::one];
      part.origin.push_back(all.origin[index]);
    }
    part.system.end_state();
  }
  return parts;
}

// The system for reaching the end components, given the long-run ratio of the gains in each.
template <class Number>
Equations<Number> transient_equations(const markov::Model& model, const std::vector<Number>& values,
                                      const Measure& measure, const Layout& layout,
                                      const std::vector<Pair<Number>>& ratios) {
  Equations<Number> equations = write_equations(model, values, layout, false, nullptr);
  for (std::uint32_t group = 0; group < ratios.size(); ++group) {
    const State place = layout.places.of[layout.merged.groups[group].front()];
    if (place == none) continue;
    const Pair<Number>& gains = ratios[group];
    const Number time = measure.is_probability() ? gains[0] + gains[1] : gains[1];
    if (time == Number{}) give_up("a long-run value is undefined where time can stand still for ever");
    equations.system.rows[equations.system.first_row[place]].gain = {
        gains[0] / time, measure.is_probability() ? gains[1] / time : Number{}};
  }
  return equations;
}

}  // namespace eb::solver
