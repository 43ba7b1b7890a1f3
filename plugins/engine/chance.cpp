#include "chance.hpp"

#include <algorithm>
#include <numbers>

namespace dlbp {

double normal_risk(double factor) {
    return -std::log1p(-0.5 * std::erfc(factor / std::numbers::sqrt2));
}

double cantelli_risk(double factor) {
    return factor > 1e-150 ? std::log1p(1 / (factor * factor)) : infinity;
}

ChanceRule::ChanceRule(const Problem& problem) : factors_(problem.factors) {
    if (std::ranges::all_of(problem.variances, [](double v) { return v == 0; })) {
        factors_.assign(1, 0);  // every rule then says the same: the mean must fit
        return;
    }
    if (!problem.risk) {
        least_factor_ = std::ranges::min(factors_);
        if (least_factor_ == std::ranges::max(factors_)) factors_.resize(1);
        return;
    }
    risk_ = problem.risk;
    budget_ = problem.budget * (1 + 5e-13);  // half of the evaluator's allowance for rounding
    double high = 1;
    while (risk_(high) > budget_ && high < 1e150) {
        least_factor_ = high;
        high *= 2;
    }
    for (int halving = 0; halving < 24; ++halving) {
        const double middle = (least_factor_ + high) / 2;
        (risk_(middle) > budget_ ? least_factor_ : high) = middle;
    }
    first_cell_ = cell(std::max(least_factor_, 1.0 / 64));
    const double negligible = budget_ / (1000.0 * problem.max_stations);
    do {
        risks_.push_back(std::min(risk_(step_factor(steps())), 2 * budget_));
    } while (risks_.back() > negligible && steps() < 4096);
}

double ChanceRule::factor_for(double risk) const {
    const auto within = std::ranges::partition_point(risks_, [&](double r) { return r > risk; });
    const std::int64_t step = within - risks_.begin();
    return step == 0 ? least_factor_ : std::max(least_factor_, step_factor(step - 1));
}

}  // namespace dlbp
