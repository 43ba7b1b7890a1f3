// Removes the tasks that no better design can use.
#pragma once

#include "space.hpp"

namespace dlbp {

// For each of the problem's tasks, whether a design above the threshold might do it.
std::vector<char> useful_tasks(const Space& space, Progress& progress);

}  // namespace dlbp
