// OpenBLAS is opened at run time, because the bundled library prefixes its symbols and a system
// library does not: a linked addon could serve only one of them.
#pragma once

#include <string>
#include <vector>

namespace eigenforge::blas {

struct LibraryInfo {
  std::string path;
  std::string configuration;  ///< Starts with "OpenBLAS" and the version.
  std::string core;           ///< The processor family whose kernels OpenBLAS chose.
};

/// Opens the first candidate that is an OpenBLAS. Only the first success in a process counts.
const LibraryInfo& load_library(const std::vector<std::string>& candidates);

/// The address of an exported function, by its name without prefix. Throws if it is absent.
void* require_symbol(const std::string& name);

}  // namespace eigenforge::blas
