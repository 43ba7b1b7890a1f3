#include "progress.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace dlbp {

Progress::Progress(const Problem& problem, const Settings& settings, double money)
    : problem_(problem), settings_(settings), money_(money) {
    double worst = -(problem.station_price + problem.hazard_price) * problem.max_stations;
    double best = 0;
    for (const double gain : problem.gains) (gain < 0 ? worst : best) += gain;
    span_ = best - worst + 1;
    // Finite even with no design, so that a bound far below it proves that none exists.
    threshold_ = worst_ = worst - span_ / 1024;
    bound_ = best - problem.station_price;
}

void Progress::offer(Design design) {
    double profit = 0, turnover = 0;
    const auto add = [&](double amount) {
        profit += amount;
        turnover += std::abs(amount);
    };
    for (const auto& station : design) {
        for (const int task : station) add(problem_.gains[task]);
        add(-problem_.station_price);
        if (std::ranges::any_of(station, [&](int task) { return problem_.hazardous[task]; }))
            add(-problem_.hazard_price);
    }
    const std::lock_guard lock(mutex_);
    if (profit <= std::max(profit_ + noise_, worst_)) return;
    design_ = std::move(design);
    profit_ = profit;
    // A tenth of what "optimal" allows; the second term is rounding, for a profit near zero.
    noise_ = std::max(1e-7 * std::abs(profit), 4e-12 * turnover);
    // A hair inside the gap, so that the gap that the evaluator computes is within it too.
    threshold_ = std::max(threshold(),
                          profit + std::max(noise_, settings_.gap * (1 - 1e-6) * std::abs(profit)));
}

double Progress::bound() const {
    if (bound_ <= threshold() && threshold() <= std::max(profit_ + noise_, worst_)) return profit_;
    return std::max(bound_, threshold());
}

void Progress::tighten(double bound) { bound_ = std::min(bound_, bound); }

void Progress::check_time() {
    const double now = seconds();
    if (now >= settings_.seconds || abandoned_) throw Stop{Ending::time};
    if (std::this_thread::get_id() != caller_) return;
    std::unique_lock lock(mutex_);
    const double profit = profit_, limit = bound();
    lock.unlock();
    if (now < next_watch_ || !settings_.watch) return;
    next_watch_ = now + 0.05;
    settings_.watch(profit * money_, limit * money_);
}

double Progress::seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
}

void Progress::log(const char* event, std::size_t count) const {
    if (!settings_.log) return;
    char line[200];
    std::snprintf(line, sizeof line, "%9.4f s  profit %-12.8g bound %-12.8g %s %zu", seconds(),
                  profit_ * money_, bound() * money_, event, count);
    settings_.log(line);
}

}  // namespace dlbp
