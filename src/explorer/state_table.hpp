// Numbers the states as they are found, and keeps each in as few bits as the invariants allow.
#pragma once

#include <cstdlib>
#include <memory>
#include <span>

#include "instance/instance.hpp"
#include "markov/model.hpp"

namespace eb::explorer {

class StateTable {
 public:
  static constexpr markov::State misfit = UINT32_MAX;

  explicit StateTable(const instance::Instance& instance);

  // The state's number, which is new if it equals the former size; `misfit` if a value is outside its range.
  markov::State insert(std::span<const evaluator::Value> values);
  // A state that `insert` never finds.
  markov::State add_special();
  void load(markov::State state, std::span<evaluator::Value> values) const;
  // Frees the index. Afterwards only `load` works.
  void seal() { index_.reset(); }

  [[nodiscard]] markov::State size() const { return size_; }
  [[nodiscard]] std::size_t bytes() const {
    return words_.size() * sizeof(std::uint64_t) + capacity_ * sizeof(markov::State);
  }

 private:
  // A scalar with a range holds its distance from `low`. Any other value holds the store's reference to it.
  struct Field {
    bool ranged;
    evaluator::Value low;
    std::uint64_t most;
    std::uint64_t mask;
    std::size_t word;
    unsigned shift;
  };

  void allocate(std::size_t capacity);
  markov::State& slot_for(const std::uint64_t* key);

  evaluator::Store& store_;
  std::vector<Field> fields_;
  std::vector<std::uint64_t> key_;
  std::vector<std::uint64_t> words_;
  markov::State size_ = 0;
  markov::State special_ = misfit;
  bool direct_ = false;  // a short key is its own place in the index
  std::size_t capacity_ = 0;
  std::unique_ptr<markov::State, decltype(&std::free)> index_{nullptr, &std::free};  // a state's number plus 1
};

}  // namespace eb::explorer
