// What a pass of the search reads: the graph, with its bounds and dominance rules.
#pragma once

#include "bounds.hpp"
#include "dominance.hpp"
#include "progress.hpp"

namespace dlbp {

struct Space {
    Space(const Problem& given, const ChanceRule& chance, Graph tasks, bool reversed,
          Progress& progress);
    Space(const Space&) = delete;

    // Call after adding to `tariffs`.
    void update_bounds() { bounds = Bounds(problem, graph, tariffs); }
    // Hands a design in the graph's task numbers to `progress`.
    void offer(Design design, Progress& progress) const;
    // The stations that may follow the first `closed`.
    Box room(int closed) const;
    // Each lane's base once some tasks are done.
    std::vector<double> bases(std::span<const int> done, double profit, double spare_risk) const;
    std::vector<double> root_bases() const { return bases({}, 0, rule.budget()); }
    // The numbers of stations with which a design may beat the threshold, best first.
    std::vector<Case> root_cases(double threshold) const;
    // Tightens the bound of `progress` to what the root gives.
    void report_bound(Progress& progress) const;

    const Problem& problem;
    const ChanceRule& rule;
    const Graph graph;
    const bool backwards;  // the graph's arcs are turned round, so the last station comes first
    const Pricer pricer;
    std::vector<Tariff> tariffs;
    Bounds bounds;
    bool packed = false;  // whether the tariffs include the packing prices of the first state
    const LoadDominance dominance;
    // The tasks of each slot, those that lose least under the guide first.
    std::vector<int> ranked;
};

}  // namespace dlbp
