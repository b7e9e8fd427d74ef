// Solves a strongly connected chain that is too dense to eliminate, by Gauss–Seidel sweeps between proven bounds.
//
// With G the matrix of one sweep, the solution is Σ Gᵏ·gain, and 1 = Σ Gᵏ·leak. So if the k-th term of the first sum
// is between `low` and `high` times that of the second in every state, then all that is still missing is between
// `low` and `high` times Gᵏ·1. These bounds close as fast as the chain mixes, even if it leaks once in 1e12 steps.
// In a chain without leaks, the ratio of the two gains' terms encloses their long-run ratio in the same way.
#pragma once

#include <optional>

#include "base/limits.hpp"
#include "solver/real.hpp"
#include "solver/system.hpp"

namespace eb::solver {

template <class Number>
struct Solution {
  std::vector<Pair<Number>> values;  // by state; of a chain without leaks, one pair in the long-run ratio of the gains
  double error = 0;                  // relative
};

template <class Number>
class Iteration {
 public:
  // The rows have no loops, and their weights and leak sum to 1.
  Iteration(std::vector<Row<Number>> rows, bool closed) : rows_(std::move(rows)), closed_(closed), sums_(rows_.size()) {
    terms_.resize(rows_.size());
    std::vector<std::size_t> depth(rows_.size());
    for (State state = size(); state-- > 0;) {
      const Row<Number>& row = rows_[state];
      Term term{row.gain[0], row.gain[1], row.leak, Number{}};
      for (const auto& arc : row.arcs) {
        if (arc.target > state) add(term, arc.weight, terms_[arc.target]);
        depth[state] = std::max(depth[state], depth[arc.target]);
      }
      terms_[state] = term;
      depth[state] += 2 * row.arcs.size() + 6;
      sweep_error_ = std::max(sweep_error_, static_cast<double>(depth[state]) * Precision<Number>::rounding);
    }
    for (Term& term : terms_) term[staying] = 1;
    swept_ = terms_;
  }

  // Gives nothing if the bounds are still apart after so many sweeps.
  std::optional<Solution<Number>> run(std::size_t sweeps, const Budget& budget) {
    for (std::size_t done = 1; done <= sweeps; ++done) {
      sweep();
      if (done % 8 != 0) continue;
      budget.check_time();
      const double rounding = sweep_error_ * static_cast<double>(done + 1);
      const bool last = done + 8 > sweeps || rounding > tolerance / 4;
      auto solution = closed_ ? enclosed_ratio() : enclosed_values();
      // Policy iteration compares these values, so they are made as sharp as the sweeps allow.
      if (solution && solution->error <= (last ? Precision<Number>::tie / 100 : Precision<Number>::noise / 4)) {
        solution->error += rounding;
        return solution;
      }
      if (last) break;
    }
    return std::nullopt;
  }

 private:
  using Term = std::array<Number, 4>;  // two gains, the leak and Gᵏ·1
  static constexpr int leaking = 2;
  static constexpr int staying = 3;
  static constexpr double damping = 0.125;  // keeps a periodic chain from swinging for ever

  [[nodiscard]] State size() const { return static_cast<State>(rows_.size()); }

  static void add(Term& sum, const Number& weight, const Term& term) {
    sum[0] += weight * term[0];
    sum[1] += weight * term[1];
    sum[leaking] += weight * term[leaking];
    sum[staying] += weight * term[staying];
  }

  void sweep() {
    for (State state = size(); state-- > 0;) {
      Term sum{};
      for (const auto& arc : rows_[state].arcs) add(sum, arc.weight, swept_[arc.target]);
      swept_[state] = std::move(sum);
    }
    for (State state = 0; state < size(); ++state) {
      for (const int column : {0, 1}) sums_[state][column] += terms_[state][column] * (1 - damping);
      Term damped{};
      add(damped, damping, terms_[state]);
      add(damped, 1 - damping, swept_[state]);
      swept_[state] = terms_[state] = damped;
    }
  }

  // The least and greatest ratio of two columns of the terms, if it is bounded.
  [[nodiscard]] std::optional<Pair<Number>> ratios(int above, int below) const {
    std::optional<Pair<Number>> range;
    for (const Term& term : terms_) {
      if (term[below] == Number{}) {
        if (term[above] == Number{}) continue;
        return std::nullopt;
      }
      const Number ratio = term[above] / term[below];
      range =
          range ? Pair<Number>{std::min((*range)[0], ratio), std::max((*range)[1], ratio)} : Pair<Number>{ratio, ratio};
    }
    return range;
  }

  // Widens the solution's error to cover a value between `low` and `low + width`. Returns false if nothing does.
  static bool cover(Solution<Number>& solution, const Number& low, const Number& width) {
    if (width > low) return false;
    if (width > low * solution.error) solution.error = static_cast<double>(static_cast<Real>(width / low));
    return true;
  }

  [[nodiscard]] std::optional<Solution<Number>> enclosed_values() const {
    Solution<Number> solution{sums_, Precision<Number>::rounding};
    for (const int column : {0, 1}) {
      const auto range = ratios(column, leaking);
      if (!range) return std::nullopt;
      for (State state = 0; state < size(); ++state) {
        Number& value = solution.values[state][column];
        value += terms_[state][staying] * (*range)[0];
        if (!cover(solution, value, terms_[state][staying] * ((*range)[1] - (*range)[0]))) return std::nullopt;
      }
    }
    return solution;
  }

  [[nodiscard]] std::optional<Solution<Number>> enclosed_ratio() const {
    for (const int above : {0, 1}) {
      Solution<Number> solution{{{1, 1}}, Precision<Number>::rounding};
      const auto range = ratios(above, 1 - above);
      if (!range || !cover(solution, (*range)[0], (*range)[1] - (*range)[0])) continue;
      solution.values[0][above] = (*range)[0];
      return solution;
    }
    return std::nullopt;
  }

  std::vector<Row<Number>> rows_;
  bool closed_;
  std::vector<Pair<Number>> sums_;
  std::vector<Term> terms_;
  std::vector<Term> swept_;
  double sweep_error_ = 0;
};

}  // namespace eb::solver
