// The chance rule, for loads measured in cycles.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

#include "problem.hpp"

namespace dlbp {

class ChanceRule {
public:
    explicit ChanceRule(const Problem& problem);

    bool has_budget() const { return budget_ > 0; }
    double budget() const { return budget_; }
    // Stations differ, so one may be worth leaving empty and labels compare only level.
    bool unequal() const { return factors_.size() > 1; }
    double least_factor() const { return least_factor_; }
    double factor(int station) const {
        return unequal() ? factors_[static_cast<std::size_t>(station)] : least_factor_;
    }
    // A factor that any station needs if it may spend no more than `risk`.
    double factor_for(double risk) const;

    static bool fits(double mean, double variance, double factor) {
        return mean <= 1 && factor * factor * variance <= (1 - mean) * (1 - mean);
    }
    double risk(double mean, double variance) const {
        return has_budget() && variance > 0 ? risk_((1 - mean) / std::sqrt(variance)) : 0;
    }
    // Never above risk(), and many times faster.
    double risk_floor(double mean, double variance) const {
        if (!has_budget() || variance <= 0) return 0;
        const std::int64_t step = cell((1 - mean) / std::sqrt(variance)) - first_cell_ + 1;
        return step >= steps() ? 0 : risks_[static_cast<std::size_t>(step < 0 ? 0 : step)];
    }

    // The risk is tabulated at 256 factors per doubling, from the least factor up.
    std::int64_t steps() const { return static_cast<std::int64_t>(risks_.size()); }
    double step_factor(std::int64_t step) const {
        return std::bit_cast<double>((first_cell_ + step) << cell_shift);
    }
    double step_risk(std::int64_t step) const {
        return step < steps() ? risks_[static_cast<std::size_t>(step)] : 0;
    }

private:
    static constexpr int cell_shift = 44;
    static std::int64_t cell(double factor) {
        return std::bit_cast<std::int64_t>(factor) >> cell_shift;
    }

    std::vector<double> factors_, risks_;
    std::function<double(double)> risk_;
    double budget_ = 0, least_factor_ = 0;
    std::int64_t first_cell_ = 0;
};

}  // namespace dlbp
