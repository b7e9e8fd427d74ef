// Gives users' names a form that PRISM accepts, without collisions.
#pragma once

#include <set>
#include <string>
#include <string_view>

namespace eb::translators {

class Names {
 public:
  // The name itself if it is legal and free. A reserved word gains '_', and a taken name a number.
  std::string claim(std::string_view wish);

 private:
  std::set<std::string> taken_;
};

}  // namespace eb::translators
