#include "explorer/state_table.hpp"

#include <algorithm>
#include <bit>

namespace eb::explorer {

using evaluator::Value;
using markov::State;

StateTable::StateTable(const instance::Instance& instance) : store_(*instance.constants().store), key_(1) {
  unsigned used = 0;
  for (const syntax::Formula& variable : instance.system.variables) {
    const symbolic::Shape& shape = instance.shapes.at(variable->text);
    const bool ranged = variable->type.is_scalar() && shape.low && shape.high && *shape.low <= *shape.high;
    const std::uint64_t most =
        ranged ? *shape.high - *shape.low : (std::uint64_t{1} << evaluator::Store::reference_bits) - 1;
    const auto bits = static_cast<unsigned>(std::bit_width(most));
    if (used + bits > 63) {
      key_.push_back(0);
      used = 0;
    }
    fields_.push_back({ranged, shape.low.value_or(0), most, (std::uint64_t{1} << bits) - 1, key_.size() - 1, used});
    used += bits;
  }
  allocate(1024);
}

// Once the states fill a fair share of all keys, a key is its own place: that needs no probing, and keeps
// neighbours near each other. calloc leaves untouched pages unmapped.
void StateTable::allocate(std::size_t capacity) {
  constexpr std::size_t most_room = 16;
  const std::size_t keys = fields_.empty() ? 1 : (fields_.back().mask + 1) << fields_.back().shift;
  direct_ = key_.size() == 1 && keys <= most_room * capacity;
  if (direct_) capacity = keys;
  index_.reset();
  index_.reset(static_cast<State*>(std::calloc(capacity, sizeof(State))));
  if (!index_) throw std::bad_alloc();
  capacity_ = capacity;
}

State& StateTable::slot_for(const std::uint64_t* key) {
  State* const index = index_.get();
  if (direct_) return index[key[0]];
  const std::size_t width = key_.size();
  std::uint64_t hash = 0;
  for (std::size_t i = 0; i < width; ++i) {
    hash = (hash ^ key[i]) * 0x9e3779b97f4a7c15U;
    hash = (hash ^ hash >> 32U) * 0xd6e8feb86659fd93U;
  }
  for (std::size_t place = hash >> std::countl_zero(capacity_ - 1);; place = (place + 1) & (capacity_ - 1)) {
    if (index[place] == 0) return index[place];
    const std::uint64_t* other = &words_[(index[place] - 1) * width];
    if (other[0] == key[0] && std::equal(key + 1, key + width, other + 1)) return index[place];
  }
}

State StateTable::insert(std::span<const Value> values) {
  std::uint64_t word = 0;
  std::size_t at = 0;
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    const Field& field = fields_[i];
    const std::uint64_t code =
        field.ranged ? static_cast<std::uint64_t>(values[i]) - field.low : store_.reference(values[i]);
    if (code > field.most) return misfit;
    if (field.word != at) key_[at++] = std::exchange(word, 0);
    word |= code << field.shift;
  }
  key_[at] = word;
  State& slot = slot_for(key_.data());
  if (slot != 0) return slot - 1;
  for (const std::uint64_t part : key_) words_.push_back(part);
  slot = ++size_;
  if (!direct_ && size_ > capacity_ / 2) {
    allocate(2 * capacity_);
    for (State state = 0; state < size_; ++state) {
      if (state != special_) slot_for(&words_[state * key_.size()]) = state + 1;
    }
  }
  return size_ - 1;
}

State StateTable::add_special() {
  words_.resize(words_.size() + key_.size());
  return special_ = size_++;
}

void StateTable::load(State state, std::span<Value> values) const {
  const std::uint64_t* key = &words_[state * key_.size()];
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    const Field& field = fields_[i];
    const std::uint64_t code = key[field.word] >> field.shift & field.mask;
    values[i] = field.ranged ? field.low + static_cast<Value>(code) : store_.referent(code);
  }
}

}  // namespace eb::explorer
