// Prints the syntax tree through the templates in prism-templates/.
#pragma once

#include "translators/expression_text.hpp"
#include "translators/prism.hpp"

namespace eb::translators {

std::string model_text(const prism::Model& model);
// It declares T, unless the model does.
std::string properties_text(const prism::Model& model, const std::vector<prism::Property>& properties);
std::string query_text(const prism::Query& query, const Spellings& spellings,
                       const std::optional<syntax::Property::Threshold>& threshold = {});

}  // namespace eb::translators
