// Readers that dqmc.cpp shares with probes.cpp.
#pragma once

#include <functional>

#include "binding/arguments.hpp"
#include "physics/dqmc/hubbard.hpp"

namespace eigenforge::binding {

/// The model is built by the task, after its hopping matrix has been checked.
std::function<dqmc::HubbardModel()> read_hubbard_model(const Argument& model);
dqmc::Algorithm read_algorithm(const Argument& algorithm);

}  // namespace eigenforge::binding
