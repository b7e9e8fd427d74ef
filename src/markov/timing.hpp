// Turns a graph of events into a model of time: iterations in discrete time, and no instant states in continuous time.
#pragma once

#include "base/limits.hpp"
#include "markov/model.hpp"

namespace eb::markov {

// For each state of the changed model, the state that it was before. Empty if they are the same.
using Origins = std::vector<State>;

// An edge ticks if its event does or arriving at its target does. The targets of ticks become the timed states,
// and a state that is also reached without a tick gets an untimed twin.
Origins mark_iterations(Model& model, const std::vector<bool>& event_ticks, const StateSet& arrival_ticks);

// Keeps one of each state's choices that have the same effect, and sets the type to dtmc or mdp.
void merge_equal_choices(Model& model);

// A cycle of edges, among untimed states, that the demon can keep to for ever. Empty if time must pass.
std::vector<Edge> timeless_loop(const Model& model);

// Removes the untimed states of a ctmc, exactly. Their edges hold probabilities, and they have no timeless loop.
Origins remove_untimed(Model& model, const Budget& budget);

}  // namespace eb::markov
