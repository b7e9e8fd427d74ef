// Formulas are read as Rodin reads them, and properties as PRISM does.
#include <gmock/gmock.h>

#include <string>

#include "base/limits.hpp"
#include "reader/formula_parser.hpp"
#include "reader/property_parser.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/trees.hpp"

namespace eb::reader {
namespace {

using syntax::Property;
using testing::Cases;
using testing::error_of;
using ::testing::HasSubstr;
using testing::repeated;
using testing::tree;

std::string expression(const std::string& text) { return tree(parse_expression(whole({"f", text}))); }
std::string predicate(const std::string& text) { return tree(parse_predicate(whole({"f", text}))); }
std::string action(const std::string& text) { return tree(parse_assignment(whole({"f", text}))); }
Property property(const std::string& text) { return parse_property(whole({"f", text})); }

void expect_trees(std::string (*read)(const std::string&), const Cases& cases) {
  for (const auto& [text, expected] : cases) EXPECT_EQ(read(text), expected) << text;
}

template <class Read>
void expect_errors(Read read, const Cases& cases) {
  for (const testing::Case& each : cases) {
    EXPECT_THAT(error_of([&] { read(each.input); }), HasSubstr(each.expected)) << each.input.substr(0, 80);
  }
}

TEST(Precedence, OfExpressionsIsRodins) {
  expect_trees(expression, {{"a + b ∗ c ^ d", "(+ a (∗ b (^ c d)))"},
                            {"a − b − c", "(+ a (− b) (− c))"},
                            {"a ÷ b ∗ c mod d", "(mod (∗ (÷ a b) c) d)"},
                            {"a ↦ b ↦ c", "(↦ (↦ a b) c)"},
                            {"a ↦ S → T × U", "(↦ a (→ S (× T U)))"},
                            {"S ∪ 1‥n + 1", "(∪ S (‥ 1 (+ n 1)))"},
                            {"S ◁ r ; s ▷ T", "(▷ (; (◁ S r) s) T)"},
                            {"r∼[S](x)", "(apply (image (∼ r) S) x)"}});
}

TEST(Precedence, AMinusSignTakesAWholeTerm) {
  expect_trees(expression, {{"−2 ^ 2", "(− (^ 2 2))"},
                            {"−7 mod 2", "(− (mod 7 2))"},
                            {"−a + b", "(+ (− a) b)"},
                            {"a ∗ −b + c", "(+ (∗ a (− b)) c)"},
                            {"−1‥1", "(‥ (− 1) 1)"}});
}

TEST(Precedence, QuantifiersAndLambdasReachAsFarAsTheyCan) {
  expect_trees(predicate, {{"¬a = b ∧ ⊤ ⇒ ⊥", "(⇒ (∧ (¬ (= a b)) ⊤) ⊥)"},
                           {"∀x,y·⊤ ⇒ ∃z·⊥ ∨ ⊤", "(∀ [x] [y] (⇒ ⊤ (∃ [z] (∨ ⊥ ⊤))))"},
                           {"f = λx·⊤ ∣ x ↦ 1 ∧ ⊥", "(∧ (= f (those [x] ⊤ (↦ x (↦ x 1)))) ⊥)"},
                           {"S = ⋃{x} ∣ ⊤ ∧ ⊥", "(= S (union (those [x] (∧ ⊤ ⊥) (set x))))"}});
}

TEST(Precedence, WhatRodinWouldNotChooseIsRefused) {
  for (const char* text : {"⊤ ∧ ⊤ ∨ ⊥", "⊤ ⇒ ⊤ ⇒ ⊥", "a < b < c", "x = a ^ b ^ c", "x ∈ A ∪ B ∩ C", "x ∈ A ∖ B ∖ C",
                           "f ∈ A → B → C", "x ∈ 1‥2‥3", "x = a ÷ −b ∗ c"}) {
    EXPECT_THAT(error_of([&] { predicate(text); }), HasSubstr("brackets")) << text;
  }
}

TEST(Binders, DeclareWhatTheirPatternNames) {
  expect_trees(expression, {{"{x ↦ y + 1 ∣ ⊤}", "(those [x] [y] ⊤ (↦ x (+ y 1)))"},
                            {"{x, y ∣ ⊤}", "(those [x] [y] ⊤ (↦ x y))"},
                            {"{x ⦂ ℤ ∣ ⊤}", "(those [(⦂ x ℤ)] ⊤ x)"},
                            {"{x ↦ (∅ ⦂ ℙ(S)) ∣ ⊤}", "(those [x] ⊤ (↦ x (⦂ ∅ (ℙ S))))"},
                            {"λx⦂ℤ ↦ y·⊤ ∣ x", "(those [(⦂ x ℤ)] [y] ⊤ (↦ (↦ x y) x))"}});
}

TEST(Spellings, AsciiAndLookAlikesMeanWhatTheSymbolsDo) {
  for (const auto& [typed, meant] : Cases{{"!x.x:1..3=>#y.y>=x", "∀x·x∈1‥3⇒∃y·y≥x"},
                                          {"x<-1 or not x/=2", "x<−1 ∨ ¬x≠2"},
                                          {"a,,b|->c:f<+g", "a↦b↦c∈f\ue103g"},
                                          {"{x|-x>0}<<:NAT1**INT", "{x∣−x>0}⊂ℕ1×ℤ"},
                                          {"x’\u00a0⩽ 1 – 2e–3", "x' ≤ 1 − 2e-3"},
                                          {"a =\u0338 b ∧ a ∈\u0338 S", "a ≠ b ∧ a ∉ S"},
                                          {"a /* or */ = b // and c", "a = b"}}) {
    EXPECT_EQ(predicate(typed), predicate(meant));
  }
}

TEST(Spellings, NamesMayUseAnyAlphabetAndStartLikeOperators) {
  expect_trees(expression, {{"order + état + 温度 + prix€ + nº", "(+ order état 温度 prix€ nº)"}, {"INTs", "INTs"}});
}

TEST(Assignments, AreReadInEveryForm) {
  expect_trees(action, {{"x:=-1", "x ≔ (− 1)"},
                        {"x, y ≔ y, x", "x y ≔ y x"},
                        {"f(a) ≔ b", "f ≔ (\ue103 f (set (↦ a b)))"},
                        {"x::S", "x :∈ S"},
                        {"x:|x'>x", "x :∣ (> x' x)"},
                        {"x +| a @ p; b @ 1-p", "x ⊕| a p b (+ 1 (− p))"},
                        {"x, y ⊕| (a, b) @ p; (c, d) @ q", "x y ⊕| a b p c d q"},
                        {"r ⊕| s ; t @ p; s @ q", "r ⊕| (; s t) p s q"}});
}

TEST(Faults, InFormulasAreNamedAtTheirPlace) {
  expect_errors(predicate, {{"x >", "f:1:4: error: something must follow '>'"},
                            {"(x > 1", "a bracket is not closed"},
                            {"é = 0,5", "f:1:6: error: unexpected ','"},
                            {"p = 0,5", "decimal comma"},
                            {"x ≔ 1", "'=' compares"},
                            {"b", "b = TRUE"},
                            {"x = (a > b)", "bool(P)"},
                            {"(a, b) ∈ r", "a ↦ b"},
                            {"x = min(a, b)", "{a, b}"},
                            {"∀x,x·⊤", "bound twice"},
                            {"{7 ∣ ⊤} = ∅", "no identifier"},
                            {"x = 1e99999", "too many digits"},
                            {"x = 1 /* y", "never closed"}});
  expect_errors(action, {{"x, y ≔ 1", "number of values"},
                         {"x, y :∈ S", "one variable"},
                         {"x + 1 ≔ 2", "name of a variable"},
                         {"x ⊕| 1 @ p; 2", "probability"}});
}

TEST(Faults, AnOperatorOfATheoryIsNamedAsOne) {
  for (const char* text : {"sorted(s)", "x = cons(a, b)", "s concat t = u", "a ⊞ b = c"}) {
    EXPECT_THAT(error_of([&] { predicate(text); }), HasSubstr("Theory plug-in")) << text;
  }
}

TEST(Limits, NestingOfEveryKindIsRefused) {
  for (const char* level : {"(", "{", "f[", "¬", "−", "∀", "∀x·", "λx·", "λx·⊤∣", "⋃x·{y∣⊤} = ", "∀{x·⊤∣x},", "x↦"}) {
    EXPECT_THAT(error_of([&] { predicate(repeated(level, 5 * limit::nesting) + "x"); }), HasSubstr("nested too deeply"))
        << level;
  }
  for (const char* level : {"(", "{)", "(\"))\" & "}) {
    EXPECT_THAT(error_of([&] { property("P=? [ F " + repeated(level, 300)); }), HasSubstr("nested too deeply"))
        << level;
  }
}

TEST(Limits, ALongFormulaIsNotADeepOne) {
  EXPECT_EQ(parse_predicate(whole({"f", repeated("(∀x·x = 1) ∧ ", 2000) + "⊤"}))->args.size(), 2001U);
}

TEST(Limits, AFormulaOfMillionsOfSymbolsIsRefused) {
  EXPECT_THAT(error_of([] { expression(repeated("1+", 600'000) + "1"); }), HasSubstr("limit of 1000000 symbols"));
}

TEST(Properties, KeepTheirOperatorPathAndTime) {
  const Property until = property(R"(Pmin=? [ !"a" & {x ∈ {1}} | "b" U<=T “c” ])");
  EXPECT_EQ(until.optimum, Property::Optimum::min);
  EXPECT_EQ(until.path, Property::Path::until);
  EXPECT_TRUE(until.uses_t());
  EXPECT_EQ(tree(until.left), "(∨ (∧ (¬ a) ((∈ x (set 1)))) b)");
  EXPECT_EQ(tree(until.right), "c");

  const Property reward = property(R"(R{"coût"}max=? [ C<=10 ])");
  EXPECT_EQ(reward.reward.value_or(syntax::Name{}).text, "coût");
  EXPECT_EQ(reward.optimum, Property::Optimum::max);
  EXPECT_EQ(reward.path, Property::Path::cumulative);
  EXPECT_EQ(tree(reward.time), "10");

  EXPECT_EQ(property("P=? [ F=T true ]").path, Property::Path::at);
  EXPECT_EQ(property("S=? [ true ]").op, Property::Operator::steady_state);
}

TEST(Properties, KeepABoundExactly) {
  const Property::Threshold bound = property("P<0.1 [ G true ]").threshold.value_or(Property::Threshold{});
  EXPECT_EQ(bound.relation, syntax::Op::less);
  EXPECT_EQ(bound.value, Rational(1, 10));
}

TEST(Properties, FaultsAreNamedAtTheirPlace) {
  expect_errors(property, {{"", "ends too early"},
                           {R"(P=? [ F "é" ) ])", "f:1:13: error: unexpected ')'"},
                           {"P=? [ F {x >} ]", "f:1:13: error: something must follow"},
                           {"P>=0,5 [ G true ]", "decimal comma"},
                           {"P>=2 [ G true ]", "at most 1"},
                           {"Pmin max=? [ G true ]", "unexpected 'max'"},
                           {"R{cost}=? [ S ]", "quotation marks"},
                           {"P=? [ F true => true => true ]", "unexpected '=>'"}});
}

}  // namespace
}  // namespace eb::reader
