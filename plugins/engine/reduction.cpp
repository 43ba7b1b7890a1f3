#include "reduction.hpp"

namespace dlbp {

std::vector<char> useful_tasks(const Space& space, Progress& progress) {
    const double threshold = progress.threshold();
    Pulse pulse(progress);
    const Graph& graph = space.graph;
    const Bounds& bounds = space.bounds;
    const std::size_t lanes = bounds.lanes();
    // For each slot, each lane's base at its best over the plans that open the slot.
    std::vector<double> reach(graph.slots() * lanes, -infinity), bases(lanes);
    std::ranges::copy(space.root_bases(), reach.begin());
    const std::vector<Case> cases = space.root_cases(threshold);

    std::vector<char> useful(space.problem.means.size());
    for (int number = 0; number < graph.size(); ++number) {
        const Task& task = graph.tasks[number];
        pulse.beat(lanes);
        for (std::size_t lane = 0; lane < lanes; ++lane)
            bases[lane] = reach[task.slot * lanes + lane] + bounds.losses(number)[lane];
        const auto beats_threshold = [&](const Case& c) {
            return bounds.bound(bases.data(), task.hazardous ? c.box.hazardous() : c.box) >
                   threshold;
        };
        if (bases[0] == -infinity || std::ranges::none_of(cases, beats_threshold)) continue;
        useful[task.number] = true;
        for (const int slot : graph.yields[number])
            for (std::size_t lane = 0; lane < lanes; ++lane)
                reach[slot * lanes + lane] = std::max(reach[slot * lanes + lane], bases[lane]);
    }
    return useful;
}

}  // namespace dlbp
