// Declares a component's or event's identifiers and types its formulas, so that each fault is reported once.
#pragma once

#include "base/diagnostic.hpp"
#include "typing/inference.hpp"

namespace eb::typing {

class Declarations {
 public:
  // `owner` is the event, or empty.
  Declarations(const Scope& outer, std::string owner, Diagnostics& diagnostics)
      : scope{.outer = &outer}, owner_(std::move(owner)), diagnostics_(diagnostics) {}

  void declare(const syntax::Name& name, const std::optional<syntax::Type>& type = {});
  // Leaves out the formulas that have faults.
  std::vector<syntax::Labelled> typed(const std::vector<syntax::Labelled>& formulas);
  // Runs `work`, unless one of the formulas names an identifier that an earlier fault left without a type.
  void attempt(const syntax::Name& label, const syntax::Formulas& formulas, const std::function<void()>& work);
  // The declared identifiers with their types. `typed_by` names the clause that should have given them.
  syntax::Formulas finish(const std::string& role, const std::string& typed_by);

  Scope scope;

 private:
  std::string owner_;
  Diagnostics& diagnostics_;
  std::vector<syntax::Name> names_;
  syntax::Names suspects_;
  bool unparsed_ = false;
};

// Whether there are far more errors than are shown. Checking then stops, since each error costs a search for the
// nearest name.
bool is_flooded(const Diagnostics& diagnostics);

void warn_of_repeated(const std::vector<syntax::Name>& labels, Diagnostics& diagnostics);

template <class Item>
std::vector<syntax::Name> labels_of(const std::vector<Item>& items) {
  std::vector<syntax::Name> labels;
  labels.reserve(items.size());
  for (const Item& item : items) labels.push_back(item.label);
  return labels;
}

// Stands for a type that a fault left open. Formulas that use such an identifier are passed over in silence.
inline bool is_lost(const syntax::Type& type) { return type.is(syntax::Type::Kind::unknown); }

}  // namespace eb::typing
