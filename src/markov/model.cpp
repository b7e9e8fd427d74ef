#include "markov/model.hpp"

namespace eb::markov {

std::string_view name_of(Type type) { return type == Type::dtmc ? "dtmc" : type == Type::mdp ? "mdp" : "ctmc"; }

}  // namespace eb::markov
