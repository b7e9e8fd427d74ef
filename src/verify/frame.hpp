// The variables of a machine and of all its abstractions, before and after a step.
#pragma once

#include "verify/ledger.hpp"

namespace eb::verify {

using evaluator::Value;
using evaluator::Values;

// The machine's own variables come first, then those that it has dropped.
class Frame {
 public:
  explicit Frame(explorer::Dynamics& dynamics);

  void set_before(const Values& values);
  void set_after(const Values& values);
  [[nodiscard]] std::size_t index_of(const std::string& variable) const { return indices_.at(variable); }
  // The formula with every variable primed.
  [[nodiscard]] syntax::Formula afterwards(const syntax::Formula& formula) const {
    return substitute(formula, primes_);
  }
  // Binds the identifiers to new cells.
  std::vector<Value*> bind(const syntax::Formulas& identifiers);

  evaluator::Compiler& compiler;
  syntax::Formulas variables;
  Values before;

 private:
  std::vector<Value*> before_cells_;
  std::vector<Value*> after_cells_;
  std::map<std::string, std::size_t> indices_;
  std::map<std::string, syntax::Formula> primes_;
};

void fill(const std::vector<Value*>& cells, std::span<const Value> values);
Values read(const std::vector<Value*>& cells);

// A search whose solutions are collected.
class Solver {
 public:
  Solver() = default;
  // The unknowns' names keep the cells that they had, so `solutions` leaves those alone.
  Solver(evaluator::Compiler& compiler, const syntax::Formulas& unknowns, const syntax::Formulas& predicates);
  [[nodiscard]] std::vector<Values> solutions() const;

  bool bounded = true;

 private:
  evaluator::Search search_;
  std::vector<Value*> cells_;
};

}  // namespace eb::verify
