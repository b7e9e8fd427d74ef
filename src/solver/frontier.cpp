// The forward walk over the states that hold probability, as in fast adaptive uniformisation (Didier et al., 2009).
#include "solver/frontier.hpp"

#include <algorithm>

namespace eb::solver {
namespace {

constexpr Real least_mass = 1e-50;

double fastest_exit(const markov::Model& model, const std::vector<Real>& rates) {
  const std::vector<double> rounded(rates.begin(), rates.end());
  double fastest = 0;
  for (State state = 0; state < model.size(); ++state) {
    double exit = 0;
    for (const auto& edge : model.edges_of(state)) exit += edge.target == state ? 0 : rounded[edge.kind];
    fastest = std::max(fastest, exit);
  }
  return fastest;
}

}  // namespace

bool Frontier::suits(const markov::Model& model) {
  return model.initial.size() == 1 && model.choices_begin(model.size()) == model.size() &&
         (model.type == markov::Type::ctmc || std::ranges::find(model.timed, false) == model.timed.end());
}

Frontier::Frontier(const markov::Model& model, const Measure& measure, std::size_t most_states, const Budget& budget)
    : model_(model),
      measure_(measure),
      most_states_(most_states),
      budget_(budget),
      values_(values_of<Real>(model.weights)),
      slot_(model.size(), none) {
  for (const auto& kind : model.kinds) probability_.push_back(values_[kind.weight]);
  if (model.type == markov::Type::ctmc) {
    clock_.rate = uniform_rate(fastest_exit(model, probability_));
    for (Real& probability : probability_) probability /= *clock_.rate;
  }
  if (measure.held != nullptr) greatest_value_ = static_cast<double>(std::ranges::max(values_));
  if (measure.earned != nullptr) {
    Real most = 0;
    for (State state = 0; state < model.size(); ++state)
      most = std::max(most, earnings(model, values_, *measure.earned, state, state));
    greatest_value_ = static_cast<double>(most / clock_.rate.value_or(1));
  }
  Frontier::restart();
}

void Frontier::restart() {
  gained_ = {};
  dropped_ = steps_ = roundings_ = 0;
  for (const auto& edge : model_.initial.front()) give(edge.target, values_[model_.kinds[edge.kind].weight]);
  gather();
}

double Frontier::doubt() const {
  return static_cast<double>(dropped_) * greatest_value_ * (measure_.earned != nullptr ? steps_ : 1);
}

Walk::Progress Frontier::advance(std::span<Answer> answers) {
  for (Answer& answer : answers) {
    budget_.check_time();
    if (present_.size() > most_states_ || roundings_ * Precision<Real>::rounding > tolerance) return Progress::failed;
    answer = observe();
    step();
  }
  return Progress::going;
}

void Frontier::give(State state, Real mass) {
  if (slot_[state] == none) {
    slot_[state] = static_cast<std::uint32_t>(arriving_.size());
    arriving_.push_back({state, mass});
  } else {
    arriving_[slot_[state]].mass += mass;
  }
}

void Frontier::gather() {
  present_.clear();
  for (const Share& share : arriving_) {
    slot_[share.state] = none;
    if (measure_.goal != nullptr && (*measure_.goal)[share.state]) {
      gained_[0] += share.mass;
    } else if (measure_.through != nullptr && !(*measure_.through)[share.state]) {
      gained_[1] += share.mass;
    } else if (share.mass < least_mass) {
      dropped_ += share.mass;
    } else {
      present_.push_back(share);
    }
  }
  arriving_.clear();
}

void Frontier::step() {
  ++steps_;
  for (const Share& share : present_) {
    const auto edges = model_.edges_of(share.state);
    roundings_ += static_cast<double>(edges.size() + 2);
    if (measure_.earned != nullptr) {
      gained_[0] +=
          share.mass * earnings(model_, values_, *measure_.earned, share.state, share.state) / clock_.rate.value_or(1);
    }
    Real leaving = 0;
    for (const auto& edge : edges) {
      if (clock_.rate && edge.target == share.state) continue;
      leaving += probability_[edge.kind];
      give(edge.target, share.mass * probability_[edge.kind]);
    }
    if (clock_.rate) give(share.state, share.mass * (1 - leaving));
  }
  gather();
}

Answer Frontier::observe() const {
  Pair<Real> sum = gained_;
  for (const Share& share : present_) {
    const Pair<Real> value = final_value(model_, values_, measure_, share.state);
    sum = {sum[0] + share.mass * value[0], sum[1] + share.mass * value[1]};
  }
  return {static_cast<double>(sum[0]), static_cast<double>(sum[1])};
}

}  // namespace eb::solver
