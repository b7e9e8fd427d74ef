// Values of every type as one machine word, so that equal values are equal words.
#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/types/span.h>

#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "numbers/rational.hpp"

namespace eb::evaluator {

// An integer of up to 63 bits stands for itself. FALSE and TRUE are 0 and 1, and a carrier set's elements count
// from 0. A pair holds two references of 31 bits. Sets, fractions and large integers are kept once, in a Store.
using Value = std::int64_t;
using Values = std::vector<Value>;

constexpr Value small_limit = Value{1} << 62U;
constexpr bool is_small(Value value) { return value >= -small_limit && value < small_limit; }

class Store {
 public:
  static constexpr unsigned reference_bits = 31;
  static constexpr Value empty_set = INT64_MIN;

  Store();
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;

  Value number(const Rational& number);
  [[nodiscard]] Rational rational(Value number) const;

  std::uint32_t reference(Value value) {
    return value >= -direct / 2 && value < direct / 2 ? static_cast<std::uint32_t>(value + direct / 2) : box(value);
  }
  [[nodiscard]] Value referent(std::uint64_t reference) const {
    return reference < direct ? static_cast<Value>(reference) - direct / 2 : boxes_[reference - direct];
  }

  Value pair(Value left, Value right) {
    const Value high = reference(left);
    return small_limit | high << reference_bits | reference(right);
  }
  [[nodiscard]] Value left(Value pair) const { return referent((pair - small_limit) >> reference_bits); }
  [[nodiscard]] Value right(Value pair) const { return referent(pair & (2 * direct - 1)); }

  // Sorts the elements and drops repeats.
  Value set(Values& elements);
  Value set(Values&& elements) { return set(elements); }
  // In the order of the words, which keeps the pairs with one left part together. They stay valid as the store grows.
  [[nodiscard]] std::span<const Value> elements(Value set) const { return sets_[set - empty_set]; }
  [[nodiscard]] bool contains(Value set, Value element) const;
  std::span<const Value> pairs_from(Value relation, Value left);

  // Remembers recent results, since the same few sets meet again in state after state.
  template <class Compute>
  Value remembered(unsigned operation, Value a, Value b, Compute compute) {
    if (memory_.empty()) memory_.resize(std::size_t{1} << memory_bits);
    const std::uint64_t mixed =
        (static_cast<std::uint64_t>(a) * 0x9e3779b97f4a7c15U + b) * 0xd6e8feb86659fd93U + operation;
    Remembered& entry = memory_[mixed * 0x9e3779b97f4a7c15U >> (64 - memory_bits)];
    if (entry.operation != operation || entry.a != a || entry.b != b) entry = {operation, a, b, compute()};
    return entry.result;
  }

  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  static constexpr Value direct = Value{1} << (reference_bits - 1);
  static constexpr Value first_number = empty_set + (Value{1} << 60U);
  static constexpr unsigned memory_bits = 15;

  struct Remembered {
    unsigned operation = ~0U;
    Value a = 0;
    Value b = 0;
    Value result = 0;
  };

  std::uint32_t box(Value value);

  std::deque<Values> blocks_;
  std::vector<std::span<const Value>> sets_;
  absl::flat_hash_map<absl::Span<const Value>, Value> set_index_;
  std::vector<Rational> numbers_;
  absl::flat_hash_map<Rational, Value, RationalHash> number_index_;
  Values boxes_;
  absl::flat_hash_map<Value, std::uint32_t> box_index_;
  std::vector<Remembered> memory_;
  std::size_t bytes_ = 0;
};

}  // namespace eb::evaluator
