#include "reader/vocabulary.hpp"

#include <utility>

#include "reader/scanner.hpp"

namespace eb::reader {

Vocabulary vocabulary_of(std::string_view text) {
  Vocabulary words;
  Token before;
  for (Token token = scan(text, 0), next; token.lexeme != Lexeme::end; before = std::exchange(token, next)) {
    next = scan(text, token.end);
    if (token.lexeme != Lexeme::name || (before.lexeme == Lexeme::at && before.end == token.begin)) continue;
    Uses& uses = words[std::string(text.substr(token.begin, token.end - token.begin))];
    ++uses.count;
    uses.typed = uses.typed || next.op == syntax::Op::in || next.op == syntax::Op::subset;
  }
  return words;
}

}  // namespace eb::reader
