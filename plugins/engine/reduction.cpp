#include "reduction.hpp"

namespace dlbp {

std::vector<char> useful_tasks(const Space& space, double threshold) {
    const Graph& graph = space.graph;
    const Bounds& bounds = space.bounds;
    const std::size_t lanes = bounds.lanes();
    // For each slot, each lane's base at its best over the plans that open the slot.
    std::vector<double> reach(graph.slots() * lanes, -infinity), bases(lanes);
    for (int lane = 0; lane < bounds.lanes(); ++lane)
        reach[lane] = bounds.start()[lane] + bounds.per_risk(lane) * space.rule.budget();
    const Box box = bounds.narrowed(reach.data(), space.room(0), threshold);

    std::vector<char> useful(space.problem.means.size());
    for (int number = 0; number < graph.size(); ++number) {
        const Task& task = graph.tasks[number];
        for (std::size_t lane = 0; lane < lanes; ++lane)
            bases[lane] = reach[task.slot * lanes + lane] + bounds.losses(number)[lane];
        Box own = box;
        own.fewest_hazardous = std::max<int>(own.fewest_hazardous, task.hazardous);
        if (bases[0] == -infinity || bounds.best(bases.data(), own) <= threshold) continue;
        useful[task.number] = true;
        for (const int slot : graph.yields[number])
            for (std::size_t lane = 0; lane < lanes; ++lane)
                reach[slot * lanes + lane] = std::max(reach[slot * lanes + lane], bases[lane]);
    }
    return useful;
}

}  // namespace dlbp
