#include "verify/walk.hpp"

#include <algorithm>

namespace eb::verify {

std::size_t Walk::reach(const Values& values, std::size_t parent, std::uint32_t firing, bool tainted) {
  const auto [entry, fresh] = index_.try_emplace(values, nodes.size());
  if (fresh) nodes.push_back({&entry->first, parent, firing, tainted});
  if (fresh && parent == none) initial.push_back(entry->second);
  return entry->second;
}

const explorer::Moves& Walk::moves_of(std::size_t node) {
  frame_.set_before(node == none ? Values(frame_.variables.size()) : *nodes[node].values);
  return node == none ? dynamics_.initial_moves() : dynamics_.moves();
}

explorer::Step Walk::step(std::size_t source, std::uint32_t firing, std::span<const Value> after) {
  const std::string call = dynamics_.call_of(moves_of(source).firings[firing]);
  return {call, after.empty()
                    ? ""
                    : dynamics_.changes(source == none ? std::span<const Value>() : *nodes[source].values, after)};
}

explorer::Trace Walk::trace_to(std::size_t node) {
  explorer::Trace trace;
  for (; node != none; node = nodes[node].parent)
    trace.push_back(step(nodes[node].parent, nodes[node].firing, *nodes[node].values));
  std::ranges::reverse(trace);
  return trace;
}

explorer::Trace Walk::trace_through(std::size_t node, std::uint32_t firing, std::span<const Value> after) {
  explorer::Trace trace = trace_to(node);
  trace.push_back(step(node, firing, after));
  return trace;
}

}  // namespace eb::verify
