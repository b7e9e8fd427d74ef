// Checks one machine against its contexts and its abstraction, with Rodin's rules of scope.
#pragma once

#include "typing/project.hpp"

namespace eb::typing {

// `abstract` may be null. The result's `contexts` are left to the caller.
Machine check_machine(const syntax::Machine& source, const Machine* abstract, const Scope& constants,
                      Diagnostics& diagnostics);

}  // namespace eb::typing
