// Files become clean UTF-8 however they were saved, and diagnostics point into them.
#include "base/text.hpp"

#include <gmock/gmock.h>

#include <string>

#include "base/diagnostic.hpp"
#include "base/files.hpp"
#include "tests/support/errors.hpp"

namespace eb {
namespace {

using namespace std::string_literals;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

std::string refusal(const std::string& bytes) {
  return testing::error_of([&] { decode("f", bytes); });
}

TEST(Decoding, EveryWayOfSavingGivesTheSameText) {
  for (const std::string& bytes :
       {"a∈\n"s,
        "\xef\xbb\xbf"
        "a∈\r\n"s,
        "a∈\r\x1a"s,
        "\xff\xfe"
        "a\0\x08\x22\n\0"s,
        "\xfe\xff\0a\x22\x08\0\n"s, "a\0\x08\x22\n\0"s, "\xff\xfe\0\0a\0\0\0\x08\x22\0\0\n\0\0\0"s}) {
    EXPECT_EQ(decode("f", bytes).text, "a∈\n");
  }
}

TEST(Decoding, XmlIsInTheEncodingThatItDeclares) {
  EXPECT_THAT(decode("f", "<?xml version='1.0' encoding='windows-1252'?>\xac\x80").text, HasSubstr("¬€"));
  EXPECT_THAT(decode("f", "<?xml version='1.0' encoding='UTF-16'?>∈").text, HasSubstr("∈"));
  EXPECT_THAT(refusal("<?xml version='1.0' encoding='runes'?>"), HasSubstr("'runes' is not known"));
}

TEST(Decoding, AnUnknownCodePageIsNotGuessed) {
  EXPECT_THAT(refusal("é\ncaf\xe9"), HasSubstr("f:2:4: error: the byte 0xE9 is not UTF-8"));
  for (const char* bytes : {"\xc0\xaf", "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xe2\x88"}) {
    EXPECT_THAT(refusal(bytes), HasSubstr("not UTF-8"));
  }
}

TEST(Diagnostics, ShowTheLineAndCountCharacters) {
  Span span = whole({"f", "first\nx ∈ ℕℕ\n"});
  span.begin = 12;
  span.end = 18;
  EXPECT_EQ(render(Diagnostic{span, "odd", {"help: mend it"}, Severity::warning}),
            "f:2:5: warning: odd\n    2 | x ∈ ℕℕ\n      |     ^~\n  help: mend it\n");
}

TEST(Diagnostics, ShowOnlyTheSurroundingsInALongLine) {
  Span span = whole({"f", std::string(100'000, 'x')});
  span.begin = 50'000;
  EXPECT_LT(render(Diagnostic{span, "odd"}).size(), 1000U);
}

TEST(Suggestions, NameTheNearestOrListTheChoices) {
  EXPECT_THAT(suggest("sensor_nko", {"sensor", "sensor_nok"}), ElementsAre("help: did you mean 'sensor_nok'?"));
  EXPECT_THAT(suggest("tmr", {"TMR", "Spare"}), ElementsAre("help: did you mean 'TMR'?"));
  EXPECT_THAT(suggest("other", {"a", "b"}), ElementsAre("help: the choices are a, b"));
  EXPECT_THAT(suggest("other", {}), IsEmpty());
}

TEST(Suggestions, CountASwapAsOneEdit) {
  EXPECT_EQ(edit_distance("event", "evnet"), 1U);
  EXPECT_EQ(edit_distance("kitten", "sitting"), 3U);
  EXPECT_EQ(edit_distance("", "abc"), 3U);
}

TEST(FileNames, CannotLeaveTheirFolderOrLookLikeOptions) {
  EXPECT_EQ(file_name_for("../a/b"), "%2E.%2Fa%2Fb");
  EXPECT_EQ(file_name_for("-rf"), "%2Drf");
  EXPECT_EQ(file_name_for("Modèle-1,p=0.5"), "Modèle-1,p=0.5");
}

}  // namespace
}  // namespace eb
