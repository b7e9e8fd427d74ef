#include "syntax/type.hpp"

namespace eb::syntax {

struct Type::Parts {
  std::string name;
  Type left;
  Type right;
};

Type Type::carrier(std::string name) { return Type(Kind::carrier, std::make_shared<Parts>(Parts{std::move(name)})); }

Type Type::power(Type element) { return Type(Kind::power, std::make_shared<Parts>(Parts{"", std::move(element)})); }

Type Type::product(Type left, Type right) {
  return Type(Kind::product, std::make_shared<Parts>(Parts{"", std::move(left), std::move(right)}));
}

Type Type::unknown(int number) {
  Type type(Kind::unknown);
  type.number_ = number;
  return type;
}

const std::string& Type::name() const { return parts_->name; }
const Type& Type::element() const { return parts_->left; }
const Type& Type::right() const { return parts_->right; }

bool Type::mentions(Kind kind) const {
  return is(kind) || (!is_scalar() && left().mentions(kind)) || (is(Kind::product) && right().mentions(kind));
}

std::string Type::text() const {
  switch (kind_) {
    case Kind::predicate: return "a predicate";
    case Kind::integer: return "ℤ";
    case Kind::real: return "ℝ";
    case Kind::boolean: return "BOOL";
    case Kind::carrier: return name();
    case Kind::power: return "ℙ(" + element().text() + ")";
    case Kind::product:
      return left().text() + "×" + (right().is(Kind::product) ? "(" + right().text() + ")" : right().text());
    default: return "?";
  }
}

}  // namespace eb::syntax
