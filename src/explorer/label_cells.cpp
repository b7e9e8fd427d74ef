#include "explorer/label_cells.hpp"

namespace eb::explorer {

using instance::label_name;

LabelCells::LabelCells(evaluator::Compiler& compiler, const instance::System& system)
    : operational(compiler.bind(label_name(instance::operational_label))),
      out_of_bounds(compiler.bind(label_name(instance::out_of_bounds_label))) {
  for (const instance::Label& label : system.labels) {
    const std::string name = label_name(label.name.text);
    cells_.push_back({name, label.formula, compiler.bind(name), compiler.test(label.formula)});
  }
}

std::function<void()> LabelCells::updater(const syntax::Formulas& formulas) const {
  syntax::Names wanted;
  for (const syntax::Formula& formula : formulas) wanted.merge(free_names(formula));
  std::vector<Cell> needed;
  for (auto cell = cells_.rbegin(); cell != cells_.rend(); ++cell) {
    if (!wanted.contains(cell->name)) continue;
    wanted.merge(free_names(cell->formula));
    needed.insert(needed.begin(), *cell);
  }
  return [needed] {
    for (const Cell& cell : needed) *cell.value = cell.test() ? 1 : 0;
  };
}

}  // namespace eb::explorer
