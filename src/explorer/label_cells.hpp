// Lets compiled formulas read the study's labels.
#pragma once

#include "evaluator/compiler.hpp"
#include "instance/system.hpp"

namespace eb::explorer {

class LabelCells {
 public:
  // Binds the labels' names in the compiler, whose variables must be bound already.
  LabelCells(evaluator::Compiler& compiler, const instance::System& system);

  // Gives a function that computes, for the current state, the labels that the formulas need.
  [[nodiscard]] std::function<void()> updater(const syntax::Formulas& formulas) const;

  evaluator::Value* operational;
  evaluator::Value* out_of_bounds;

 private:
  struct Cell {
    std::string name;
    syntax::Formula formula;
    evaluator::Value* value;
    evaluator::Test test;
  };
  std::vector<Cell> cells_;
};

}  // namespace eb::explorer
