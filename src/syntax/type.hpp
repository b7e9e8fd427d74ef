// The types of Event-B, and ℝ.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace eb::syntax {

class Type {
 public:
  enum class Kind : std::uint8_t { predicate, integer, real, boolean, carrier, power, product, unknown };

  Type() = default;
  static Type integer() { return Type(Kind::integer); }
  static Type real() { return Type(Kind::real); }
  static Type boolean() { return Type(Kind::boolean); }
  static Type carrier(std::string name);
  static Type power(Type element);
  static Type product(Type left, Type right);
  static Type unknown(int number);  // only while types are being inferred

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] bool is(Kind kind) const { return kind_ == kind; }
  [[nodiscard]] bool is_number() const { return is(Kind::integer) || is(Kind::real); }
  [[nodiscard]] bool is_scalar() const { return !is(Kind::power) && !is(Kind::product); }
  [[nodiscard]] bool is_relation() const { return is(Kind::power) && element().is(Kind::product); }
  [[nodiscard]] bool mentions(Kind kind) const;
  [[nodiscard]] bool is_finite() const { return !mentions(Kind::integer) && !mentions(Kind::real); }

  [[nodiscard]] const std::string& name() const;
  [[nodiscard]] const Type& element() const;
  [[nodiscard]] const Type& left() const { return element(); }
  [[nodiscard]] const Type& right() const;
  [[nodiscard]] int number() const { return number_; }

  // As Rodin spells it: ℙ(A×ℤ).
  [[nodiscard]] std::string text() const;

 private:
  struct Parts;
  explicit Type(Kind kind, std::shared_ptr<const Parts> parts = {}) : kind_(kind), parts_(std::move(parts)) {}

  Kind kind_ = Kind::predicate;
  int number_ = 0;
  std::shared_ptr<const Parts> parts_;
};

}  // namespace eb::syntax
