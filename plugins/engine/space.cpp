#include "space.hpp"

#include <numeric>

namespace dlbp {

Space::Space(const Problem& given, const ChanceRule& chance, Graph tasks, bool reversed,
             Progress& progress)
    : problem(given),
      rule(chance),
      graph(std::move(tasks)),
      backwards(reversed),
      tariffs(progress.settings().rules
                  ? choose_tariffs(problem, graph, rule, progress)
                  : std::vector{Tariff{0, 0, 0, std::vector<double>(graph.size())}}),
      bounds(problem, graph, tariffs),
      dominance(progress.settings().rules ? LoadDominance(graph, rule) : LoadDominance()),
      ranked(graph.size()) {
    std::iota(ranked.begin(), ranked.end(), 0);
    for (int slot = 0; slot < graph.slots(); ++slot)
        std::sort(ranked.begin() + graph.first_task[slot],
                  ranked.begin() + graph.first_task[slot + 1], [&](int a, int b) {
                      const double first = bounds.losses(a)[bounds.guide()];
                      const double second = bounds.losses(b)[bounds.guide()];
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
    return {1, left, 0, left};
}

double Space::root_bound() const {
    std::vector<double> bases(bounds.start().begin(), bounds.start().end());
    for (int lane = 0; lane < bounds.lanes(); ++lane)
        bases[lane] += bounds.per_risk(lane) * rule.budget();
    return bounds.best(bases.data(), room(0));
}

}  // namespace dlbp
