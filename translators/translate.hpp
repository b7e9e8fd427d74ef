// Translates an instance to PRISM. docs/translation.md shows each rule.
#pragma once

#include "instance/instance.hpp"
#include "translators/prism.hpp"

namespace eb::translators {

struct Translation {
  prism::Model model;
  std::vector<prism::Property> properties;
  std::string model_file;
  std::string properties_file;
  std::map<std::string, Rational> open;  // the constants that the model leaves undefined, with this instance's values
  std::size_t steps = 1;                 // of PRISM, in one iteration
  std::optional<std::size_t> states;     // if the machine was explored
  Diagnostics notes;

  // If it was not explored, PRISM must be asked whether a reachable state satisfies these.
  symbolic::Term fault = symbolic::truth(false);    // an invariant breaks, or something is undefined or wrong
  symbolic::Term overlap = symbolic::truth(false);  // the demon has a choice; if not, the mdp is in truth a dtmc
};

// `swept` names the constants to leave undefined. With `explore`, even a machine that needs no exploration gets one.
// Throws the explorer's errors, and for what PRISM cannot do.
Translation translate(const instance::Instance& instance, const syntax::Names& swept, const Budget& budget,
                      bool explore = false);

}  // namespace eb::translators
