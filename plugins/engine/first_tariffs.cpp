#include "first_tariffs.hpp"

#include <algorithm>

#include "golden_section.hpp"

namespace dlbp {
namespace {

// Each tariff costs memory and time for every task.
constexpr int most_tasks_for_full_spread = 60'000;

struct Guide {
    double station = 0, rate = 0;
};

// A station is priced at its cost, or higher when there are too few of them.
Guide tuned_guide(const Problem& problem, const ChanceRule& rule, const Pricer& pricer,
                  Progress& progress) {
    const auto root_bound = [&](double station, double rate) {
        progress.check_time();
        const double margin = station - problem.station_price;
        return pricer.tariff({station, 0, station * rate}).worth + station * rate * rule.budget() +
               margin * (margin > 0 ? problem.max_stations : 1);
    };
    const double cheapest =
        problem.station_price > 0 ? std::max(problem.station_price, 1e-12) : 1e-4;
    Guide guide{cheapest, 0};
    const auto tune_rate = [&] {
        if (!rule.has_budget()) return;
        guide.rate =
            golden_section(0.02 / rule.budget(), 4 * problem.max_stations / rule.budget(), 0.15,
                           [&](double rate) { return root_bound(guide.station, rate); });
    };
    tune_rate();
    if (root_bound(cheapest * 1.05, guide.rate) >= root_bound(cheapest, guide.rate)) return guide;
    guide.station = golden_section(cheapest, cheapest + 2 * progress.span(), 0.1,
                                   [&](double station) { return root_bound(station, guide.rate); });
    tune_rate();
    return guide;
}

// Fekete and Schepers' function: sizes that fit a station still do after it.
double rounded_size(double size, int k) {
    const double scaled = size * (k + 1), whole = std::floor(scaled + 1e-10);
    return whole / (scaled - whole <= 1e-6 ? k + 1 : k);
}

// Of two equally full beginnings, the one that leaves short tasks is easier to finish.
void favour_long_tasks(Tariff& guide, const Pricer& pricer) {
    constexpr double share = 1e-3;  // enough to break ties, and no more
    const auto sizes = pricer.plain_sizes();
    std::vector<double> prices = guide.prices;
    for (std::size_t task = 0; task < prices.size(); ++task) {
        double rounded = 0;
        for (int k = 1; k <= 16; ++k) rounded += rounded_size(sizes[task], k) / 16;
        prices[task] += share * guide.terms.station * (rounded - sizes[task]);
    }
    guide = pricer.tariff(guide.terms, std::move(prices));
}

// Bin-packing bounds: the roundings that call for the most stations.
void add_roundings(std::vector<Tariff>& tariffs, const Graph& graph, const Pricer& pricer,
                   double price) {
    const auto sizes = pricer.plain_sizes();
    std::vector<std::pair<double, int>> ranked;
    for (int k = 1; k <= 12; ++k) {
        double total = 0;
        for (int task = 0; task < graph.size(); ++task)
            if (graph.binding[task]) total += rounded_size(sizes[task], k);
        ranked.emplace_back(-total, k);
    }
    std::ranges::sort(ranked);
    for (const auto& [total, k] : std::span(ranked).first(4)) {
        std::vector<double> prices;
        for (const double size : sizes) prices.push_back(price * rounded_size(size, k));
        tariffs.push_back(pricer.tariff({price}, std::move(prices)));
    }
}

}  // namespace

std::vector<Tariff> first_tariffs(const Problem& problem, const Graph& graph,
                                  const ChanceRule& rule, const Pricer& pricer,
                                  Progress& progress) {
    if (!progress.settings().rules) return {pricer.tariff({})};
    const Guide guide = tuned_guide(problem, rule, pricer, progress);
    const bool lean = graph.size() > most_tasks_for_full_spread;
    const bool forced = graph.and_or ? std::ranges::count(graph.binding, true) > 1 : graph.owed > 0;

    std::vector<Tariff> tariffs;
    const auto add = [&](const Terms& terms) {
        progress.check_time();
        tariffs.push_back(pricer.tariff(terms));
    };
    for (const double rate_factor : {1.0, 0.45, 2.2, 0.7, 1.5}) {
        const double rate = guide.rate * rate_factor;
        const bool coarse = rate_factor == 0.7 || rate_factor == 1.5;
        for (const double factor : {1.0, 0.75, 1.3, 0.4, 2.0}) {
            if (coarse || (factor != 1 && graph.is_all_forced())) break;
            const double station = guide.station * factor,
                         hazard = pricer.has_hazards() ? problem.hazard_price : 0;
            if (factor == 1 || hazard == 0 || lean) add({station, hazard, station * rate});
            if (hazard == 0 || lean) continue;
            add({station, 0, station * rate});
            add({station, 0, station * rate, 0});
        }
        if (forced) add({progress.prohibitive(), 0, progress.prohibitive() * rate});
        if (lean || !rule.has_budget()) break;
    }
    add({});
    if (pricer.has_hazards()) add({0, 0, 0, 0});
    if (graph.is_all_forced() && !rule.has_budget()) favour_long_tasks(tariffs[0], pricer);
    if (forced && !graph.and_or) add_roundings(tariffs, graph, pricer, progress.prohibitive());
    return tariffs;
}

}  // namespace dlbp
