#include "tariffs.hpp"

#include <algorithm>

#include "sizes.hpp"
#include "worth.hpp"

namespace dlbp {
namespace {

// Minimises a function that falls and then rises over [low, high], on a logarithmic scale.
template <class Function>
double golden_section(double low, double high, Function function) {
    constexpr double golden = 0.6180339887498949;
    low = std::log(low), high = std::log(high);
    double left = high - golden * (high - low), right = low + golden * (high - low);
    double at_left = function(std::exp(left)), at_right = function(std::exp(right));
    while (high - low > 0.08) {
        // The margin keeps a flat stretch from being decided by rounding.
        if (at_left <= at_right + 1e-9 * std::abs(at_right)) {
            high = right, right = left, at_right = at_left;
            at_left = function(std::exp(left = high - golden * (high - low)));
        } else {
            low = left, left = right, at_left = at_right;
            at_right = function(std::exp(right = low + golden * (high - low)));
        }
    }
    return std::exp((low + high) / 2);
}

// Fekete and Schepers' function: sizes that fit a station still do after it.
double rounded_size(double size, int k) {
    const double scaled = size * (k + 1), whole = std::floor(scaled + 1e-10);
    return whole / (scaled - whole <= 1e-6 ? k + 1 : k);
}

class Chooser {
public:
    Chooser(const Problem& problem, const Graph& graph, const ChanceRule& rule, Progress& progress)
        : problem_(problem),
          graph_(graph),
          rule_(rule),
          progress_(progress),
          sizer_(graph, rule, problem.max_stations),
          plain_(sizer_.sizes(0)),
          sizes_(plain_) {}

    std::vector<Tariff> choose() {
        tune();
        const bool hazards =
            problem_.hazard_price > 0 && std::ranges::any_of(graph_.tasks, &Task::hazardous);
        const double fair = hazards ? problem_.hazard_price : 0;
        // Dear enough that work which overfills the stations by a millionth sinks any design.
        const double prohibitive = 1e6 * progress_.span();
        const bool lean = graph_.size() > 30'000;
        const bool all_forced = !graph_.and_or && graph_.owed == graph_.size();

        std::vector<Tariff> tariffs;
        const auto add = [&](double station, double hazard) {
            progress_.check_time();
            tariffs.push_back(tariff(station, hazard));
        };
        const double best_rate = rate_;
        for (const double rate_factor : {1.0, 0.45, 2.2}) {
            if (rate_factor != 1 && (lean || !rule_.has_budget())) break;
            set_rate(best_rate * rate_factor);
            for (const double factor : {1.0, 0.75, 1.3, 0.4, 2.0}) {
                if (factor != 1 && all_forced) break;
                add(station_ * factor, fair);
                if (!hazards || lean) continue;
                add(station_ * factor, 0);
                add(station_ * factor, prohibitive);
            }
            add(prohibitive, 0);
        }
        set_rate(0);
        add(0, 0);
        if (hazards) add(0, prohibitive);
        if (!graph_.and_or && graph_.owed > 0) add_roundings(tariffs, prohibitive);
        return tariffs;
    }

private:
    void set_rate(double rate) {
        rate_ = rate;
        sizes_ = rate > 0 ? sizer_.sizes(rate) : plain_;
    }

    Tariff tariff(double station, double hazard) const {
        Tariff made{station, hazard, station * rate_, sizes_};
        for (int task = 0; task < graph_.size(); ++task)
            made.prices[task] =
                station * sizes_[task] + (graph_.tasks[task].hazardous ? hazard * plain_[task] : 0);
        return made;
    }

    // The bound on the whole problem that one tariff gives.
    double root_bound(double station) {
        progress_.check_time();
        const Tariff trial = tariff(station, problem_.hazard_price);
        const double margin = station - problem_.station_price;
        return worth_under(graph_, trial.prices).start + trial.risk * rule_.budget() +
               margin * (margin > 0 ? problem_.max_stations : 1);
    }

    // A station is priced at its cost, or higher when there are too few of them.
    void tune() {
        const double cheapest = std::max(problem_.station_price, 1e-4);
        station_ = cheapest;
        for (int round = 0; round < 2; ++round) {
            if (rule_.has_budget()) {
                const double scale = 1 / rule_.budget();
                set_rate(golden_section(0.02 * scale, 4 * scale * problem_.max_stations,
                                        [&](double rate) {
                                            set_rate(rate);
                                            return root_bound(station_);
                                        }));
            }
            if (round > 0 || root_bound(cheapest * 1.05) >= root_bound(cheapest)) return;
            station_ = golden_section(cheapest, cheapest + 2 * progress_.span(),
                                      [&](double station) { return root_bound(station); });
        }
    }

    // Bin-packing bounds: the roundings that call for the most stations.
    void add_roundings(std::vector<Tariff>& tariffs, double price) const {
        std::vector<std::pair<double, int>> ranked;
        for (int k = 1; k <= 12; ++k) {
            double total = 0;
            for (int task = 0; task < graph_.size(); ++task)
                if (graph_.binding[task]) total += rounded_size(plain_[task], k);
            ranked.emplace_back(-total, k);
        }
        std::ranges::sort(ranked);
        for (const auto& [total, k] : std::span(ranked).first(4)) {
            tariffs.push_back({price, 0, 0, plain_});
            for (double& size : tariffs.back().prices) size = price * rounded_size(size, k);
        }
    }

    const Problem& problem_;
    const Graph& graph_;
    const ChanceRule& rule_;
    Progress& progress_;
    const Sizer sizer_;
    const std::vector<double> plain_;
    std::vector<double> sizes_;
    double station_ = 0, rate_ = 0;
};

}  // namespace

std::vector<Tariff> choose_tariffs(const Problem& problem, const Graph& graph,
                                   const ChanceRule& rule, Progress& progress) {
    return Chooser(problem, graph, rule, progress).choose();
}

}  // namespace dlbp
