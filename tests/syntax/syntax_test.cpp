// Formulas can be taken apart and rewritten, and the table of operators is sound.
#include <gmock/gmock.h>

#include <set>
#include <string>

#include "base/text.hpp"
#include "reader/formula_parser.hpp"
#include "syntax/component.hpp"
#include "tests/support/trees.hpp"

namespace eb::syntax {
namespace {

using ::testing::ElementsAre;
using testing::tree;

Formula predicate(const std::string& text) { return reader::parse_predicate(whole({"f", text})); }

TEST(Operators, NoSpellingHasTwoMeanings) {
  std::set<std::string> seen;
  for (const Operator& entry : operators()) {
    if (entry.spellings.empty()) continue;
    for (const std::string& spelling : split(entry.spellings, ' '))
      EXPECT_TRUE(seen.insert(spelling).second) << spelling;
  }
}

TEST(Operators, EachArrowAsksWhatItsNameSays) {
  const auto asks = [](Op op) {
    const Arrow arrow = arrow_of(op);
    return std::string(arrow.total ? "t" : "") + (arrow.surjective ? "s" : "") + (arrow.functional ? "f" : "") +
           (arrow.injective ? "i" : "");
  };
  EXPECT_EQ(asks(Op::relations), "");
  EXPECT_EQ(asks(Op::total_surjective_relations), "ts");
  EXPECT_EQ(asks(Op::partial_injections), "fi");
  EXPECT_EQ(asks(Op::partial_surjections), "sf");
  EXPECT_EQ(asks(Op::bijections), "tsfi");
}

TEST(Formulas, ABoundNameIsFreeOutsideItsQuantifier) {
  EXPECT_THAT(free_names(predicate("(∀x,y·x < y + z) ∧ y = 1")), ElementsAre("y", "z"));
}

TEST(Formulas, ConjunctsAreFlattenedAndTruthVanishes) {
  EXPECT_EQ(tree(conjunction(conjuncts(predicate("a = b ∧ (⊤ ∧ (c = d ∧ ⊥))")))), "(∧ (= a b) (= c d) ⊥)");
}

TEST(Formulas, SubstitutionIsSimultaneous) {
  EXPECT_EQ(tree(substitute(predicate("x < y"), {{"x", identifier("y")}, {"y", integer(1)}})), "(< y 1)");
}

TEST(Formulas, TheCanonicalTextIgnoresLayoutAndSpelling) {
  EXPECT_EQ(canonical_text(predicate("(x) : NAT /* count */")), canonical_text(predicate("x∈ℕ")));
  EXPECT_NE(canonical_text(predicate("(a − b) − c = 0")), canonical_text(predicate("a − (b − c) = 0")));
}

TEST(Actions, GiveTheirBeforeAfterPredicate) {
  for (const auto& [action, allowed] :
       testing::Cases{{"x, y ≔ y, x", "(∧ (= x' y) (= y' x))"},
                      {"x :∈ S", "(∈ x' S)"},
                      {"x ⊕| a @ p; b @ q", "(∨ (∧ (> p 0) (= x' a)) (∧ (> q 0) (= x' b)))"}}) {
    EXPECT_EQ(tree(before_after(reader::parse_assignment(whole({"f", action})))), allowed);
  }
}

TEST(Types, AreSpeltAndSpannedAsInRodin) {
  const Type pair = Type::product(Type::carrier("S"), Type::integer());
  const Type type = Type::power(Type::product(pair, pair));
  EXPECT_EQ(type.text(), "ℙ(S×ℤ×(S×ℤ))");
  EXPECT_EQ(tree(type_set(type, {})), "(ℙ (× (× S ℤ) (× S ℤ)))");
  EXPECT_FALSE(type.is_finite());
}

}  // namespace
}  // namespace eb::syntax
