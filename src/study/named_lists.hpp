// Lists whose items have names, and in which a later setting overrides an earlier one.
#pragma once

#include <algorithm>
#include <vector>

namespace eb::study {

template <class Item>
void replace_or_add(std::vector<Item>& items, Item item) {
  const auto same = std::ranges::find(items, item.name.text, [](const Item& each) { return each.name.text; });
  (same == items.end() ? items.emplace_back() : *same) = std::move(item);
}

}  // namespace eb::study
