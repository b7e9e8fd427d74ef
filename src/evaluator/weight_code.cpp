#include "evaluator/weight_code.hpp"

#include <algorithm>

#include "evaluator/operations.hpp"
#include "evaluator/pointwise.hpp"

namespace eb::evaluator {
namespace {

using syntax::Formula;
using syntax::Op;
using Kind = syntax::Type::Kind;

// An integer formula has the type ℝ where a real is expected, but is best computed in integers.
bool needs_fractions(const Formula& formula) {
  return contains(formula, [](const syntax::Node& node) {
    return node.op == Op::real_divide || (node.args.empty() && node.type.mentions(Kind::real));
  });
}

// Splits an expression into its real arithmetic and the leaves below that, which ordinary Code evaluates.
struct Splitter {
  Compiler& compiler;
  Weights& weights;
  std::vector<Code> leaves;

  using Build = std::function<Weight(const Values&)>;

  Build split(const Formula& formula) {
    const Constants& constants = compiler.constants();
    if (formula->op == Op::identifier && formula->type.is(Kind::real) && compiler.cell(formula->text) == nullptr) {
      if (constants.derived.contains(formula->text)) return split(constants.derived.at(formula->text));
      const Weight symbol =
          weights.symbol(formula->text, compiler.store().rational(constants.values.at(formula->text)));
      return [symbol](const Values&) { return symbol; };
    }
    const Op op = formula->op;
    if (op == Op::apply && formula->type.is(Kind::real)) {
      if (Build build = split_application(formula)) return build;
    }
    if (!needs_fractions(formula) ||
        (op != Op::plus && op != Op::negative && op != Op::times && op != Op::real_divide && op != Op::exponent)) {
      leaves.push_back(compiler.value(formula));
      return [&weights = weights, &store = compiler.store(), index = leaves.size() - 1](const Values& values) {
        return weights.number(store.rational(values[index]));
      };
    }
    std::vector<Build> parts;
    for (const Formula& arg : formula->args) parts.push_back(split(arg));
    return [&weights = weights, &store = compiler.store(), formula, parts](const Values& values) {
      Weight result = parts[0](values);
      if (formula->op == Op::negative) return weights.subtract(Weights::zero, result);
      for (std::size_t i = 1; i < parts.size(); ++i)
        result = combine(weights, store, formula, result, parts[i](values));
      return result;
    };
  }

  // The results of a function that is written out keep their real constants too. Null for any other function.
  Build split_application(const Formula& formula) {
    const std::vector<Piece> pieces = pieces_of(formula->args[0], formula->args[1], compiler.constants());
    if (pieces.empty()) return nullptr;
    leaves.push_back(compiler.value(formula));  // for its faults
    std::vector<std::pair<std::size_t, Build>> cases;
    for (const Piece& piece : pieces) {
      const std::size_t first = leaves.size();
      const Test applies = compiler.test(piece.when);
      leaves.emplace_back(applies);
      cases.emplace_back(first, split(piece.result));
      for (Code& leaf : std::span(leaves).subspan(first + 1)) leaf = [applies, leaf] { return applies() ? leaf() : 0; };
    }
    return [cases](const Values& values) {
      return std::ranges::find_if(cases, [&](const auto& each) { return values[each.first] != 0; })->second(values);
    };
  }

  static Weight combine(Weights& weights, Store& store, const Formula& formula, Weight a, Weight b) {
    if (formula->op == Op::plus) return weights.add(a, b);
    if (formula->op == Op::times) return weights.multiply(a, b);
    // This raises the fault, if the result is undefined or too large.
    arithmetic(store, formula->op, store.number(weights.exact(a)), store.number(weights.exact(b)), formula);
    if (formula->op == Op::real_divide) return weights.divide(a, b);
    Weight result = Weights::one;
    for (unsigned long n = weights.exact(b).get_num().get_ui(); n > 0; n /= 2) {
      if (n % 2 == 1) result = weights.multiply(result, a);
      if (n > 1) a = weights.multiply(a, a);
    }
    return result;
  }
};

}  // namespace

WeightCode compile_weight(Compiler& compiler, Weights& weights, const Formula& expression) {
  Splitter splitter{compiler, weights};
  const Splitter::Build build = splitter.split(expression);
  const auto read = [leaves = splitter.leaves](Values& values) {
    values.clear();
    for (const Code& leaf : leaves) values.push_back(leaf());
  };
  if (compiler.is_constant(expression)) {
    return [read, build, known = std::optional<Weight>()]() mutable {
      if (known) return *known;
      Values values;
      read(values);
      return *(known = build(values));
    };
  }
  if (splitter.leaves.size() == 1) {
    return [leaf = splitter.leaves[0], build, known = absl::flat_hash_map<Value, Weight>()]() mutable {
      const Value value = leaf();
      const auto found = known.find(value);
      return found != known.end() ? found->second : known.emplace(value, build({value})).first->second;
    };
  }
  return [read, build, values = Values(), known = absl::flat_hash_map<Values, Weight>()]() mutable {
    read(values);
    const auto found = known.find(values);
    return found != known.end() ? found->second : known.emplace(values, build(values)).first->second;
  };
}

}  // namespace eb::evaluator
