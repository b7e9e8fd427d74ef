#include <gmock/gmock.h>

#include <string>

#include "tests/support/models.hpp"

namespace eb::instance {
namespace {

using testing::error_of;
using ::testing::HasSubstr;
using testing::Project;

// The value of the context's constant c.
std::string solved(const std::string& context, const std::string& study = "") {
  const Project project("context C " + context + "\nend machine M sees C end", study);
  const Instance instance = project.instance();
  for (const syntax::Formula& each : instance.valuation.declared) {
    if (each->text == "c") return instance.valuation.shown(each);
  }
  return "";
}

TEST(Constants, CarrierSetsAreEnumeratedOrSized) {
  EXPECT_EQ(solved("sets S constants a b c axioms @1 partition(S, {a}, {b}) @2 c = S"), "{a, b}");
  EXPECT_EQ(solved("sets S constants a b c axioms @1 S = {a, b} @2 a ≠ b @3 c = S ∖ {a}"), "{b}");
  EXPECT_EQ(solved("sets S constants c axioms @1 card(S) = c @2 c > 4"), "5");
}

TEST(Constants, TheSmallestValuesComeFirst) {
  EXPECT_EQ(solved("constants b c axioms @1 b > 10 @2 c > b"), "12");
  EXPECT_EQ(solved("constants c axioms @1 c ∈ 1‥2 → ℕ1 @2 c(1) < c(2)"), "{1 ↦ 1, 2 ↦ 2}");
}

TEST(Constants, AreReadFromAxiomsAboutEachPoint) {
  EXPECT_EQ(solved("constants f c axioms @1 f ∈ ℕ → ℕ @2 ∀x·x ∈ ℕ ⇒ f(x) = 2 ∗ x @3 c = f(21)"), "42");
  EXPECT_EQ(solved("constants f c axioms @1 f ∈ ℤ → ℕ @2 ∀x·x ≥ 0 ⇒ f(x) = x @3 ∀x·x < 0 ⇒ f(x) = −x @4 c = f(−4)"),
            "4");
  EXPECT_EQ(solved("constants f c axioms @1 f ∈ 1‥2 → ℝ @2 f(1) = 0.5 @3 f(2) = 0.25 @4 c = f(1) + f(2)"), "0.75");
  EXPECT_EQ(solved("constants E c axioms @1 E ⊆ ℕ @2 ∀n·n ∈ E ⇔ n ∈ ℕ ∧ n mod 2 = 0 @3 c = E ∩ (1‥5)"), "{2, 4}");
}

TEST(Constants, RealsFollowFromThoseGiven) {
  const std::string context = "constants p c axioms @1 p ∈ ℝ @unit 0 < p ∧ p < 1 @3 c = 1 − p";
  EXPECT_EQ(solved(context, "constants.p = 0.25"), "0.75");
  EXPECT_THAT(error_of([&] { solved(context, "constants.p = 1.5"); }), HasSubstr("the axiom unit cannot hold"));
}

TEST(Constants, AClashNamesItsAxioms) {
  EXPECT_THAT(error_of([] { solved("constants b c axioms @t b ∈ ℕ @up b < c @down c < b"); }),
              HasSubstr("the axioms up, down cannot hold together"));
  EXPECT_THAT(error_of([] { solved("constants c axioms @type c ∈ ℕ → ℕ @def c = (λx·x ∈ ℕ ∣ x − 1)"); }),
              HasSubstr("the axioms type, def cannot hold together"));
  EXPECT_THAT(error_of([] { solved("constants b c axioms @positive b > 0 @2 c = 10 ÷ b", "constants.b = 0"); }),
              HasSubstr("the axiom positive cannot hold"));
}

TEST(Settings, PassToRefiningEventsAndNotToNewOnes) {
  const Project project(R"(
    machine A variables x invariants @i x ∈ 0‥1
    events event INITIALISATION then @a x ≔ 0 end event go then @a x :∈ 0‥1 end end
    machine B refines A variables x
    events event INITIALISATION extends INITIALISATION end event step extends go end event fresh end end)",
                        "[machine.A.events.go]\nweight = 2\nactions.a = 'x ⊕| 0 @ 0.5; 1 @ 0.5'");
  const std::vector<Event>& events = project.plan.systems.back().events;
  EXPECT_TRUE(events[1].weight && events[1].iteration && events[1].actions[0].is_probabilistic());
  EXPECT_FALSE(events[2].weight || events[2].iteration);
}

}  // namespace
}  // namespace eb::instance
