// Numbers and weights stay exact.
#include <gmock/gmock.h>

#include <optional>

#include "numbers/rational.hpp"
#include "numbers/weights.hpp"

namespace eb {
namespace {

Rational decimal(const char* text) { return parse_decimal(text).value_or(-999); }

TEST(Decimals, AreReadExactly) {
  EXPECT_EQ(decimal("0.1"), Rational(1, 10));
  EXPECT_EQ(decimal("-2.5E+2"), -250);
  EXPECT_EQ(decimal("010"), 10);
  EXPECT_EQ(1 - decimal("0.99999999999999999999"), decimal("1e-20"));
}

TEST(Decimals, OtherTextGivesNothing) {
  for (const char* text :
       {"", ".", "-", "1e", "e1", "1.2.3", "0,5", "0x10", " 1", "1e99999", "1e99999999999999999999"}) {
    EXPECT_FALSE(parse_decimal(text)) << text;
  }
}

TEST(Decimals, AreWrittenAsTheyAreRead) {
  for (const char* text : {"0", "-12", "0.5", "-0.001", "123.456", "1.25e-30"})
    EXPECT_EQ(exact_text(decimal(text)), text);
  EXPECT_EQ(exact_text(Rational(-1, 3)), "-1/3");
}

TEST(Decimals, RoundToTheNearestDouble) {
  EXPECT_EQ(nearest_double(decimal("0.1")), 0.1);
  EXPECT_EQ(nearest_double(decimal("-0.999998")), -0.999998);
  EXPECT_EQ(nearest_double(decimal("1e-300")), 1e-300);
}

TEST(Powers, AreExactOrRefused) {
  EXPECT_EQ(power(Rational(-2, 3), 3).value_or(0), Rational(-8, 27));
  EXPECT_EQ(power(-1, 1'000'000'001).value_or(0), -1);
  EXPECT_FALSE(power(2, 1'000'000'000));
}

TEST(Weights, EqualValuesAreOneWeight) {
  Weights weights;
  const Weight p = weights.symbol("p", Rational(1, 10));
  EXPECT_EQ(weights.add(p, weights.subtract(Weights::one, p)), Weights::one);
  EXPECT_EQ(weights.divide(weights.multiply(p, p), p), weights.number(Rational(1, 10)));
}

TEST(Weights, CanRememberHowTheyFollowFromTheConstants) {
  Weights weights(true);
  const Weight p = weights.symbol("p", 1);
  const Weight rest = weights.subtract(Weights::one, p);
  EXPECT_NE(rest, Weights::zero);
  EXPECT_TRUE(weights.is_zero(rest));
  EXPECT_EQ(weights.term(rest).op, Weights::Op::subtract);
  EXPECT_EQ(weights.term(rest).right, p);
  EXPECT_EQ(weights.symbol("p", 1), p);
}

}  // namespace
}  // namespace eb
