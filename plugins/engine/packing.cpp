#include "packing.hpp"

#include <map>

namespace dlbp {
namespace {

constexpr std::size_t most_kinds = 100, most_patterns = 12'000;

}  // namespace

Packing::Packing(const Space& space, Pulse& pulse)
    : space_(space), pulse_(pulse), kind_of_(space.graph.size(), -1) {
    std::map<std::array<double, 3>, std::vector<int>, std::greater<>> alike;
    for (int number = 0; number < space.graph.size(); ++number) {
        const Task& task = space.graph.tasks[number];
        alike[{space.pricer.plain_sizes()[number], task.mean, task.variance}].push_back(number);
    }
    for (const auto& [time, tasks] : alike) {
        const int kind = static_cast<int>(kinds_.size());
        kinds_.push_back({time[1], time[2], static_cast<int>(tasks.size())});
        if (kinds_.size() > most_kinds || !add_patterns(kind)) {
            kinds_.pop_back();
            return;
        }
        for (const int task : tasks) kind_of_[task] = kind;
    }
}

bool Packing::add_patterns(int kind) {
    const ChanceRule& rule = space_.rule;
    const std::size_t before = patterns_.size();
    for (std::size_t at = 0; at < patterns_.size() && patterns_.size() <= most_patterns; ++at) {
        const int copies = at < before ? 1 : patterns_[at].copies + 1;
        const Load load{patterns_[at].load.mean + kinds_[kind].mean,
                        patterns_[at].load.variance + kinds_[kind].variance};
        pulse_.beat();
        if (copies > kinds_[kind].count ||
            !ChanceRule::fits(load.mean, load.variance, rule.least_factor()))
            continue;
        patterns_.push_back({load, static_cast<int>(at), kind, copies});
        risks_.push_back(std::min(rule.risk(load.mean, load.variance), 2 * rule.budget()));
    }
    if (patterns_.size() <= most_patterns) return true;
    patterns_.resize(before);
    risks_.resize(before);
    return false;
}

Packing::Prices Packing::prices(std::span<const double> amounts, double spare_risk) {
    const Terms& guide = space_.tariffs[0].terms;
    double rate = guide.risk / guide.station;
    Prices best = solve(amounts, spare_risk, rate);
    for (int round = 0; round < 2 && rate > 0; ++round)
        if (Prices other = solve(amounts, spare_risk, rate); other.stations > best.stations)
            best = std::move(other);
    return best;
}

// Sizes the fluid at `rate`, and leaves there a better rate to try next, or 0.
Packing::Prices Packing::solve(std::span<const double> amounts, double spare_risk, double& rate) {
    const Sizer& sizer = space_.pricer.sizer();
    const Sizer::Curve curve = sizer.curve(rate);
    const int fluid = static_cast<int>(kinds_.size()), risk = fluid + 1;
    const double unit = space_.rule.has_budget() ? space_.rule.budget() : 1;

    Lists<Entry> columns;
    for (std::size_t at = 0; at < patterns_.size(); ++at) {
        const Load& load = patterns_[at].load;
        for (const Pattern* part = &patterns_[at]; part->kind >= 0;
             part = &patterns_[part->shorter])
            columns.push({part->kind, 1});
        columns.push({fluid, 1 + rate * risks_[at] - sizer.size(curve, load)});
        columns.push({risk, risks_[at] / unit});
        columns.close();
    }
    std::vector<double> costs(patterns_.size(), 1);
    // Taking more risk at any station makes room for more fluid.
    columns.add(std::array<Entry, 2>{{{fluid, rate * unit}, {risk, 1}}});
    costs.push_back(0);
    pulse_.beat(4 * patterns_.size());

    std::vector<double> demands(risk + 1);
    demands[risk] = std::max(spare_risk, 0.0) / unit;
    for (std::size_t task = 0; task < amounts.size(); ++task) {
        if (kind_of_[task] >= 0)
            demands[kind_of_[task]] += amounts[task];
        else
            demands[fluid] += amounts[task] * sizer.size(curve, static_cast<int>(task));
    }
    std::vector<double> rows =
        covering_prices(columns, costs, demands, 1e3 * space_.problem.max_stations, pulse_);

    // Whatever the simplex method did, this makes its prices true.
    rows[risk] = -std::max(rows[risk], rows[fluid] * rate * unit);
    double dearest = 1;
    for (std::size_t at = 0; at < patterns_.size(); ++at) {
        double total = 0;
        for (const auto& [row, amount] : columns[at])
            total += rows[row] * amount + 1e-13 * std::abs(rows[row] * amount);
        dearest = std::max(dearest, total);
    }
    Prices prices{std::vector<double>(amounts.size()), -rows[risk] / unit / dearest};
    prices.stations = -prices.per_risk * spare_risk;
    for (int task = 0; task < std::ssize(amounts); ++task) {
        const int kind = kind_of_[task];
        prices.tasks[task] =
            (kind >= 0 ? rows[kind] : rows[fluid] * sizer.size(curve, task)) / dearest;
        prices.stations += amounts[task] * prices.tasks[task];
    }
    const double implied = rows[fluid] > 1e-9 ? -rows[risk] / unit / rows[fluid] : 0;
    rate = implied > 1.05 * rate ? implied : 0;
    return prices;
}

}  // namespace dlbp
