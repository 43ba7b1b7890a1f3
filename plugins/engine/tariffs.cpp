#include "tariffs.hpp"

#include "worth.hpp"

namespace dlbp {

Pricer::Pricer(const Problem& problem, const Graph& graph, const ChanceRule& rule, double span)
    : graph_(graph),
      sizer_(graph, rule, problem.max_stations),
      forbidding_(2 * span),
      has_hazards_(std::ranges::any_of(graph.tasks, &Task::hazardous)),
      last_curve_(sizer_.curve(0)) {
    for (int task = 0; task < graph.size(); ++task)
        plain_.push_back(sizer_.size(last_curve_, task));
}

Sizer::Curve Pricer::curve(double station, double risk) const {
    const double rate = station > 0 ? risk / station : 0;
    if (rate < last_rate_ || rate > last_rate_ * (1 + 1e-14)) {
        last_rate_ = rate * (1 - 4e-15);
        last_curve_ = sizer_.curve(last_rate_);
    }
    Sizer::Curve scaled = last_curve_;
    for (double& price : scaled) price *= station;
    return scaled;
}

Tariff Pricer::tariff(const Terms& terms) const {
    const Sizer::Curve usual = curve(terms.station, terms.risk);
    const Sizer::Curve dear =
        terms.hazard > 0 ? curve(terms.station + terms.hazard, terms.risk) : usual;
    const int limit = terms.most_hazardous;
    std::vector<double> prices(graph_.size());
    for (int task = 0; task < graph_.size(); ++task) {
        const bool hazardous = graph_.tasks[task].hazardous;
        prices[task] =
            hazardous && limit == 0 ? forbidding_ : sizer_.size(hazardous ? dear : usual, task);
    }
    Worth worth;
    if (limit == 0 || limit > deepest_limit()) {
        worth = worth_under(graph_, prices);
    } else {
        std::vector<double> in_run(graph_.size());
        for (int task = 0; task < graph_.size(); ++task) in_run[task] = sizer_.size(dear, task);
        worth = worth_with_hazard_limit(graph_, prices, in_run, plain_, limit, forbidding_);
    }
    return {terms, std::move(prices), worth.start, std::move(worth.shifts), {usual, dear}};
}

Tariff Pricer::tariff(const Terms& terms, std::vector<double> prices) const {
    Worth worth = worth_under(graph_, prices);
    const Sizer::Curve free(sizer_.points());
    return {terms, std::move(prices), worth.start, std::move(worth.shifts), {free, free}};
}

}  // namespace dlbp
