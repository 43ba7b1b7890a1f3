// One pass of the search: station after station, keeping the most promising labels.
#pragma once

#include "space.hpp"

namespace dlbp {

struct Effort {
    std::size_t width;     // labels kept after each station
    std::size_t patience;  // steps spent on the loads of one state
};

struct Pass {
    // The highest bound on what each limit cut off. With both below the threshold, that is proof.
    double lost_to_width = -infinity, lost_to_patience = -infinity;
    std::size_t work = 0, widest = 0;
    // Partial designs from its widest layers.
    std::vector<Design> samples;
};

// `held` is the memory that the solve already uses, in bytes.
Pass run_beam(const Space& space, Effort effort, std::size_t held, Progress& progress);

}  // namespace dlbp
