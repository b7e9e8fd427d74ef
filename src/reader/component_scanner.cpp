#include "reader/component_scanner.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/text.hpp"
#include "reader/scanner.hpp"

namespace eb::reader {
namespace {

Word keyword(std::string_view word) {
  using enum Word;
  static const std::map<std::string, Word, std::less<>> keywords{{"context", context},
                                                                 {"machine", machine},
                                                                 {"extends", extends},
                                                                 {"refines", refines},
                                                                 {"sees", sees},
                                                                 {"sets", sets},
                                                                 {"constants", constants},
                                                                 {"variables", variables},
                                                                 {"axioms", axioms},
                                                                 {"invariants", invariants},
                                                                 {"theorems", theorems},
                                                                 {"theorem", theorem},
                                                                 {"operational", operational},
                                                                 {"variant", variant},
                                                                 {"variants", variant},
                                                                 {"events", events},
                                                                 {"event", event},
                                                                 {"status", status},
                                                                 {"ordinary", convergence},
                                                                 {"convergent", convergence},
                                                                 {"anticipated", convergence},
                                                                 {"any", any},
                                                                 {"where", where},
                                                                 {"when", where},
                                                                 {"with", with},
                                                                 {"witness", with},
                                                                 {"then", then},
                                                                 {"begin", then},
                                                                 {"end", end}};
  const auto found = keywords.find(lower_case(word));
  return found == keywords.end() ? none : found->second;
}

bool among(Word word, std::initializer_list<Word> words) { return std::ranges::find(words, word) != words.end(); }

class ComponentScanner {
 public:
  explicit ComponentScanner(const Span& file) : file_(file), text_(file.source->text), next_(scan(text_, 0)) {}

  std::vector<Part> run() {
    while (next_.lexeme != Lexeme::end) {
      const Word word = keyword_at(next_);
      if (word == Word::context || word == Word::machine) any_case_ = text_of(next_) != lower_case(text_of(next_));
      if (word == Word::operational && !opens_guards(next_)) {
        emit(Word::stray, next_.end);
        continue;
      }
      emit(word == Word::none ? Word::stray : word, word == Word::operational ? after(next_).end : next_.end);
      clause(word);
    }
    return std::move(parts_);
  }

 private:
  void clause(Word word) {
    using enum Word;
    if (among(word, {context, machine, event})) {
      scope_ = word;
      if (next_.lexeme != Lexeme::end) emit(name, run_end(next_.begin, ","));
    } else if (word == end) {
      scope_ = scope_ == event ? machine : none;
    } else if (among(word, {extends, refines, sees, sets, constants, variables, any})) {
      names(word);
    } else if (among(word, {axioms, invariants, theorems, operational, variant, where, with, then})) {
      items();
    }
  }

  void names(Word list) {
    while (next_.lexeme != Lexeme::end && next_.lexeme != Lexeme::at && !ends_list(list)) {
      if (next_.lexeme == Lexeme::comma) {
        next_ = after(next_);
        continue;
      }
      emit(Word::name, run_end(next_.begin, ","));
      declared_.insert(parts_.back().span.text());
    }
  }

  [[nodiscard]] bool ends_list(Word list) const {
    using enum Word;
    const Word word = closing_keyword(next_);
    const Token following = after(next_);
    if (word == none || following.lexeme == Lexeme::comma) return false;
    if (word == end) {
      const Word then_comes = keyword_at(following);
      return following.lexeme == Lexeme::end || among(then_comes, {context, machine}) ||
             (scope_ == event && among(then_comes, {event, convergence, end}));
    }
    if (word == status || word == convergence) return keyword_at(following) == (word == status ? convergence : event);
    if (word == event) return list != any && keyword_at(following) == none && !declared_later(text_of(next_));
    return true;
  }

  // Whether the word stands before '∈' somewhere, which a keyword never does.
  [[nodiscard]] bool declared_later(std::string_view word) const {
    const std::string name(word);
    return text_.find(name + " ∈") != std::string_view::npos || text_.find(name + " :") != std::string_view::npos;
  }

  void items() {
    while (next_.lexeme != Lexeme::end) {
      if (at_theorem()) emit(Word::theorem, next_.end);
      if (next_.lexeme == Lexeme::at) {
        label();
        if (at_theorem()) emit(Word::theorem, next_.end);
      } else if (keyword_at(next_) != Word::none && !used_as_name(next_)) {
        return;
      }
      formula();
    }
  }

  [[nodiscard]] bool at_theorem() const { return keyword_at(next_) == Word::theorem && !used_as_name(next_); }

  // CamilleX ends a label with a colon.
  void label() {
    const std::uint32_t end = run_end(next_.end, ":");
    parts_.push_back({Word::label, {file_.source, next_.end, end}});
    next_ = scan(text_, end < text_.size() && text_[end] == ':' ? end + 1 : end);
  }

