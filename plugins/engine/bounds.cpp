#include "bounds.hpp"

#include <algorithm>
#include <numeric>

#include "worth.hpp"

namespace dlbp {
namespace {

// The first number in [low, high] that passes a test which later ones pass too, or high + 1.
template <class Test>
int first_passing(int low, int high, Test passes) {
    for (++high; low < high;) {
        const int middle = low + (high - low) / 2;
        if (passes(middle))
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

}  // namespace

Bounds::Bounds(const Problem& problem, const Graph& graph, std::span<const Tariff> tariffs) {
    std::vector<int> order(tariffs.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int at) { return tariffs[at].hazard; });
    shifts_.resize(graph.tasks.size() * tariffs.size());
    losses_.resize(shifts_.size());

    for (std::size_t lane = 0; lane < order.size(); ++lane) {
        const Tariff& tariff = tariffs[order[lane]];
        const Worth worth = worth_under(graph, tariff.prices);
        double largest = std::abs(worth.start) + tariff.station * problem.max_stations;
        for (int task = 0; task < graph.size(); ++task) {
            const std::size_t at = task * order.size() + lane;
            shifts_[at] = worth.shifts[task];
            losses_[at] = worth.shifts[task] + graph.tasks[task].gain - tariff.prices[task];
            largest = std::max(largest, std::abs(shifts_[at]));
        }
        // The margin covers rounding in the sums of shifts along any design.
        start_.push_back(worth.start + largest * 1e-15 * (64 + graph.slots()));
        per_station_.push_back(tariff.station - problem.station_price);
        per_hazard_.push_back(tariff.hazard - problem.hazard_price);
        per_risk_.push_back(tariff.risk);
        if (order[lane] == 0) guide_ = static_cast<int>(lane);
        if (lane + 1 == order.size() || tariffs[order[lane + 1]].hazard != tariff.hazard)
            group_ends_.push_back(lanes());
    }
}

double Bounds::allowance(int lane, const Box& box) const {
    const int hazardous = per_hazard_[lane] > 0 ? box.most_hazardous : box.fewest_hazardous;
    const int stations = per_station_[lane] > 0 ? box.most : box.fewest;
    return stations * per_station_[lane] + hazardous * per_hazard_[lane];
}

Bounds::Lowest Bounds::lowest(const double* bases, int stations) const {
    Lowest result{};
    int lane = 0;
    for (std::size_t group = 0; group < group_ends_.size(); ++group) {
        double low = infinity;
        for (; lane < group_ends_[group]; ++lane)
            low = std::min(low, bases[lane] + stations * per_station_[lane]);
        result[group] = low;
    }
    return result;
}

double Bounds::at(const Lowest& lowest, int hazardous) const {
    double low = infinity;
    for (std::size_t group = 0; group < group_ends_.size(); ++group)
        low = std::min(low, lowest[group] + hazardous * per_hazard_[group_ends_[group] - 1]);
    return low;
}

// Lets each group take its own best number of hazardous stations. Concave in `stations`.
double Bounds::loose(const Lowest& lowest, const Box& box, int stations) const {
    double low = infinity;
    for (std::size_t group = 0; group < group_ends_.size(); ++group) {
        const double slope = per_hazard_[group_ends_[group] - 1];
        const int count = slope > 0 ? std::min(box.most_hazardous, stations) : box.fewest_hazardous;
        low = std::min(low, lowest[group] + count * slope);
    }
    return low;
}

double Bounds::tight(const Lowest& lowest, const Box& box, int stations) const {
    const int low = box.fewest_hazardous, high = std::min(box.most_hazardous, stations);
    if (low > high) return -infinity;
    return at(lowest, first_passing(low, high - 1, [&](int count) {
                  return at(lowest, count + 1) <= at(lowest, count);
              }));
}

int Bounds::peak(const double* bases, const Box& box) const {
    const auto value = [&](int stations) { return loose(lowest(bases, stations), box, stations); };
    return first_passing(box.fewest, box.most - 1,
                         [&](int stations) { return value(stations + 1) <= value(stations); });
}

double Bounds::best(const double* bases, const Box& box) const {
    double best = -infinity;
    if (box.empty()) return best;
    if (box.most - box.fewest < 4) {
        for (int stations = box.fewest; stations <= box.most; ++stations)
            best = std::max(best, tight(lowest(bases, stations), box, stations));
        return best;
    }
    // Outwards from the peak of the loose bound, until that falls to the best tight one.
    const int top = peak(bases, box);
    for (const int step : {1, -1})
        for (int stations = top - (step < 0); stations >= box.fewest && stations <= box.most;
             stations += step) {
            const Lowest low = lowest(bases, stations);
            const double ceiling = loose(low, box, stations);
            if (ceiling <= best) break;
            best =
                std::max(best, std::abs(stations - top) > 3 ? ceiling : tight(low, box, stations));
        }
    return best;
}

Box Bounds::narrowed(const double* bases, Box box, double threshold) const {
    constexpr Box nothing{1, 0, 1, 0};
    if (box.empty()) return nothing;
    const auto open = [&](int count) {
        return loose(lowest(bases, count), box, count) > threshold;
    };
    const int top = peak(bases, box);
    if (!open(top)) return nothing;
    const int fewest = first_passing(box.fewest, top, open);
    box.most = first_passing(top, box.most, [&](int count) { return !open(count); }) - 1;
    box.fewest = fewest;
    box.most_hazardous = std::min(box.most_hazardous, box.most);
    if (box.most - box.fewest > 16) return box;

    Box kept{box.most + 1, -1, box.most + 1, -1};
    for (int stations = box.fewest; stations <= box.most; ++stations) {
        const Lowest low = lowest(bases, stations);
        const auto shut = [&](int count) { return at(low, count) <= threshold; };
        int first = box.fewest_hazardous;
        const int last = std::min(box.most_hazardous, stations);
        if (tight(low, box, stations) <= threshold) continue;
        while (shut(first)) ++first;
        kept = {std::min(kept.fewest, stations), stations, std::min(kept.fewest_hazardous, first),
                std::max(kept.most_hazardous, first_passing(first, last, shut) - 1)};
    }
    return kept;
}

}  // namespace dlbp
