// The states of a machine and its abstractions together, and the steps between them.
#pragma once

#include <absl/container/node_hash_map.h>

#include "verify/frame.hpp"

namespace eb::verify {

class Walk {
 public:
  static constexpr std::size_t none = SIZE_MAX;

  // One firing, by its place among its source's, and where it led.
  struct Arc {
    std::uint32_t event = 0;
    std::uint32_t firing = 0;
    std::size_t target = none;
  };

  struct Node {
    const Values* values = nullptr;
    std::size_t parent = none;
    std::uint32_t firing = 0;
    bool tainted = false;  // it was first reached after a failure
    instance::EventSet enabled;
    std::vector<Arc> arcs;  // kept only if the machine's events have roles
  };

  Walk(explorer::Dynamics& dynamics, Frame& frame) : dynamics_(dynamics), frame_(frame) {}

  std::size_t reach(const Values& values, std::size_t parent, std::uint32_t firing, bool tainted);
  // Leaves the state in the frame. `none` stands for the time before the initialisation.
  const explorer::Moves& moves_of(std::size_t node);
  // These disturb the frame and the moves.
  explorer::Trace trace_to(std::size_t node);
  explorer::Trace trace_through(std::size_t node, std::uint32_t firing, std::span<const Value> after);

  std::vector<Node> nodes;
  std::vector<std::size_t> initial;

 private:
  explorer::Step step(std::size_t source, std::uint32_t firing, std::span<const Value> after);

  explorer::Dynamics& dynamics_;
  Frame& frame_;
  absl::node_hash_map<Values, std::size_t> index_;
};

// CYC1 to CYC7, and REQ1 to REQ9.
void check_control_flow(const instance::System& system, Walk& walk, Ledger& ledger);

}  // namespace eb::verify
