#include "space.hpp"

#include <numeric>

#include "first_tariffs.hpp"

namespace dlbp {

Space::Space(const Problem& given, const ChanceRule& chance, Graph tasks, bool reversed,
             Progress& progress)
    : problem(given),
      rule(chance),
      graph(std::move(tasks)),
      backwards(reversed),
      pricer(problem, graph, rule, progress.span()),
      tariffs(first_tariffs(problem, graph, rule, pricer, progress)),
      bounds(problem, graph, tariffs),
      dominance(progress.settings().rules ? LoadDominance(graph, rule) : LoadDominance()),
      ranked(graph.size()) {
    std::iota(ranked.begin(), ranked.end(), 0);
    for (int slot = 0; slot < graph.slots(); ++slot)
        std::sort(ranked.begin() + graph.first_task[slot],
                  ranked.begin() + graph.first_task[slot + 1], [&](int a, int b) {
                      const double first = bounds.losses(a)[0];
                      const double second = bounds.losses(b)[0];
                      return first != second ? first > second : a < b;
                  });
}

void Space::offer(Design design, Progress& progress) const {
    for (auto& station : design) {
        for (int& task : station) task = graph.tasks[task].number;
        if (backwards) std::ranges::reverse(station);
    }
    if (backwards) std::ranges::reverse(design);
    progress.offer(std::move(design));
}

Box Space::room(int closed) const {
    const int left = problem.max_stations - closed;
    return {1, left, 0, pricer.has_hazards() ? left : 0};
}

std::vector<double> Space::bases(std::span<const int> done, double profit,
                                 double spare_risk) const {
    std::vector<double> values(bounds.start().begin(), bounds.start().end());
    bounds.shift(values, done);
    for (int lane = 0; lane < bounds.lanes(); ++lane)
        values[lane] += profit + bounds.per_risk(lane) * spare_risk;
    return values;
}

std::vector<Case> Space::root_cases(double threshold) const {
    std::vector<Case> cases;
    bounds.split(root_bases().data(), room(0), threshold, 100, cases);
    return cases;
}

void Space::report_bound(Progress& progress) const {
    const std::vector<Case> cases = root_cases(progress.threshold());
    progress.tighten(cases.empty() ? -infinity : cases[0].bound);
}

}  // namespace dlbp
