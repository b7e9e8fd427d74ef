// Feeds the tokens of our scanners to ANTLR's parsers, and stops them at the first fault.
#pragma once

#include <antlr4-runtime.h>

#include <memory>
#include <optional>
#include <vector>

namespace eb::reader {

// The index of each ANTLR token is its index in `types`; the end of the input follows.
class TokenList {
 public:
  explicit TokenList(const std::vector<std::size_t>& types) : source_(tokens_of(types)), stream_(&source_) {}
  antlr4::TokenStream* stream() { return &stream_; }

 private:
  static std::vector<std::unique_ptr<antlr4::Token>> tokens_of(const std::vector<std::size_t>& types) {
    std::vector<std::unique_ptr<antlr4::Token>> tokens;
    tokens.reserve(types.size() + 1);
    for (const std::size_t type : types) tokens.push_back(std::make_unique<antlr4::CommonToken>(type));
    tokens.push_back(std::make_unique<antlr4::CommonToken>(antlr4::Token::EOF));
    return tokens;
  }

  antlr4::ListTokenSource source_;
  antlr4::BufferedTokenStream stream_;
};

// Runs a rule. Gives null if the input does not fit; the parser's current token is then the one at fault.
template <class Parser, class Rule>
Rule* parse_or_stop(Parser& parser, Rule* (Parser::*rule)()) {
  parser.removeErrorListeners();
  parser.setErrorHandler(std::make_shared<antlr4::BailErrorStrategy>());
  try {
    return (parser.*rule)();
  } catch (const antlr4::ParseCancellationException&) {
    return nullptr;
  }
}

}  // namespace eb::reader
