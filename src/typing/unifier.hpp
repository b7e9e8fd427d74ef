// Solves equations between types. ℤ and ℝ unify, and an unknown that meets both becomes ℝ.
#pragma once

#include <optional>
#include <vector>

#include "syntax/type.hpp"

namespace eb::typing {

class Unifier {
 public:
  syntax::Type fresh();
  bool unify(const syntax::Type& a, const syntax::Type& b) { return join(a, b).has_value(); }
  // The type with all that is known filled in. Gives up on one that has grown beyond any real use.
  [[nodiscard]] std::optional<syntax::Type> resolved(const syntax::Type& type) const;

 private:
  std::optional<syntax::Type> join(const syntax::Type& a, const syntax::Type& b);
  [[nodiscard]] bool occurs(int unknown, const syntax::Type& type) const;
  [[nodiscard]] syntax::Type filled(const syntax::Type& type, int& room) const;

  std::vector<std::optional<syntax::Type>> solutions_;
};

}  // namespace eb::typing
