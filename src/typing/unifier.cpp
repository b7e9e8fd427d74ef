#include "typing/unifier.hpp"

namespace eb::typing {

using syntax::Type;
using Kind = Type::Kind;

Type Unifier::fresh() {
  solutions_.emplace_back();
  return Type::unknown(static_cast<int>(solutions_.size()) - 1);
}

std::optional<Type> Unifier::join(const Type& a, const Type& b) {
  if (a.is(Kind::unknown) && b.is(Kind::unknown) && a.number() == b.number()) return a;
  if (a.is(Kind::unknown) && solutions_[a.number()]) {
    std::optional<Type> joined = join(Type(*solutions_[a.number()]), b);
    if (joined && !occurs(a.number(), *joined)) solutions_[a.number()] = joined;
    return joined;
  }
  // Of two open unknowns the younger stands for the older, so that {a, b, c, …} makes no long chain.
  if (b.is(Kind::unknown) && (solutions_[b.number()] || !a.is(Kind::unknown) || b.number() > a.number())) {
    return join(b, a);
  }
  if (a.is(Kind::unknown)) return occurs(a.number(), b) ? std::nullopt : solutions_[a.number()] = b;
  if (a.is_number() && b.is_number()) return a.is(Kind::real) ? a : b;
  if (a.kind() != b.kind() || (a.is(Kind::carrier) && a.name() != b.name())) return std::nullopt;
  if (a.is_scalar()) return a;
  const std::optional<Type> left = join(a.left(), b.left());
  if (!left) return std::nullopt;
  if (a.is(Kind::power)) return Type::power(*left);
  const std::optional<Type> right = join(a.right(), b.right());
  return right ? std::optional(Type::product(*left, *right)) : std::nullopt;
}

bool Unifier::occurs(int unknown, const Type& type) const {
  if (type.is(Kind::unknown)) {
    return type.number() == unknown || (solutions_[type.number()] && occurs(unknown, *solutions_[type.number()]));
  }
  return !type.is_scalar() &&
         (occurs(unknown, type.left()) || (type.is(Kind::product) && occurs(unknown, type.right())));
}

Type Unifier::filled(const Type& type, int& room) const {
  if (type.is(Kind::unknown) && solutions_[type.number()]) return filled(*solutions_[type.number()], room);
  if (--room < 0 || type.is_scalar()) return type;
  const Type left = filled(type.left(), room);
  return type.is(Kind::power) ? Type::power(left) : Type::product(left, filled(type.right(), room));
}

std::optional<Type> Unifier::resolved(const Type& type) const {
  int room = 500;
  const Type result = filled(type, room);
  return room < 0 ? std::nullopt : std::optional(result);
}

}  // namespace eb::typing