  // A formula ends at a label or keyword, or where a new line starts another.
  void formula() {
    Reading reading;
    std::uint32_t begin = parts_.back().span.end;
    std::uint32_t end = begin;
    for (bool first = true; next_.lexeme != Lexeme::end; first = false) {
      if (next_.lexeme == Lexeme::at && !reading.wants_weight()) break;
      const bool word = next_.lexeme == Lexeme::name;
      const bool operand = reading.wants_operand();
      if (word && (operand ? ends_unfinished_formula(next_) : keyword_at(next_) != Word::none)) break;
      if (!operand && next_.starts_line && reading.depth() == 0 && starts_formula(next_.lexeme)) break;
      if (first) begin = next_.begin;
      reading.take(next_);
      end = next_.end;
      next_ = after(next_);
    }
    parts_.push_back({Word::formula, {file_.source, begin, end}});
  }

  static bool starts_formula(Lexeme lexeme) {
    return !continues_formula(lexeme) && lexeme != Lexeme::minus && lexeme != Lexeme::open && lexeme != Lexeme::at;
  }

  [[nodiscard]] bool ends_unfinished_formula(const Token& token) const {
    const Word word = closing_keyword(token);
    if (word == Word::none || word == Word::status || declared_.contains(text_of(token))) return false;
    return token.starts_line ? !used_as_name(token) : word == Word::end && after(token).lexeme == Lexeme::end;
  }

  [[nodiscard]] bool used_as_name(const Token& token) const {
    const Token following = after(token);
    return continues_formula(following.lexeme) || (following.lexeme == Lexeme::open && following.begin == token.end);
  }

  // The keyword, if it could end a clause here. END is a name in a component whose keywords are in lower case.
  [[nodiscard]] Word closing_keyword(const Token& token) const {
    using enum Word;
    const Word word = keyword_at(token);
    const std::string_view text = text_of(token);
    if (word == none || (!any_case_ && text != lower_case(text))) return none;
    if (word == operational && !opens_guards(token)) return none;
    const bool fits = scope_ == context ? among(word, {extends, sets, constants, axioms, theorems})
                      : scope_ == event ? among(word, {refines, extends, status, any, where, with, then})
                                        : among(word, {refines, sees, variables, invariants, theorems, operational,
                                                       variant, events, event, convergence});
    return fits || word == end ? word : none;
  }

  [[nodiscard]] bool opens_guards(const Token& token) const { return lower_case(text_of(after(token))) == "guards"; }

  [[nodiscard]] Word keyword_at(const Token& token) const {
    const bool hyphenated =
        token.end + 1 < text_.size() && text_[token.end] == '-' && is_ascii_letter(text_[token.end + 1]);
    return token.lexeme == Lexeme::name && !hyphenated ? keyword(text_of(token)) : Word::none;
  }

  // The end of the characters up to white space, a comment or one of `stops`. It takes at least one.
  [[nodiscard]] std::uint32_t run_end(std::uint32_t from, std::string_view stops) const {
    std::uint32_t at = from;
    while (at < text_.size()) {
      const Character c = character_at(text_, at);
      const std::string_view two = text_.substr(at, 2);
      if (is_space(c.code) ||
          (at > from && (stops.find(text_[at]) != std::string_view::npos || two == "//" || two == "/*")))
        break;
      at += std::max(c.size, 1U);
    }
    return at;
  }

  void emit(Word word, std::uint32_t end) {
    parts_.push_back({word, {file_.source, next_.begin, end}});
    next_ = scan(text_, end);
  }

  [[nodiscard]] Token after(const Token& token) const { return scan(text_, token.end); }
  [[nodiscard]] std::string_view text_of(const Token& token) const {
    return text_.substr(token.begin, token.end - token.begin);
  }

  Span file_;
  std::string_view text_;
  Token next_;
  Word scope_ = Word::none;
  bool any_case_ = false;
  std::set<std::string_view> declared_;
  std::vector<Part> parts_;
};

}  // namespace

std::vector<Part> scan_components(const Span& file) { return ComponentScanner(file).run(); }

bool opens_with_component(std::string_view text) {
  const auto word = [&](const Token& token) { return keyword(text.substr(token.begin, token.end - token.begin)); };
  Token token = scan(text, 0);
  if (!among(word(token), {Word::context, Word::machine})) return false;
  // Prose may start with "Machine" too, but then no clause follows the second word.
  token = scan(text, token.end);
  for (std::uint32_t end = token.begin; token.begin == end && token.lexeme != Lexeme::end; token = scan(text, end)) {
    end = token.end;
  }
  return word(token) != Word::none;
}

}  // namespace eb::reader
