#include "verify/frame.hpp"

namespace eb::verify {

using syntax::Formula;
using syntax::Formulas;

Frame::Frame(explorer::Dynamics& dynamics)
    : compiler(dynamics.compiler), variables(dynamics.instance.system.variables) {
  for (Value& cell : dynamics.state) before_cells_.push_back(&cell);
  for (const Formula& dropped : dynamics.instance.system.machine->dropped) {
    variables.push_back(dropped);
    before_cells_.push_back(compiler.bind(dropped->text));
  }
  const Formulas primed = syntax::primed_targets({.targets = variables});
  after_cells_ = bind(primed);
  for (std::size_t i = 0; i < variables.size(); ++i) {
    indices_[variables[i]->text] = indices_[primed[i]->text] = i;
    primes_[variables[i]->text] = primed[i];
  }
}

void Frame::set_before(const Values& values) {
  before = values;
  fill(before_cells_, values);
}

void Frame::set_after(const Values& values) { fill(after_cells_, values); }

std::vector<Value*> Frame::bind(const Formulas& identifiers) {
  std::vector<Value*> cells;
  for (const Formula& each : identifiers) cells.push_back(compiler.bind(each->text));
  return cells;
}

void fill(const std::vector<Value*>& cells, std::span<const Value> values) {
  for (std::size_t i = 0; i < cells.size(); ++i) *cells[i] = values[i];
}

Values read(const std::vector<Value*>& cells) {
  Values values;
  for (const Value* cell : cells) values.push_back(*cell);
  return values;
}

Solver::Solver(evaluator::Compiler& compiler, const Formulas& unknowns, const Formulas& predicates)
    : bounded(is_bounded(evaluator::plan(unknowns, predicates, compiler.infinite()))) {
  const evaluator::Compiler::Scope scope(compiler);
  search_ = compiler.search(unknowns, predicates);
  for (const Formula& unknown : unknowns) cells_.push_back(compiler.cell(unknown->text));
}

std::vector<Values> Solver::solutions() const {
  std::vector<Values> all;
  search_([&] {
    all.push_back(read(cells_));
    return true;
  });
  return all;
}

}  // namespace eb::verify
