#include "bounds.hpp"

#include <array>
#include <numeric>

namespace dlbp {

Bounds::Bounds(const Problem& problem, const Graph& graph, std::span<const Tariff> tariffs) {
    std::vector<int> order(tariffs.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(),
                             [&](int at) { return tariffs[at].terms.most_hazardous; });
    std::vector<double> largest;
    for (const int at : order) {
        const Terms& terms = tariffs[at].terms;
        start_.push_back(tariffs[at].worth);
        per_station_.push_back(terms.station - problem.station_price);
        per_hazard_.push_back(terms.hazard - problem.hazard_price);
        per_risk_.push_back(terms.risk);
        curves_.push_back(tariffs[at].curves);
        most_hazardous_.push_back(terms.most_hazardous);
        largest.push_back(std::abs(start_.back()) +
                          (terms.station + terms.hazard) * problem.max_stations);
    }
    shifts_.resize(graph.tasks.size() * order.size());
    losses_.resize(shifts_.size());
    for (int task = 0; task < graph.size(); ++task)
        for (std::size_t lane = 0; lane < order.size(); ++lane) {
            const Tariff& tariff = tariffs[order[lane]];
            shifts_[row(task) + lane] = tariff.shifts[task];
            losses_[row(task) + lane] =
                tariff.shifts[task] + graph.tasks[task].gain - tariff.prices[task];
            largest[lane] = std::max(largest[lane], std::abs(tariff.shifts[task]));
        }
    // The margin covers rounding in the sums of shifts along any design.
    for (std::size_t lane = 0; lane < order.size(); ++lane)
        start_[lane] += largest[lane] * 2e-16 * (64 + graph.slots());
}

void Bounds::shift(std::span<double> worth, std::span<const int> tasks) const {
    for (const int task : tasks) {
        const double* amounts = shifts(task);
        for (std::size_t lane = 0; lane < worth.size(); ++lane) worth[lane] += amounts[lane];
    }
}

double Bounds::bound(const double* bases, const Box& box) const {
    if (box.empty()) return -infinity;
    const auto holds = [&](int limit) { return limit >= box.most_hazardous; };
    const std::size_t count =
        std::ranges::partition_point(most_hazardous_, holds) - most_hazardous_.begin();
    const double r0 = box.fewest, r1 = box.most, h0 = box.fewest_hazardous, h1 = box.most_hazardous;
    const auto lowest = [&](auto value) {
        // Four minima side by side, which a compiler turns into vector instructions.
        std::array<double, 4> low{infinity, infinity, infinity, infinity};
        std::size_t lane = 0;
        for (; lane + 4 <= count; lane += 4)
            for (std::size_t at = 0; at < 4; ++at) low[at] = std::min(low[at], value(lane + at));
        for (; lane < count; ++lane) low[0] = std::min(low[0], value(lane));
        return std::ranges::min(low);
    };
    const double *a = per_station_.data(), *e = per_hazard_.data();
    if (box.single())
        return lowest([&](std::size_t k) { return bases[k] + r0 * a[k] + h0 * e[k]; });
    return lowest([&](std::size_t k) {
        return bases[k] + std::max(r0 * a[k], r1 * a[k]) + std::max(h0 * e[k], h1 * e[k]);
    });
}

void Bounds::split(const double* bases, const Box& whole, double threshold, int splits,
                   std::vector<Case>& cases) const {
    const auto consider = [&](Box box) {
        box.most_hazardous = std::min(box.most_hazardous, box.most);
        box.fewest = std::max(box.fewest, box.fewest_hazardous);
        if (const double value = bound(bases, box); value > threshold)
            cases.insert(std::ranges::upper_bound(cases, value, std::greater(), &Case::bound),
                         {box, value});
    };
    cases.clear();
    consider(whole);
    for (; splits > 0; --splits) {
        const auto wide =
            std::ranges::find_if(cases, [](const Case& c) { return !c.box.single(); });
        if (wide == cases.end()) return;
        Box low = wide->box, high = low;
        cases.erase(wide);
        if (low.most - low.fewest > low.most_hazardous - low.fewest_hazardous)
            high.fewest = (low.most = std::midpoint(low.fewest, low.most)) + 1;
        else
            high.fewest_hazardous =
                (low.most_hazardous = std::midpoint(low.fewest_hazardous, low.most_hazardous)) + 1;
        consider(low);
        consider(high);
    }
}

}  // namespace dlbp
